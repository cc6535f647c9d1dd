// Array methods with a callback. The native ones also visit what is pushed meanwhile, and lose their
// place at a removal.

type Visitor<Item> = (item: Item, index: number, list: Item[]) => unknown;
type Reducer<Item> = (total: unknown, item: Item, index: number, list: Item[]) => unknown;

export function forEach<Item>(list: Item[], visit: Visitor<Item>, self?: unknown): void {
  for (let index = 0, end = list.length; index < end; index++) {
    if (index in list) visit.call(self, list[index], index, list);
  }
}

export function some<Item>(list: Item[], test: Visitor<Item>, self?: unknown): boolean {
  for (let index = 0, end = list.length; index < end; index++) {
    if (index in list && test.call(self, list[index], index, list)) return true;
  }
  return false;
}

export function every<Item>(list: Item[], test: Visitor<Item>, self?: unknown): boolean {
  for (let index = 0, end = list.length; index < end; index++) {
    if (index in list && !test.call(self, list[index], index, list)) return false;
  }
  return true;
}

export function map<Item>(list: Item[], change: Visitor<Item>, self?: unknown): unknown[] {
  const changed = new Array(list.length);
  for (let index = 0; index < changed.length; index++) {
    if (!(index in list)) continue;
    const value = change.call(self, list[index], index, list);
    changed[index] = value;
  }
  return changed;
}

export function filter<Item>(list: Item[], test: Visitor<Item>, self?: unknown): Item[] {
  const kept: Item[] = [];
  for (let index = 0, end = list.length; index < end; index++) {
    const item = list[index];
    if (index in list && test.call(self, item, index, list)) kept.push(item);
  }
  return kept;
}

export function findIndex<Item>(list: Item[], test: Visitor<Item>, self?: unknown): number {
  for (let index = 0, end = list.length; index < end; index++) {
    if (test.call(self, list[index], index, list)) return index;
  }
  return -1;
}

export function find<Item>(list: Item[], test: Visitor<Item>, self?: unknown): Item | undefined {
  for (let index = 0, end = list.length; index < end; index++) {
    const item = list[index];
    if (test.call(self, item, index, list)) return item;
  }
  return undefined;
}

/** The native one also takes an undefined seed for none. */
export function reduce<Item>(list: Item[], add: Reducer<Item>, ...seed: unknown[]): unknown {
  let total = seed[0];
  let hasBegun = seed.length > 0;
  for (let index = 0, end = list.length; index < end; index++) {
    if (!(index in list)) continue;
    total = hasBegun ? add(total, list[index], index, list) : list[index];
    hasBegun = true;
  }
  if (!hasBegun) throw new TypeError("Reduce of empty array with no initial value");
  return total;
}
