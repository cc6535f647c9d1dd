// Espruino compares typed arrays by their content, and other objects by their `valueOf`.

/** `a === b`. */
export function same(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" && typeof b !== "object") return a === b;
  return a === null ? b === null : E.getAddressOf(a, false) === E.getAddressOf(b, false);
}

/** `a == b`. */
export function looselySame(a: unknown, b: unknown): boolean {
  if ((a ?? null) === null || (b ?? null) === null) return (a ?? b ?? null) === null;
  return typeof a === "object" && typeof b === "object" ? same(a, b) : a == b;
}

/** `list.indexOf(item, from)` for a natural `from`. The native one stops at any equal typed array. */
export function indexIn(list: unknown[], item: unknown, from: number): number {
  let index = list.indexOf(item, from);
  if (typeof item !== "object") return index;
  while (index >= 0 && !same(list[index], item)) index = list.indexOf(item, index + 1);
  return index;
}
