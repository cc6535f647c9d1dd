// The UART protocol: F4 F5, length (2), type, command, sequence, data, sum (2), FB.
import { toByteArray, toByteString } from "../../board/bytes.ts";
import { sumBytes } from "../../board/native-bytes.ts";

const FROM_SENSOR = 0xa0;
const TO_SENSOR = 0xa1;
const RECOGNISED = 0x91;
const STATUS = 0x9a;
const STATUS_POWER_ON = 0xb0;
const END = 0xfb;
const MAX_DATA = 8;
/** The bytes of a frame besides its data. */
const OVERHEAD = 10;

/** Stands among the ids of phrases where the sensor has said that it has started. */
export const POWERED_ON = -1;

/** A frame to the sensor, from a command byte followed by its data. */
export function encodeFrame(message: number[], sequence: number): string {
  const body = toByteArray([TO_SENSOR, message[0], sequence].concat(message.slice(1)));
  const sum = sumBytes(body);
  const start = toByteString([0xf4, 0xf5, message.length - 1, 0]);
  return start + toByteString(body) + toByteString([sum & 255, sum >> 8, END]);
}

/** Finds recognised phrases in the sensor's bytes, however they are split. */
export class PhraseParser {
  private readonly header = toByteString([0xf4, 0xf5]);
  /** What may be the start of a frame: at most 17 bytes. */
  private tail = "";

  /** Takes the next bytes, and returns the ids that they complete. */
  feed(bytes: string): number[] {
    const text = this.tail + bytes;
    const ids: number[] = [];
    let keepFrom = -1;
    let from = 0;
    for (;;) {
      const start = text.indexOf(this.header, from);
      // Espruino's indexOf also finds a part of the header at the text's end, even before `from`.
      if (start < from) break;
      const frame = toByteArray(text.substr(start, OVERHEAD + MAX_DATA));
      const length = frame.length < 4 ? 0 : frame[2] | (frame[3] << 8);
      from = start + 1;
      if (length > MAX_DATA) continue;
      if (frame.length < OVERHEAD + length) {
        // It may be a false header, and a phrase behind it must not wait for the next phrase.
        if (keepFrom < 0) keepFrom = start;
        continue;
      }
      const sum = frame[7 + length] | (frame[8 + length] << 8);
      if (frame[9 + length] !== END || sum !== sumBytes(frame.subarray(4, 7 + length))) continue;
      if (length && frame[4] === FROM_SENSOR && frame[5] === RECOGNISED) ids.push(frame[7]);
      if (length && frame[5] === STATUS && frame[7] === STATUS_POWER_ON) ids.push(POWERED_ON);
      from = start + OVERHEAD + length;
      keepFrom = -1;
    }
    if (keepFrom < 0) keepFrom = from < text.length ? text.length - 1 : from;
    this.tail = text.substr(keepFrom);
    return ids;
  }
}
