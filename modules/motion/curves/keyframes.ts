import { finite } from "../checks.ts";
import type { KeyframedCurve, KeyframeTable, Segment } from "./curve.ts";

/** A time in ticks and the angle at that time, in degrees. */
export type Keyframe = readonly [ticks: number, angle: number];

/** Settings of {@link linearInterpolation}. */
export interface InterpolationOptions {
  /** Repeats the keyframes for ever, both ways. Otherwise the end angles hold. Default true. */
  wrapping?: boolean;
  /** Multiplies every angle; -1 mirrors the motion. Default 1. */
  scale?: number;
  /** Starts each repeat where the last one ended, as a wheel does. Default true. */
  accumulation?: boolean;
  /** Delays the curve, in ticks. Default 0. */
  timeOffset?: number;
  /** From 0 (straight lines, the default) to 1 (a cosine that rests at each keyframe). */
  smoothing?: number;
}

/** The named inputs that a curve from {@link linearInterpolation} heeds. */
export interface InterpolationInputs {
  /** Multiplies the result, on top of the curve's own scale. */
  scale?: number;
  /** Replaces the curve's own time offset. */
  timeOffset?: number;
}

const PART = "linearInterpolation: ";
/** How far a held end reaches before it is looked up again. Infinity would turn sums into NaN. */
const HELD_TICKS = 1e9;

class Keyframes implements KeyframeTable {
  /** @internal */
  readonly delayTicks: number;
  /** @internal */
  readonly easing: number;
  /** Each keyframe's time since the first, and its scaled angle, in turn. */
  private readonly table: Float64Array;
  private readonly firstTick: number;
  private readonly span: number;
  /** What the angle gains with each repeat; undefined for a curve that does not repeat. */
  private readonly gain?: number;

  constructor(points: readonly Keyframe[], options: InterpolationOptions) {
    if (!(points && points.length)) throw new Error(PART + "needs at least one keyframe.");
    const scale = finite(PART + "scale", options.scale ?? 1);
    const smoothing = finite(PART + "smoothing", options.smoothing ?? 0);
    this.easing = smoothing < 0 ? 0 : smoothing > 1 ? 1 : smoothing;
    this.delayTicks = finite(PART + "timeOffset", options.timeOffset ?? 0);
    const table = (this.table = new Float64Array(2 * points.length));
    // An insertion sort, because equal times must keep their order.
    let end = -2;
    for (const point of points) {
      const time = finite(PART + "a keyframe's time", point && point[0]);
      let slot = (end += 2);
      for (; slot && table[slot - 2] > time; slot -= 2) {
        table[slot] = table[slot - 2];
        table[slot + 1] = table[slot - 1];
      }
      table[slot] = time;
      table[slot + 1] = scale * finite(PART + "a keyframe's angle", point[1]);
    }
    this.firstTick = table[0] + this.delayTicks;
    this.span = table[end] - table[0];
    for (let slot = end; slot >= 0; slot -= 2) table[slot] -= table[0];
    if (this.span && options.wrapping !== false) {
      this.gain = options.accumulation === false ? 0 : table[end + 1] - table[1];
    } else if (this.span) {
      // The first angle holds up to and including its time, so a step there comes just after.
      for (let slot = 2; !table[slot]; slot += 2) table[slot] = 1e-9;
    }
  }

  /** @internal */
  seek(segment: Segment, ticks: number): void {
    const table = this.table;
    let slot = segment.slot + 2;
    // The next segment is nearly always the one.
    if (!(ticks >= segment.endTick && ticks < segment.repeatTick + table[slot + 2])) {
      if ((slot = this.locate(segment, ticks)) < 0) return;
    }
    segment.baseAngle = segment.repeatAngle + table[(segment.slot = slot) + 1];
    segment.rise =
      (table[slot + 3] - table[slot + 1]) /
      ((segment.endTick = segment.repeatTick + table[slot + 2]) -
        (segment.startTick = segment.repeatTick + table[slot]));
    if (this.easing) this.ease(segment);
  }

  private ease(segment: Segment): void {
    const length = segment.endTick - segment.startTick;
    segment.baseAngle += segment.swing = (this.easing * segment.rise * length) / 2;
    segment.rise *= 1 - this.easing;
    segment.radiansPerTick = Math.PI / length;
  }

  /** Finds the repeat and the slot for `ticks`. Off the ends it fills in `segment`, and gives -1. */
  private locate(segment: Segment, ticks: number): number {
    const table = this.table;
    const span = this.span;
    let time = finite(PART + "the time", ticks) - this.firstTick;
    if (this.gain === undefined && !(time > 0 && time < span)) {
      return this.holdEnd(segment, ticks, time > 0);
    }
    const repeats = Math.floor(time / span);
    segment.repeatTick = this.firstTick + repeats * span;
    segment.repeatAngle = repeats && repeats * this.gain!;
    time -= repeats * span;
    // Rounding can put a time a hair outside its repeat.
    if (!(time >= 0 && time < span)) time = time > 0 ? span * (1 - 1e-12) : 0;
    // The first guess is right for evenly spaced keyframes. After that, halving finds it.
    let low = 0;
    let high = table.length - 2;
    let slot = ((time / span) * high) & ~1;
    while (table[slot] > time || table[slot + 2] <= time) {
      if (table[slot] > time) high = slot;
      else low = slot + 2;
      slot = ((low + high) >> 2) << 1;
    }
    return slot;
  }

  private holdEnd(segment: Segment, ticks: number, isAfter: boolean): number {
    segment.slot = this.table.length;
    segment.baseAngle = this.table[isAfter || !this.span ? segment.slot - 1 : 1];
    segment.rise = segment.swing = segment.radiansPerTick = 0;
    segment.startTick = isAfter ? this.firstTick + this.span : ticks - HELD_TICKS;
    segment.endTick = isAfter ? ticks + HELD_TICKS : this.firstTick;
    return -1;
  }
}

/** A curve through keyframes. They may come in any order; two at one time make a step. */
export function linearInterpolation(
  points: readonly Keyframe[],
  options?: InterpolationOptions,
): (ticks: number, inputs?: InterpolationInputs | object) => number {
  return curveThrough(new Keyframes(points, options || {}));
}

/** Apart from its caller, so that the curve does not keep the list of points alive. */
function curveThrough(frames: Keyframes): (ticks: number, inputs?: InterpolationInputs) => number {
  const segment = {} as Segment;
  const curve = (ticks: number, inputs?: InterpolationInputs): number => {
    if (inputs && inputs.timeOffset !== undefined) ticks += frames.delayTicks - inputs.timeOffset;
    if (!(ticks >= segment.startTick && ticks < segment.endTick)) frames.seek(segment, ticks);
    ticks -= segment.startTick;
    return (
      (segment.baseAngle +
        segment.rise * ticks -
        (segment.swing ? segment.swing * Math.cos(segment.radiansPerTick * ticks) : 0)) *
      (inputs ? (inputs.scale ?? 1) : 1)
    );
  };
  (curve as KeyframedCurve).keyframeTable = frames;
  return curve;
}
