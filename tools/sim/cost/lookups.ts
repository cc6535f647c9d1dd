// What it costs Espruino to find a property or an item. The Node engine asks at nearly every step.
// It is not part of the shim, so that V8 optimises it once, and not afresh for each hub.
import { dataPrices as price } from "./prices.ts";

const { getPrototypeOf, hasOwn, keys } = Object;
const { isArray } = Array;
const { isView } = ArrayBuffer;

/** The prices of the lookups of one hub's program, in instructions. */
export class Lookups {
  /** How many global variables the program has declared. */
  globals = 0;

  /** The names that each built-in object has from the firmware's table, and not as properties. */
  private readonly builtinNames = new Map<object, Set<string>>();
  /** The prototypes of those buffers that are no views to Node. */
  private readonly bufferPrototypes: unknown[] = [];

  /** Says that `names` of the built-in `holder`, which is at `path`, come from the firmware's table. */
  addBuiltin(path: string, holder: object, names: string[]): void {
    this.builtinNames.set(holder, new Set(names));
    if (path === "ArrayBuffer.prototype" || path === "Uint24Array.prototype")
      this.bufferPrototypes.push(holder);
  }

  /** Whether `value` is a typed array, a `DataView` or an `ArrayBuffer`. */
  isBuffer(value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    return isView(value) || this.bufferPrototypes.includes(getPrototypeOf(value));
  }

  /** Finding a property, by way of each list of properties that Espruino would walk. */
  search(object: unknown, name: string): number {
    if (typeof object !== "object" && typeof object !== "function") {
      return this.fromTable(price.builtinMember, 2);
    }
    if (this.isBuffer(object)) return this.fromTable(price.bufferMember, 2);
    if (isArray(object) && !(name !== "length" && hasOwn(object, name))) {
      return this.fromTable(price.builtinMember, 2) + price.propertyStep * object.length;
    }
    let cost = 0;
    for (let holder = object; holder; holder = getPrototypeOf(holder)) {
      if (this.builtinNames.get(holder)?.has(name)) {
        if (holder === object) return this.fromTable(price.staticMember, 1);
        return cost + this.fromTable(price.inheritedMember, 1);
      }
      const names = keys(holder);
      const position = names.indexOf(name);
      if (position >= 0 || hasOwn(holder, name)) {
        const naming = holder === object ? 0 : price.inherited;
        return cost + naming + price.propertyStep * (position + 1);
      }
      cost += price.propertyStep * names.length + price.prototype;
    }
    return cost + this.fromTable(price.missingMember, 1);
  }

  /** Finding `object[key]`. */
  stepsTo(object: unknown, key: unknown): number {
    if (typeof object === "string") {
      return price.passedCharacter * (object.length + ((key as number) | 0));
    }
    if (Object(object) !== object || Object(key) === key || typeof key === "symbol") return 0;
    const holder = object as object;
    if (typeof key === "number") {
      // An array with gaps is as long as the items that it has.
      if (isArray(holder) && hasOwn(holder, Math.min(key, holder.length) >> 1)) {
        return price.indexStep * (key >= 0 ? Math.min(key, holder.length) : holder.length);
      }
      if (this.isBuffer(holder)) return price.bufferItem;
    }
    const names = isView(holder) ? [] : keys(holder);
    const position = names.indexOf(String(key));
    const step = typeof key === "number" ? price.indexStep : price.keyStep;
    if (position >= 0) return step * (position + 1);
    return step * names.length + this.search(getPrototypeOf(holder) ?? holder, key as string);
  }

  /** A property that only the firmware's table has, after a search for so many classes. */
  private fromTable(cost: number, classes: number): number {
    return cost + price.globalStep * classes * this.globals;
  }
}
