import type { Processor } from "./processor.ts";

interface HubTimer {
  dueMs: number;
  /** In true ms; 0 for a timeout. */
  periodMs: number;
  /** When it was set, or last fired. */
  lastMs: number;
}

/** The deadlines of a program's `setTimeout` and `setInterval`, which run on the hub's own clock. */
export class Timers {
  private readonly timers = new Map<number, HubTimer>();

  constructor(private readonly chip: Processor) {}

  install(): void {
    const { chip, timers } = this;
    chip.handle("timer.set", (id: number, micros: number, repeats: number) => {
      const delayMs = micros / chip.rate;
      timers.set(id, {
        dueMs: chip.clock.now + delayMs,
        periodMs: repeats ? delayMs : 0,
        lastMs: chip.clock.now,
      });
    });
    chip.handle("timer.clear", (id?: number) => {
      if (id === undefined) timers.clear();
      else timers.delete(id);
    });
  }

  /**
   * Fires each overdue timer once, oldest first. A late interval catches up in the next passes.
   * @returns For each that fired, the turns by which it has fallen further behind.
   */
  fireDue(): number[] {
    const { now } = this.chip.clock;
    const missedTurns = [];
    for (const [id, timer] of this.timers) {
      if (timer.dueMs > now) continue;
      this.chip.invoke("timer", id);
      missedTurns.push(timer.periodMs && (now - timer.lastMs) / timer.periodMs - 1);
      timer.lastMs = now;
      if (timer.periodMs) timer.dueMs += timer.periodMs;
      else this.timers.delete(id);
    }
    return missedTurns;
  }

  get count(): number {
    return this.timers.size;
  }

  nextDueMs(): number {
    let dueMs = Infinity;
    for (const timer of this.timers.values()) if (timer.dueMs < dueMs) dueMs = timer.dueMs;
    return dueMs;
  }

  clear(): void {
    this.timers.clear();
  }
}
