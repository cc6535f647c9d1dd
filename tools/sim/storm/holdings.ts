// The Node engine has no memory blocks. It follows what a program piles up instead: the lists and
// texts that it adds to, its listeners and timers, and the promises that it is waiting for.
import type { Watcher } from "../cost/meter.ts";
import type { Hub } from "../hub.ts";

/** A wait that is younger than this may well end yet. */
const OLD_MS = 8000;
/** About as many as take one block. */
const CHARACTERS_PER_ITEM = 12;

/** So many of something, by the line that made them. */
export type Tally = Map<string, number>;

function sizeOf(collection: object): number {
  // On a hub, a gap in an array takes no memory.
  const members = Object.entries(collection);
  const listeners = members.filter(([name]) => name.startsWith("#on"));
  return members.length + listeners.reduce((sum, [, list]) => sum + list.length, 0);
}

/** What one hub's program has piled up since it last started. */
export class Holdings implements Watcher {
  /** What was last added to at each offset of the bundle. */
  private readonly collections = new Map<number, object>();
  private readonly textLengths = new Map<number, number>();
  /** The size of each collection, and of the text at each offset, when stock was first taken. */
  private readonly firstSizes = new WeakMap<object, number>();
  private readonly firstLengths = new Map<number, number>();
  private waits: { isAwaited(): boolean; at: number; sinceMs: number }[] = [];

  constructor(private readonly hub: Hub) {
    hub.meter.watcher = this;
    hub.chip.on("start", () => {
      this.collections.clear();
      this.textLengths.clear();
      this.firstLengths.clear();
      this.waits = [];
    });
  }

  collection(collection: object, at: number): void {
    this.collections.set(at, collection);
  }

  text(length: number, at: number): void {
    this.textLengths.set(at, length);
  }

  promise(isAwaited: () => boolean, at: number): void {
    this.waits.push({ isAwaited, at, sinceMs: this.hub.chip.clock.now });
  }

  /** The items that each pile has gained. A table that is made in one go gains none. */
  sizes(): Tally {
    const sizes: Tally = new Map([["its timers", this.hub.chip.timerCount]]);
    const keep = (at: number, size: number): void => {
      const name = "what is added to at " + this.hub.profiler.placeOf(at);
      sizes.set(name, Math.max(size, sizes.get(name) ?? 0));
    };
    for (const [at, collection] of this.collections) {
      const size = sizeOf(collection);
      if (!this.firstSizes.has(collection)) this.firstSizes.set(collection, size);
      keep(at, size - this.firstSizes.get(collection)!);
    }
    for (const [at, length] of this.textLengths) {
      if (!this.firstLengths.has(at)) this.firstLengths.set(at, length);
      keep(at, Math.floor((length - this.firstLengths.get(at)!) / CHARACTERS_PER_ITEM));
    }
    return sizes;
  }

  /** The promises that have been waited for in vain for a long time. Only between callbacks. */
  oldWaits(): Tally {
    const counts: Tally = new Map();
    this.waits = this.waits.filter(({ isAwaited }) => isAwaited());
    for (const { at, sinceMs } of this.waits) {
      if (this.hub.chip.clock.now - sinceMs < OLD_MS) continue;
      const place = this.hub.profiler.placeOf(at);
      counts.set(place, (counts.get(place) ?? 0) + 1);
    }
    return counts;
  }
}
