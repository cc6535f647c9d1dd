// Reads Python literals, and nothing else: received text is never run. There is no recursion.
import { toByteArray } from "../board/bytes.ts";
import { MAX_DEPTH, type PythonValue } from "./values.ts";

/** A list, tuple or dict that is being read. A dict's keys and values alternate. */
interface Container {
  members: PythonValue[];
  closer: string;
}

const WORDS = ["None", "True", "False", "inf", "-inf", "nan"];
const WORD_VALUES = [null, true, false, Infinity, -Infinity, NaN];
const WORD_ENDS = " ,:()[]{}'\"";

/** Whether `text` is not empty, and holds only characters of `allowed`. */
function consistsOf(text: string, allowed: string): boolean {
  let at = text.length;
  while (at && allowed.indexOf(text[at - 1]) >= 0) at--;
  return !at && !!text;
}

function readWord(word: string): PythonValue | undefined {
  const index = WORDS.indexOf(word);
  if (index >= 0) return WORD_VALUES[index];
  // Espruino reads "1e" as a number and "010" as 8, and its + wraps a long integer.
  const digits = word[0] === "-" ? word.substr(1) : word;
  const isNumber =
    consistsOf(digits, "0123456789.e+-") &&
    digits[0] >= "0" &&
    digits[0] <= "9" &&
    !(digits[0] === "0" && consistsOf(digits.substr(1, 1), "0123456789")) &&
    consistsOf(digits[digits.length - 1], "0123456789.");
  return isNumber && !isNaN(+word) ? parseFloat(word) : undefined;
}

function toUtf8(code: number): string {
  if (code < 0x80) return String.fromCharCode(code);
  let tails = 1;
  if (code >= 0x800) tails = code < 0x10000 ? 2 : 3;
  let bytes = "";
  for (let count = 0; count < tails; count++) {
    bytes = String.fromCharCode(0x80 | (code & 63)) + bytes;
    code >>= 6;
  }
  return String.fromCharCode(((0xff80 >> tails) & 255) | code) + bytes;
}

/** How many hex digits follow the letter of an escape. */
function escapeDigits(letter: string, isText: boolean): number {
  if (letter === "x") return 2;
  if (isText && letter === "u") return 4;
  return isText && letter === "U" ? 8 : 0;
}

function toDict(members: PythonValue[]): PythonValue | undefined {
  const dict: Record<string, PythonValue> = {};
  if (members.length & 1) return undefined;
  for (let at = 0; at < members.length; at += 2) {
    const key = members[at];
    const name = key && typeof key === "object" ? JSON.stringify(key) : "" + key;
    if (name === "__proto__") return undefined;
    dict[name] = members[at + 1];
  }
  return dict;
}

class Reader {
  private position = 0;

  constructor(private readonly source: string) {}

  /** @internal The items of the tuple that the text is, or else its one value. */
  readAll(): PythonValue[] | undefined {
    const outer: Container[] = [];
    let container: Container = { members: [], closer: "" };
    let afterValue = false;
    let isTuple = false;
    for (;;) {
      while (this.source[this.position] === " ") this.position++;
      const char = this.source.charAt(this.position);
      const members = container.members;
      let value: PythonValue | undefined;
      if (char === container.closer) {
        if (!char && !afterValue) return undefined;
        if (!char) return isTuple ? (members[0] as PythonValue[]) : members;
        this.position++;
        // Brackets round one value without a comma are no tuple.
        const isGroup: boolean = char === ")" && afterValue && members.length === 1;
        if (!isGroup) isTuple = char === ")";
        if (isGroup) value = members[0];
        else value = char === "}" ? toDict(members) : members;
        container = outer.pop()!;
      } else if (afterValue) {
        const separator = container.closer === "}" && members.length & 1 ? ":" : ",";
        if (char !== separator || !container.closer) return undefined;
        this.position++;
        afterValue = false;
        continue;
      } else if (char && "([{".indexOf(char) >= 0) {
        if (outer.push(container) > MAX_DEPTH) return undefined;
        container = { members: [], closer: ")]}"["([{".indexOf(char)] };
        this.position++;
        continue;
      } else if (char === "b" && this.source.substr(this.position, 11) === "bytearray(b") {
        this.position += "bytearray".length;
        continue;
      } else {
        isTuple = false;
        value = this.readPlain();
      }
      if (value === undefined) return undefined;
      container.members.push(value);
      afterValue = true;
    }
  }

  private readPlain(): PythonValue | undefined {
    const source = this.source;
    const start = this.position;
    let end = start;
    while (end < source.length && WORD_ENDS.indexOf(source[end]) < 0) end++;
    const word = source.substring(start, end);
    const mark = source.charAt(end);
    this.position = end;
    if (mark !== "'" && mark !== '"') return readWord(word);
    const text = !word || word === "b" ? this.readQuoted(mark, !word) : undefined;
    return word && text !== undefined ? toByteArray(text) : text;
  }

  private readQuoted(mark: string, isText: boolean): string | undefined {
    const source = this.source;
    let at = this.position + 1;
    let text = "";
    for (;;) {
      const end = source.indexOf(mark, at);
      const escape = source.indexOf("\\", at);
      if (end < 0) return undefined;
      if (escape < 0 || escape > end) {
        this.position = end + 1;
        return text + source.substring(at, end);
      }
      text += source.substring(at, escape);
      const letter = source[escape + 1];
      const short = "\\'\"tnr".indexOf(letter);
      const length = escapeDigits(letter, isText);
      const digits = source.substr(escape + 2, length);
      at = escape + 2 + length;
      if (short >= 0) {
        text += "\\'\"\t\n\r"[short];
      } else {
        const code = consistsOf(digits, "0123456789abcdefABCDEF") ? parseInt(digits, 16) : -1;
        if (!(code >= 0 && code <= 0x10ffff)) return undefined;
        text += isText ? toUtf8(code) : String.fromCharCode(code);
      }
    }
  }
}

/** The arguments that `text` stands for; undefined if it is no literal, or lies too deep. */
export function readRepr(text: string): PythonValue[] | undefined {
  return new Reader(text).readAll();
}
