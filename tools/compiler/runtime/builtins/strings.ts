// String methods that Espruino lacks or gets wrong. Each takes its receiver first.

/** The native one leaves out undefined and null. */
export function concat(text: string, ...more: unknown[]): string {
  return more.reduce<string>((joined, part) => joined + part, text);
}

/** The native one finds "world" in "hello w", and does not find "" at the end. */
export function indexOf(text: string, part: string, from?: number): number {
  part = "" + part;
  from = E.clip(from || 0, 0, text.length) | 0;
  const at = part ? text.indexOf(part, from) : from;
  return at < from || at + part.length > text.length ? -1 : at;
}

export function includes(text: string, part: string, from?: number): boolean {
  return indexOf(text, part, from) >= 0;
}

/** `split` by a text. */
export function splitText(text: string, separator: string, limit?: number): string[] {
  const parts = separator ? [] : text.split("");
  if (separator) {
    let start = 0;
    for (let at; (at = indexOf(text, separator, start)) >= 0; start = at + separator.length) {
      parts.push(text.slice(start, at));
    }
    parts.push(text.slice(start));
  }
  return limit! < parts.length && limit! >= 0 ? parts.slice(0, limit) : parts;
}

/** `replace` of a text by a text with no `$`. */
export function replaceText(text: string, part: string, by: string): string {
  const at = indexOf(text, part);
  return at < 0 ? text : text.slice(0, at) + by + text.slice(at + part.length);
}

/** `replaceAll` of a text that is not empty, likewise. */
export function replaceAllText(text: string, part: string, by: string): string {
  return splitText(text, part).join(by);
}

export function lastIndexOf(text: string, part: string, from?: number): number {
  const last = text.length - part.length;
  let at = from! < last ? Math.max(from!, 0) | 0 : last;
  while (at >= 0 && text.substr(at, part.length) !== part) at--;
  return Math.max(at, -1);
}

export function startsWith(text: string, part: string, from?: number): boolean {
  return substring(text, from!).startsWith(part);
}

export function endsWith(text: string, part: string, end?: number): boolean {
  return substring(text, 0, end).endsWith(part);
}

/** What a template makes of `value`. A sum would ask it for its `valueOf`. */
export function toText(value: unknown): unknown {
  return typeof value === "object" && value !== null ? value.toString() : value;
}

/** The native ones take Infinity for 0. */
export function charAt(text: string, index: number): string {
  return text.charAt(E.clip(index, -1, text.length));
}

export function charCodeAt(text: string, index: number): number {
  return text.charCodeAt(E.clip(index, -1, text.length));
}

export function substring(text: string, start: number, end = text.length): string {
  return text.substring(Math.min(start, text.length), Math.min(end, text.length));
}

export function substr(text: string, start: number, length = text.length): string {
  return text.substr(Math.min(start, text.length), Math.min(length, text.length));
}

/** The native one never returns if `filler` is empty. */
export function padStart(text: string, length: number, filler?: string): string {
  return filler === "" ? text : text.padStart(length, filler);
}

export function padEnd(text: string, length: number, filler?: string): string {
  return filler === "" ? text : text.padEnd(length, filler);
}

export function trimStart(text: string): string {
  return (text + ".").trim().slice(0, -1);
}

export function trimEnd(text: string): string {
  return ("." + text).trim().slice(1);
}

export function localeCompare(text: string, other: string): number {
  const a = text.toLowerCase();
  const b = other.toLowerCase();
  // Between equals, lower case comes first.
  return a < b ? -1 : a > b ? 1 : text > other ? -1 : text < other ? 1 : 0;
}

export function raw(template: { raw: string[] }, ...values: unknown[]): string {
  return template.raw.reduce((text, part, index) => text + values[index - 1] + part);
}

export function codePointAt(text: string, index: number): number | undefined {
  let point = charCodeAt(text, index);
  if (!(point >= 0xc0)) return point >= 0 ? point : undefined;
  let more = point < 0xe0 ? 1 : point < 0xf0 ? 2 : 3;
  point &= 0x3f >> more;
  while (more--) point = (point << 6) | (text.charCodeAt(++index) & 0x3f);
  return point;
}

export function fromCodePoint(...points: number[]): string {
  return points.reduce((text, point) => {
    let more = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    text += String.fromCharCode(more ? ((0xff80 >> more) & 0xff) | (point >> (6 * more)) : point);
    while (more--) text += String.fromCharCode(0x80 | ((point >> (6 * more)) & 0x3f));
    return text;
  }, "");
}

/** `encodeURIComponent`. The native one garbles bytes over 127. */
export function encodeComponent(value: unknown): string {
  return ("" + value).split("").reduce((text, byte) => {
    const code = byte.charCodeAt(0);
    return text + (code > 127 ? "%" + code.toString(16).toUpperCase() : encodeURIComponent(byte));
  }, "");
}

/** `decodeURIComponent`. The native one refuses bytes over 127. */
export function decodeComponent(encoded: string): string {
  return encoded.split("%").reduce((text, part) => {
    const code = parseInt(part.slice(0, 2), 16);
    if (!part[1] || code !== code) throw new Error("URI malformed");
    return text + String.fromCharCode(code) + part.slice(2);
  });
}
