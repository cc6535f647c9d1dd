// Map and Set, on plain arrays: the native `indexOf` is the fastest search that Espruino has.
import { indexIn } from "./identity.ts";
import { iterable } from "./lists.ts";

/** Stands for NaN, which `indexOf` cannot find. */
const NOT_A_NUMBER = {};

type Visitor<Key, Value> = (value: Value, key: Key, collection: unknown) => void;

/** What Map and Set share. A set keeps no values. */
class Collection<Key, Value> {
  size = 0;
  protected readonly held: unknown[] = [];
  protected vals?: Value[];
  /** When each key was added, so that an iterator finds its place again after a removal. */
  private readonly ages: number[] = [];
  private tick = 0;

  has(key: Key): boolean {
    return this.$find(key) >= 0;
  }

  delete(key: Key): boolean {
    const index = this.$find(key);
    if (index >= 0) this.$cut(index, 1);
    return index >= 0;
  }

  clear(): void {
    this.$cut(0, this.size);
  }

  forEach(visit: Visitor<Key, Value>, self?: unknown): void {
    const cursor = this.entries();
    for (let step; !(step = cursor.next()).done;) {
      if (self) visit.call(self, step.value[1], step.value[0], this);
      else visit(step.value[1], step.value[0], this);
    }
  }

  keys(): Iterator<Key> {
    return this.$walk(0) as Iterator<Key>;
  }

  values(): Iterator<Value> {
    return this.$walk(1) as Iterator<Value>;
  }

  entries(): Iterator<[Key, Value]> {
    return this.$walk() as Iterator<[Key, Value]>;
  }

  toJSON(): object {
    return {};
  }

  protected $find(key: unknown): number {
    if (typeof key === "object") return indexIn(this.held, key, 0);
    return this.held.indexOf(key === key ? key : NOT_A_NUMBER);
  }

  /** Adds `key` if it is new, and gives its index. */
  protected $put(key: unknown): number {
    const index = this.$find(key);
    if (index >= 0) return index;
    this.held.push(typeof key === "number" && key !== key ? NOT_A_NUMBER : key);
    this.ages.push(++this.tick);
    return this.size++;
  }

  private $cut(index: number, count: number): void {
    this.held.splice(index, count);
    this.ages.splice(index, count);
    if (this.vals) this.vals.splice(index, count);
    this.size -= count;
  }

  /** Iterates over the pairs of key and value, or over one `part` of each. */
  protected $walk(part?: number): Iterator<unknown> {
    let index = 0;
    let age = 0;
    return iterable(() => {
      while (index && !(this.ages[index - 1] <= age)) index--;
      if (index >= this.size) return { value: undefined, done: true };
      const key = this.held[index] === NOT_A_NUMBER ? NaN : this.held[index];
      const pair = [key, this.vals ? this.vals[index] : key];
      age = this.ages[index++];
      return { value: part === undefined ? pair : pair[part], done: false };
    });
  }
}

/** `Map`. */
export class KeyedMap<Key, Value> extends Collection<Key, Value> {
  constructor(entries?: Iterable<[Key, Value]>) {
    super();
    this.vals = [];
    if (entries) for (const entry of entries) this.set(entry[0], entry[1]);
  }

  get(key: Key): Value | undefined {
    return this.vals![this.$find(key)];
  }

  set(key: Key, value: Value): this {
    const index = this.$put(key);
    this.vals![index] = value;
    return this;
  }

  [Symbol.iterator](): Iterator<unknown> {
    return this.$walk();
  }
}

/** `Set`. */
export class ItemSet<Item> extends Collection<Item, Item> {
  constructor(items?: Iterable<Item>) {
    super();
    if (items) for (const item of items) this.add(item);
  }

  add(item: Item): this {
    this.$put(item);
    return this;
  }

  [Symbol.iterator](): Iterator<unknown> {
    return this.$walk(0);
  }
}
