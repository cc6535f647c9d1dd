// Writes values as Python's repr does. There is no recursion: the hub's stack holds few calls.
import { toByteString } from "../board/bytes.ts";
import { Float } from "../helpers/float.ts";
import { robotError } from "../support/errors.ts";
import { Dict, MAX_DEPTH, MAX_FRAME_BYTES, Tuple, type Sendable } from "./values.ts";

/** A list, tuple or dict that is being written. A dict's keys and values alternate. */
interface Container {
  members: readonly Sendable[];
  done: number;
  brackets: string;
}

function floatText(value: number): string {
  const size = Math.abs(value);
  if (isNaN(value)) return "nan";
  // Python cannot read its own "inf" back.
  if (size === Infinity) return value < 0 ? "-1e999" : "1e999";
  if (!size || (size >= 1e-4 && size < 1e16)) return value + (value % 1 ? "" : ".0");
  // The logarithm may be a little low for a power of ten, and the power is never exact.
  const exponent = Math.max(Math.floor(Math.log(size) / Math.LN10 + 1e-10), -300);
  const digits = Math.round((value / Math.pow(10, exponent)) * 1e9) / 1e9;
  const places = Math.abs(exponent);
  return digits + (exponent < 0 ? "e-" : "e+") + (places < 10 ? "0" : "") + places;
}

/** Text keeps its UTF-8, which both Pythons read. */
function quote(bytes: string, isText: boolean): string {
  const mark = bytes.indexOf("'") >= 0 && bytes.indexOf('"') < 0 ? '"' : "'";
  const length = Math.min(bytes.length, MAX_FRAME_BYTES);
  let text = mark;
  for (let at = 0; at < length; at++) {
    const code = bytes.charCodeAt(at);
    // Not bytes[at], which a build with Unicode would encode once more.
    const char = String.fromCharCode(code);
    if (code >= 32 && (code < 127 || (isText && code > 127))) {
      text += char === mark || char === "\\" ? "\\" + char : char;
    } else {
      const short = "\t\n\r".indexOf(char);
      text += short < 0 ? "\\x" + (code + 256).toString(16).substr(1) : "\\" + "tnr"[short];
    }
  }
  return text + mark;
}

/** Undefined for a value that holds others. */
function plainText(value: Sendable): string | undefined {
  if (typeof value === "number") {
    return value % 1 === 0 && Math.abs(value) < 1e16 ? "" + (value || 0) : floatText(value);
  }
  if (typeof value === "string") return quote(value, true);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (!value) return "None";
  if (value instanceof Uint8Array) return "b" + quote(toByteString(value), false);
  if (value instanceof Float) return floatText(value.value);
  if (typeof value !== "object")
    throw robotError("argument", "Python has no such value: " + typeof value);
  return undefined;
}

function open(value: Sendable): Container {
  if (Array.isArray(value)) return { members: value, done: 0, brackets: "[]" };
  if (value instanceof Tuple) return { members: value.items, done: 0, brackets: "()" };
  const members: Sendable[] = [];
  if (value instanceof Dict) {
    value.entries.forEach((entry) => members.push(entry[0], entry[1]));
  } else {
    const object = value as Record<string, Sendable>;
    Object.keys(object).forEach((key) => {
      members.push("" + (+key | 0) === key ? +key : key, object[key]);
    });
  }
  return { members, done: 0, brackets: "{}" };
}

/** The text of a tuple of `values`. It stops soon after it has grown too long for a frame. */
export function writeRepr(values: readonly Sendable[]): string {
  const outer: Container[] = [];
  let container: Container | undefined = open(new Tuple(values));
  let text = "(";
  while (container && text.length <= MAX_FRAME_BYTES) {
    const index: number = container.done;
    container.done++;
    const brackets = container.brackets;
    if (index === container.members.length) {
      text += index === 1 && brackets === "()" ? ",)" : brackets[1];
      container = outer.pop();
      continue;
    }
    if (index) text += index & 1 && brackets === "{}" ? ": " : ", ";
    const value: Sendable = container.members[index];
    const plain = plainText(value);
    if (plain) {
      text += plain;
    } else {
      if (outer.push(container) === MAX_DEPTH)
        throw robotError("argument", "values lie over 7 deep");
      container = open(value);
      text += container.brackets[0];
    }
  }
  return text;
}
