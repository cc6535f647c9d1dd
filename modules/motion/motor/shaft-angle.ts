// How a Regulator names its shaft's angle, and rides out feedback that fails.
import { nowSeconds } from "../../board/seconds.ts";
import { checkFinite } from "../../support/checks.ts";
import { report } from "../../support/report.ts";
import { failMove, LASTING_FAULT_SECONDS } from "../move.ts";
import type { Regulator } from "./regulator.ts";

const PART = "Motor: ";

/** Its angle in degrees, or NaN once it has dealt with a failure. */
export function locate(regulator: Regulator): number {
  try {
    return checkFinite(PART + "the feedback's angle", regulator.readAngle());
  } catch (failure) {
    return noteFailure(regulator, failure);
  }
}

/** Its angle or, while the feedback fails, the last that it has read. */
export function bestAngle(regulator: Regulator): number {
  try {
    return regulator.readAngle();
  } catch {
    // The next step or look meets the same failure, and deals with it.
    return regulator.regulating ? regulator.aim - regulator.lastError : regulator.supervisedAngle;
  }
}

/** As `Motor.resetAngle`. Returns what that has added to every angle. */
export function nameAngle(regulator: Regulator, angle?: number): number {
  const here = regulator.readAngle();
  if (angle === undefined) {
    angle = regulator.sensor.absolute ? here - regulator.angleShift : here;
    if (!regulator.sensor.bounded) angle += 360 * Math.floor((180 - angle) / 360);
  }
  const change = checkFinite(PART + "the angle", angle) - here;
  shiftAngle(regulator, change);
  return change;
}

/** Adds `change` degrees to every angle. */
export function shiftAngle(regulator: Regulator, change: number): void {
  regulator.takeBack();
  regulator.angleShift += change;
  if (regulator.sensor.readCount) regulator.origin += change;
  regulator.aim += change;
  regulator.supervisedAngle += change;
  if (regulator.stall) regulator.stall.stuckAt += change;
  regulator.isLost = false;
}

/** Cuts the power until the feedback is back. A lasting fault ends a move, or is reported. */
function noteFailure(regulator: Regulator, failure: unknown): number {
  const time = nowSeconds();
  regulator.shut();
  regulator.isReady = false;
  regulator.steps = 0;
  if (regulator.regulating) regulator.driver.stop();
  regulator.failingSince = regulator.failingSince || time;
  if (
    time - regulator.failingSince > LASTING_FAULT_SECONDS ||
    regulator.failingSince === Infinity
  ) {
    if (failMove(regulator.motor, failure)) regulator.motor.stop();
    else if (regulator.failingSince < Infinity) report(regulator.motor, "error", failure as Error);
    regulator.failingSince = Infinity;
  }
  return NaN;
}
