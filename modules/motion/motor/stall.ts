/** A motor that has pushed as hard as it may for this long without moving is stalled, in ms. */
export const STALLED_MS = 200;
/** How long it may try the other way after giving up. If that fails too, the feedback is dead. */
const BACK_OFF_MS = 250;
/** After giving up, it tries again gently at the end of each such time, for this long. */
export const RETRY_PERIOD_MS = 1280;
export const RETRY_MS = 160;
/** Feedback that has never moved may be dead. Its first try ends after this long, and each later one after twice as long. */
const BLIND_RETRY_MS = 4 * RETRY_PERIOD_MS;

/** A spell in which a motor pushes without moving. It lasts until the shaft moves on. */
export class Stall {
  /** @internal How long the motor has pushed as hard as it may. */
  stuckMs = 0;
  /** @internal The sign of the duty with which it has given up pushing, or 0. */
  blockedWay = 0;
  private blockedMs = 0;
  private blindRetryMs = BLIND_RETRY_MS;

  constructor(
    /** @internal Where the shaft stands. */
    public stuckAt: number,
    private readonly stallMs: number,
    /** A smaller move may be noise. */
    private readonly progressDegrees: number,
  ) {}

  /** @internal Whether the shaft has moved on. Being pushed back from a block is no progress. */
  isOverAt(angle: number, error: number): boolean {
    const moved = angle - this.stuckAt;
    const isPushedBack = moved * this.blockedWay < 0 && error * this.blockedWay > 0;
    return Math.abs(moved) > this.progressDegrees && !isPushedBack;
  }

  /** @internal Lets `ms` pass, in which it has pushed hard in `way`, or not (0). True as it gives up. */
  givesUpAfter(ms: number, way: number): boolean {
    if (this.blockedWay) this.blockedMs += ms;
    if (this.blockedMs >= this.blindRetryMs) this.blindRetryMs *= 2;
    if (!way || way === this.blockedWay) return false;
    this.stuckMs += ms;
    if (this.blockedWay || this.stuckMs + ms / 2 < this.stallMs) return false;
    this.blockedWay = way;
    return true;
  }

  /** @internal Whether it has given up pushing in `way`, which is 1 or -1. */
  bars(way: number): boolean {
    const hasBackedOff = this.blockedWay !== 0 && this.stuckMs >= this.stallMs + BACK_OFF_MS;
    return way === this.blockedWay || hasBackedOff;
  }

  /** @internal Whether it may push gently all the same, with the shaft at `angle`. */
  allowsGentle(angle: number, mayRetry: boolean): boolean {
    // A claw that has closed on something springy must not let go of it.
    if ((this.stuckAt - angle) * this.blockedWay > this.progressDegrees) return true;
    if (!mayRetry) return this.blockedMs >= this.blindRetryMs - RETRY_MS;
    return this.blockedMs % RETRY_PERIOD_MS >= RETRY_PERIOD_MS - RETRY_MS;
  }
}
