// The numbers of a Motor's control law, which docs/internals/motor-control.md derives.
import { STEP_MS } from "../move.ts";
import { timeConstantOf, type MotorModel } from "./motor-models.ts";

/** How often the supervisor looks at how the steps are going, in ms. */
export const SUPERVISE_MS = 8 * STEP_MS;
/** An upper limit that no duty meets. */
export const SHUT = -1000;
/** From this duty on, a motor that has never been seen to follow has its wiring watched. */
export const DOUBTED_DUTY = 40;
/** With steps of 20 ms, it asks for this many deg/s for each degree of error. */
const BANDWIDTH = 22;
/** What delays the loop besides its period, in ms. The bandwidth falls as their sum grows. */
const OTHER_DELAY_MS = 30;
/** No step asks to make up more than this share of the error. */
const MOST_PER_STEP = 0.62;
/** At each look the supervisor learns this share of the duty that an error calls for. */
export const LEARNED_SHARE = 0.35;
/** It learns this many times as fast while the shaft stands still. */
export const STANDSTILL_LEARNING = 2.6;
/** With the target at rest, friction is not fought within this share of the tolerance. */
export const AT_REST_TOLERANCES = 0.32;
/** A shaft that moves less than this share of the tolerance in a step is still. */
export const STILL_TOLERANCES = 0.15;
/** The share of friction that it adds on the way to a target at rest. */
export const REST_FRICTION = 0.9;
/** Feedback with a wider tolerance than this gives speeds that are mostly noise, in degrees. */
const FINE_TOLERANCE = 4;

/** The deg/s to ask for, for each degree of error. */
export function bandwidth(periodMs: number): number {
  const usual = (BANDWIDTH * (OTHER_DELAY_MS + STEP_MS)) / (OTHER_DELAY_MS + periodMs);
  return Math.min(usual, (1000 * MOST_PER_STEP) / periodMs);
}

/** The duty that each deg/s of steady speed takes. */
export function dutyPerSpeed(model: MotorModel): number {
  return (100 - model.deadDuty) / model.maxSpeed;
}

/** A change of speed within one step takes this many times the duty that it takes to keep. */
export function inertiaSteps(model: MotorModel, periodMs: number, tolerance: number): number {
  return (timeConstantOf(model) / periodMs) * Math.min(1, FINE_TOLERANCE / tolerance);
}

/** Enough duty to move a free shaft, and too little to harm a blocked one. */
export function gentleDuty(model: MotorModel): number {
  return 2 * model.deadDuty + 5;
}

/** A target's speed, within the motor's. One far beyond it is a jump, and is left to the feedback. */
export function possibleSpeed(model: MotorModel, speed: number): number {
  return Math.abs(speed) > 2 * model.maxSpeed ? 0 : limited(speed, model.maxSpeed);
}

/** `value`, but no further from 0 than `limit`. */
export function limited(value: number, limit: number): number {
  return value > limit ? limit : Math.max(value, -limit);
}

/** The nearest whole duty, as the original's proportional control gives. */
export function rounded(duty: number): number {
  return duty < 0 ? 0 - Math.round(-duty) : Math.round(duty);
}
