import { nowSeconds } from "../../board/seconds.ts";
import { timeConstantOf } from "../motor/motor-models.ts";
import type { Regulator } from "../motor/regulator.ts";

/** A wheel stands once it has counted nothing for this long. */
const STANDING_SECONDS = 0.04;
/** When it counts again, its speed is measured over this long. */
const MEASURING_SECONDS = 0.01;
/** A count and its time are read up to this far apart. */
const TIMING_SECONDS = 0.001;
/** A motor may be this many times as quick as its model. */
const MODEL_MARGIN = 1.15;

/**
 * Tells an encoder that has dropped out from a wheel that is held. Both count nothing under power.
 * But a held wheel then starts from rest, and the other is at speed at once.
 */
export class DropoutWatch {
  /** @internal Whether the wheel has been turning without being counted. */
  hasMissedCounts = false;
  /** Its last count, and when that was first and last seen, in seconds. */
  private count = NaN;
  private firstAt = 0;
  private lastAt = 0;

  /** @param way The sign of the speed that the wheel should have. */
  constructor(
    private readonly regulator: Regulator,
    private readonly way: number,
    /** How far ahead its target is. */
    private readonly pushDegrees: number,
  ) {}

  /** @internal The more often this is called, the more it can tell. */
  look(): void {
    const count = this.regulator.read();
    if (count === this.count) this.lastAt = nowSeconds();
    else this.heedCount(count, nowSeconds());
  }

  private heedCount(count: number, time: number): void {
    if (this.lastAt - this.firstAt > STANDING_SECONDS) {
      while (nowSeconds() < time + MEASURING_SECONDS);
      const further = this.regulator.read() - count;
      this.judge(further, time, nowSeconds());
      this.judge(count - this.count, this.lastAt, time);
    }
    this.count = count;
    this.firstAt = time;
  }

  /** Compares `counts` between two times with the most that a start from rest can give. */
  private judge(counts: number, from: number, to: number): void {
    const regulator = this.regulator;
    const model = regulator.model;
    const learned = this.way > 0 ? regulator.forwardDuty : -regulator.reverseDuty;
    const asked =
      regulator.bandwidth * this.pushDegrees +
      (learned - model.deadDuty) / (regulator.push - regulator.carry);
    const speed = (MODEL_MARGIN * Math.min(asked, model.maxSpeed)) / Math.abs(regulator.scale);
    const lagSeconds = timeConstantOf(model) / 1000;
    // It may have been all but one count on its way when it was last seen to stand.
    const startedAt = this.lastAt - Math.sqrt((2 * lagSeconds) / speed);
    const share = 1 - Math.exp((startedAt - (from + to) / 2) / lagSeconds);
    const forward = counts * Math.sign(regulator.scale) * this.way;
    // A counter that wraps round jumps by far more than any motor turns.
    const fullCounts = speed * (to - from + TIMING_SECONDS);
    if (forward < 2 * fullCounts && forward > share * fullCounts + 1) this.hasMissedCounts = true;
  }
}
