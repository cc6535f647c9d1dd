// Python's struct formats, with the sizes of a 32-bit MicroPython board.
import { toByteArray, toByteString } from "../board/bytes.ts";
import { Float } from "../helpers/float.ts";
import { robotError } from "../support/errors.ts";
import { MAX_FRAME_BYTES, type PythonValue, type Sendable } from "./values.ts";

/** A run of values of one type, or one string of `size` bytes. */
interface Field {
  letter: string;
  size: number;
  start: number;
  end: number;
}

const LETTERS = "xs?bBhHiIlLfqQd";
const SIZES = "111112244444888";
const TWO_TO_32 = 0x100000000;

/** Undefined if the format is unknown, or too long for a frame. */
function layOut(format: string, longSize: number): Field[] | undefined {
  const fields: Field[] = [];
  const prefix = "@=<>!".indexOf(format.charAt(0) || "@");
  let count = -1;
  let end = 0;
  for (let at = prefix < 0 ? 0 : 1; at < format.length; at++) {
    const letter = format[at];
    const digit = "0123456789".indexOf(letter);
    if (digit >= 0) {
      count = count < 0 ? digit : count * 10 + digit;
      continue;
    }
    const type = LETTERS.indexOf(letter);
    if (type < 0) return undefined;
    const size = letter === "l" || letter === "L" ? longSize : +SIZES[type];
    // Without a byte order, values are aligned to their size.
    const start = prefix > 0 ? end : (end + size - 1) & -size;
    end = start + (count < 0 ? size : count * size);
    count = -1;
    if (end > MAX_FRAME_BYTES) return undefined;
    fields.push({ letter, size, start, end });
  }
  return count < 0 ? fields : undefined;
}

function byteCount(fields: Field[]): number {
  return fields.length && fields[fields.length - 1].end;
}

function isLittleEndian(format: string): boolean {
  return format.charAt(0) !== ">" && format.charAt(0) !== "!";
}

/** Lower-case letters are the signed types. */
function lowestOf(field: Field): number {
  return field.letter < "a" ? 0 : -rangeOf(field) / 2;
}

/** How many whole numbers a field can hold. */
function rangeOf(field: Field): number {
  if (field.size === 8) return TWO_TO_32 * TWO_TO_32;
  return field.size === 4 ? TWO_TO_32 : 1 << (field.size * 8);
}

function writeNumber(
  view: DataView,
  at: number,
  field: Field,
  value: number,
  little: boolean,
): void {
  const size = field.size;
  if (field.letter === "f") return view.setFloat32(at, value, little);
  if (field.letter === "d") return view.setFloat64(at, value, little);
  const lowest = lowestOf(field);
  if (value % 1 || !(value >= lowest && value < lowest + rangeOf(field))) {
    throw robotError("argument", `${value} does not fit the format "${field.letter}"`);
  }
  for (let index = 0; index < size; index++) {
    const rest = Math.floor(value / 256);
    view.setUint8(at + (little ? index : size - 1 - index), value - rest * 256);
    value = rest;
  }
}

function readNumber(view: DataView, at: number, field: Field, little: boolean): number | boolean {
  const size = field.size;
  if (field.letter === "f") return view.getFloat32(at, little);
  if (field.letter === "d") return view.getFloat64(at, little);
  const step = little ? -1 : 1;
  if (little) at += size - 1;
  let value = lowestOf(field) ? view.getInt8(at) : view.getUint8(at);
  for (let index = 1; index < size; index++) value = value * 256 + view.getUint8(at + index * step);
  return field.letter === "?" ? !!value : value;
}

/** Throws if the format is unknown, or the values do not match it. */
export function pack(format: string, values: readonly Sendable[]): string {
  const fields = layOut(format, 4);
  if (!fields)
    throw robotError("argument", `"${format}" is not "repr", "raw" or a struct format that fits`);
  const length = byteCount(fields);
  // One byte more, as Espruino has no empty buffer.
  const bytes = new Uint8Array(length + 1);
  const view = new DataView(bytes.buffer);
  const little = isLittleEndian(format);
  let used = 0;
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index];
    if (field.letter === "s") {
      const text = bytesOf(values[used]).substr(0, field.end - field.start);
      used++;
      if (text) bytes.set(toByteArray(text), field.start);
    } else if (field.letter !== "x") {
      for (let at = field.start; at < field.end; at += field.size) {
        const given = values[used];
        used++;
        const value = given instanceof Float ? given.value : given;
        if (typeof value !== "number" && typeof value !== "boolean") {
          throw robotError("argument", `the format "${format}" needs a number, not ${value}`);
        }
        writeNumber(view, at, field, +value, little);
      }
    }
  }
  if (used !== values.length)
    throw robotError("argument", `the format "${format}" takes ${used} values`);
  return toByteString(bytes).substr(0, length);
}

/** Undefined if the format is unknown, or does not match the length of `data`. */
export function unpack(format: string, data: string): PythonValue[] | undefined {
  let fields = layOut(format, 4);
  // On a 64-bit computer a long has 8 bytes.
  if (fields && byteCount(fields) !== data.length) fields = layOut(format, 8);
  if (!fields || byteCount(fields) !== data.length) return undefined;
  const view = new DataView(toByteArray(data + " ").buffer);
  const little = isLittleEndian(format);
  const values: PythonValue[] = [];
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index];
    if (field.letter === "s") {
      values.push(toByteArray(data.substring(field.start, field.end)));
    } else if (field.letter !== "x") {
      for (let at = field.start; at < field.end; at += field.size) {
        values.push(readNumber(view, at, field, little));
      }
    }
  }
  return values;
}

/** The bytes of a string or a Uint8Array. Throws for anything else. */
export function bytesOf(value: Sendable): string {
  if (typeof value === "string" || value instanceof Uint8Array) return toByteString(value);
  throw robotError("argument", `needs a string or a Uint8Array, not ${value}`);
}
