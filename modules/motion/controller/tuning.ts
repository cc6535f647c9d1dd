// Settings for the 4EncoderMotor's own regulator. At each of its steps, that sets a duty in 127ths to
// `kp` times the error in edges, plus `kd` times its change, plus a sum that stays within 7.
import { checkPositive, checkRange } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { dutyPerSpeed } from "../motor/control-law.ts";
import { timeConstantOf, type MotorModel } from "../motor/motor-models.ts";
import { FULL_LEVEL, PART } from "./registers.ts";

/** The gains for one motor, and how to aim with them. */
export interface Tuning {
  kp: number;
  kd: number;
  /** It has no feed-forward, so a moving target is sent this much early, and this much further. */
  leadSeconds: number;
  frictionDegrees: number;
  /** How far from a target friction can hold it, in degrees. */
  tolerance: number;
}

/** The time between two targets. */
export const WHEEL_STEP_MS = 40;
const REGULATOR_SECONDS = 0.011;
const MOST_SUM = 7;
/** The deg/s to ask for, for each degree of error. As `kp` is at least 1, a fine encoder raises it. */
const BANDWIDTH = 25;
const MOST_BANDWIDTH = 80;
/** A robot's friction and inertia are taken to be this many times the motor's own. */
const LOAD_FACTOR = 1.5;

/** @param resolution Degrees for each edge. */
export function tuningFor(model: MotorModel, resolution: number): Tuning {
  checkPositive(PART + ": the model's maxSpeed", model?.maxSpeed);
  checkPositive(PART + ": the model's timeConstantMs", timeConstantOf(model));
  checkRange(PART + ": the model's deadDuty", model.deadDuty, 0, 90);
  const dutyPerDegree = 100 / FULL_LEVEL / resolution;
  const leastBandwidth = dutyPerDegree / dutyPerSpeed(model);
  if (leastBandwidth > MOST_BANDWIDTH) {
    const message = ": its regulator would shake with so fine an encoder. Use a Motor on a port.";
    throw robotError("unsupported", PART + message);
  }
  const kp = Math.max(1, Math.min(Math.round(BANDWIDTH / leastBandwidth), FULL_LEVEL));
  const bandwidth = kp * leastBandwidth;
  const lagSeconds = (LOAD_FACTOR * timeConstantOf(model)) / 1000;
  // This much damping makes half of what would keep it from swinging at all.
  const dampingSeconds = Math.max(Math.sqrt(bandwidth * lagSeconds) - 1, 0) / bandwidth;
  const frictionDuty = model.deadDuty - (100 * MOST_SUM) / FULL_LEVEL;
  const stuckDegrees = (LOAD_FACTOR * model.deadDuty) / (kp * dutyPerDegree);
  return {
    kp,
    kd: Math.min(Math.round((kp * dampingSeconds) / REGULATOR_SECONDS), FULL_LEVEL),
    // Each target stands for a whole step, so it is the one for the middle of that.
    leadSeconds: 1 / bandwidth + WHEEL_STEP_MS / 2000,
    frictionDegrees: Math.max(frictionDuty, 0) / (kp * dutyPerDegree),
    tolerance: Math.max(2, 2 * resolution, stuckDegrees),
  };
}
