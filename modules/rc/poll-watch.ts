import { toByteString } from "../board/bytes.ts";
import { stopTimer } from "../support/timers.ts";

const LOOK_MS = 100;
/** Calls that are further apart than this are not polls. */
const LONGEST_POLL_MS = 500;
/** How many looks must find calls that changed nothing. A program that sends on change makes none. */
const PROOFS = 4;
/** So does a stick that turns back at this many looks in a row, as noise does and no thumb can. */
const ZIGZAGS = 3;
/** Long enough for a slow poll to be late, and short enough to stop the robot within a second. */
const POLL_END_MS = 700;

/** Notices when a program that keeps setting a remote's state stops doing so. */
export class PollWatch {
  /** @internal To be set whenever the program sets or sends the state. */
  called = false;
  private readonly lookMs: number;
  private timer = 0;
  private quietMs = 0;
  private proofs = 0;
  private lastState = "";
  private lastSum = 0;
  private lastChange = 0;
  private zigzags = 0;

  /** @param maxAgeMs With one, every program counts as polling. */
  constructor(
    private readonly state: Uint8Array,
    private readonly maxAgeMs: number | undefined,
    private readonly onEnd: (limitMs: number) => void,
    private readonly sticks?: Int8Array,
  ) {
    this.lookMs = maxAgeMs ? Math.min(LOOK_MS, maxAgeMs / 2) : LOOK_MS;
    if (maxAgeMs !== Infinity) this.timer = setInterval(() => this.look(), this.lookMs);
  }

  /** @internal */
  stop(): void {
    this.timer = stopTimer(this.timer);
  }

  /** @internal A press and its release can fall between two looks, and are no sign of polling. */
  forgetState(): void {
    this.lastState = "";
  }

  private isNoisy(): boolean {
    const sticks = this.sticks;
    if (!sticks) return false;
    const sum = sticks[0] + sticks[1] + sticks[2] + sticks[3];
    const change = sum - this.lastSum;
    this.zigzags = change * this.lastChange < 0 ? this.zigzags + 1 : 0;
    this.lastSum = sum;
    this.lastChange = change;
    return this.zigzags >= ZIGZAGS;
  }

  private look(): void {
    if (this.called) {
      this.called = false;
      this.quietMs = 0;
      if (this.proofs >= PROOFS) return;
      const state = toByteString(this.state);
      if (this.maxAgeMs) this.proofs = PROOFS;
      else if (state === this.lastState || this.isNoisy()) this.proofs++;
      this.lastState = state;
      return;
    }
    if (!this.proofs) return;
    this.quietMs += this.lookMs;
    const limitMs = this.maxAgeMs || POLL_END_MS;
    if (this.proofs < PROOFS) {
      if (this.quietMs >= LONGEST_POLL_MS) this.proofs = 0;
    } else if (this.quietMs >= limitMs) {
      this.proofs = 0;
      this.onEnd(limitMs);
    }
  }
}
