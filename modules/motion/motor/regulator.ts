// Turns a position error into a duty, and notices when that is not working.
import { clampInt } from "../../helpers/numbers.ts";
import type { MotorModel } from "./motor-models.ts";

/** The gain asks for this many deg/s for each degree of error, with steps of 20 ms. */
const BANDWIDTH = 26;
/** A longer wait between steps makes the loop less stable, so the gain falls with it. */
const LOOP_DELAY_MS = 40;
/** The damping grows with inertia. At this time constant it equals the motor's own. */
const DAMPING_MS = 60;
/** The time constants of the two estimates of speed. */
const QUICK_MS = 5;
const SMOOTH_MS = 70;
/** How slowly small errors teach it the load and the friction. */
const LOAD_MS = 600;
const FRICTION_MS = 500;
/** How quickly it learns the load while the target is at rest. */
const REST_LOAD_MS = 200;
/** A moving target is far off from this many times the tolerance. */
const FAR_STEPS = 10;
/** An error is being made up briskly from this many deg/s for each degree. */
const CLOSING_RATE = 3;
/** The share of friction that it adds on the way to a target at rest. */
const REST_FRICTION = 0.9;
/** How far it may run against its duty. A degree at a speed that only the motor makes counts eight. */
const WRONG_WAY_DEG = 270;
/** How far a load may carry it past a moving target before that counts. */
const OVERRUN_DEG = 45;

/** Feed-forward from a model, feedback on position and speed, and learning of load and friction. */
export class Regulator {
  /** @internal The last reading, in degrees. */
  seenAngle = 0;
  /** @internal When that was, in ms. */
  seenAt = 0;
  /** @internal In deg/s. */
  smoothSpeed = 0;
  /** @internal In percent. */
  maxDuty = 100;
  /** @internal How long it has pushed as hard as it may without moving. */
  stuckMs = 0;
  /** @internal A duty with the sign in which it has given up pushing, or 0. */
  blockedDuty = 0;
  /** @internal An error within this many degrees is as good as none. */
  readonly nearDegrees: number;
  private quickSpeed = 0;
  private lastTargetSpeed = 0;
  /** The duty that a steady load takes, and that friction takes. */
  private load = 0;
  private friction: number;
  /** Where it last made progress. */
  private progressAngle = 0;
  private wrongWay = 0;
  private readonly topSpeed: number;
  private readonly deadDuty: number;
  /** Duty for each deg/s, each deg/s gained per ms, each degree of error and each deg/s of error. */
  private readonly speedGain: number;
  private readonly accelerationGain: number;
  private readonly errorGain: number;
  private readonly damping: number;

  constructor(model: MotorModel, stiffness: number, resolution: number) {
    this.topSpeed = model.maxSpeed;
    this.friction = this.deadDuty = model.deadDuty;
    this.speedGain = (100 - model.deadDuty) / model.maxSpeed;
    this.accelerationGain = this.speedGain * model.timeConstant;
    this.errorGain = this.speedGain * BANDWIDTH * stiffness * (LOOP_DELAY_MS + 20);
    // A coarse encoder's speed is mostly noise.
    this.damping = this.accelerationGain / DAMPING_MS / (resolution > 2 ? resolution / 2 : 1);
    this.nearDegrees = resolution > 1 ? 2 * resolution : 2;
  }

  /** @internal Forgets everything but the motion that it has seen. */
  restart(): void {
    this.stuckMs = this.blockedDuty = this.wrongWay = 0;
    this.forget();
    this.lastTargetSpeed = this.quickSpeed;
    this.progressAngle = this.seenAngle;
  }

  /** @internal Takes a reading, and returns the ms since the last. Any spacing will do, even none. */
  observe(angle: number, time: number): number {
    const ms = time - this.seenAt;
    const moved = (angle - this.seenAngle) * 1000;
    this.quickSpeed = (moved + this.quickSpeed * QUICK_MS) / (ms + QUICK_MS);
    this.smoothSpeed = (moved + this.smoothSpeed * SMOOTH_MS) / (ms + SMOOTH_MS);
    this.seenAngle = angle;
    this.seenAt = time;
    return ms;
  }

  /**
   * @internal The duty for an `error` in degrees and a target `speed`, `ms` after the last step.
   * With `gain` the feedback is proportional only. Throws if the feedback is wired backwards.
   */
  dutyFor(error: number, speed: number, ms: number, gain?: number): number {
    if (speed > this.topSpeed || speed < -this.topSpeed) speed = this.possibleSpeed(speed);
    const near = this.nearDegrees;
    // With the target at rest, friction is only fought until the error is about half a step.
    const way = speed
      ? speed > 0
        ? 1
        : -1
      : gain || error * error * 10 <= near * near
        ? 0
        : error > 0
          ? REST_FRICTION
          : -REST_FRICTION;
    const pull = (this.errorGain * error) / (LOOP_DELAY_MS + ms);
    // The divisor is about `ms`, but stays finite for two steps at once.
    let duty =
      this.speedGain * speed +
      (this.accelerationGain * (speed - this.lastTargetSpeed)) / (ms / 2 + 14) +
      way * this.friction;
    if (gain) duty = clampInt((speed && duty) + gain * error);
    else duty += pull + this.load + this.damping * (this.lastTargetSpeed - this.quickSpeed);
    this.lastTargetSpeed = speed;
    if (error > near || error < -near || duty >= this.maxDuty || duty <= -this.maxDuty) {
      duty = this.strain(duty, error, ms, gain);
      // An error teaches nothing at full power, or after a jump that is being made up briskly.
      const closing = (this.quickSpeed - speed) / error > CLOSING_RATE;
      const jumped = !speed || Math.abs(error) > FAR_STEPS * near;
      if (Math.abs(duty) === this.maxDuty || (jumped && closing)) return duty;
    }
    if (way && !gain) {
      this.load += (pull * ms) / (speed ? LOAD_MS : REST_LOAD_MS);
      if (speed) this.friction = Math.abs(this.friction + (way * pull * ms) / FRICTION_MS);
    }
    return duty;
  }

  private forget(): void {
    this.load = 0;
    this.friction = this.deadDuty;
  }

  /** What is far beyond the motor is a jump in the curve, and is left to the feedback. */
  private possibleSpeed(speed: number): number {
    return Math.abs(speed) > 2 * this.topSpeed ? 0 : speed > 0 ? this.topSpeed : -this.topSpeed;
  }

  /** The rarer path: the motor is off its target, or at full power. */
  private strain(duty: number, error: number, ms: number, gain?: number): number {
    const limit = this.maxDuty;
    const moved = this.seenAngle - this.progressAngle;
    duty = duty > limit ? limit : duty < -limit ? -limit : duty;
    if (Math.abs(moved) > 2 * this.nearDegrees) {
      // What blocked it is gone, and was no load.
      if (this.stuckMs > 50) this.forget();
      this.progressAngle = this.seenAngle;
      this.stuckMs = this.blockedDuty = 0;
      this.checkWay(duty, error, moved);
    } else if (Math.abs(duty) >= (gain ? 2 * this.deadDuty + 5 : limit)) {
      if (duty * this.blockedDuty <= 0) this.stuckMs += ms < 50 ? ms : 50;
    }
    return duty;
  }

  private checkWay(duty: number, error: number, moved: number): void {
    const way = moved > 0 ? 1 : -1;
    const speed = way * this.quickSpeed;
    // A motor that is braking, or holding a load back on its way down, also opposes its motion.
    const overrun = way * this.lastTargetSpeed > 0 ? OVERRUN_DEG : 0;
    if (way * duty >= 0 || way * error >= -overrun) this.wrongWay = 0;
    else if (
      speed >= way * this.smoothSpeed * 0.97 &&
      -way * duty > Math.min(50, this.maxDuty - 1)
    ) {
      const driven = 2 * speed * this.speedGain > -way * duty - this.deadDuty;
      this.wrongWay += Math.min(way * moved, speed / 40) * (driven ? 8 : 1);
    }
    if (this.wrongWay < WRONG_WAY_DEG) return;
    throw new Error(
      "Motor: it turns against its duty, so it has been stopped. If no load is forcing it, the " +
        "feedback is wired backwards: swap the motor's two wires, or the encoder's.",
    );
  }
}
