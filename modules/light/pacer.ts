import { now } from "../board/time.ts";
import type { Timeline } from "../helpers/timeline.ts";
import { checkFinite, checkPositive } from "../support/checks.ts";
import { stopTimer } from "../support/timers.ts";

/** Where an animation gets its time, and how often its own timer looks. */
export interface PacingOptions {
  /** Such as an `AMHTimer`, or one that several hubs share. Default: ms since construction. */
  timeline?: Timeline;
  /**
   * The time from one update to the next after `start()`, in ms. Default 20. Updates come less
   * often if they would take more than 40 % of the processor, or while the hub is behind.
   */
  intervalMs?: number;
}

/** The most of the processor that updates may take, so that motors and links keep the rest. */
const MOST_SHARE = 0.4;
/**
 * A hub is behind once the lateness of the updates that are over `LATE_MS` late, times the factor,
 * has outrun the clock by `PATIENCE_MS`. So one busy spell changes nothing.
 */
const LATE_MS = 20;
const LATENESS_FACTOR = 8;
const PATIENCE_MS = 600;
/** What is then added to the interval. A late update is put off, unless it is overdue by this much. */
const REST_MS = 200;

/** An animation's clock and timer. */
export class Pacer {
  private readonly timeline?: Timeline;
  private readonly startedAt = now();
  /** 0 once it is closed. */
  private intervalMs: number;
  /** By then the slow updates so far have had their rest. */
  private restUntil = -Infinity;
  private behindUntil = -Infinity;
  /** How often it has been stopped, by which a loop knows that an update has ended it. */
  private stops = 0;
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
  start(update: (time: number, inputs: never) => void, inputs?: object): void {
    this.stop();
    if (!this.intervalMs) return;
    const { intervalMs, timeline, startedAt, stops } = this;
    const easyMs = Math.min(MOST_SHARE * intervalMs, LATE_MS);
    let dueAt = now();
    let drawnAt = -Infinity;
    const tick = (): void => {
      const before = now();
      this.timer = 0;
      // An update that comes late has other work waiting behind it, which may be a motor's.
      if (before < dueAt + LATE_MS || before > drawnAt + intervalMs + REST_MS) {
        drawnAt = before;
        update(timeline ? timeline.time : before - startedAt, inputs as never);
      }
      const after = now();
      dueAt =
        after < dueAt + easyMs ? dueAt + intervalMs : this.giveWay(dueAt, before, after, drawnAt);
      if (this.stops === stops) this.timer = setTimeout(tick, dueAt - after);
    };
    tick();
  }

  stop(): void {
    this.stops++;
    this.timer = stopTimer(this.timer);
  }

  /** Stops for good. */
  close(): void {
    this.stop();
    this.intervalMs = 0;
  }

  /** When the next update is due, after one that was late or slow. */
  private giveWay(dueAt: number, began: number, ended: number, drawnAt: number): number {
    // Rest that was not needed makes up for one slow frame.
    const rested = Math.max(this.restUntil, began - this.intervalMs);
    this.restUntil = rested + (ended - began) / MOST_SHARE;
    let from = dueAt;
    if (began > dueAt + LATE_MS) {
      const owedMs = Math.max(this.behindUntil - began, 0) + LATENESS_FACTOR * (began - dueAt);
      this.behindUntil = began + Math.min(owedMs, 2 * PATIENCE_MS);
      from = owedMs > PATIENCE_MS ? began + REST_MS : began;
    }
    return Math.max(from + (drawnAt === began ? this.intervalMs : LATE_MS), this.restUntil);
  }
}
