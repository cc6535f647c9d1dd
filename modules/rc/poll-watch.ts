// How a program that polls is told from one that sends on change: docs/internals/rc-formats.md.
import { nowSeconds } from "../board/seconds.ts";
import { stopTimer } from "../support/timers.ts";
import { BUTTONS } from "./controls.ts";
import type { NoiseWatch } from "./noise-watch.ts";

const LOOK_MS = 100;
/** Calls that are further apart than this are not polls. */
const LONGEST_POLL_MS = 500;
/** At this many looks, some turn must have brought no news. A program that sends on change has none. */
const PROOFS = 4;
/** Long enough for a slow poll to be late, and short enough to stop the robot within a second. */
const POLL_END_MS = 700;

/**
 * Notices when a program that keeps setting a remote's state stops doing so. A turn is all the calls
 * that the program makes without a wait.
 */
export class PollWatch {
  /** @internal To be set whenever the program sets or sends the state. */
  called = false;
  /** @internal While this is set, each such call is to be noted too. That is costly. */
  isInDoubt: boolean;
  private turnTimer = 0;
  /** Whether this turn has brought news, and whether some news has yet to be transmitted. */
  private hasNews = false;
  private isUnsent = false;
  /** The sum of this turn's changes. */
  private step = 0;
  /** What each control was last given. Rounding could make news look like a repeat. */
  private readonly values = new Float64Array(BUTTONS);
  /** Whether a turn since the last look has brought no news. */
  private hasRepeated = false;
  /** Whether any such turn has found a state other than neutral. */
  private hasRepeatedCommand = false;
  private proofs: number;
  /** How long the program will have been quiet at the next look; 0 once that has been dealt with. */
  private quietMs = 0;
  private readonly lookMs: number;
  private timer = 0;

  /**
   * @param maxAgeMs With one, every program counts as polling.
   * @param noise Without it, only a repeat shows that a program polls.
   */
  constructor(
    private readonly maxAgeMs: number | undefined,
    private readonly onEnd: (limitMs: number) => void,
    private readonly noise?: NoiseWatch,
  ) {
    this.isInDoubt = !maxAgeMs;
    this.proofs = maxAgeMs ? PROOFS : 0;
    this.lookMs = maxAgeMs ? Math.min(LOOK_MS, maxAgeMs / 2) : LOOK_MS;
    if (maxAgeMs !== Infinity) this.timer = setInterval(() => this.look(), this.lookMs);
  }

  /** @internal */
  stop(): void {
    this.timer = stopTimer(this.timer);
    this.turnTimer = stopTimer(this.turnTimer);
    this.isInDoubt = false;
  }

  /** @internal Notes a value as the program gave it. */
  noteValue(control: number, value: number): void {
    const step = value - this.values[control];
    if (step) {
      this.values[control] = value;
      this.step += step;
      this.hasNews = true;
      this.isUnsent = true;
    }
    if (!this.turnTimer) this.beginTurn();
  }

  /** @internal Notes a call that gives something other than a reading, such as a button. */
  noteCall(isNews: boolean): void {
    if (isNews) {
      this.hasNews = true;
      this.isUnsent = true;
    }
    if (!this.turnTimer) this.beginTurn();
  }

  /** @internal A program that sends on change may transmit a turn later than it sets. */
  noteTransmit(): void {
    if (this.isUnsent) this.hasNews = true;
    this.isUnsent = false;
    if (!this.turnTimer) this.beginTurn();
  }

  private beginTurn(): void {
    this.turnTimer = setTimeout(() => this.endTurn(), 0);
  }

  private endTurn(): void {
    this.turnTimer = 0;
    if (!this.hasNews) {
      this.hasRepeated = true;
      if (!this.noise?.isNeutral()) this.hasRepeatedCommand = true;
    }
    this.hasNews = false;
    if (this.noise && !this.noise.takeTurn(this.step, nowSeconds())) this.isInDoubt = false;
    this.step = 0;
  }

  private look(): void {
    if (this.called) {
      this.called = false;
      this.quietMs = this.lookMs;
      if (this.proofs < PROOFS) this.weighCalls();
    } else if (this.quietMs) this.heedQuiet();
  }

  private weighCalls(): void {
    this.noise?.takeLook();
    if (this.hasRepeated) this.proofs++;
    // A program that sends on change may repeat neutral in passing, as a stick crosses its dead zone.
    else if (!this.hasRepeatedCommand && this.noise?.skipsTurns()) this.proofs = 0;
    this.hasRepeated = false;
    if (this.proofs === PROOFS) this.isInDoubt = false;
  }

  private heedQuiet(): void {
    if (this.quietMs >= (this.maxAgeMs ?? LONGEST_POLL_MS)) {
      if (this.proofs < PROOFS && !this.noise?.isUnderWay()) return this.startAfresh();
      const limitMs = this.maxAgeMs ?? POLL_END_MS;
      if (this.quietMs >= limitMs) {
        this.startAfresh();
        return this.onEnd(limitMs);
      }
    }
    this.quietMs += this.lookMs;
  }

  private startAfresh(): void {
    this.quietMs = 0;
    if (this.maxAgeMs) return;
    this.proofs = 0;
    this.hasRepeatedCommand = false;
    this.isInDoubt = true;
    this.noise?.startAfresh();
  }
}
