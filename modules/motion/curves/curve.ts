/** A target angle in degrees for each time in ticks. Any function of this shape will do. */
export type Curve<Inputs = unknown> = (ticks: number, inputs: Inputs) => number;

/**
 * The stretch between two keyframes that was last in use; empty until the first `seek`. With `x`
 * ticks since its start, the angle is `baseAngle + rise * x - swing * cos(radiansPerTick * x)`.
 */
export interface Segment {
  /** @internal The first tick that it covers. */
  startTick: number;
  /** @internal The first tick that it does not cover. */
  endTick: number;
  /** @internal */
  baseAngle: number;
  /** @internal */
  rise: number;
  /** @internal Only for an eased curve, like `radiansPerTick`. */
  swing: number;
  /** @internal */
  radiansPerTick: number;
  /** @internal Where its first keyframe is in the table. */
  slot: number;
  /** @internal When this repeat of the keyframes began, and what the earlier ones have added. */
  repeatTick: number;
  /** @internal */
  repeatAngle: number;
}

/** The keyframes behind a curve. */
export interface KeyframeTable {
  /** @internal From 0, for straight segments, to 1. */
  readonly easing: number;
  /** @internal Makes `segment` the one that covers `ticks`. */
  seek(segment: Segment, ticks: number): void;
}

/** A curve that shows its keyframes, so that a `Mechanism` needs no call for angle or slope. */
export interface KeyframedCurve {
  /** @internal */
  keyframeTable?: KeyframeTable;
}
