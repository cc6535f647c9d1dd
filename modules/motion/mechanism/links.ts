import type { Curve, KeyframedCurve, Segment } from "../curves/curve.ts";
import type { Joint, RegulatedMotor } from "../joint.ts";

/** A joint of a `Mechanism` with its curve. A chain of these is quicker to walk than an array. */
export interface Link extends Segment, KeyframedCurve {
  /** @internal */
  joint: Joint & Partial<RegulatedMotor>;
  /** @internal */
  nextLink?: Link;
  /** @internal What the joint answered at the last tick. Undefined if it cannot tell. */
  lagDegrees: number;
  /** @internal */
  angleAt: Curve;
  /** @internal */
  jointIndex: number;
}

// Kinds of curves, from the quickest to work out to the most general.
const STRAIGHT = 0;
const EASED = 1;
export const FUNCTIONS = 2;

/** Chains as many joints as have a curve, and returns the first link. */
export function linkJoints(joints: readonly Joint[], curves: readonly Curve[]): Link {
  let nextLink: Link | undefined;
  for (let jointIndex = Math.min(joints.length, curves.length) || 1; jointIndex--;) {
    const joint = joints[jointIndex];
    const angleAt = curves[jointIndex] as Curve & KeyframedCurve;
    if (!(joint && joint.follow) || typeof angleAt !== "function") {
      throw new Error(
        `Mechanism: joint ${jointIndex} needs a Motor or a servo, and a function as its curve.`,
      );
    }
    const keyframeTable = angleAt.keyframeTable;
    nextLink = { joint, nextLink, lagDegrees: 0, angleAt, keyframeTable, jointIndex } as Link;
  }
  return nextLink!;
}

/** The most general kind of curve in the chain. */
export function kindOfCurves(first: Link): number {
  let kind = STRAIGHT;
  for (let link: Link | undefined = first; link; link = link.nextLink) {
    if (!link.keyframeTable) return FUNCTIONS;
    if (link.keyframeTable.easing) kind = EASED;
  }
  // A straight curve among eased ones is worked out like them.
  for (let link: Link | undefined = first; kind && link; link = link.nextLink) {
    if (!link.keyframeTable!.easing) link.swing = link.radiansPerTick = 0;
  }
  return kind;
}
