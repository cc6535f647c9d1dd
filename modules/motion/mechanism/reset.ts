// Bringing the joints of a Mechanism to their starting pose.
import { cancel, onCancel } from "../../helpers/cancel.ts";
import { checkFinite, checkPositive } from "../../support/checks.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { waitForServos } from "../servo/delivery.ts";
import type { HobbyServo } from "../servo/hobby-servo.ts";
import type { PulseBank } from "../servo/pulse-bank.ts";
import type { Track } from "./track.ts";

/** One flag for each joint, set for those that are meant. An empty list means all. */
export type MotorFlags = readonly (boolean | number)[];

/** Settings of `Mechanism.shortestPathReset`. */
export interface ResetOptions<Inputs> {
  /** The time whose pose to take. Default 0. */
  ticks?: number;
  /** In deg/s. Default 180. */
  speed?: number;
  /** Default: all. */
  motorsToReset?: MotorFlags;
  /** Named inputs for the curves. */
  inputs?: Inputs;
}

/** A reading this close to the target keeps its turn, so that half a turn is no toss-up. */
const SAME_TURN_DEG = 185;
/** About what a hobby servo needs to cross its range. It cannot tell when it has arrived. */
const SERVO_TRAVEL_MS = 600;

function isChosen(track: Track, flags?: MotorFlags): boolean {
  return !flags || !flags.length || !!flags[track.jointIndex];
}

/** Drops the whole turns from the angle of each chosen motor. */
export function zeroMotors(first: Track, flags?: MotorFlags): void {
  for (let track: Track | undefined = first; track; track = track.nextTrack) {
    if (track.joint.resetAngle && isChosen(track, flags)) track.joint.resetAngle();
  }
}

/** Relabels a motor by whole turns until it is near `target`. */
function relabel(motor: RegulatedMotor, target: number): void {
  motor.resetAngle();
  const gap = target - motor.angle();
  const turns = motor.bounded ? 0 : Math.ceil((Math.abs(gap) - SAME_TURN_DEG) / 360);
  if (turns > 0) motor.resetAngle(target - gap + turns * (gap > 0 ? 360 : -360));
}

/** Moves each chosen joint to its curve, and resolves when all have finished. */
export function moveToCurves(first: Track, options: ResetOptions<unknown>): Promise<MoveOutcome> {
  const speed = checkPositive("Mechanism: the speed", options.speed ?? 180);
  const moves: Promise<MoveOutcome>[] = [];
  const banks: PulseBank[] = [];
  let servoMs = 0;
  for (let track: Track | undefined = first; track; track = track.nextTrack) {
    if (!isChosen(track, options.motorsToReset)) continue;
    const target = track.angleAt(options.ticks ?? 0, options.inputs);
    checkFinite("Mechanism: a target", target);
    if (track.joint.runTarget) {
      relabel(track.joint as RegulatedMotor, target);
      moves.push(track.joint.runTarget(speed, target));
    } else {
      track.joint.follow(target, 0);
      servoMs = SERVO_TRAVEL_MS;
      const bank = (track.joint as Partial<HobbyServo>).bank;
      if (bank) banks.push(bank);
    }
  }
  moves.push(waitForServos(banks, servoMs));
  let cancelled = false;
  const ended = Promise.all(moves).then(
    (ends) => ends.filter((end) => end !== "done")[0] || (cancelled ? "stopped" : "done"),
  );
  return onCancel(ended, () => {
    cancelled = true;
    return Promise.all(moves.map((move) => cancel(move)));
  });
}
