// What `Object` lacks, or gets wrong.
import { isString, isTyped } from "./dispatch.ts";
import { same } from "./identity.ts";
import { sort } from "./lists.ts";

export { assignProperties as assign } from "../objects.ts";

type Table = Record<string, unknown>;

/** Under this key, which Espruino hides, an object has its keys that are not enumerable. */
const UNLISTED = "\xffu";

/** Stands for `freeze` and its kin: Espruino cannot protect an object. */
export function unchanged<Value>(value: Value): Value {
  return value;
}

export function is(a: number, b: number): boolean {
  if (typeof a !== "number") return same(a, b);
  return a === b ? a !== 0 || Math.atan2(a, -1) === Math.atan2(b, -1) : a !== a && b !== b;
}

export function hasOwn(object: object, key: string): boolean {
  return {}.hasOwnProperty.call(object, key);
}

/** The native one makes a number into a key that no look-up finds. */
export function fromEntries(pairs: Iterable<[string, unknown]>): Table {
  const object: Table = {};
  for (const pair of pairs) object[pair[0]] = pair[1];
  return object;
}

function isIndex(key: string): boolean {
  return "" + ((key as unknown as number) >>> 0) === key;
}

/** The native one leaves whole numbers in the order that they were added. */
export function keys(object: object): string[] {
  let all = Object.keys(object);
  if (hasOwn(object, UNLISTED))
    all = all.filter((key) => !(object as Record<string, string[]>)[UNLISTED].includes(key));
  const indexes = all.filter(isIndex);
  if (!indexes.length) return all;
  return sort(indexes, (a, b) => +a - +b).concat(all.filter((key) => !isIndex(key)));
}

export function values(object: Table): unknown[] {
  return keys(object).map((key) => object[key]);
}

export function entries(object: Table): unknown[] {
  return keys(object).map((key) => [key, object[key]]);
}

/** `object[key]`, without the `on`, `emit`, `clone` and others that Espruino gives every object. */
export function lookUp(object: Table, key: string): unknown {
  const value = object[key];
  return typeof value === "function" && value === ({} as Table)[key] ? undefined : value;
}

/** `object[key]`, for a key that is no natural number. Strings and typed arrays throw at most. */
export function item(object: Table, key: string): unknown {
  const isList = isString(object) || isTyped(object);
  return isList && typeof key !== "string" ? undefined : lookUp(object, key);
}

/** The native one empties a property of which only the flags are given. */
export function defineProperty(object: Table, key: string, descriptor: PropertyDescriptor): Table {
  const isEmpty = !("value" in descriptor) && !descriptor.get && !descriptor.set;
  if (isEmpty && hasOwn(object, key)) return object;
  const isData = "value" in descriptor && typeof descriptor.value !== "function";
  if (isData && !descriptor.enumerable && !hasOwn(object, key)) {
    if (!hasOwn(object, UNLISTED)) Object.defineProperty(object, UNLISTED, { value: [] });
    (object[UNLISTED] as string[]).push("" + key);
  }
  // Espruino ignores these flags. With them, the simulator's default engine does likewise.
  const open: PropertyDescriptor = { enumerable: true, configurable: true };
  if ("value" in descriptor) open.writable = true;
  return Object.defineProperty(object, key, Object.assign({}, descriptor, open));
}

export function defineProperties(object: Table, all: Record<string, PropertyDescriptor>): Table {
  for (const key of Object.keys(all)) defineProperty(object, key, all[key]);
  return object;
}

/** The native one takes no properties. */
export function create(parent: object, all?: Record<string, PropertyDescriptor>): Table {
  return defineProperties(Object.create(parent), all || {});
}

/** `key in object`, likewise. */
export function has(key: string, object: Table): boolean {
  return key in object && (!(key in {}) || hasOwn(object, key) || !!lookUp(object, key));
}

/** `structuredClone`, for values without cycles. */
export function deepCopy(value: unknown): unknown {
  if (!value || typeof value !== "object") return value;
  if (value instanceof Date) return new Date(value.getTime());
  if (Array.isArray(value)) return value.map(deepCopy);
  const kind = value.constructor as new (source: unknown) => unknown;
  if (isTyped(value)) return new kind(value);
  // A Map or a Set.
  if ((value as Table).$put) return new kind(deepCopy([...(value as unknown as unknown[])]));
  const copy: Table = {};
  for (const key of Object.keys(value)) copy[key] = deepCopy((value as Table)[key]);
  return copy;
}
