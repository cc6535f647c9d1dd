import { checkFinite, checkWhole } from "../support/checks.ts";
import { MAX_LEDS } from "./pixel-format.ts";

/** Limits `value` to `least` to `most`, without rounding. */
export function clamp(value: number, least: number, most: number): number {
  if (value < least) return least;
  return value > most ? most : value;
}

/** A copy of `list` with its items moved `places` to the right, or left if negative, wrapping. */
export function rotate<Item>(list: readonly Item[], places: number): Item[] {
  const cut = -(checkFinite("rotate: the places", places) | 0) % list.length || 0;
  return list.slice(cut).concat(list.slice(0, cut));
}

/** The LED positions from `first` to `last`, both included. They fall if `last` is the lower. */
export function ledRange(first: number, last: number): ArrayLike<number> {
  const span =
    checkWhole("ledRange: last", last, 0, MAX_LEDS - 1) -
    checkWhole("ledRange: first", first, 0, MAX_LEDS - 1);
  const count = Math.abs(span) + 1;
  const step = span < 0 ? -1 : 1;
  const positions = new Uint16Array(count);
  for (let at = 0; at < count; at++) positions[at] = first + at * step;
  return positions;
}
