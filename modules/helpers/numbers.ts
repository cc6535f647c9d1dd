import { robotError } from "../support/errors.ts";

/** Rounds `value` (halves away from zero) and limits it to `floor` to `ceiling`. */
export function clampInt(value: number, floor = -100, ceiling = 100): number {
  const rounded = value < 0 ? 0 - Math.round(-value) : Math.round(value);
  if (rounded < floor) return floor;
  return rounded > ceiling ? ceiling : rounded;
}

/** The two ends of a range. */
export type Range = readonly [number, number];

/** Maps `value` from one range onto another, without limiting it. */
export function scale(value: number, source: Range, target: Range): number {
  const width = source[1] - source[0];
  if (!width)
    throw robotError("argument", `scale: the source range ${source[0]} to ${source[1]} is empty.`);
  return target[0] + ((value - source[0]) * (target[1] - target[0])) / width;
}
