import type { BoardName } from "../../support/boards.ts";
import { compile, maxCallDepth } from "../engines/node.ts";
import type { Counters, Meter } from "./meter.ts";
import { findSpinner, summarise, summariseCauses, type Profile } from "./profile.ts";
import { SourcePlaces } from "./source-places.ts";

const LINES_IN_WARNING = 5;

/** Reads one hub's meter in terms of its source. */
export class Profiler {
  private places?: SourcePlaces;
  /** What the meter showed when the profile was last started afresh. */
  private before?: Counters & Pick<Meter, "instructions" | "firmwareInstructions">;

  /** @param folder The user's files are named relative to this. */
  constructor(
    private readonly bundle: { code: string; map: string },
    private readonly folder: string,
    private readonly meter: Meter,
  ) {}

  reset(): void {
    const { profile, instructions, firmwareInstructions } = this.meter;
    const [hits, extras] = [profile.hits.slice(), profile.extras.slice()];
    this.before = { hits, extras, instructions, firmwareInstructions };
  }

  profile(): Profile {
    const { meter, before } = this;
    const since = (name: keyof Counters): Float64Array =>
      meter.profile[name].map((value, index) => value - (before?.[name][index] ?? 0));
    const counters = { hits: since("hits"), extras: since("extras") };
    const places = this.sourcePlaces();
    // A bundle that has never run may not even parse.
    const program = meter.profile.hits[1] ? compile(meter.code) : undefined;
    let ownLines: Profile["ownLines"] | undefined;
    return {
      instructions: Math.round(meter.instructions - (before?.instructions ?? 0)),
      firmwareInstructions: meter.firmwareInstructions - (before?.firmwareInstructions ?? 0),
      ...(program ? summarise(program, counters, places) : { functions: [], lines: [] }),
      // This parses the bundle again, so it waits until it is asked for.
      get ownLines() {
        if (!program) return [];
        return (ownLines ??= summariseCauses(
          meter.code,
          program,
          counters,
          meter.profile.hits,
          places,
        ));
      },
    };
  }

  /** The warning for a hub that cannot keep up. */
  describeOverload(loadPercent: number): string {
    const { instructions, firmwareInstructions, ownLines } = this.profile();
    const events = { place: "the firmware's work on events", instructions: firmwareInstructions };
    const costliest = [...ownLines, events]
      .filter((entry) => entry.instructions > instructions / 100)
      .sort((a, b) => b.instructions - a.instructions)
      .slice(0, LINES_IN_WARNING)
      .map(
        (entry) => `${entry.place} (${Math.round((100 * entry.instructions) / instructions)} %)`,
      );
    return (
      `The program needs ${Math.round(loadPercent)} % of the processor, so it will not keep up. ` +
      "Do less, or do it less often: many parts have an option intervalMs." +
      (costliest.length
        ? ` With the library code that they set going, these lines cost most: ${costliest.join(", ")}.`
        : "")
    );
  }

  /** The warning for calls that are nested too deeply, if any have been. */
  describeOverflow(board: BoardName): string[] {
    const site = this.meter.overflowSite;
    if (site === undefined) return [];
    const place = this.placeOf(site && compile(this.meter.code).sites[site - 1].start + 1);
    return [
      `Calls are nested more than ${maxCallDepth(board)} deep at ${place}, which is about all that ` +
        `the stack of ${board} holds. Use a loop instead of recursion.`,
    ];
  }

  /** The line of a hook's number. */
  placeOf(at: number): string {
    return (at && this.sourcePlaces().at(at - 1)?.place) || "a line outside the source";
  }

  /** The line that the hub is stuck at, if that is known. */
  spinningPlace(): string | undefined {
    const hits = this.meter.recentHits();
    if (!hits?.some((count, site) => site && count)) return undefined;
    return findSpinner(compile(this.meter.code), hits, this.sourcePlaces());
  }

  private sourcePlaces(): SourcePlaces {
    return (this.places ??= new SourcePlaces(this.bundle, this.folder));
  }
}
