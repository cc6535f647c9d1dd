// Says where a hub's instructions went, in terms of its TypeScript source.
import type { Instrumented } from "../engines/instrument.ts";
import { costsByCause } from "./causes.ts";
import type { Counters } from "./meter.ts";
import type { SourcePlaces } from "./source-places.ts";

/** What one line or one function has cost. */
export interface ProfileEntry {
  /** `file:line`. For a function, where it begins. */
  place: string;
  /** The text of that line, if the file can be read. */
  text: string;
  /** For a function, without those of the functions that it calls. */
  instructions: number;
}

/** Where a hub's instructions went. Each list has the costliest first. */
export interface Profile {
  /** All of them, the firmware's included. */
  instructions: number;
  /** Those that brought events to their callbacks, or reached the hardware. */
  firmwareInstructions: number;
  /** Each function of the bundle that has run. One that the build has inlined is in its caller. */
  functions: (ProfileEntry & { calls: number })[];
  /** Each line of the source that has run. */
  lines: ProfileEntry[];
  /**
   * The user's own lines, each with the library code that it calls or sets going. Where several lines
   * lead to the same code, its cost is shared by how often each has run.
   */
  readonly ownLines: ProfileEntry[];
}

const TOP_LEVEL = "(top level)";
const UNKNOWN = "(added by the build)";

function costsByOffset({ sites }: Instrumented, { hits, extras }: Counters): Float64Array {
  const costs = extras.slice(1);
  sites.forEach(({ parts }, index) => {
    for (const [offset, cost] of parts) costs[offset] += cost * hits[index + 1];
  });
  return costs;
}

function ranked<Entry extends ProfileEntry>(entries: Iterable<Entry>): Entry[] {
  return [...entries]
    .map((entry) => ({ ...entry, instructions: Math.round(entry.instructions) }))
    .filter(({ instructions }) => instructions > 0)
    .sort((a, b) => b.instructions - a.instructions);
}

/** Sums a program's counters by line and by function. */
export function summarise(
  program: Instrumented,
  counters: Counters,
  places: SourcePlaces,
): Pick<Profile, "functions" | "lines"> {
  const entryAt = (offset: number): ProfileEntry => {
    const { place = UNKNOWN, text = "" } = places.at(offset) ?? {};
    return { place, text, instructions: 0 };
  };
  const costs = costsByOffset(program, counters);
  const hitsAt = new Map(
    program.sites.map(({ start }, index) => [start, counters.hits[index + 1]]),
  );
  const functions = [{ place: TOP_LEVEL, text: "", instructions: 0, calls: counters.hits[1] }];
  const owners = new Uint32Array(costs.length);
  for (const { start, bodyStart, end } of program.functions) {
    owners.fill(functions.length, bodyStart, end);
    functions.push({ ...entryAt(start), calls: hitsAt.get(bodyStart)! });
  }
  const lines = new Map<string, ProfileEntry>();
  costs.forEach((cost, offset) => {
    if (!cost) return;
    functions[owners[offset]].instructions += cost;
    const entry = entryAt(offset);
    if (!lines.has(entry.place)) lines.set(entry.place, entry);
    lines.get(entry.place)!.instructions += cost;
  });
  return { functions: ranked(functions), lines: ranked(lines.values()) };
}

/**
 * Sums a program's counters by the user's lines, each with the library code that it leads to.
 * @param allHits The hits since the very start, when most timers were set.
 */
export function summariseCauses(
  code: string,
  program: Instrumented,
  counters: Counters,
  allHits: Float64Array,
  places: SourcePlaces,
): ProfileEntry[] {
  const costs = costsByOffset(program, counters);
  const isOwn = (offset: number): boolean => !!places.at(offset)?.isOwn;
  const lines = new Map<string, ProfileEntry>();
  for (const [offset, cost] of costsByCause({
    code,
    sites: program.sites,
    hits: allHits,
    costs,
    isOwn,
  })) {
    const { place, text } = places.at(offset)!;
    lines.set(place, { place, text, instructions: cost + (lines.get(place)?.instructions ?? 0) });
  }
  return ranked(lines.values());
}

/**
 * The line that keeps a hub from returning: the outermost loop that is still turning, or else what
 * runs again and again. The user's own code goes before a library's.
 * @param hits How often each site has been reached lately.
 */
export function findSpinner(
  { sites }: Instrumented,
  hits: Float64Array,
  places: SourcePlaces,
): string | undefined {
  const suspects = sites.flatMap(({ start, loopStart }, index) => {
    const source = hits[index + 1] > 1 && places.at(loopStart ?? start);
    return source ? [{ ...source, isLoop: loopStart !== undefined, turns: hits[index + 1] }] : [];
  });
  suspects.sort((a, b) => +b.isOwn - +a.isOwn || +b.isLoop - +a.isLoop || a.turns - b.turns);
  return suspects[0]?.place;
}
