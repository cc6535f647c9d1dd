// A hub whose SerialTalk is on a stream that the test feeds and reads.
import { hexToText, toHex } from "../support/vectors.ts";
import { thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const source = `
import { cancel, Float } from "espruino-robot-tools/helpers";
import { Dict, SerialTalk, Tuple } from "espruino-robot-tools/serialtalk";

let written = "";
let results: unknown[] = [];
const hex = (bytes: string) =>
  bytes.split("").map((char) => (char.charCodeAt(0) + 256).toString(16).substr(1)).join("");

/** As JSON that tells bytes from text, and keeps what JSON would lose. */
function describe(value: any): unknown {
  if (typeof value === "string") return { text: hex(value) };
  if (value instanceof Uint8Array) return { bytes: hex(E.toString(value, "")) };
  if (typeof value === "number" && !isFinite(value)) return { number: "" + value };
  if (Array.isArray(value)) return value.map(describe);
  if (!value || typeof value !== "object") return value;
  return { dict: Object.keys(value).map((key) => [hex(key), describe(value[key])]) };
}

const stream: any = { write: (bytes: string) => void (written += bytes) };
Object.assign(globalThis, {
  cancel, Float, Dict, Tuple, stream,
  talk: new SerialTalk(stream),
  record: (...values: unknown[]) => void results.push(values.map(describe)),
  watch: (call: Promise<unknown>) => void call.then(
    (value) => results.push({ value: describe(value) }),
    (error) => results.push({ error: error.message }),
  ),
  takeWritten: () => [hex(written), (written = "")][0],
  takeResults: () => [results, (results = [])][0],
});
`;

/** An expression for the string of these bytes. */
export const bytesLiteral = (hex) => `"${hex.replace(/../g, "\\x$&")}"`;

/** An expression for this text in UTF-8. */
export const textLiteral = (text) => bytesLiteral(Buffer.from(text).toString("hex"));

const fromUtf8 = (hex) => Buffer.from(hex, "hex").toString();

/** A frame in hex, from a name and what follows it. */
export const frame = (name, payload) =>
  toHex(`<${String.fromCharCode(1 + name.length + payload.length, name.length)}${name}${payload}>`);

/** The name of a frame in hex, and what follows it. */
export function splitFrame(hex) {
  const text = hexToText(hex);
  const nameEnd = 3 + text.charCodeAt(2);
  return { name: text.slice(3, nameEnd), payload: text.slice(nameEnd, -1) };
}

/**
 * An expression for a value in the notation of the vectors.
 * @param isFloat Asked for each number in turn.
 */
export function expressionFor(value, isFloat = () => false) {
  const list = (items) => `[${items.map((item) => expressionFor(item, isFloat))}]`;
  if (typeof value === "number") {
    // Espruino takes a literal without an exponent for an integer, which wraps at 64 bits.
    const literal = Math.abs(value) < 1e18 ? String(value) : value.toExponential();
    return isFloat() ? `new Float(${literal})` : literal;
  }
  if (typeof value === "string") return textLiteral(value);
  if (Array.isArray(value)) return list(value);
  if (value?.bytes !== undefined) return `E.toUint8Array(${bytesLiteral(value.bytes)})`;
  if (value?.tuple) return `new Tuple(${list(value.tuple)})`;
  if (value?.dict) return `new Dict(${list(value.dict)})`;
  return String(value);
}

/** What a program receives for a value in the notation of the vectors. */
export function asReceived(value) {
  if (Array.isArray(value) || value?.tuple) return (value.tuple ?? value).map(asReceived);
  if (!value?.dict) return value;
  const nameOf = (key) => (key?.tuple ? JSON.stringify(asReceived(key)) : String(key));
  return Object.fromEntries(value.dict.map(([key, item]) => [nameOf(key), asReceived(item)]));
}

function revive(value) {
  if (Array.isArray(value)) return value.map(revive);
  if (value?.text !== undefined) return fromUtf8(value.text);
  if (value?.number) return Number(value.number);
  if (value?.dict) {
    return Object.fromEntries(value.dict.map(([key, item]) => [fromUtf8(key), revive(item)]));
  }
  return value?.value === undefined ? value : { value: revive(value.value) };
}

export async function startProbe(engine) {
  // These tests are about bytes. Those over a wire and a link run at a board's speed.
  const sim = await simulateSource({ hub: source }, { engine, cpu: "free" });
  const hub = sim.hub("hub");
  sim.run(10);
  const run = (code) => hub.evaluate<string>(code);
  return {
    sim,
    run,
    /** Gives the hub these bytes, and time to act on them. */
    feed(hex, ms = 1) {
      run(`stream.emit("data", ${bytesLiteral(hex)})`);
      sim.run(ms);
    },
    /** The hex of what the hub has sent since the last call. */
    written: (): string => run("takeWritten()"),
    /** What `record` and `watch` have seen since the last call. */
    results: () => revive(run("takeResults()")),
    /** The message that a statement throws, if it does. */
    refusal: (code) => thrownBy(hub, code) ?? "",
  };
}
