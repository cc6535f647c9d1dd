// The advertising packet of Pybricks' broadcasts: its length, ff 97 03, the channel, and values that
// each start with a byte of 32 times their type plus their length.
import { toByteArray, toByteString } from "../board/bytes.ts";
import { Float } from "../helpers/float.ts";
import { robotError } from "../support/errors.ts";

/** A value in a broadcast. A string is UTF-8; a whole number of up to 32 bits goes as an int. */
export type PybricksValue = boolean | number | string | Uint8Array;

/** One value, or an array that Python sees as a tuple. */
export type PybricksData = PybricksValue | PybricksValue[];

/** What can be broadcast. */
export type PybricksSendable = PybricksValue | Float | readonly (PybricksValue | Float)[];

export const LEGO_COMPANY = 0x0397;
export const CHANNEL_AT = 4;

const MANUFACTURER_HEAD = "\xff\x97\x03";
const MAX_VALUE_BYTES = 26;

const SINGLE = 0;
const TRUE = 1;
const FALSE = 2;
const INT = 3;
const FLOAT = 4;
const TEXT = 5;
const BYTES = 6;

function entry(type: number, bytes: string): string {
  return String.fromCharCode((type << 5) | (bytes.length & 31)) + bytes;
}

function encodeValue(value: PybricksValue | Float): string {
  if (typeof value === "boolean") return entry(value ? TRUE : FALSE, "");
  if (typeof value === "string") return entry(TEXT, value);
  if (value instanceof Uint8Array) return entry(BYTES, toByteString(value));
  const number = value instanceof Float ? value.value : value;
  if (typeof number !== "number") {
    throw robotError(
      "argument",
      "PybricksBroadcaster: send numbers, strings, booleans or a Uint8Array.",
    );
  }
  if (value instanceof Float || number % 1 || !(number >= -0x80000000 && number <= 0x7fffffff)) {
    return entry(FLOAT, toByteString(new Float32Array([number]).buffer));
  }
  if (number >= -128 && number < 128) return entry(INT, String.fromCharCode(number & 255));
  const bytes = toByteString(new Int32Array([number]).buffer);
  return entry(INT, number >= -32768 && number < 32768 ? bytes.substr(0, 2) : bytes);
}

/** The whole advertising packet. Throws if the values do not fit. */
export function encodeBroadcast(channel: number, data: PybricksSendable): Uint8Array {
  const isTuple = Array.isArray(data);
  const values = (isTuple ? data : [data]) as (PybricksValue | Float)[];
  let bytes = isTuple ? "" : entry(SINGLE, "");
  for (let index = 0; index < values.length; index++) bytes += encodeValue(values[index]);
  if (bytes.length > MAX_VALUE_BYTES) {
    throw robotError(
      "argument",
      `PybricksBroadcaster: ${bytes.length} bytes do not fit in 26. Send less.`,
    );
  }
  const head = MANUFACTURER_HEAD + String.fromCharCode(channel);
  return toByteArray(String.fromCharCode(head.length + bytes.length) + head + bytes);
}

function decodeValue(type: number, bytes: string): PybricksValue | undefined {
  const size = bytes.length;
  if (type === TEXT) return bytes;
  if (type === TRUE || type === FALSE) return size ? undefined : type === TRUE;
  if (type === INT && size === 1) return (bytes.charCodeAt(0) << 24) >> 24;
  const array = toByteArray(bytes);
  if (type === BYTES) return array;
  if (type === FLOAT && size === 4) return new Float32Array(array.buffer)[0];
  if (type === INT && size === 2) return new Int16Array(array.buffer)[0];
  return type === INT && size === 4 ? new Int32Array(array.buffer)[0] : undefined;
}

/** The data in a packet; undefined unless all of it parses, since LEGO's own packets look alike. */
export function decodeBroadcast(packet: string): PybricksData | undefined {
  const length = packet.length;
  if (length <= CHANNEL_AT || packet.charCodeAt(0) !== length - 1) return undefined;
  if (packet.substr(1, 3) !== MANUFACTURER_HEAD) return undefined;
  const isSingle = packet[CHANNEL_AT + 1] === "\0";
  const values: PybricksValue[] = [];
  for (let at = CHANNEL_AT + (isSingle ? 2 : 1); at < length;) {
    const header = packet.charCodeAt(at);
    const end = at + 1 + (header & 31);
    const value = decodeValue(header >> 5, packet.substring(at + 1, end));
    if (value === undefined || end > length) return undefined;
    values.push(value);
    at = end;
  }
  if (!isSingle) return values;
  return values.length === 1 ? values[0] : undefined;
}
