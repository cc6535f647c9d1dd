// The numbering of protocol V0.2 and later. The launch firmware's is never sent: its knock and its
// request for results are today's commands to take a photo and a screenshot.
import { toByteString, type Bytes } from "../board/bytes.ts";
import { roundInRange } from "../support/checks.ts";
import { sensorError } from "../support/sensor-errors.ts";
import { algorithmNames, Decoder2, LONG_HEAD, SHORT_HEAD, stringAt } from "./decoder2.ts";
import { sealFrame, wordBytes, type Protocol } from "./protocol.ts";
import type { Algorithm, Query, TextOptions } from "./results.ts";

const KNOCK = 0x00;
const RESULTS = 0x01;
const SET_ALGORITHM = 0x0a;
const SET_NAME = 0x0b;
const PHOTO = 0x20;
const SCREENSHOT = 0x21;
const LEARN = 0x22;
const FORGET = 0x23;
const SAVE_MODEL = 0x24;
const LOAD_MODEL = 0x25;
const SHOW_TEXT = 0x28;
const CLEAR_TEXT = 0x29;

const LARGE_HOST = 1;
const MAX_STRING = 200;

/** The camera's number for an algorithm. */
export function algorithmNumber(algorithm: Algorithm): number {
  const number =
    typeof algorithm === "number" ? algorithm : algorithmNames().indexOf(algorithm) + 1;
  if (number >= 1 && number <= 255) return number;
  const message = `there is no algorithm ${algorithm}. Use ${algorithmNames().join(", ")}.`;
  throw sensorError("HuskyLens", "unsupported", message);
}

/** Text with its length in front. */
export function countedString(text: string): string {
  const length = roundInRange("HuskyLens: the text's length", text.length, 0, MAX_STRING);
  return String.fromCharCode(length) + text;
}

/** A colour as the four bytes of 0xRRGGBB, the low one first. White by default. */
export function colorBytes(color: number | undefined): string {
  color = roundInRange("HuskyLens: the color", color ?? 0xffffff, 0, 0xffffff);
  return wordBytes(color) + wordBytes(color >> 16);
}

/** The head that starts all data, from two bytes and up to four words. What is left out is 0. */
export function shortHead(fields: number[]): string {
  let head = toByteString([fields[0] || 0, fields[1] || 0]);
  for (let index = 2; index < 6; index++) head += wordBytes(fields[index] || 0);
  return head;
}

/** The protocol of HuskyLens 2. Requests get the length of head that the camera itself uses. */
export class Protocol2 extends Decoder2 implements Protocol {
  /** @internal */
  readonly generation = 2;
  /** @internal */
  readonly i2cAddress = 0x50;
  /** @internal */
  readonly readSize = 32;
  /** @internal */
  readonly replyMs = 500;
  /** @internal */
  readonly slowestReplyMs = 5000;
  /** @internal The one algorithm that the program has started, or 0. */
  running = 0;

  /** @internal */
  knocks(): string[] {
    const head = shortHead([LARGE_HOST]);
    return [this.rawFrame(KNOCK, head), this.rawFrame(KNOCK, head + "\0\0\0\0")];
  }

  /** @internal */
  greeted(answer: string): void {
    if (!this.reported) this.head = answer.length === LONG_HEAD ? LONG_HEAD : SHORT_HEAD;
  }

  /** @internal */
  rawFrame(command: number, data: Bytes, algorithm?: Algorithm): string {
    const length = roundInRange("HuskyLens: the payload's length", data.length, 0, 255);
    const number = algorithm ? algorithmNumber(algorithm) : 0;
    return sealFrame(command, number, length, toByteString(data));
  }

  /** @internal A frame whose data is a head with these fields, and then `rest`. */
  headFrame(command: number, fields: number[], rest?: string, algorithm?: Algorithm): string {
    const padding = this.head === LONG_HEAD ? "\0\0\0\0" : "";
    return this.rawFrame(command, shortHead(fields) + padding + (rest || ""), algorithm);
  }

  /** @internal The algorithm that commands such as learning are for. */
  target(): number {
    return this.running || this.reported;
  }

  /** @internal */
  resultsFrame(query: Query): string {
    return this.rawFrame(RESULTS, "", query.algorithm || this.running);
  }

  /** @internal */
  algorithmFrame(algorithm: Algorithm): string {
    return this.headFrame(SET_ALGORITHM, [algorithmNumber(algorithm)]);
  }

  /** @internal */
  switched(algorithm: Algorithm): void {
    this.running = algorithm && algorithmNumber(algorithm);
  }

  /** @internal */
  textFrame(text: string, x: number, y: number, options: TextOptions): string {
    const size = roundInRange("HuskyLens: the size", options.size ?? 20, 20, 48);
    x = roundInRange("HuskyLens: x", x, 0, 640);
    y = roundInRange("HuskyLens: y", y, 0, 480);
    const color = colorBytes(options.color);
    const counted = countedString(text);
    const rest = this.head === LONG_HEAD ? color + counted : counted + "\0" + color;
    return this.rawFrame(SHOW_TEXT, shortHead([0, size, x, y]) + rest);
  }

  /** @internal */
  nameFrame(id: number, name: string): string {
    roundInRange("HuskyLens: the name's length", name.length, 1, 32);
    return this.headFrame(SET_NAME, [id], countedString(name), this.target());
  }

  /** @internal */
  learnFrame(): string {
    return this.rawFrame(LEARN, "", this.target());
  }

  /** @internal */
  modelFrame(save: boolean, slot: number): string {
    const fields = [roundInRange("HuskyLens: the slot", slot, 0, 4)];
    return this.headFrame(save ? SAVE_MODEL : LOAD_MODEL, fields, "", this.target());
  }

  /** @internal */
  photoFrame(resolution: number): string {
    return this.headFrame(PHOTO, [resolution]);
  }

  /** @internal */
  plainFrame(command: string): string {
    if (command === "forget") return this.rawFrame(FORGET, "", this.target());
    return this.rawFrame(command === "clearText" ? CLEAR_TEXT : SCREENSHOT, "");
  }

  /** @internal */
  learnedId(answer: string): number {
    return answer.charCodeAt(2) | (answer.charCodeAt(3) << 8);
  }

  /** @internal */
  fileName(answer: string): string | undefined {
    return stringAt(answer, this.head) || undefined;
  }
}
