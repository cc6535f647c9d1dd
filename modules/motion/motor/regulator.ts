// The control law and its three layers are explained in docs/internals/motor-control.md.
import { COUNT_BITS } from "../../board/pulse-counter.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { checkFinite } from "../../support/checks.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import type { DirectOutput, Feedback, MotorDriver, Supply } from "../hardware.ts";
import { STEP_MS } from "../move.ts";
import * as law from "./control-law.ts";
import { SHUT, SUPERVISE_MS } from "./control-law.ts";
import { endStall, stepAtLimit } from "./duty-limits.ts";
import type { MotorModel } from "./motor-models.ts";
import type { RegulatorOwner, StandIn } from "./regulator-roles.ts";
import { locate, nameAngle } from "./shaft-angle.ts";
import type { Stall } from "./stall.ts";
import { SAME_STEPS, supervise } from "./supervisor.ts";
import type { WiringCheck } from "./wiring-check.ts";

const PART = "Motor: ";
/** Between commands, feedback that tells only its place within a turn is read this often. */
const COUNT_TURNS_MS = 60;
/** Feedback that counts turns is told the duty again when it has grown by this much, in percent. */
const UNTOLD_DUTY = 10;
/** After its encoder has lost edges, it ignores `follow` for this long, in seconds. */
const BLIND_SECONDS = 1;
/** A count of steps that no look takes for a period, as a stand-in has made some of them. */
const UNCOUNTED = -1000;

/** Makes a shaft follow the targets that it is given, and notices when that is not working. */
export class Regulator {
  // What a quick step needs.
  /** @internal The angle is `origin + scale * read()`. */
  origin = 0;
  /** @internal */
  readonly scale: number;
  /** @internal */
  readonly read: () => number;
  /** @internal The deg/s that it asks for, for each degree of error. */
  bandwidth = 0;
  /** @internal The duty for each deg/s that it asks for now, and less for each that it asked for before. */
  push = 0;
  /** @internal */
  carry = 0;
  private lastWanted = 0;
  /** @internal The duty that friction and the load take, going each way. */
  forwardDuty = 0;
  /** @internal */
  reverseDuty = 0;
  /** A step is quick if its duty lies between these two, and is then written as this level. */
  private lowDuty = 0;
  /** @internal */
  highDuty = SHUT;
  /** @internal */
  readonly output: DirectOutput;
  private baseLevel = 0;
  /** @internal */
  dutyLevel = 0;
  /** @internal The last target, and that less the angle at the last step. */
  aim = 0;
  /** @internal */
  lastError = 0;
  /** @internal The steps since the supervisor last ran. */
  steps = 0;
  /** @internal */
  standIn?: StandIn = undefined;
  /** @internal Whether it repeats a duty that keeps the shaft at rest on its target. */
  isResting = false;
  /** @internal How many steps the gains are made for. */
  usualSteps = SUPERVISE_MS / STEP_MS;
  /** @internal A count that differs from that by no more than this needs no second look. */
  spareSteps = (SAME_STEPS * SUPERVISE_MS) / STEP_MS;
  /** @internal The model's volts over the battery's. */
  boost = 1;

  /** @internal The duty that the supervisor learns from each degree of error. */
  learning = 0;
  /** @internal The target's speed at the last careful step. */
  aimSpeed = 0;
  /** @internal The sign of the duty, if at the last step it pushed as hard as it may. */
  pushedWay = 0;
  /** @internal */
  stall?: Stall = undefined;
  /** @internal */
  timesLost?: number = undefined;
  /** @internal */
  supervisedAngle = 0;
  /** @internal In deg/s. */
  smoothSpeed = 0;
  /** @internal Feedback that has never moved may be dead, so a stall is then seldom tried again. */
  mayRetry = false;

  // What a careful step needs besides.
  /** @internal False until the next step has been prepared for. */
  isReady = false;
  /** While the motor's own loop is in charge, this keeps `lowDuty` from anybody else's step. */
  private reservedLow?: number = undefined;
  /** @internal What the angle of a quick step jumps by, or a multiple of it, when a counter wraps round. */
  readonly wrapDegrees: number;
  /** @internal The limits of the duty. A stall narrows them. */
  leastDuty = -100;
  /** @internal */
  mostDuty = 100;
  /** @internal */
  wiring?: WiringCheck = undefined;
  /** @internal From this duty on it watches the wiring. That is 100 once the shaft has been seen to follow. */
  trustedDuty = law.DOUBTED_DUTY;
  /** @internal Where it last saw the shaft before it began to regulate, without `angleShift`. */
  startReading: number;

  /** @internal */
  regulating = false;
  private supervisor = 0;
  /** @internal When it last read a shaft that it does not regulate, in seconds. */
  lookedAt = 0;
  /** Whether the feedback tells only its place within a turn, so that turns have to be counted. */
  private readonly countsTurns: boolean;
  /** @internal What `angle()` adds to the feedback. */
  angleShift = 0;
  /** @internal Whether it ignores its steps. */
  isHalted = false;
  /** @internal */
  dutyLimit = 100;
  /** @internal In degrees. */
  readonly nearDegrees: number;
  /** @internal When the feedback began to fail, in seconds; Infinity once that has been reported. */
  failingSince = 0;
  /** @internal Until when it ignores its steps, in seconds. */
  blindUntil = 0;
  /** @internal Whether the count has been lost since the angle was last named. */
  isLost = false;
  /** @internal How many looks in a row have found its steps late. */
  lateLooks = 0;
  /** @internal */
  toldLate?: boolean;

  constructor(
    /** @internal */
    readonly motor: RegulatorOwner,
    /** @internal */
    readonly driver: MotorDriver,
    /** @internal */
    readonly sensor: Feedback,
    /** @internal */
    readonly model: MotorModel,
    /** @internal */
    readonly polarity: number,
    private readonly stiffness: number,
    /** @internal */
    readonly battery?: Supply,
  ) {
    const resolution = sensor.resolution ?? 1;
    this.nearDegrees = 2 * Math.max(resolution, 1);
    this.countsTurns = !!sensor.absolute && !sensor.bounded;
    this.timesLost = sensor.timesLost;
    this.read = sensor.readCount ?? locate.bind(undefined, this);
    this.scale = sensor.readCount ? this.polarity * resolution : 1;
    this.output = driver.directOutput ?? {
      writeLevel: driver.dc.bind(driver),
      levelAtZero: 0,
      levelPerDuty: 1,
      dutyPastZero: 100,
    };
    this.wrapDegrees = sensor.readCount ? (1 << COUNT_BITS) * resolution : Infinity;
    this.aim = this.readAngle();
    this.supervisedAngle = this.aim;
    this.startReading = this.aim;
    nameAngle(this);
    this.tune();
    this.setRegulating(false);
    if (sensor.readCount) sensor.countChecker = this;
  }

  /** @internal In degrees, counting whole turns. */
  readAngle(): number {
    return this.polarity * this.sensor.angle() + this.angleShift;
  }

  /** @internal As `Motor.follow`. This is the quick step, which covers nearly all. */
  step(angle: number, speed: number, gain?: number): number {
    const error = angle - this.origin - this.scale * this.read();
    const wanted = speed + this.bandwidth * error;
    const drive = this.push * wanted - this.carry * this.lastWanted;
    const duty = drive + (speed > 0 ? this.forwardDuty : this.reverseDuty);
    if (!(duty < this.highDuty && duty > this.lowDuty) || gain) {
      return this.stepWithCare(angle, speed, error, gain);
    }
    this.output.writeLevel(this.baseLevel + this.dutyLevel * duty);
    this.aim = angle;
    this.lastError = error;
    this.lastWanted = wanted;
    this.steps++;
    return Math.abs(error);
  }

  /** @internal Whether the shaft still rests at `angle`, which makes a step needless. It counts as one. */
  staysAt(angle: number): boolean {
    if (!this.isResting || angle - this.origin - this.scale * this.read() !== this.lastError) {
      return false;
    }
    this.steps++;
    return true;
  }

  /** @internal Begins to regulate, with a target at rest at `angle`, but makes no step. */
  readyAt(angle: number): void {
    this.prepare(angle, 0, angle - this.origin - this.scale * this.read());
  }

  /** @internal Makes the steps itself again. */
  takeBack(): void {
    const standIn = this.standIn;
    if (!standIn) return;
    standIn.reportSteps();
    standIn.quickLevel = NaN;
    this.lastWanted = standIn.lastAhead * this.bandwidth;
    this.standIn = undefined;
    this.steps = UNCOUNTED;
    this.highDuty = SHUT;
  }

  /** @internal Makes the next step tell the motor that somebody else has taken over from its own loop. */
  reserve(): void {
    if (this.reservedLow !== undefined) return;
    this.reservedLow = this.lowDuty;
    this.lowDuty = -SHUT;
  }

  /** @internal Undoes that. */
  unreserve(): void {
    this.lowDuty = this.reservedLow ?? this.lowDuty;
    this.reservedLow = undefined;
  }

  /** @internal Ends all regulation, and leaves the driver as it is. */
  release(): void {
    if (this.countsTurns) this.sensor.drivenSpeed = 0;
    if (!this.regulating) return;
    this.takeBack();
    this.supervisedAngle = this.aim - this.lastError;
    this.noteMovement();
    this.setRegulating(false);
  }

  /** @internal Feedback that has moved is not dead. */
  noteMovement(): void {
    const moved = this.supervisedAngle - this.angleShift - this.startReading;
    if (Math.abs(moved) > this.nearDegrees) this.mayRetry = true;
  }

  /** @internal Stops reading the shaft, for good. */
  endSupervision(): void {
    this.supervisor = stopTimer(this.supervisor);
  }

  /** @internal Sets a duty in percent, in the motor's own direction. */
  drive(duty: number): void {
    this.driver.dc(this.polarity * duty);
    if (this.countsTurns)
      this.sensor.drivenSpeed = (this.polarity * duty * this.model.maxSpeed) / 100;
  }

  /** @internal Makes the angle that it has reached its target, unless it is on its target. */
  acceptAngle(): void {
    this.smoothSpeed = 0;
    if (Math.abs(this.lastError) <= this.nearDegrees) return;
    this.aim -= this.lastError;
    this.lastError = 0;
    this.lastWanted = 0;
    this.forgetLoad();
  }

  /** @internal Tells the motor if the feedback has lost count since the last call, and returns whether. */
  checkCount(): boolean {
    if (this.sensor.timesLost === this.timesLost) return false;
    this.timesLost = this.sensor.timesLost;
    const isNews = this.regulating || !this.isLost;
    this.isLost = true;
    // Lost edges make it seem slower than it is, so it would speed up and lose more.
    const isBlind = this.regulating && !this.sensor.absolute;
    if (isBlind) this.blindUntil = nowSeconds() + BLIND_SECONDS;
    this.motor.heedLostCount(isBlind);
    if (isNews) {
      report(this.motor, "lost", PART + "its feedback may have lost count. See resetAngle.");
    }
    return true;
  }

  /** @internal The duty for the load and, on the way to a target at rest, for most of the friction. */
  resistanceAtRest(error: number): number {
    const load = (this.forwardDuty + this.reverseDuty) / 2;
    if (Math.abs(error) <= law.AT_REST_TOLERANCES * this.nearDegrees) return load;
    return load + law.REST_FRICTION * ((error > 0 ? this.forwardDuty : this.reverseDuty) - load);
  }

  /** A step that the quick way does not cover. It also sets the limits of the quick ones to come. */
  private stepWithCare(angle: number, speed: number, error: number, gain?: number): number {
    let moved = angle - error - this.aim + this.lastError;
    this.isResting = false;
    if (this.isReady && Math.abs(moved) > this.wrapDegrees / 2) {
      this.origin -= Math.round(moved / this.wrapDegrees) * this.wrapDegrees;
      return this.step(angle, speed, gain);
    }
    if (
      !(this.isReady && Math.abs(speed) <= this.model.maxSpeed && isFinite(moved)) ||
      this.reservedLow !== undefined
    ) {
      error = this.prepare(angle, speed, error);
      if (!this.isReady) return error;
      speed = law.possibleSpeed(this.model, speed);
      moved = angle - error - this.aim + this.lastError;
    }
    const wanted = gain ? speed : speed + this.bandwidth * error;
    let duty = this.push * wanted - this.carry * this.lastWanted;
    if (speed) duty += speed > 0 ? this.forwardDuty : this.reverseDuty;
    else duty += this.resistanceAtRest(error);
    if (gain) duty = law.rounded((speed && duty) + gain * error);
    const errorBefore = this.lastError;
    this.aim = angle;
    this.lastError = error;
    this.lastWanted = wanted;
    this.steps++;
    this.aimSpeed = speed;

    const easyDuty = Math.min(this.trustedDuty, this.dutyLimit);
    if (gain || this.stall || this.wiring || Math.abs(duty) >= easyDuty) {
      stepAtLimit(this, duty, moved, errorBefore, gain);
      return Math.abs(error);
    }
    this.drive(duty);
    this.pushedWay = 0;
    if (speed && duty) {
      this.baseLevel = this.output.levelAtZero;
      this.dutyLevel = this.output.levelPerDuty * this.polarity;
      // The driver's pins are set for this sign of the duty.
      const pastZero = Math.min(this.output.dutyPastZero, easyDuty);
      this.lowDuty = duty > 0 ? -pastZero : -easyDuty;
      this.highDuty = duty > 0 ? easyDuty : pastZero;
      if (this.countsTurns) {
        this.lowDuty = Math.max(this.lowDuty, Math.min(duty, 0) - UNTOLD_DUTY);
        this.highDuty = Math.min(this.highDuty, Math.max(duty, 0) + UNTOLD_DUTY);
      }
    } else if (
      !speed &&
      Math.abs(error) <= law.AT_REST_TOLERANCES * this.nearDegrees &&
      Math.abs(moved) < law.STILL_TOLERANCES * this.nearDegrees
    ) {
      const margin =
        this.learning * this.nearDegrees * (law.AT_REST_TOLERANCES / law.LEARNED_SHARE);
      this.repeatDuty(duty, this.reverseDuty - margin, this.reverseDuty + margin);
      this.isResting = !!this.sensor.readCount;
    } else this.highDuty = SHUT;
    return Math.abs(error);
  }

  /** Deals with all that is rare in a step. Returns the true error, or what `step` is to return. */
  private prepare(angle: number, speed: number, error: number): number {
    const wasReady = this.isReady;
    this.isReady = false;
    if (!isFinite(angle + speed)) this.refuseTarget(angle, speed);
    if (this.reservedLow !== undefined) this.motor.endOwnLoop("replaced");
    if (this.isHalted) return 0;
    // A count that fails does not say why, but the angle does.
    if (isNaN(error) && this.sensor.readCount) locate(this);
    if (isNaN(error) || (this.blindUntil && nowSeconds() < this.blindUntil)) return NaN;
    if (!wasReady) error = this.takeUp(angle, speed, error);
    this.isReady = true;
    return error;
  }

  private refuseTarget(angle: number, speed: number): void {
    this.motor.stop();
    checkFinite(PART + "the target", angle);
    checkFinite(PART + "the target's speed", speed);
  }

  /** Begins to regulate, or goes on after a fault of the feedback. Returns the true error. */
  private takeUp(angle: number, speed: number, error: number): number {
    if (this.sensor.readCount) {
      const wraps =
        Math.round((this.readAngle() - angle + error) / this.wrapDegrees) * this.wrapDegrees;
      this.origin += wraps;
      error -= wraps;
    }
    this.startReading = this.supervisedAngle - this.angleShift;
    if (!this.regulating) this.setRegulating(true);
    this.aim = angle;
    this.lastError = error;
    this.lastWanted = law.possibleSpeed(this.model, speed);
    this.supervisedAngle = angle - error;
    this.failingSince = 0;
    return error;
  }

  /** @internal Has quick steps write `duty` again, for as long as they work one out between `low` and `high`. */
  repeatDuty(duty: number, low: number, high: number): void {
    this.lowDuty = low;
    this.highDuty = high;
    this.baseLevel = this.output.levelAtZero + this.output.levelPerDuty * this.polarity * duty;
    this.dutyLevel = 0;
  }

  /** @internal Makes the next step a careful one. */
  shut(): void {
    this.takeBack();
    this.isResting = false;
    this.highDuty = SHUT;
  }

  /** @internal */
  tune(): void {
    const periodMs = Math.max(SUPERVISE_MS / this.usualSteps, STEP_MS / 2);
    const dutyPerSpeed = this.boost * law.dutyPerSpeed(this.model);
    this.takeBack();
    this.bandwidth = this.stiffness * law.bandwidth(periodMs);
    this.carry = dutyPerSpeed * law.inertiaSteps(this.model, periodMs, this.nearDegrees);
    this.push = dutyPerSpeed + this.carry;
    this.learning = law.LEARNED_SHARE * dutyPerSpeed * this.bandwidth;
  }

  private setRegulating(regulating: boolean): void {
    this.regulating = regulating;
    this.isReady = false;
    this.steps = 0;
    this.pushedWay = 0;
    this.wiring = undefined;
    this.lookedAt = nowSeconds();
    endStall(this);
    stopTimer(this.supervisor);
    const ms = this.countsTurns && !regulating ? COUNT_TURNS_MS : SUPERVISE_MS;
    // An arrow function would keep this call's variables in memory.
    this.supervisor = setInterval(supervise, ms, this);
  }

  /** @internal */
  forgetLoad(): void {
    this.forwardDuty = this.boost * this.model.deadDuty;
    this.reverseDuty = -this.forwardDuty;
  }
}
