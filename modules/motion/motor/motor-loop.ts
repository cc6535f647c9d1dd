import type { Listen } from "../../board/events.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { now } from "../../board/time.ts";
import { finite, positive } from "../checks.ts";
import type { Feedback, MotorDriver } from "../hardware.ts";
import type { MoveOutcome } from "../joint.ts";
import type { MotorModel } from "./motor-models.ts";
import { BRAKE, COAST, endMove, hasArrived, HOLD, SETTLE_SECONDS, STEP_MS } from "../move.ts";
import type { Direction, Move, Mover, Stop } from "../move.ts";
import { Regulator } from "./regulator.ts";
import { report } from "../report.ts";
import type { Trajectory } from "./trajectory.ts";

/** Settings of a `Motor`. */
export interface MotorOptions extends SafetyOptions {
  /** A preset such as `TECHNIC_M`, or what `calibrateMotor` printed. */
  model: MotorModel;
  /** `Direction.COUNTERCLOCKWISE` mirrors every angle, speed and duty. */
  direction?: Direction;
  /** In deg/s². Default 2000. */
  acceleration?: number;
  /** In deg/s². Default: as `acceleration`. */
  deceleration?: number;
  /** Multiplies the feedback gain. Default 1. */
  stiffness?: number;
  /** How long it pushes without moving before it gives up, in ms. Default 1000; may be Infinity. */
  stallMs?: number;
}

/** The events of a `Motor`, with their arguments. */
export interface MotorEvents {
  /** It has given up pushing. Without a listener the message is printed. */
  stall: [message: string];
}

export const PART = "Motor: ";

// What the motor is doing. From HOLDING on it runs its own loop.
const FREE = 0;
const FOLLOWING = 1;
export const HOLDING = 2;
export const TO_TARGET = 3;
export const TIMED = 4;
export const TO_STALL = 5;

/** Otherwise it looks this often, to count turns and to notice that `follow` is no longer called. */
const WATCH_MS = 60;
export const STALLED_MS = 200;
/** How long it may try the other way after giving up. If that fails too, the feedback is dead. */
const BACK_OFF_MS = 300;

/** The half of a `Motor` that reads, regulates and stops it. The other half plans its moves. */
export class MotorLoop implements Mover {
  /** Adds a listener. */
  declare readonly on: Listen<MotorEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<MotorEvents>;
  /** Whether its feedback cannot go round. */
  readonly bounded?: boolean;
  /** How close to a target counts as there, in degrees: 2, or two steps of coarse feedback. */
  readonly tolerance: number;
  /** @internal */
  move?: Move;
  protected readonly polarity: number;
  protected readonly regulator: Regulator;
  protected readonly topSpeed: number;
  protected readonly startRamp: number;
  protected readonly brakeRamp: number;
  private readonly stallMs: number;
  private readonly halt: Halt;
  protected halted?: boolean;
  protected mode = FREE;
  private timer = 0;
  /** What `angle()` adds to the feedback. Targets are kept without it. */
  protected angleShift = 0;
  /** The last target, its speed and its gain. */
  protected aim = 0;
  protected aimSpeed = 0;
  protected gain?: number;
  /** Whether `follow` was called since the last look. */
  private fed?: boolean;
  protected path?: Trajectory;

  constructor(
    protected readonly driver: MotorDriver,
    protected readonly sensor: Feedback,
    options: MotorOptions,
  ) {
    const model = options && options.model;
    if (!(driver && !!driver.brake && sensor && !!sensor.angle && model)) {
      throw new Error(PART + "needs a driver such as a DCMotor, feedback, and { model }.");
    }
    this.polarity = options.direction ?? 1;
    this.stallMs = options.stallMs ?? 1000;
    const valid = model.deadDuty >= 0 && model.deadDuty < 90 && model.timeConstant > 0;
    if (!(valid && this.polarity * this.polarity === 1 && this.stallMs >= STALLED_MS)) {
      throw new Error(
        PART + "needs deadDuty 0 to 90, timeConstant above 0, direction 1 or -1, stallMs from 200.",
      );
    }
    this.topSpeed = positive(PART + "maxSpeed", model.maxSpeed);
    this.startRamp = positive(PART + "acceleration", options.acceleration ?? 2000);
    this.brakeRamp = positive(PART + "deceleration", options.deceleration ?? this.startRamp);
    const stiffness = positive(PART + "stiffness", options.stiffness ?? 1);
    this.regulator = new Regulator(model, stiffness, sensor.resolution ?? 1);
    this.bounded = sensor.bounded;
    this.tolerance = this.regulator.nearDegrees;
    this.regulator.seenAngle = this.aim = this.polarity * sensor.angle();
    this.resetAngle();
    this.enter(FREE);
    this.halt = (halted) => {
      if (halted) this.stop();
      this.halted = halted;
    };
    guard(this.halt, options);
  }

  /** In degrees, counting whole turns. */
  angle(): number {
    return this.polarity * this.sensor.angle() + this.angleShift;
  }

  /**
   * Calls the present position `angle`, without moving anything. With no argument, drops whole
   * turns so that the angle is -180 to 180; absolute feedback also gets its own zero back.
   */
  resetAngle(angle?: number): void {
    const position = this.polarity * this.sensor.angle();
    if (angle === undefined) {
      angle = this.sensor.absolute ? position : position + this.angleShift;
      if (!this.bounded) angle += 360 * Math.floor((180 - angle) / 360);
    }
    this.angleShift = finite(PART + "the angle", angle) - position;
  }

  /** Cuts the power, and lets the motor coast. */
  stop(): void {
    this.finish("stopped", COAST);
  }

  /** Shorts the motor, so that it stops quickly. */
  brake(): void {
    this.finish("stopped", BRAKE);
  }

  /**
   * One step towards a target that moves at `speed` deg/s, for a `Mechanism` or `DriveBase`. If the
   * calls end, the motor holds the last target. Returns its distance from `angle`, in degrees.
   */
  follow(angle: number, speed: number, gain?: number): number {
    // Each side is 0 for a finite number and NaN for anything else.
    if (angle - angle !== speed - speed) this.checkTarget(angle, speed);
    if (this.mode !== FOLLOWING) this.enter(FOLLOWING);
    this.fed = true;
    return this.mode && this.steer(angle - this.angleShift, speed, gain);
  }

  /** Stops for good, and closes the driver and the feedback. */
  close(): void {
    unguard(this.halt);
    this.halt(true);
    this.watch(0);
    if (this.driver.close) this.driver.close();
    if (this.sensor.close) this.sensor.close();
  }

  private checkTarget(angle: number, speed: number): void {
    this.stop();
    finite(PART + "the target", angle);
    finite(PART + "the target's speed", speed);
  }

  protected enter(mode: number): void {
    endMove(this, "replaced");
    if (this.halted) return;
    if (!this.mode) {
      this.regulator.observe(this.polarity * this.sensor.angle(), now());
      this.regulator.restart();
    }
    const ownLoop = mode >= HOLDING;
    if (!this.timer || ownLoop !== this.mode >= HOLDING) {
      this.watch(ownLoop ? STEP_MS : WATCH_MS);
    }
    this.regulator.maxDuty = 100;
    this.fed = false;
    this.mode = mode;
  }

  protected release(outcome: MoveOutcome): void {
    endMove(this, outcome);
    if (this.mode >= HOLDING) this.watch(WATCH_MS);
    this.mode = FREE;
  }

  protected finish(outcome: MoveOutcome, ending: Stop): void {
    if (ending === HOLD) {
      endMove(this, outcome);
      this.enter(HOLDING);
    } else {
      this.release(outcome);
      if (ending === BRAKE && !this.halted) this.driver.brake();
      else this.driver.stop();
    }
  }

  private watch(ms: number): void {
    if (this.timer) clearInterval(this.timer);
    this.timer = ms && setInterval(MotorLoop.tick, ms, this);
  }

  private static tick(motor: MotorLoop): void {
    if (motor.fed) return void (motor.fed = false);
    const ms = now() - motor.regulator.seenAt;
    // Overdue timers fire back to back.
    if (ms < (motor.mode === FOLLOWING ? WATCH_MS : STEP_MS / 2)) return;
    const move = motor.move;
    try {
      if (motor.mode === FOLLOWING) motor.enter(HOLDING);
      if (motor.mode > HOLDING) motor.advance(ms / 1000);
      else if (motor.mode) motor.steer(motor.aim, 0, motor.gain);
      else motor.regulator.observe(motor.polarity * motor.sensor.angle(), now());
    } catch (error) {
      // Feedback that has failed is left alone until the next command.
      if (move) move.refuse(error);
      motor.stop();
      motor.watch(0);
      if (!move) throw error;
    }
  }

  private advance(seconds: number): void {
    const path = this.path!;
    const regulator = this.regulator;
    // A motor that cannot follow is waited for, so that it does not race to catch up later.
    const allowed = path.allowance(seconds, regulator.seenAngle + regulator.smoothSpeed * seconds);
    if (this.mode > TO_TARGET && allowed < seconds)
      path.shiftBy((allowed - seconds) * path.wantedSpeed);
    path.advance(this.mode > TO_TARGET ? seconds : allowed);
    const lag = this.steer(path.wantedAngle, path.wantedSpeed);
    if (!this.move) return;
    const overdue = path.elapsed - path.restsAt;
    if (this.mode === TO_STALL && regulator.stuckMs >= STALLED_MS) this.finish("stalled", COAST);
    else if (this.mode === TO_TARGET && this.getsNowhere(seconds, allowed))
      this.giveUp(path.wantedSpeed);
    else if (overdue < 0) return;
    else if (
      this.mode > TO_TARGET ||
      hasArrived(lag / this.tolerance, regulator.smoothSpeed, overdue)
    ) {
      this.finish("done", this.move.ending);
    } else if (overdue > SETTLE_SECONDS) this.finish("timeout", this.move.ending);
  }

  /** Noisy feedback can pass for movement, which would let a blocked move wait for ever. */
  private getsNowhere(seconds: number, allowed: number): boolean {
    const held = this.path!.heldFor(seconds, allowed < seconds, 2 * this.tolerance);
    return held > this.stallMs / 1000 + SETTLE_SECONDS;
  }

  protected steer(aim: number, speed: number, gain?: number): number {
    const regulator = this.regulator;
    try {
      const ms = regulator.observe(this.polarity * this.sensor.angle(), nowSeconds() * 1000);
      aim = (this.aim = aim) - regulator.seenAngle;
      const duty = regulator.dutyFor(aim, (this.aimSpeed = speed), ms, (this.gain = gain));
      if (regulator.stuckMs < this.stallMs) this.driver.dc(this.polarity * duty);
      else this.giveUp(duty);
    } catch (error) {
      this.driver.stop();
      this.mode = FREE;
      throw error;
    }
    return aim < 0 ? -aim : aim;
  }

  /** From here on it pushes no more that way, until the shaft moves or a new move begins. */
  private giveUp(duty: number): void {
    const regulator = this.regulator;
    if (!regulator.blockedDuty) {
      regulator.blockedDuty = duty;
      const message =
        `${PART}no movement for ${this.stallMs} ms under power, so it has been stopped. ` +
        "Check for a jam, the supply, and the feedback's wiring.";
      report(this, "stall", message);
    }
    if (this.move) this.finish("stalled", COAST);
    else if (duty * regulator.blockedDuty < 0 && regulator.stuckMs < this.stallMs + BACK_OFF_MS) {
      this.driver.dc(this.polarity * duty);
    } else this.driver.stop();
  }
}
