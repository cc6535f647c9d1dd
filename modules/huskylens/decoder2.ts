import { toByteString } from "../board/bytes.ts";
import { toArrayBuffer } from "../board/native-bytes.ts";
import type { Decoder, Reply } from "./protocol.ts";
import type { Algorithm, Arrow, Block } from "./results.ts";

const ARGS = 0x1a;
const INFO = 0x1b;
const BLOCK = 0x1c;
const ARROW = 0x1d;

/** The bytes that start all data: two bytes and four words, then in newer firmware four more. */
export const SHORT_HEAD = 10;
export const LONG_HEAD = 14;

const RADIANS_PER_DEGREE = 0.017453292519943295;

/** The algorithms, from number 1 on. A list that was kept would take 50 blocks. */
export function algorithmNames(): Algorithm[] {
  const names =
    "face object tracking color classification selfLearning segmentation hand pose licensePlate " +
    "text line emotion gaze faceOrientation tag barcode qr fall depth";
  return names.split(" ") as Algorithm[];
}

/** The string whose length is the byte at `offset`, or "" if the data ends before that. */
export function stringAt(data: string, offset: number): string {
  return offset < data.length ? data.substr(offset + 1, data.charCodeAt(offset)) : "";
}

/** The 32-bit float at `offset`. */
export function floatAt(data: string, offset: number): number {
  return new Float32Array(toArrayBuffer(data.substr(offset, 4)))[0];
}

/** Decodes HuskyLens 2's frames: `55 AA command algorithm length data checksum`. */
export class Decoder2 implements Decoder {
  /** @internal */
  readonly header = toByteString([0x55, 0xaa]);
  /** @internal */
  readonly lengthAt = 4;
  /** @internal */
  readonly maxLength = 255;
  /** @internal The length of the head, as the camera last showed it. */
  head = SHORT_HEAD;
  /** @internal The algorithm that the last picture came from, or 0. */
  reported = 0;
  /** The algorithm of the last block. */
  private namedNumber?: number;
  private namedAlgorithm?: Algorithm;

  /** @internal */
  decodeFrame(reply: Reply, words: Int16Array, frame: string): Block | Arrow | undefined {
    if (words[6] === undefined) return;
    if (words[0] >> 8 !== BLOCK) return this.decodeOther(reply, words, frame);
    const id = words[2] & 255;
    const number = (words[2] >> 8) & 255 || words[1] & 255;
    if (number !== this.namedNumber) {
      this.namedNumber = number;
      this.namedAlgorithm = algorithmNames()[number - 1] || number;
    }
    const block: Block = {
      x: words[3],
      y: words[4],
      width: words[5],
      height: words[6],
      id,
      learned: id > 0,
      algorithm: this.namedAlgorithm,
      name: "",
      content: "",
    };
    if (frame.length > SHORT_HEAD + 4) this.addDetails(block, frame);
    return block;
  }

  private addDetails(block: Block, frame: string): void {
    let offset = this.head + 4;
    if (frame.length < offset) return;
    if (this.head === LONG_HEAD) block.confidence = floatAt(frame, offset - 4);
    block.name = stringAt(frame, offset);
    offset += block.name.length + 1;
    block.content = stringAt(frame, offset);
    offset += block.content.length + 1;
    const pointBytes = (frame.length - offset) & ~3;
    if (pointBytes > 0)
      block.points = new Int16Array(toArrayBuffer(frame.substr(offset, pointBytes)));
  }

  private decodeOther(reply: Reply, words: Int16Array, frame: string): Arrow | undefined {
    const command = words[0] >> 8;
    if (command === ARROW) return decodeArrow(words, reply.picture && reply.picture.arrows[0]);
    if (command === ARGS) {
      reply.answer = frame.substr(4);
      reply.refusal =
        words[2] >> 8 ? "it refused the command. Check the running algorithm." : undefined;
    } else if (command === INFO && words[3] >= 0) {
      this.head = frame.length === LONG_HEAD + 4 ? LONG_HEAD : SHORT_HEAD;
      this.reported = words[1] & 255;
      reply.missing = words[3];
      const learnedIds = words[2] & 255;
      reply.picture = { blocks: [], arrows: [], width: 640, height: 480, learnedIds };
    }
  }
}

/** The head comes from the angle and length, as the protocol does not say what the target is. */
function decodeArrow(words: Int16Array, trunk: Arrow | undefined): Arrow {
  const id = words[2] & 255;
  const level = (words[2] >> 8) & 255;
  const angle = words[5] * RADIANS_PER_DEGREE;
  const xTail = trunk && level > 1 ? trunk.xHead : 320;
  const yTail = trunk && level > 1 ? trunk.yHead : 480;
  return {
    xTail,
    yTail,
    xHead: Math.round(xTail + words[6] * Math.sin(angle)),
    yHead: Math.round(yTail - words[6] * Math.cos(angle)),
    direction: 0 - words[5],
    id,
    learned: id > 0,
    level,
    xTarget: words[3],
    yTarget: words[4],
    length: words[6],
  };
}
