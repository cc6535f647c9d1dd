import type { Listen } from "../../board/events.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { checkFinite, checkPositive, checkRange, refuse } from "../../support/checks.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import type { MoveOutcome, RegulatedMotor, RelayedWheel } from "../joint.ts";
import { gentleDuty, limited } from "../motor/control-law.ts";
import type { MotorModel } from "../motor/motor-models.ts";
import { Trajectory } from "../motor/trajectory.ts";
import { backwardsError, FULL, WiringCheck } from "../motor/wiring-check.ts";
import { allowedSeconds, beginMove, endMove, failMove, HOLD, refusedMove } from "../move.ts";
import { SETTLE_SECONDS } from "../move.ts";
import type { Direction, Move, Mover } from "../move.ts";
import type { EncoderPort, EncoderPortOptions } from "./encoder-port.ts";
import { PART } from "./registers.ts";
import { tuningFor, WHEEL_STEP_MS, type Tuning } from "./tuning.ts";

/** Settings of a {@link ControllerWheel}. */
export interface ControllerWheelOptions extends EncoderPortOptions {
  /** A preset such as `N20`, or what `calibrateMotor` printed for a port. */
  model: MotorModel;
  /** `Direction.COUNTERCLOCKWISE` mirrors every angle and speed. */
  direction?: Direction;
  /** How long it pushes without moving before it eases off, from 200 ms. Default 1000. */
  stallMs?: number;
}

/** The events of a {@link ControllerWheel}, with their arguments. */
export interface ControllerWheelEvents {
  /** It is blocked, and pushes only gently until it is free. Without a listener it is printed. */
  stall: [message: string];
}

/** While it is near its target, it is read once in this many steps. */
const STEPS_PER_READING = 5;
/** Further than this from its target, in degrees, it is read at every step. */
const NEAR_DEG = 30;
/** A moving target is about this far ahead. A reading that differs by more than the leeway is checked. */
const USUAL_LAG_DEG = 20;
const LEEWAY_DEG = 50;
/** A target that moves further than this in a step, in degrees, is looked at with care. */
const JUMP_DEG = 120;
/** How often it looks at a target that it holds, in ms. */
const HOLD_MS = 250;
/** With no reading for this long, in seconds, the calls of `follow` have ended. */
const ABANDONED_SECONDS = 0.4;
/** A `DriveBase` eases off both its wheels together, so it is given this long to do so first. */
const GRACE_SECONDS = 0.5;
/** A restart keeps the controller silent for 0.3 s more than its power was gone. A move outlasts that. */
const SILENT_SECONDS = 0.7;
const ACCELERATION = 2000;

/**
 * A motor that an `M5EncoderMotors` regulates by itself, about 90 times a second. The hub only sends
 * targets, which leaves a C3 time for a `DriveBase`. If they stop coming, it holds the last.
 */
export class ControllerWheel implements RegulatedMotor, RelayedWheel, Mover {
  /** Adds a listener. */
  declare readonly on: Listen<ControllerWheelEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<ControllerWheelEvents>;
  /** The port's edges at an angle of 0, and for each degree. */
  private zeroEdges = 0;
  private readonly perDegree: number;
  /** @internal */
  readonly leadSeconds: number;
  /** How far a moving target usually is ahead of it, and how much a reading may differ from that. */
  private lagEdges = 0;
  private readonly leewayEdges: number;
  /** While it keeps near a moving target, the sign of that one's speed. Otherwise 0. */
  private quickWay = 0;
  private stepsToReading = 0;
  private aim = 0;
  /** The angle at the last reading, when that was, and how far it was from its target. */
  private lastAngle = 0;
  private readAt = 0;
  private lag = 0;
  private stuckSeconds = 0;
  private isEased = false;
  /** Whether a base's `Relay` leads it. `aim` is then NaN until the targets rest. */
  private isRelayed = false;
  private wiring?: WiringCheck = undefined;
  /** The timer of its own steps, and whether those are the ones that steer it. */
  private pilot = 0;
  private isOnItsOwn = false;
  private path?: Trajectory = undefined;
  /** How often the controller had lost count when the move began, and when the angle was last named. */
  private losses = 0;
  private namedLosses: number;
  private readonly tuning: Tuning;
  private readonly model: MotorModel;
  /** How close to a target counts as there, in degrees. */
  readonly tolerance: number;
  /** How long it pushes without moving before it eases off, in ms. */
  readonly stallMs: number;
  /** @internal */
  readonly stepMs = WHEEL_STEP_MS;
  /** @internal */
  readonly faultSeconds = SILENT_SECONDS;
  /** @internal A reading can come most of a step after the time that its target is for. */
  readonly slackDeg = NEAR_DEG / 2;
  /** @internal */
  move?: Move = undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly port: EncoderPort,
    options: ControllerWheelOptions,
  ) {
    const direction = options.direction ?? 1;
    if (Math.abs(direction) !== 1) refuse(PART + ": direction", "1 or -1", direction);
    this.stallMs = checkRange(PART + ": stallMs", options.stallMs ?? 1000, 200, Infinity);
    this.model = options.model;
    this.tuning = tuningFor(options.model, port.resolution);
    this.tolerance = this.tuning.tolerance;
    this.perDegree = direction / port.resolution;
    this.leadSeconds = this.tuning.leadSeconds;
    this.leewayEdges = LEEWAY_DEG / port.resolution;
    this.namedLosses = port.timesLost;
  }

  /** In degrees, counting whole turns. Throws if the controller is silent. */
  angle(): number {
    // After steps without a reading, the target is a better guide than the last reading is.
    if (this.quickWay) this.port.expectTarget(this.lagEdges, this.leewayEdges);
    const angle = (this.port.readEdges() - this.zeroEdges) / this.perDegree;
    if (this.isRelayed) this.lastAngle = angle;
    return angle;
  }

  /** Calls the present position `angle`, in degrees. With none, it drops the whole turns. */
  resetAngle(angle?: number): void {
    const here = this.angle();
    const wanted = angle ?? here + 360 * Math.floor((180 - here) / 360);
    const change = checkFinite(PART + ": the angle", wanted) - here;
    this.zeroEdges -= change * this.perDegree;
    this.quickWay = 0;
    this.aim += change;
    this.lastAngle += change;
    this.path?.shiftBy(change);
    this.namedLosses = this.port.timesLost;
  }

  /**
   * One step towards a target that moves at `speed` deg/s, for a `DriveBase` or `Mechanism`.
   * @returns Its distance from the target at its last reading, or NaN while the controller is silent.
   */
  follow(angle: number, speed: number, gain?: number): number {
    const jump = angle - this.aim;
    if (!(speed * this.quickWay > 0 && jump * jump < JUMP_DEG * JUMP_DEG) || gain) {
      return this.followWithCare(angle, speed, gain);
    }
    this.aim = angle;
    this.port.steer(angle + this.leadSeconds * speed);
    this.stepsToReading--;
    return this.stepsToReading ? this.lag : this.checkLag();
  }

  /**
   * Turns to `target` degrees at up to `speed` deg/s, whose sign does not matter, and stays there. If the
   * controller has restarted since the last `resetAngle`, it ends as `"lost"` in place of `"done"`.
   */
  runTarget(speed: number, target: number): Promise<MoveOutcome> {
    const most = checkPositive(PART + ": the speed", Math.abs(speed));
    checkFinite(PART + ": the target", target);
    if (this.port.isHalted) return refusedMove();
    const path = new Trajectory(this.bestAngle(), 0);
    path.planTo(target, Math.min(most, this.model.maxSpeed), ACCELERATION, ACCELERATION);
    this.endPath("replaced");
    this.endRelay();
    this.path = path;
    this.losses = this.port.timesLost;
    this.stuckSeconds = 0;
    this.readAt = nowSeconds();
    this.isOnItsOwn = true;
    this.pilotAfter(0);
    return beginMove(this, HOLD);
  }

  /** Goes to `target` degrees as fast as it can, and stays there. */
  trackTarget(target: number): void {
    if (this.isRelayed && target === this.aim) {
      this.endRelay();
      this.readAt = nowSeconds();
    } else this.followWithCare(target, 0);
    this.isOnItsOwn = true;
    // A step that has failed is tried again.
    if (!this.pilot && !this.port.isHalted) this.pilotAfter(HOLD_MS);
  }

  /** Drives at a duty in percent, from -100 to 100, without regulation. */
  dc(duty: number): void {
    this.release("replaced");
    this.drive(duty);
  }

  /** Cuts the power. */
  stop(): void {
    this.release("stopped");
    this.port.stop();
  }

  /** The same as `stop()`, as the controller has no brake. */
  brake(): void {
    this.stop();
  }

  /** Stops for good, and frees the socket. */
  close(): void {
    this.release("stopped");
    this.port.close();
  }

  /** @internal */
  bestAngle(otherwise = this.lastAngle): number {
    try {
      return this.angle();
    } catch {
      return otherwise;
    }
  }

  /** @internal */
  countLosses(): number {
    return this.port.timesLost;
  }

  /** @internal */
  holdsAt(target: number): boolean {
    return !!this.pilot && this.isOnItsOwn && !this.path && this.aim === target;
  }

  /** @internal */
  relayed(): RelayedWheel {
    return this;
  }

  /** @internal */
  keepsUp(speed: number, slackSeconds: number): boolean {
    const leeway = (NEAR_DEG + slackSeconds * Math.abs(speed)) / this.port.resolution;
    if (!this.port.isNearTarget(leeway) || this.path) return false;
    if (!this.isRelayed || !(speed * this.quickWay > 0)) this.beginRelay(Math.sign(speed));
    return true;
  }

  /** @internal */
  restAt(angle: number): number {
    this.aim = angle;
    this.port.setScale(this.zeroEdges, this.perDegree);
    this.port.steer(angle);
    this.lag = Math.abs(angle - this.bestAngle(NaN));
    return this.lag;
  }

  /** A base watches over it from here on, and ends that with a stop or a target to hold. */
  private beginRelay(way: number): void {
    this.isRelayed = true;
    this.quickWay = way;
    this.allowForFriction(way);
    this.aim = NaN;
    this.pilot = stopTimer(this.pilot);
    this.stuckSeconds = 0;
    this.wiring = undefined;
  }

  private endRelay(): void {
    this.isRelayed = false;
    this.quickWay = 0;
  }

  /** Reads the angle after some steps without. Anything unusual leaves the next step to take care. */
  private checkLag(): number {
    const here = this.bestAngle(NaN);
    this.lag = Math.abs(this.aim - here);
    this.stepsToReading = STEPS_PER_READING;
    if (this.lag < NEAR_DEG && this.port.regulatorLimit) {
      this.lastAngle = here;
      this.readAt = nowSeconds();
    } else this.quickWay = 0;
    return this.lag;
  }

  private followWithCare(angle: number, speed: number, gain?: number): number {
    if (!isFinite(angle + speed)) {
      this.stop();
      refuse(PART + ": the target and its speed", "finite numbers", angle + speed);
    }
    if (this.path) this.endPath("replaced");
    this.isOnItsOwn = false;
    try {
      return this.step(angle, speed, gain);
    } catch (error) {
      if (this.wiring) {
        this.stop();
        throw error;
      }
      return NaN;
    }
  }

  /** Reads the angle, and steers. Throws if the controller is silent, or the wiring backwards. */
  private step(angle: number, speed: number, gain?: number): number {
    const wiring = this.wiring;
    this.wiring = undefined;
    this.quickWay = 0;
    this.isRelayed = false;
    this.aim = angle;
    if (this.port.isHalted) {
      this.release("stopped");
      return 0;
    }
    const here = this.angle();
    const time = nowSeconds();
    const error = angle - here;
    this.lag = Math.abs(error);
    if (!this.pilot) this.pilotAfter(HOLD_MS);
    if (gain) this.drive(gain * error);
    else if (this.lag < NEAR_DEG && !wiring) {
      this.stuckSeconds = 0;
      this.isEased = false;
      this.steer(angle, speed);
      if (speed && !this.isOnItsOwn) this.quickWay = speed > 0 ? 1 : -1;
      this.stepsToReading = STEPS_PER_READING;
    } else {
      // The controller's duty is not known, and an overshoot can pass for two readings against it.
      this.wiring = wiring ?? new WiringCheck(2 * this.tolerance, FULL);
      this.strain(error, here - this.lastAngle, Math.min(time - this.readAt, HOLD_MS / 1000));
      if (this.wiring.trialDuty) this.drive(this.wiring.trialDuty);
      else this.steer(angle, speed);
      if (this.lag < NEAR_DEG && !this.wiring.trialDuty) this.wiring = undefined;
    }
    this.lastAngle = here;
    this.readAt = time;
    return this.lag;
  }

  private steer(angle: number, speed: number): void {
    const ahead = angle + this.leadSeconds * limited(speed, this.model.maxSpeed);
    const dutyLimit = this.isEased ? gentleDuty(this.model) : 100;
    this.allowForFriction(Math.sign(speed));
    this.port.regulate(ahead, this.tuning, dutyLimit);
  }

  /** Puts the coming targets further on by what friction takes. `way` is the sign of their speed. */
  private allowForFriction(way: number): void {
    this.lagEdges = way * USUAL_LAG_DEG * this.perDegree;
    const friction = way * this.tuning.frictionDegrees;
    this.port.setScale(this.zeroEdges + this.perDegree * friction, this.perDegree);
  }

  private drive(duty: number): void {
    this.port.dc(this.perDegree > 0 ? duty : -duty);
  }

  /** It is far from its target, so it may be blocked, forced, or wired backwards. */
  private strain(error: number, moved: number, seconds: number): void {
    if (this.wiring!.findsBackwards(error > 0 ? 100 : -100, moved)) {
      throw backwardsError();
    }
    if (Math.abs(moved) > this.tolerance) {
      this.stuckSeconds = 0;
      this.isEased = false;
      return;
    }
    this.stuckSeconds += seconds;
    if (this.isEased || this.stuckSeconds < this.stallMs / 1000 + GRACE_SECONDS) return;
    this.isEased = true;
    const advice = "Check what blocks it, the supply, and the encoder's wires.";
    report(this, "stall", `${PART}: a motor does not move, so it eases off. ${advice}`);
  }

  private pilotAfter(ms: number): void {
    stopTimer(this.pilot);
    this.pilot = setTimeout(() => this.fly(), ms);
  }

  /** Leads its own move, or watches over a target that nobody renews. */
  private fly(): void {
    const seconds = nowSeconds() - this.readAt;
    this.pilot = 0;
    const isBusy = this.path || (this.isOnItsOwn && this.lag >= NEAR_DEG && !this.isEased);
    this.pilotAfter(isBusy ? WHEEL_STEP_MS : HOLD_MS);
    if (!this.isOnItsOwn && seconds < ABANDONED_SECONDS) return;
    this.isOnItsOwn = true;
    try {
      if (this.path) this.lead(this.path, Math.min(seconds, HOLD_MS / 1000));
      else this.step(this.aim, 0);
    } catch (error) {
      // The controller reports its own silence, and holds its target meanwhile.
      const isBackwards = !!this.wiring;
      if (!isBackwards && !(this.move && seconds > SILENT_SECONDS)) return;
      const hadMove = failMove(this, error);
      this.stop();
      if (!hadMove) throw error;
    }
  }

  private lead(path: Trajectory, seconds: number): void {
    const ahead = this.lag < NEAR_DEG ? 0 : path.wantedAngle - this.lastAngle;
    const slack = Math.abs(path.wantedSpeed) * seconds;
    path.advance(allowedSeconds(seconds, path.wantedSpeed, ahead, slack));
    const lag = this.step(path.wantedAngle, path.wantedSpeed);
    const overdue = path.elapsed - path.restsAt;
    if (!this.path) return;
    if (this.losses !== this.port.timesLost) this.giveUp("lost");
    else if (this.isEased) this.giveUp("stalled");
    else if (overdue >= 0 && lag <= this.tolerance) {
      this.endPath(this.losses === this.namedLosses ? "done" : "lost");
    } else if (overdue > SETTLE_SECONDS) this.giveUp("timeout");
  }

  private giveUp(outcome: MoveOutcome): void {
    this.endPath(outcome);
    this.stop();
  }

  private endPath(outcome: MoveOutcome): void {
    endMove(this, outcome);
    this.path = undefined;
  }

  private release(outcome: MoveOutcome): void {
    this.endPath(outcome);
    this.pilot = stopTimer(this.pilot);
    this.endRelay();
    this.stuckSeconds = 0;
    this.isEased = false;
    this.wiring = undefined;
  }
}
