import { now } from "../board/time.ts";
import type { Timeline } from "../helpers/timeline.ts";
import { checkFinite, checkPositive } from "../support/checks.ts";
import { stopTimer } from "../support/timers.ts";

/** Where an animation gets its time, and how often its own timer looks. */
export interface PacingOptions {
  /** Such as an `AMHTimer`, or one that several hubs share. Default: ms since construction. */
  timeline?: Timeline;
  /**
   * The time from one update to the next after `start()`, in ms. Default 20. Updates are left
   * out if they would take more than 40 % of the processor.
   */
  intervalMs?: number;
}

/** The most of the processor that updates may take, so that motors and links keep the rest. */
const MOST_SHARE = 0.4;

/** An animation's clock and timer. */
export class Pacer {
  private readonly timeline?: Timeline;
  private readonly startedAt = now();
  /** 0 once it is closed. */
  private intervalMs: number;
  /** No update runs before this time. */
  private restUntil = 0;
  private timer = 0;

  constructor(
    private readonly part: string,
    options: PacingOptions,
  ) {
    this.intervalMs = checkPositive(part + ": intervalMs", options.intervalMs ?? 20);
    this.timeline = options.timeline;
    if (this.timeline) this.time();
  }

  /** `given` if there is one, else the present time. */
  time(given?: number): number {
    const time = given ?? (this.timeline ? this.timeline.time : now() - this.startedAt);
    if (!isFinite(time)) checkFinite(this.part + ": the time", time);
    return time;
  }

  /** Calls `update` now and after each interval, until it throws or `stop()`. */
  start(update: (time: number) => void): void {
    this.stop();
    if (!this.intervalMs) return;
    const tick = (): void => {
      const before = now();
      if (before < this.restUntil) return;
      try {
        update(this.timeline ? this.timeline.time : before - this.startedAt);
      } catch (error) {
        this.stop();
        throw error;
      }
      // Rest that was not needed makes up for one slow frame, but not for a burst of overdue ones.
      const rested = Math.max(this.restUntil, before - this.intervalMs);
      this.restUntil = rested + (now() - before) / MOST_SHARE;
    };
    this.restUntil = -Infinity;
    this.timer = setInterval(tick, this.intervalMs);
    tick();
  }

  stop(): void {
    this.timer = stopTimer(this.timer);
  }

  /** Stops for good. */
  close(): void {
    this.stop();
    this.intervalMs = 0;
  }
}
