import { checkFinite } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import type { Adjustment, Curve, ShapedCurve } from "./curve.ts";

/** A number as it is, or the input of that name. */
function inputValue(source: string | number, inputs: unknown): number {
  return typeof source === "number" ? source : (inputs as Record<string, number>)?.[source];
}

/**
 * A curve that is `curve` times `scale`, plus `add`. Give the name of an input for either, and the
 * program can change it while a `Mechanism` runs.
 */
export function withInputs<Name extends string = never>(
  curve: Curve<never>,
  adjustment: Adjustment<Name>,
): Curve<Record<Name, number>> {
  if (typeof curve !== "function" || !adjustment) {
    throw robotError("argument", "withInputs: needs a curve, and { scale } or { add }.");
  }
  const scale = adjustment.scale ?? 1;
  const add = adjustment.add ?? 0;
  if (typeof scale !== "string") checkFinite("withInputs: scale", scale);
  if (typeof add !== "string") checkFinite("withInputs: add", add);
  const adjusted: Curve & ShapedCurve = (ticks, inputs) =>
    inputValue(scale, inputs) * curve(ticks, inputs as never) + inputValue(add, inputs);
  if (!(curve as ShapedCurve).curveAdjustment) {
    adjusted.curveShape = (curve as ShapedCurve).curveShape;
  }
  adjusted.curveAdjustment = { scale, add };
  return adjusted;
}
