// Numbers to text and back.
import { power } from "./power.ts";

/** Cuts a float into two halves whose products with a short number are exact. */
const SPLITTER = 0x8000001;

/** Throws, as a method does, if there is no number. */
function asText(x: number): string {
  if (x === undefined) throw new TypeError("Cannot read a method of undefined");
  return "" + x;
}

/** The native one does not carry: it gives "9.9" for 9.99. */
export function toFixed(x: number, decimals = 0): string {
  const size = Math.abs(x);
  if (!(size < 1e21)) return asText(x);
  const scale = power(10, (decimals |= 0));
  let whole = Math.floor(size);
  const fraction = size - whole;
  const scaled = fraction * scale;
  let digits = Math.floor(scaled);
  let excess = (scaled - digits) * 2 - 1;
  if (!excess) {
    // The product may have been rounded onto the tie, so find what the rounding lost.
    let high = fraction * SPLITTER;
    high -= high - fraction;
    excess = high * scale - scaled + (fraction - high) * scale;
  }
  if (excess >= 0 && ++digits === scale) {
    digits = 0;
    whole++;
  }
  return (x < 0 ? "-" : "") + whole + (decimals ? "." + ("" + digits).padStart(decimals, "0") : "");
}

/** `x` rounded to `decimals`, which may be negative, as digits with no sign, point or lead zero. */
function digitsOf(x: number, decimals: number): string {
  x = Math.abs(x);
  const isExact = decimals >= 0 && decimals < 16;
  const shifted = decimals < 0 ? x / power(10, -decimals) : x * power(10, decimals);
  let digits = isExact ? toFixed(x, decimals).replace(".", "") : toFixed(shifted);
  while (digits[0] === "0") digits = digits.slice(1);
  return digits;
}

export function toExponential(x: number, decimals?: number): string {
  if (!isFinite(x)) return asText(x);
  const count = decimals ?? 14;
  let exponent = x ? Math.floor(Math.log(Math.abs(x)) / Math.LN10) - 1 : 0;
  let digits: string;
  while ((digits = digitsOf(x, count - exponent)).length > count + 1) exponent++;
  digits = digits.padEnd(count + 1, "0");
  if (decimals === undefined)
    while (digits[1] && digits.endsWith("0")) digits = digits.slice(0, -1);
  const mantissa = (x < 0 ? "-" : "") + digits[0] + (digits[1] ? "." + digits.slice(1) : "");
  return mantissa + (exponent < 0 ? "e" : "e+") + exponent;
}

export function toPrecision(x: number, digits?: number): string {
  if (!digits || !isFinite(x)) return asText(x);
  const text = toExponential(x, digits - 1);
  const exponent = parseInt(text.split("e")[1]);
  return exponent < -6 || exponent >= digits ? text : toFixed(x, digits - 1 - exponent);
}

/** The decimal number at the start of `text`; with `wholly`, NaN if anything follows it. */
function readDecimal(text: string, wholly?: boolean): number {
  const sign = text[0] === "-" ? -1 : 1;
  let at = sign < 0 || text[0] === "+" ? 1 : 0;
  let value = NaN;
  let exponent = 0;
  let step = 0;
  if (text.substr(at, 8) === "Infinity") return wholly && text[at + 8] ? NaN : sign / 0;
  for (; ; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit < 10) {
      value = (value || 0) * 10 + digit;
      exponent -= step;
    } else if (text[at] === "." && !step) step = 1;
    else break;
  }
  if (text[at] === "e" || text[at] === "E") {
    let end = at + (text[at + 1] === "-" || text[at + 1] === "+" ? 2 : 1);
    const first = end;
    while ("0123456789".includes(text[end])) end++;
    if (end > first) {
      exponent += parseInt(text.slice(at + 1, end));
      at = end;
    }
  }
  if (wholly && text[at]) return NaN;
  // One division of two exact numbers rounds as JavaScript does.
  return (
    sign * (exponent < 0 ? value / power(10, -exponent) : value && value * power(10, exponent))
  );
}

/** The native one reads "010" as octal, and misses the last bit of many fractions. */
export function readFloat(text: unknown): number {
  return readDecimal(("" + text).trim());
}

/** `Number(value)`. The native one also fails on trailing white space and on dates. */
export function toNumber(value: unknown): number {
  if (typeof value !== "string")
    return value instanceof Date ? value.getTime() : +(value as number);
  const text = value.trim();
  if (text[0] === "0" && "xXbBoO".includes(text[1])) return +text;
  return text ? readDecimal(text, true) : 0;
}

/** `Number.parseInt`. */
export function readInteger(text: string, radix?: number): number {
  return parseInt(text, radix);
}
