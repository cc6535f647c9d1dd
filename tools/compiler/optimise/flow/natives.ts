// Built-in functions that neither keep their arguments nor change anything.
import { numberValue } from "./operators.ts";
import {
  BOOLEAN,
  isOutside,
  isThing,
  joinEach,
  NUMBER,
  STRING,
  type Atom,
  type Value,
} from "./values.ts";

/** Those whose results on Espruino are exactly Node's. */
const EXACT: Record<string, ((...numbers: number[]) => number | boolean) | undefined> = {
  "Math.abs": Math.abs,
  "Math.min": Math.min,
  "Math.max": Math.max,
  "Math.round": (value) => (Number.isInteger(value) ? value : NaN),
  "Math.floor": Math.floor,
  "Math.ceil": Math.ceil,
  isFinite: Number.isFinite,
  isNaN: Number.isNaN,
};

const MATH = /^Math\.(abs|min|max|floor|ceil|round|sqrt|pow|exp|log|a?(sin|cos|tan)|atan2|clip)$/;

/** Calls that have an effect, and give a number. */
export const NUMBER_SOURCES = new Set(["Math.random", "analogRead", "E.sum", "E.clip"]);

/** Globals that are always there, so that reading one cannot throw. */
export const SAFE_GLOBALS = new Set(
  ["Math", "E", "Array", "Object", "String", "Error", "Promise", "console"]
    .concat(["NaN", "Infinity", "isNaN", "isFinite", "getTime", "setTimeout", "setInterval"])
    .concat(["clearTimeout", "clearInterval", "digitalWrite", "analogWrite", "peek32", "poke32"]),
);

/** Whether the result of the native at `path` depends on nothing but its arguments. */
export const isArithmetic = (path: string): boolean => MATH.test(path) || !!EXACT[path];

/** The result of a call, if the function is one of these. */
export function callPlainNative(path: string, args: Value[]): Value | undefined {
  if (path === "getTime") return NUMBER;
  if (path === "Array.isArray" && args.length) {
    return joinEach(args[0], (atom) =>
      isOutside(atom) ? BOOLEAN : [isThing(atom) && atom.kind === "array"],
    );
  }
  if (!isArithmetic(path) || args.some((value) => value.some(isThing))) return undefined;
  const general = path.startsWith("is") ? BOOLEAN : NUMBER;
  const exact = EXACT[path];
  if (!exact || !args.length || args.length > 2) return general;
  return joinEach(args[0], (first) =>
    joinEach(args[1] ?? [first], (second) => {
      if (typeof first !== "number" || typeof second !== "number") return general;
      const result = exact(first, second);
      return typeof result === "number" ? numberValue(result) : [result];
    }),
  );
}

export function callStringMethod(text: Atom, method: string, args: Value[]): Value | undefined {
  if (args.some((value) => value.some(isThing))) return undefined;
  if (method === "substr" || method === "charAt") return STRING;
  if (method !== "indexOf" && method !== "charCodeAt") return undefined;
  if (typeof text !== "string" || args.length !== 1) return NUMBER;
  return joinEach(args[0], (atom) => {
    if (method === "indexOf")
      return typeof atom === "string" && atom ? [text.indexOf(atom)] : NUMBER;
    return typeof atom === "number" && atom in Object(text) ? [text.charCodeAt(atom)] : NUMBER;
  });
}
