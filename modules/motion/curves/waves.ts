import { finite, positive } from "../checks.ts";

/** Settings of {@link linear}. */
export interface LinearOptions {
  /** In ticks. Default 0. */
  timeDelay?: number;
  /** The angle at `timeDelay`, in degrees. Default 0. */
  offset?: number;
}

/** Settings of {@link sineWave} and {@link blockWave}. */
export interface WaveOptions {
  /** In degrees either side of 0. Default 100. */
  amplitude?: number;
  /** In ticks. Default 1000. */
  period?: number;
  /** Delays the wave, in ticks. Default 0. */
  offset?: number;
}

/** A curve that rises by `factor` degrees with each tick. */
export function linear(factor: number, options?: LinearOptions): (ticks: number) => number {
  options = options || {};
  const atZero =
    finite("linear: offset", options.offset ?? 0) -
    finite("linear: the factor", factor) * finite("linear: timeDelay", options.timeDelay ?? 0);
  return (ticks) => factor * ticks + atZero;
}

/** A sine that rises through 0 at `offset`. */
export function sineWave(options?: WaveOptions): (ticks: number) => number {
  options = options || {};
  const amplitude = finite("sineWave: amplitude", options.amplitude ?? 100);
  const radiansPerTick = (2 * Math.PI) / positive("sineWave: period", options.period ?? 1000);
  const offset = finite("sineWave: offset", options.offset ?? 0);
  return (ticks) => amplitude * Math.sin((ticks - offset) * radiansPerTick);
}

/** A square wave: `amplitude` for half a period from `offset`, then its negative. */
export function blockWave(options?: WaveOptions): (ticks: number) => number {
  options = options || {};
  const amplitude = finite("blockWave: amplitude", options.amplitude ?? 100);
  const half = positive("blockWave: period", options.period ?? 1000) / 2;
  const offset = finite("blockWave: offset", options.offset ?? 0);
  return (ticks) => (Math.floor((ticks - offset) / half) % 2 ? -amplitude : amplitude);
}
