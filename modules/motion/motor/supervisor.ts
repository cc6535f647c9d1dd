// The layer of a Regulator that runs every 160 ms, as docs/internals/motor-control.md explains.
import { nowSeconds } from "../../board/seconds.ts";
import { report } from "../../support/report.ts";
import { STEP_MS } from "../move.ts";
import * as law from "./control-law.ts";
import { SHUT, SUPERVISE_MS } from "./control-law.ts";
import { setLimits } from "./duty-limits.ts";
import type { Regulator } from "./regulator.ts";
import { locate } from "./shaft-angle.ts";
import { Stall } from "./stall.ts";

const LOOKS_PER_SECOND = 1000 / SUPERVISE_MS;
/** Steps that are further apart than this are reported as late. */
const LATE_MS = 70;
/** That takes this many looks in a row, as one block is no news and a look can be late too. */
export const LATE_LOOKS = 3;
/** The gains are made for at most this many times as many steps as before. */
const RECOVERY = 1.6;
/** A count of steps that differs by less than this share is no new period. */
export const SAME_STEPS = 0.2;
/** A stand-in has to look at a motor that is further than this from its target, in tolerances. */
const STAND_IN_TOLERANCES = 4;
/** A larger error than this, in degrees, comes from a jolt and not from friction. */
const MOST_LEARNED_DEG = 15;
/** A smaller change of the supply than this share is not allowed for. */
const SAME_SUPPLY = 0.02;

/** Does what needs no doing at each step. */
export function supervise(regulator: Regulator): void {
  if (regulator.standIn) regulator.standIn.reportSteps();
  if (regulator.battery) heedSupply(regulator, regulator.battery.volts());
  if (
    Math.abs(regulator.steps - regulator.usualSteps) > regulator.spareSteps ||
    regulator.sensor.timesLost !== regulator.timesLost
  ) {
    if (!reviewSteps(regulator)) return;
  }
  if (!regulator.standIn) regulator.steps = 0;
  const angle = regulator.aim - regulator.lastError;
  const moved = angle - regulator.supervisedAngle;
  regulator.supervisedAngle = angle;
  regulator.smoothSpeed = moved * LOOKS_PER_SECOND;
  if (regulator.stall || Math.abs(moved) <= regulator.nearDegrees)
    return reviewStandstill(regulator, moved);
  if (regulator.pushedWay || !regulator.aimSpeed) return;
  if (moved * regulator.aimSpeed > 0) regulator.trustedDuty = 100;
  let error = regulator.lastError;
  if (Math.abs(error) > MOST_LEARNED_DEG) error = heedJolt(regulator, error);
  const lesson = regulator.learning * error;
  if (moved > 0) regulator.forwardDuty += lesson;
  else regulator.reverseDuty += lesson;
  if (!regulator.standIn) return;
  regulator.standIn.quickLevel += regulator.dutyLevel * lesson;
  if (Math.abs(error) > STAND_IN_TOLERANCES * regulator.nearDegrees)
    regulator.standIn.quickLevel = NaN;
}

/** Forgets a load that has caused a large error, such as a block that has gone. Returns what to learn from. */
function heedJolt(regulator: Regulator, error: number): number {
  if (error * (regulator.forwardDuty + regulator.reverseDuty) < 0) regulator.forgetLoad();
  return law.limited(error, MOST_LEARNED_DEG);
}

/** Scales every duty that it has worked out or learned to a new voltage. */
function heedSupply(regulator: Regulator, volts: number): void {
  const boost = volts > 0 ? Math.max(1 / 2, Math.min(regulator.model.volts! / volts, 2)) : 1;
  const change = boost / regulator.boost;
  if (!(Math.abs(change - 1) > SAME_SUPPLY)) return;
  regulator.boost = boost;
  regulator.forwardDuty *= change;
  regulator.reverseDuty *= change;
  regulator.tune();
}

/** Deals with a lost count, and with too few or too many steps. False if none has read the shaft. */
function reviewSteps(regulator: Regulator): boolean {
  regulator.checkCount();
  if (!regulator.regulating) watchShaft(regulator);
  else if (regulator.steps) {
    if (
      regulator.steps > 0 &&
      Math.abs(regulator.steps - regulator.usualSteps) > regulator.spareSteps
    )
      followPeriod(regulator);
    return true;
  } else if (!regulator.failingSince) regulator.motor.holdLastTarget();
  return false;
}

/** Looks at a motor that may not be getting anywhere, `moved` degrees after the last look. */
function reviewStandstill(regulator: Regulator, moved: number): void {
  const error = regulator.lastError;
  const isAway = Math.abs(error) > regulator.nearDegrees;
  if (regulator.standIn && (isAway || !regulator.aimSpeed)) regulator.standIn.quickLevel = NaN;
  regulator.noteMovement();
  if (regulator.pushedWay) {
    regulator.stall =
      regulator.stall ??
      new Stall(regulator.supervisedAngle, regulator.motor.stallMs, 2 * regulator.nearDegrees);
  } else if (!regulator.aimSpeed) {
    const isBeside = Math.abs(error) > law.AT_REST_TOLERANCES * regulator.nearDegrees;
    if (isBeside && Math.abs(moved) <= regulator.nearDegrees) {
      // It has come to rest beside its target, so a load holds it there.
      regulator.isResting = false;
      regulator.forwardDuty += law.STANDSTILL_LEARNING * regulator.learning * error;
      regulator.reverseDuty += law.STANDSTILL_LEARNING * regulator.learning * error;
    }
  } else {
    const lesson = (isAway ? law.STANDSTILL_LEARNING : 1) * regulator.learning * error;
    // The target may have come to rest, which only a careful step can tell.
    if (Math.abs(moved) < regulator.nearDegrees / 4) regulator.highDuty = SHUT;
    if (regulator.aimSpeed > 0) regulator.forwardDuty += lesson;
    else regulator.reverseDuty += lesson;
    if (regulator.standIn) regulator.standIn.quickLevel += regulator.dutyLevel * lesson;
  }
  const stall = regulator.stall;
  if (!stall) return;
  const isAtTarget = !regulator.aimSpeed && !isAway;
  if (isAtTarget && !stall.blockedWay) regulator.stall = undefined;
  else if (stall.givesUpAfter(SUPERVISE_MS, regulator.pushedWay)) regulator.motor.giveUp();
  setLimits(regulator);
}

/** Makes the gains suit the period that the steps really have. */
export function followPeriod(regulator: Regulator): void {
  // It softens at once and stiffens by degrees, as too much gain for the period makes it swing.
  regulator.usualSteps = Math.min(regulator.steps, RECOVERY * regulator.usualSteps);
  const periodMs = Math.round(SUPERVISE_MS / regulator.steps);
  regulator.tune();
  regulator.lateLooks = periodMs > LATE_MS ? regulator.lateLooks + 1 : 0;
  const isUnsure = regulator.lateLooks && regulator.lateLooks < LATE_LOOKS;
  regulator.spareSteps = isUnsure ? -1 : SAME_STEPS * regulator.usualSteps;
  if (regulator.lateLooks < LATE_LOOKS || regulator.toldLate) return;
  const message =
    `Motor: its steps come ${periodMs} ms apart, so it is regulated softly. ` +
    "The hub is too busy, or the loop too slow.";
  regulator.toldLate = !report(regulator.motor, "late", message, periodMs);
}

/** Keeps up with a shaft that it does not regulate. */
function watchShaft(regulator: Regulator): void {
  const seconds = nowSeconds() - regulator.lookedAt;
  // Overdue timers fire back to back.
  if (seconds < STEP_MS / 1000) return;
  const angle = locate(regulator);
  if (isNaN(angle)) return;
  regulator.smoothSpeed = (angle - regulator.supervisedAngle) / seconds;
  regulator.supervisedAngle = angle;
  regulator.lookedAt += seconds;
  regulator.failingSince = 0;
}
