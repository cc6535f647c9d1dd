/** A second that is this busy has no room left, so its timers fall behind. */
const SATURATED_MS = 950;
const SECOND_MS = 1000;

/** How busy one hub is. Its seconds are counted from the end of each start-up. */
export class LoadGauge {
  /** How long the longest start-up has taken, in ms. */
  startupMs = 0;
  /** How long the longest callback after a start-up has taken, in ms. */
  longestCallbackMs = 0;
  /** The demand in the last whole second before `percentAt` was asked, or undefined before one. */
  latestPercent?: number;

  /** When the present second began, or undefined while no program is past its start-up. */
  private secondStartMs?: number;
  private busyMs = 0;
  private missedMs = 0;
  private busiestMs?: number;
  /** The turns that intervals missed during start-up are no demand of the running program. */
  private isFirstWork = false;

  /** Whether a whole second has passed since a start-up. */
  get hasWholeSecond(): boolean {
    return this.busiestMs !== undefined;
  }

  /** The demand in the busiest whole second up to `nowMs`; before there is one, in the time so far. */
  percentAt(nowMs: number): number {
    this.closeSecondsBefore(nowMs);
    if (this.busiestMs !== undefined) return (100 * this.busiestMs) / SECOND_MS;
    const elapsedMs = nowMs - (this.secondStartMs ?? nowMs);
    return elapsedMs > 0 ? (100 * this.busyMs) / elapsedMs : 0;
  }

  /** The program has run its top level. */
  started(fromMs: number, toMs: number): void {
    this.startupMs = Math.max(this.startupMs, toMs - fromMs);
    this.secondStartMs = toMs;
    this.isFirstWork = true;
    this.busyMs = this.missedMs = 0;
  }

  stopped(nowMs: number): void {
    this.closeSecondsBefore(nowMs);
    this.secondStartMs = undefined;
  }

  /**
   * The hub has been busy.
   * @param missedMs The work that its intervals asked for meanwhile, and that it had no time for.
   */
  worked(fromMs: number, toMs: number, longestCallbackMs: number, missedMs: number): void {
    if (this.secondStartMs === undefined) return;
    if (this.isFirstWork) missedMs = 0;
    this.isFirstWork = false;
    this.longestCallbackMs = Math.max(this.longestCallbackMs, longestCallbackMs);
    for (let atMs = fromMs; atMs < toMs;) {
      this.closeSecondsBefore(atMs);
      const endMs = Math.min(toMs, this.secondStartMs + SECOND_MS);
      this.busyMs += endMs - atMs;
      this.missedMs += (missedMs * (endMs - atMs)) / (toMs - fromMs);
      atMs = endMs;
    }
  }

  private closeSecondsBefore(timeMs: number): void {
    while (this.secondStartMs !== undefined && this.secondStartMs + SECOND_MS <= timeMs) {
      const missedMs = this.busyMs >= SATURATED_MS ? Math.max(0, this.missedMs) : 0;
      this.busiestMs = Math.max(this.busiestMs ?? 0, this.busyMs + missedMs);
      this.latestPercent = (100 * (this.busyMs + missedMs)) / SECOND_MS;
      this.secondStartMs += SECOND_MS;
      this.busyMs = this.missedMs = 0;
    }
  }
}
