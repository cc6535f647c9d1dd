// Wheels that have been blocked rest, and try again gently now and then until they are free.
import { RETRY_MS, RETRY_PERIOD_MS } from "../motor/stall.ts";
import type { Wheel } from "./wheel.ts";

/** The duty of a try, in percent. Every fourth is firmer, for a heavy robot or a carpet. */
const GENTLE_DUTY = 24;
const FIRM_DUTY = 45;
const TRIES_PER_FIRM = 4;

/** The duty to try with, `ms` after the wheels have eased off. 0 while they rest. */
export function dutyOfTry(ms: number): number {
  if (ms % RETRY_PERIOD_MS <= RETRY_PERIOD_MS - RETRY_MS) return 0;
  return Math.ceil(ms / RETRY_PERIOD_MS) % TRIES_PER_FIRM ? GENTLE_DUTY : FIRM_DUTY;
}

/** One step of a try. Returns whether the wheel has moved by more than `freeDegrees`, or need not. */
export function tryWheel(wheel: Wheel, duty: number, freeDegrees: number): boolean {
  const angle = wheel.motor.angle();
  wheel.blockedAt = wheel.blockedAt ?? angle;
  const isFree = !wheel.peak || Math.abs(angle - wheel.blockedAt) > freeDegrees;
  if (isFree || !duty) wheel.motor.stop();
  // With a gain of 1, each degree to the target is one percent of duty.
  else wheel.motor.follow(wheel.peak > 0 ? angle + duty : angle - duty, 0, 1);
  return isFree;
}
