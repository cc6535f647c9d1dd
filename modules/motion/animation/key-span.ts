// Finds a joint's angle among its keyframes. Studio's editor draws its curves with this too.
import { eased } from "../curves/keyframes.ts";
import type { Clip } from "./animation.ts";

/** Each keyframe's time and its angle, in turn. There is at least one. */
export type FlatKeys = Float32Array | number[];

/** How a clip goes through its keyframes. */
export type Timing = Omit<Clip, "keys">;

/** The stretch between two keyframes. */
export interface KeySpan {
  /** @internal */
  startTick: number;
  /** @internal The first tick that it does not cover. */
  endTick: number;
  /** @internal */
  startAngle: number;
  /** @internal */
  endAngle: number;
  /** @internal The place of the keyframe that ends it, from which the next search begins. */
  frameIndex: number;
  /** @internal When the round of that keyframe began. NaN if no keyframe ends the span. */
  repeatTick: number;
}

/** A span that covers no tick yet. */
export function emptySpan(): KeySpan {
  return { startTick: 0, endTick: 0, startAngle: 0, endAngle: 0, frameIndex: 0, repeatTick: NaN };
}

/** No timeline gets this far. Infinity would turn sums into NaN. */
const FAR_TICKS = 1e18;

/** The keyframes of a joint that a clip leaves out. */
export const AT_ZERO: FlatKeys = [0, 0];

/**
 * Makes `span` the one of `keys` that covers `ticks`. A clip that does not loop begins at `origin`.
 * A loop begins at each multiple of its length, so that loops of one length are in phase.
 */
export function findSpan(
  span: KeySpan,
  keys: FlatKeys,
  clip: Timing,
  origin: number,
  ticks: number,
): void {
  if (keys[2] === undefined) return holdAngle(span, keys[1]);
  if (clip.loop) origin = Math.floor(ticks / clip.lengthTicks) * clip.lengthTicks;
  // Time mostly runs on from the span that was found last. Past the last keyframe, sums are NaN.
  let index = span.frameIndex;
  if (!(index > 0 && origin + keys[index - 2] <= ticks)) index = 0;
  while (origin + keys[index] <= ticks) index += 2;
  if (!index || keys[index] === undefined) return findOuterSpan(span, keys, clip, origin, index);
  span.frameIndex = index;
  span.repeatTick = origin;
  span.startTick = origin + keys[index - 2];
  span.startAngle = keys[index - 1];
  span.endTick = origin + keys[index];
  span.endAngle = keys[index + 1];
}

/** Before the first keyframe (`end` is 0) or after the last, a loop joins the two, and another clip waits. */
function findOuterSpan(
  span: KeySpan,
  keys: FlatKeys,
  clip: Timing,
  origin: number,
  end: number,
): void {
  if (!clip.loop) {
    holdAngle(span, end ? keys[end - 1] : keys[1]);
    if (end) span.startTick = origin + keys[end - 2];
    else span.endTick = origin + keys[0];
    return;
  }
  if (end) origin += clip.lengthTicks;
  else end = keys.length;
  span.frameIndex = 0;
  span.repeatTick = origin;
  span.startTick = origin - clip.lengthTicks + keys[end - 2];
  span.startAngle = keys[end - 1];
  span.endTick = origin + keys[0];
  span.endAngle = keys[1];
}

/** Makes `span` stay at `angle` for ever. */
export function holdAngle(span: KeySpan, angle: number): void {
  span.frameIndex = 0;
  span.repeatTick = NaN;
  span.startTick = -FAR_TICKS;
  span.endTick = FAR_TICKS;
  span.startAngle = angle;
  span.endAngle = angle;
}

/** The angle in `span` at `ticks`, in degrees. */
export function angleIn(
  span: KeySpan,
  smooth: boolean | number | undefined,
  ticks: number,
): number {
  const share = (ticks - span.startTick) / (span.endTick - span.startTick);
  return span.startAngle + (span.endAngle - span.startAngle) * (smooth ? eased(share, 1) : share);
}
