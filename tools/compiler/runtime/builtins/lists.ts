// Methods that arrays and typed arrays share. Each takes its receiver first.
import { toArray } from "../iteration.ts";
import { OutOfRange } from "./error-kinds.ts";
import { indexIn, same } from "./identity.ts";

type Visitor<Item> = (item: Item, index: number, list: Item[]) => unknown;
type Reducer<Item> = (total: unknown, item: Item, index: number, list: Item[]) => unknown;
type Splice<Item> = [start: number, count: number, ...items: Item[]];
type Comparer<Item> = (a: Item, b: Item) => number;

/** A start or an end as a position from 0 to `length`. A negative one counts from the end. */
export function position(index: number | undefined, length: number, fallback: number): number {
  if (index === undefined) return fallback;
  index = index < -length ? 0 : index > length ? length : index | 0;
  return index < 0 ? index + length : index;
}

export function at<Item>(list: ArrayLike<Item>, index: number): Item | undefined {
  index = E.clip(index, -list.length - 1, list.length) | 0;
  if (index < 0) index += list.length;
  return index < 0 ? undefined : list[index];
}

/** The native ones take Infinity for 0. */
export function slice<Item>(list: Item[], start?: number, end?: number): Item[] {
  const length = list.length;
  return list.slice(
    E.clip(start!, -length, length),
    E.clip(end === undefined ? length : end, -length, length),
  );
}

export function fill<Item>(list: Item[], item: Item, start?: number, end?: number): Item[] {
  const length = list.length;
  list.fill(item, position(start, length, 0), position(end, length, length));
  return list;
}

/** The native one leaves out undefined and null. */
export function concat(list: unknown[], ...more: unknown[]): unknown[] {
  return more.reduce<unknown[]>(
    (joined, part) => joined.concat(Array.isArray(part) ? part : [part]),
    list.slice(),
  );
}

export function indexOf<Item>(list: Item[], item: Item, from?: number): number {
  return list.indexOf(item, position(from, list.length, 0));
}

/** `indexOf` of an array, whose items may be typed arrays. */
export function indexOfItem(list: unknown[], item: unknown, from?: number): number {
  return indexIn(list, item, position(from, list.length, 0));
}

export function includes<Item>(list: Item[], item: Item, from?: number): boolean {
  return list.includes(item, position(from, list.length, 0));
}

export function includesItem(list: unknown[], item: unknown, from?: number): boolean {
  return typeof item === "object" ? indexOfItem(list, item, from) >= 0 : includes(list, item, from);
}

export function lastIndexOf<Item>(list: Item[], item: Item, from?: number): number {
  let index = list.length - 1;
  if (from! < index) index = from! < 0 ? index + 1 + Math.ceil(from!) : from!;
  index = Math.max(index, -1) | 0;
  while (index >= 0 && !same(list[index], item)) index--;
  return index < 0 ? -1 : index;
}

export function findLastIndex<Item>(list: Item[], test: Visitor<Item>): number {
  let index = list.length;
  while (index--) if (test(list[index], index, list)) break;
  return index;
}

export function findLast<Item>(list: Item[], test: Visitor<Item>): Item | undefined {
  const index = findLastIndex(list, test);
  return index < 0 ? undefined : list[index];
}

/** The native one takes an undefined seed for none. */
export function reduce<Item>(list: Item[], add: Reducer<Item>, ...seed: unknown[]): unknown {
  if (!seed.length) return list.reduce(add as never);
  let total = seed[0];
  list.forEach((item, index) => (total = add(total, item, index, list)));
  return total;
}

export function reduceRight<Item>(list: Item[], add: Reducer<Item>, ...seed: unknown[]): unknown {
  let index = list.length;
  if (!index && !seed.length) throw new TypeError("Reduce of empty array with no initial value");
  let total = seed.length ? seed[0] : list[--index];
  while (index--) total = add(total, list[index], index, list);
  return total;
}

/** A binary insertion sort: stable, and flat where the native quicksort recurses. */
export function sort<Item>(list: Item[], compare?: Comparer<Item>): Item[] {
  if (!compare) return list.sort();
  const sorted: Item[] = [];
  list.forEach((item) => {
    let low = 0;
    let high = sorted.length;
    if (item === undefined) return;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(item, sorted[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    sorted.splice(low, 0, item);
  });
  for (let index = list.length; index--;) list[index] = sorted[index];
  return list;
}

function copy<Item>(list: Item[]): Item[] {
  return Array.isArray(list)
    ? list.slice()
    : new ((list as object).constructor as new (items: unknown) => Item[])(list);
}

export function toSorted<Item>(list: Item[], compare?: Comparer<Item>): Item[] {
  return sort(copy(list), compare);
}

export function toReversed<Item>(list: Item[]): Item[] {
  return copy(list).reverse();
}

export function withItem<Item>(list: Item[], index: number, item: Item): Item[] {
  if (index < 0) index += list.length;
  if (index < 0 || index >= list.length) throw new OutOfRange("Invalid index");
  list = copy(list);
  list[index | 0] = item;
  return list;
}

export function copyWithin<Item>(list: Item[], to: number, start: number, end?: number): Item[] {
  const length = list.length;
  to = position(to, length, 0);
  slice(list, start, end).forEach((item) => {
    if (to < length) list[to++] = item;
  });
  return list;
}

/** An iterator that gives `pick(index)` for each index of `list`. */
function walk<Item>(list: ArrayLike<unknown>, pick: (index: number) => Item): Iterator<Item> {
  let index = 0;
  return iterable<Item>(() =>
    index < list.length ? { value: pick(index++), done: false } : { value: undefined, done: true },
  );
}

/** An iterator with this `next`, that loops and spreads accept. */
export function iterable<Item>(next: () => IteratorResult<Item>): IterableIterator<Item> {
  return {
    next,
    [Symbol.iterator]() {
      return this;
    },
  };
}

export function keys(list: unknown[]): Iterator<number> {
  return walk(list, (index) => index);
}

export function values<Item>(list: ArrayLike<Item>): Iterator<Item> {
  return walk(list, (index) => list[index]);
}

export function entries<Item>(list: Item[]): Iterator<[number, Item]> {
  return walk(list, (index) => [index, list[index]]);
}

/** The native one corrupts the array if the count is negative, and takes undefined for "all". */
export function splice<Item>(list: Item[], ...args: Splice<Item>): Item[] {
  if (!args.length) return [];
  args[0] = position(args[0], list.length, 0);
  if (args.length > 1) args[1] = args[1] > 0 ? position(args[1], list.length, 0) : 0;
  // eslint-disable-next-line prefer-spread -- a spread would copy the list
  return list.splice.apply(list, args);
}

export function toSpliced<Item>(list: Item[], ...args: Splice<Item>): Item[] {
  list = list.slice();
  splice(list, ...args);
  return list;
}

export function flat(list: unknown[], depth = 1): unknown[] {
  let nested = true;
  list = list.slice();
  while (nested && depth-- >= 1) {
    const opened: unknown[] = [];
    nested = false;
    list.forEach((item) => {
      if (!Array.isArray(item)) return opened.push(item);
      nested = true;
      item.forEach((inner) => opened.push(inner));
    });
    list = opened;
  }
  return list;
}

export function flatMap<Item>(list: Item[], change: Visitor<Item>, self?: unknown): unknown[] {
  return flat(list.map(change, self));
}

export function from<Item>(
  source: Iterable<Item>,
  change?: (item: Item, index: number) => Item,
  self?: unknown,
): Item[] {
  const items = toArray(source);
  if (change) {
    for (let index = 0; index < items.length; index++) {
      items[index] = self ? change.call(self, items[index], index) : change(items[index], index);
    }
  }
  return items;
}

export function of<Item>(...items: Item[]): Item[] {
  return items;
}
