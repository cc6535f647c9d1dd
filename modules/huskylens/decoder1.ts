import { toByteString } from "../board/bytes.ts";
import type { I2cDevice } from "../board/i2c-device.ts";
import { sumBytes } from "../board/native-bytes.ts";
import type { Decoder, Reply } from "./protocol.ts";
import type { Arrow, Block } from "./results.ts";

// A frame's length and command, read as one word.
const INFO = 0x290a;
const BLOCK = 0x2a0a;
const ARROW = 0x2b0a;
const STREAMED_BLOCK = 0x100a;
const STREAMED_ARROW = 0x110a;
const OK = 0x2e00;
const IS_PRO = 0x3b02;
const BUSY = 0x3d00;
const NEED_PRO = 0x3e00;

/** The second and third byte of every frame, as one word. */
const MARK = 0x11aa;
const FRAME_BYTES = 16;

const DEGREES_PER_RADIAN = 57.29577951308232;

/** Decodes HuskyLens 1's frames: `55 AA 11 length command data checksum`. */
export class Decoder1 implements Decoder {
  /** @internal */
  readonly header = toByteString([0x55, 0xaa, 0x11]);
  /** @internal */
  readonly lengthAt = 3;
  /** @internal */
  readonly maxLength = 10;
  /** Holds one frame, a byte in, so that its data can be read as words. */
  private readonly slot = new Uint8Array(new ArrayBuffer(FRAME_BYTES + 2), 1);
  private readonly slotWords = new Int16Array(this.slot.buffer, 2);
  private lastRead?: Uint8Array;

  /** @internal */
  decodeFrame(reply: Reply, words: Int16Array, frame: string): Block | Arrow | undefined {
    const kind = words[1];
    if (kind === INFO) return decodeInfo(reply, words);
    if (kind === BLOCK || kind === STREAMED_BLOCK) return decodeBlock(words);
    if (kind === ARROW || kind === STREAMED_ARROW) return decodeArrow(words);
    return decodeAnswer(reply, kind, frame);
  }

  /** @internal Every frame of a picture is exactly one read, so none has to be searched for. */
  readQuickly(device: I2cDevice, reply: Reply): true | Uint8Array | undefined {
    const words = this.slotWords;
    if (!reply.picture) {
      if (this.readFrame(device) !== INFO || !(words[2] >= 0 && words[2] <= reply.room))
        return this.lastRead;
      decodeInfo(reply, words);
      if (!reply.missing) return true;
    }
    const kind = this.readFrame(device);
    if (kind === BLOCK) reply.picture!.blocks.push(decodeBlock(words));
    else if (kind === ARROW) reply.picture!.arrows.push(decodeArrow(words));
    else return this.lastRead;
    reply.missing--;
    return true;
  }

  /** Gives the kind of the frame that it has read, or 0 if that was no sound frame. */
  private readFrame(device: I2cDevice): number {
    const bytes = device.attempt(undefined, FRAME_BYTES);
    this.lastRead = bytes;
    if (!bytes || (sumBytes(bytes) - 2 * bytes[FRAME_BYTES - 1]) & 255) return 0;
    this.slot.set(bytes);
    return this.slotWords[0] === MARK ? this.slotWords[1] : 0;
  }
}

function decodeInfo(reply: Reply, words: Int16Array): undefined {
  const count = words[2];
  if (count < 0) return;
  reply.missing = count;
  reply.picture = {
    blocks: [],
    arrows: [],
    width: 320,
    height: 240,
    learnedIds: words[3],
    frame: words[4] & 0xffff,
  };
}

function decodeBlock(words: Int16Array): Block {
  const id = words[6];
  return { x: words[2], y: words[3], width: words[4], height: words[5], id, learned: id > 0 };
}

function decodeArrow(words: Int16Array): Arrow {
  const xTail = words[2];
  const yTail = words[3];
  const xHead = words[4];
  const yHead = words[5];
  const id = words[6];
  const direction = Math.atan2(xTail - xHead, yTail - yHead) * DEGREES_PER_RADIAN;
  return { xTail, yTail, xHead, yHead, direction, id, learned: id > 0 };
}

function decodeAnswer(reply: Reply, kind: number, frame: string): undefined {
  if (kind === BUSY) {
    reply.busy = true;
    reply.answer = undefined;
  } else if (kind === OK || kind === IS_PRO || kind === NEED_PRO) {
    reply.answer = frame.substr(4);
    reply.refusal = kind === NEED_PRO ? "that needs a HuskyLens Pro." : undefined;
  }
}
