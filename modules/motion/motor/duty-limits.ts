// What a Regulator does when a motor cannot follow: it is blocked, forced, or wired backwards.
import { DOUBTED_DUTY, gentleDuty, limited, SHUT } from "./control-law.ts";
import type { Regulator } from "./regulator.ts";
import { STALLED_MS } from "./stall.ts";
import { backwardsError, BRIEF, FULL, WiringCheck } from "./wiring-check.ts";

/** A motor that has followed, and is nearer than this to its target, is not suspected of backward wiring. */
const SUSPECT_DEG = 10;
/** A shaft that stands can seem to move by this much, as its angle is a difference of fractions. */
const ROUNDING_DEG = 0.01;
/** At full power, steps are quick until the law asks for this much more again, in percent. */
const FULL_POWER_MARGIN = 20;

/** Whether it has been pushing as hard as it may for 200 ms without moving. */
export function isStalled(regulator: Regulator): boolean {
  const isStuck = !!regulator.stall && regulator.stall.stuckMs >= STALLED_MS;
  return isStuck && Math.abs(regulator.lastError) > regulator.nearDegrees;
}

/** Keeps the duty within `limit` percent. */
export function limitDuty(regulator: Regulator, limit: number): void {
  if (limit === regulator.dutyLimit) return;
  regulator.dutyLimit = limit;
  setLimits(regulator);
}

/** Gives a motor that is stuck a new start, and returns whether it was. */
export function letGo(regulator: Regulator): boolean {
  if (!regulator.stall) return false;
  endStall(regulator);
  return true;
}

/** The end of a step in which the motor may be blocked, forced, or wired backwards. */
export function stepAtLimit(
  regulator: Regulator,
  duty: number,
  moved: number,
  errorBefore: number,
  gain?: number,
): void {
  const way = duty > 0 ? 1 : -1;
  if (regulator.stall?.isOverAt(regulator.aim - regulator.lastError, regulator.lastError))
    endStall(regulator);
  const asked = duty;
  const isLimited = duty >= regulator.mostDuty || duty <= regulator.leastDuty;
  if (isLimited) duty = Math.max(regulator.leastDuty, Math.min(duty, regulator.mostDuty));
  const isHard =
    isLimited || ((gain || regulator.stall) && Math.abs(duty) >= gentleDuty(regulator.model));
  regulator.pushedWay = isHard ? way : 0;
  regulator.highDuty = SHUT;
  // A spring is meant to give way, so its error teaches nothing.
  if (gain) regulator.forgetLoad();
  let isHigh = isLimited;
  if (regulator.trustedDuty < 100 && !regulator.wiring?.trialDuty) {
    if (isLimited || way * duty >= regulator.trustedDuty) reviewTrust(regulator, way, moved);
    if (way * duty >= regulator.trustedDuty) isHigh = true;
  }
  if (isHigh && !regulator.wiring && way * moved < -ROUNDING_DEG) {
    suspectWiring(regulator, way * errorBefore);
  }
  const wiring = regulator.wiring;
  if (!wiring || !(isHigh || wiring.trialDuty)) {
    regulator.wiring = undefined;
    regulator.drive(duty);
    // Each step of a shaft that is creeping out of a stall has to see whether that is over.
    const stall = regulator.stall;
    const isSteady = stall
      ? !stall.blockedWay && Math.abs(moved) < ROUNDING_DEG
      : regulator.trustedDuty === 100;
    if (isLimited && isSteady && !gain) {
      const further = asked + way * FULL_POWER_MARGIN;
      regulator.repeatDuty(duty, Math.min(duty, further), Math.max(duty, further));
    }
  } else if (wiring.findsBackwards(duty, moved)) {
    // Making the error takes as long as a step.
    regulator.driver.stop();
    regulator.trustedDuty = DOUBTED_DUTY;
    regulator.motor.fail(backwardsError());
  } else regulator.drive(wiring.trialDuty ? limited(wiring.trialDuty, regulator.dutyLimit) : duty);
}

/** A brief trial is only for a shaft that has been sent in `way`, and has got nowhere that way. */
function reviewTrust(regulator: Regulator, way: number, moved: number): void {
  const sent = way * (regulator.aim - regulator.angleShift - regulator.startReading);
  const isSent = way * regulator.aimSpeed > 0 || sent > regulator.nearDegrees;
  const gained = Math.max(sent - way * regulator.lastError, way * moved);
  if (!isSent || gained > regulator.nearDegrees || regulator.wiring?.wait === FULL) {
    regulator.trustedDuty = 100;
    regulator.wiring = undefined;
  }
}

/** The shaft has moved against a high duty. `pushedDegrees` is the error that the last step had that way. */
function suspectWiring(regulator: Regulator, pushedDegrees: number): void {
  if (regulator.stall?.blockedWay) return;
  const isTrusted = regulator.trustedDuty === 100;
  // After a jump of the target, the duty has had no time to act yet.
  if (pushedDegrees <= (isTrusted ? SUSPECT_DEG : regulator.nearDegrees / 2)) return;
  regulator.wiring = new WiringCheck(regulator.nearDegrees, isTrusted ? FULL : BRIEF);
}

/** Works out the limits of the duty, which a stall narrows. */
export function setLimits(regulator: Regulator): void {
  const stall = regulator.stall;
  const most = regulator.dutyLimit;
  const isGentle = stall?.allowsGentle(regulator.supervisedAngle, regulator.mayRetry);
  const eased = isGentle ? Math.min(gentleDuty(regulator.model), most) : 0;
  regulator.mostDuty = stall?.bars(1) ? eased : most;
  regulator.leastDuty = stall?.bars(-1) ? -eased : -most;
  regulator.shut();
}

/** What blocked it is gone, and was no load. */
export function endStall(regulator: Regulator): void {
  regulator.stall = undefined;
  regulator.forgetLoad();
  setLimits(regulator);
}
