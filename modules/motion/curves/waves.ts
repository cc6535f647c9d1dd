import { checkFinite, checkPositive } from "../../support/checks.ts";
import type { Segment, Shape, ShapedCurve } from "./curve.ts";

/** Settings of {@link linear}. */
export interface LinearOptions {
  /** Delays the curve, in ticks. Default 0. */
  delayTicks?: number;
  /** The angle at `delayTicks`, in degrees. Default 0. */
  offset?: number;
  /** @deprecated Use `delayTicks`. */
  timeDelay?: number;
}

/** Settings of {@link sineWave} and {@link blockWave}. */
export interface WaveOptions {
  /** In degrees either side of 0. Default 100. */
  amplitude?: number;
  /** The length of one wave, in ticks. Default 1000. */
  periodTicks?: number;
  /** Delays the wave, in ticks. Default 0. */
  delayTicks?: number;
  /** @deprecated Use `periodTicks`. */
  period?: number;
  /** @deprecated Use `delayTicks`. */
  offset?: number;
}

/** A curve that rises by `factor` degrees with each tick. */
export function linear(factor: number, options: LinearOptions = {}): (ticks: number) => number {
  checkFinite("linear: the factor", factor);
  const delay = checkFinite("linear: the delay", options.delayTicks ?? options.timeDelay ?? 0);
  const atZero = checkFinite("linear: offset", options.offset ?? 0) - factor * delay;
  return (ticks) => factor * ticks + atZero;
}

/** A segment of a sine is this many periods long, so that it seldom has to be looked up. */
const PERIODS_PER_SEGMENT = 64;

class Sine implements Shape {
  /** @internal */
  readonly easing = 1;
  /** @internal */
  readonly radians = 2 * Math.PI * PERIODS_PER_SEGMENT;

  constructor(
    private readonly amplitude: number,
    private readonly period: number,
    /** A time at which the wave is lowest. */
    private readonly troughTick: number,
  ) {}

  /** @internal */
  seek(segment: Segment, ticks: number): void {
    const length = PERIODS_PER_SEGMENT * this.period;
    const since = checkFinite("sineWave: the time", ticks) - this.troughTick;
    segment.startTick = this.troughTick + Math.floor(since / length) * length;
    segment.endTick = segment.startTick + length;
    segment.startAngle = -this.amplitude;
    segment.endAngle = this.amplitude;
  }
}

/** A sine that rises through 0 at `delayTicks`. */
export function sineWave(options: WaveOptions = {}): (ticks: number) => number {
  const amplitude = checkFinite("sineWave: amplitude", options.amplitude ?? 100);
  const period = checkPositive("sineWave: period", options.periodTicks ?? options.period ?? 1000);
  const delay = checkFinite("sineWave: the delay", options.delayTicks ?? options.offset ?? 0);
  const radiansPerTick = (2 * Math.PI) / period;
  const curve = (ticks: number): number => amplitude * Math.sin((ticks - delay) * radiansPerTick);
  // Timelines start at 0, so that is in the middle of a segment, and not near its end.
  const troughTick = delay - period * (PERIODS_PER_SEGMENT / 2 + 1 / 4);
  (curve as ShapedCurve).curveShape = new Sine(amplitude, period, troughTick);
  return curve;
}

/** A square wave: `amplitude` for half a period from `delayTicks`, then its negative. */
export function blockWave(options: WaveOptions = {}): (ticks: number) => number {
  const amplitude = checkFinite("blockWave: amplitude", options.amplitude ?? 100);
  const period = checkPositive("blockWave: period", options.periodTicks ?? options.period ?? 1000);
  const delay = checkFinite("blockWave: the delay", options.delayTicks ?? options.offset ?? 0);
  return (ticks) => (Math.floor((2 * (ticks - delay)) / period) % 2 ? -amplitude : amplitude);
}
