// Turns the instructions that the Node engine counts into the time of one hub.
import { dataPrices, DISPATCH_PRICE, dispatchPrices } from "./prices.ts";

/** What a firmware call, a callback and an edge's callback take when statements are free, in µs. */
export const flatMicros = { call: 50, callback: 200, edge: 500 };

/** What the hooks of an instrumented program add to. Place 0 is for code outside the bundle. */
export interface Counters {
  /** How often each site was reached. */
  hits: Float64Array;
  /** The instructions that depend on data, by offset. */
  extras: Float64Array;
}

/** Hears what a program adds to, and the promises that it makes. `at` is as for the counters. */
export interface Watcher {
  collection(collection: object, at: number): void;
  text(length: number, at: number): void;
  promise(isAwaited: () => boolean, at: number): void;
}

/** Hears of each promise that a program makes with `new`, listens to with `then`, or settles. */
export interface PromiseWatcher {
  made(promise: object): void;
  listened(promise: object, callback: unknown): void;
  settled(promise: object, value: unknown): void;
}

const newCounters = (code: string): Counters => ({
  hits: new Float64Array(code.length + 2),
  extras: new Float64Array(code.length + 2),
});

/** One hub's count of instructions. It lasts through restarts. */
export class Meter {
  /** Shared with the hooks: the instructions of this pass, and when they are next to be checked. */
  readonly tally = new Float64Array(2);
  /** Where the hooks count in this pass. */
  counters: Counters;
  watcher?: Watcher;
  promiseWatcher?: PromiseWatcher;
  /** The global object of the Node engine that has last run the program. */
  global?: object;
  /** The site at which calls were first nested more deeply than a board has stack for. */
  overflowSite?: number;
  /** What the program has run, without a test's questions. */
  readonly profile: Counters;
  /** The instructions of all passes, with the firmware's, and without a test's questions. */
  instructions = 0;
  /** The firmware's share of them: bringing events to callbacks, and reaching the hardware. */
  firmwareInstructions = 0;
  /** When each callback of this pass began, in µs from its start. */
  callbackStarts: number[] = [];
  /** What the program has read from the clock since this was last emptied, in the same µs. */
  readings: number[] = [];

  private readonly discarded: Counters;
  private isQuestion = false;
  private lappedMicros = 0;
  /** The hits at the last two moments that {@link watchForSpinning} kept, the older first. */
  private earlierHits: Float64Array[] = [];

  /**
   * @param code The bundle that {@link profile} is about.
   * @param microsPerThousand The time that 1000 instructions take, or 0 if they are free.
   */
  constructor(
    readonly code: string,
    readonly microsPerThousand: number,
  ) {
    this.counters = this.profile = newCounters(code);
    this.discarded = newCounters(code);
  }

  /** Whether the statements of this pass take time. */
  get isCharging(): boolean {
    return this.microsPerThousand > 0 && !this.isQuestion;
  }

  /** The time that the instructions of this pass have taken so far, in µs. */
  get passMicros(): number {
    return this.isCharging ? Math.floor((this.tally[0] * this.microsPerThousand) / 1000) : 0;
  }

  /** @param isQuestion True for a pass that a test causes, whose statements are not the hub's work. */
  beginPass(isQuestion: boolean): void {
    this.isQuestion = isQuestion;
    this.counters = isQuestion ? this.discarded : this.profile;
    this.tally[0] = this.lappedMicros = 0;
    this.callbackStarts = [];
    this.readings = [];
    this.earlierHits = [];
  }

  endPass(): void {
    if (!this.isQuestion) this.instructions += this.tally[0];
  }

  /** Call it at the first, second and each later check of one long pass. */
  watchForSpinning(check: number): void {
    if (check & (check - 1)) return;
    const kept = check > 1 ? this.earlierHits.slice(-1) : [];
    const { hits } = this.counters;
    // There are far fewer sites than places for them.
    let used = hits.length;
    while (used && !hits[used - 1]) used--;
    this.earlierHits = [...kept, hits.slice(0, used)];
  }

  /** How often each site has been reached in the later part of this pass, if it is a long one. */
  recentHits(): Float64Array | undefined {
    const [earlier] = this.earlierHits;
    return earlier && this.counters.hits.map((hits, site) => hits - (earlier[site] ?? 0));
  }

  /** Counts work that the firmware does outside any pass, and gives its time in ms. */
  addFirmwareWork(instructions: number): number {
    this.instructions += instructions;
    this.firmwareInstructions += instructions;
    return (instructions * this.microsPerThousand) / 1e6;
  }

  // Each of the following takes the µs that the pass has lasted, and gives what it lasts after.

  /** The program calls the firmware. */
  readonly call = (spent: number): number =>
    this.lap(spent, dataPrices.firmwareCall, flatMicros.call);

  /** The program reads the clock. */
  readonly read = (spent: number): number => {
    const reading = this.lap(spent, 0, flatMicros.call);
    this.readings.push(reading);
    return reading;
  };

  /** The firmware brings an event to its callback. */
  readonly dispatch = (spent: number, name: string): number =>
    this.lap(
      this.beginCallback(spent),
      dispatchPrices[name] ?? DISPATCH_PRICE,
      name === "edge" ? flatMicros.edge : flatMicros.callback,
    );

  /** The firmware takes a promise's callback or an emitted event from its queue. */
  readonly job = (spent: number): number => this.lap(this.beginCallback(spent), dataPrices.job, 0);

  /** Nothing happens but the program's own statements. */
  readonly catchUp = (spent: number): number => this.lap(spent, 0, 0);

  private beginCallback(spent: number): number {
    const start = this.catchUp(spent);
    this.callbackStarts.push(start);
    return start;
  }

  private lap(spent: number, instructions: number, flat: number): number {
    this.tally[0] += instructions;
    if (!this.isQuestion) this.firmwareInstructions += instructions;
    if (!this.isCharging) return spent + flat;
    const before = this.lappedMicros;
    this.lappedMicros = this.passMicros;
    return spent + this.lappedMicros - before;
  }
}
