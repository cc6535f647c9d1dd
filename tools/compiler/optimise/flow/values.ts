// What the flow analysis knows about a value: the short list of things that it can be.
import type { Primitive } from "../tree.ts";
import type { Thing } from "./heap.ts";

export const ANY_NUMBER = Symbol("any number");
export const ANY_STRING = Symbol("any string");
/** Any primitive, any object of the firmware's, and any of the program's that has escaped. */
export const UNKNOWN = Symbol("unknown");

/** As unknown as {@link UNKNOWN}, but its name may say what a call of it does. */
export class Native {
  private static readonly all = new Map<string, Native>();

  /** @param path Such as `Math.abs`, or `.push` for a method that the receiver has built in. */
  private constructor(readonly path: string) {}

  static named(path: string): Native {
    if (!Native.all.has(path)) Native.all.set(path, new Native(path));
    return Native.all.get(path)!;
  }
}

/** A typed array. */
export const BUFFER = Native.named("(buffer)");

export type Atom = Primitive | symbol | Native | Thing;

/** An empty list stands for code that gives no value, as it throws or does not run. */
export type Value = readonly Atom[];

export const NEVER: Value = [];
export const ANYTHING: Value = [UNKNOWN];
export const NOTHING: Value = [undefined];
export const NUMBER: Value = [ANY_NUMBER];
export const STRING: Value = [ANY_STRING];
export const BOOLEAN: Value = [true, false];

/** More constants of one type than this are not told apart. It is enough for a robot's pins. */
const MAX_CONSTANTS = 12;

export const isOutside = (atom: Atom): boolean => atom === UNKNOWN || atom instanceof Native;

export const isThing = (atom: Atom): atom is Thing =>
  typeof atom === "object" && atom !== null && !(atom instanceof Native);

export const isPrimitive = (atom: Atom): atom is Primitive =>
  atom === null || (typeof atom !== "object" && typeof atom !== "symbol");

export const isNumber = (atom: Atom): boolean => typeof atom === "number" || atom === ANY_NUMBER;

export const isString = (atom: Atom): boolean => typeof atom === "string" || atom === ANY_STRING;

export const isNullish = (atom: Atom): boolean => atom === undefined || atom === null;

export const mayBeTrue = (atom: Atom): boolean => !!atom;

export const mayBeFalse = (atom: Atom): boolean =>
  !atom || typeof atom === "symbol" || atom instanceof Native;

function covers(value: Value, atom: Atom): boolean {
  if (value.includes(atom)) return true;
  if (!isThing(atom) && value.includes(UNKNOWN)) return true;
  if (typeof atom === "number") return value.includes(ANY_NUMBER);
  return typeof atom === "string" && value.includes(ANY_STRING);
}

function widen(value: Value, type: "number" | "string", any: Atom): Value {
  const hasAny = value.includes(any);
  if (!hasAny && value.length <= MAX_CONSTANTS) return value;
  const others = value.filter((atom) => typeof atom !== type);
  if (hasAny) return others;
  return value.length - others.length > MAX_CONSTANTS ? [...others, any] : value;
}

/** All that either value can be. It is `first` itself if `second` adds nothing. */
export function join(first: Value, second: Value): Value {
  if (first === second || !second.length) return first;
  if (!first.length) return second;
  let all: Atom[] | undefined;
  let gainsOnlyThings = true;
  for (let index = 0; index < second.length; index++) {
    const atom = second[index];
    // Long lists mostly meet earlier or later forms of themselves.
    const isInPlace = index < first.length && first[index] === atom;
    if (isInPlace || covers(all ?? first, atom)) continue;
    (all ??= first.slice()).push(atom);
    gainsOnlyThings &&= isThing(atom);
  }
  if (!all || gainsOnlyThings) return all ?? first;
  if (all.includes(UNKNOWN)) return all.filter((atom) => atom === UNKNOWN || isThing(atom));
  return widen(widen(all, "number", ANY_NUMBER), "string", ANY_STRING);
}

/** Joins what `change` gives for each atom of `value`. */
export function joinEach(value: Value, change: (atom: Atom) => Value): Value {
  let result = NEVER;
  for (const atom of value) result = join(result, change(atom));
  return result;
}

/** Whether `value` always passes a test, or always fails it. Undefined if it can do either. */
export function truthOf(value: Value): boolean | undefined {
  const passes = value.some(mayBeTrue);
  return passes === value.some(mayBeFalse) ? undefined : passes;
}
