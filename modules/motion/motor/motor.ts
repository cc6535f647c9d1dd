// The control law and its three layers are explained in docs/internals/motor-control.md.
import type { Listen } from "../../board/events.ts";
import { guard, unguard, type Halt } from "../../board/safety.ts";
import { COUNT_BITS } from "../../board/pulse-counter.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { cancel, onCancel } from "../../helpers/cancel.ts";
import { checkFinite, checkNumber, checkPositive } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import type { DirectOutput, Feedback, MotorDriver } from "../hardware.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { beginMove, BRAKE, COAST, endingOf, endMove, failMove, HOLD } from "../move.ts";
import { LASTING_FAULT_SECONDS, MAX_LEAD_DEG, refusedMove, STEP_MS } from "../move.ts";
import type { Move, MoveOptions, Stop } from "../move.ts";
import * as law from "./control-law.ts";
import type { MotorModel } from "./motor-models.ts";
import type { MotorEvents, MotorOptions, StallOptions, TrackOptions } from "./motor-options.ts";
import { AT_STALL, AT_TARGET, AT_TIME, PlannedMove, type PlannedMotor } from "./planned-move.ts";
import { Stall, STALLED_MS } from "./stall.ts";
import type { Trajectory } from "./trajectory.ts";
import { backwardsError, WiringCheck } from "./wiring-check.ts";

const PART = "Motor: ";
/** How often it looks at how the steps are going, in ms. */
const SUPERVISE_MS = 8 * STEP_MS;
const LOOKS_PER_SECOND = 1000 / SUPERVISE_MS;
/** Between commands, feedback that tells only its place within a turn is read this often. */
const COUNT_TURNS_MS = 60;
/** Steps that are further apart than this are reported as late. */
const LATE_MS = 70;
/** A count of steps that differs by less than this share is no new period. */
const SAME_STEPS = 0.2;
/** A motor that is nearer than this to its target is not suspected of backward wiring. */
const SUSPECT_DEG = 20;
/** At full power, steps are quick until the law asks for this much more again, in percent. */
const FULL_POWER_MARGIN = 20;
/** After its encoder has lost edges, it ignores `follow` for this long, in seconds. */
const BLIND_SECONDS = 1;
/** An upper limit that no duty meets. */
const SHUT = -1000;

/** A DC motor with feedback, regulated in position and speed. Each command replaces the last. */
export class Motor implements RegulatedMotor, PlannedMotor {
  /** Adds a listener. */
  declare readonly on: Listen<MotorEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<MotorEvents>;

  // What a quick step needs. The angle is `origin + scale * read()`.
  private origin = 0;
  private readonly scale: number;
  private readonly read: () => number;
  /** The deg/s that it asks for, for each degree of error. */
  private bandwidth = 0;
  /** The duty for each deg/s that it asks for now, and less for each that it asked for before. */
  private push = 0;
  private carry = 0;
  private lastWanted = 0;
  /** The duty that friction and the load take, going each way. */
  private forwardDuty = 0;
  private reverseDuty = 0;
  /** A step is quick if its duty lies between these two, and is then written as this level. */
  private lowDuty = 0;
  private highDuty = SHUT;
  private readonly output: DirectOutput;
  private baseLevel = 0;
  private dutyLevel = 0;
  /** Whether its own loop is in charge, so that a call of `follow` has to end that first. */
  private piloted = false;
  private aim = 0;
  /** @internal */
  lastError = 0;
  /** The steps since the supervisor last ran, and how many the gains are made for. */
  private steps = 0;
  private usualSteps = SUPERVISE_MS / STEP_MS;

  /** The duty that the supervisor learns from each degree of error. */
  private learning = 0;
  /** The target's speed at the last careful step. */
  private aimSpeed = 0;
  /** The sign of the duty, if at the last step it pushed as hard as it may. */
  private pushedWay = 0;
  private stall?: Stall = undefined;
  private timesLost?: number = undefined;
  private supervisedAngle = 0;
  private smoothSpeed = 0;
  /** Feedback that has never moved may be dead, so a stall is then not tried again. */
  private mayRetry = false;
  private readonly firstReading: number;

  // What a careful step needs besides.
  /** False until the next step has been prepared for. */
  private isReady = false;
  /** What the angle of a quick step jumps by, or a multiple of it, when a counter wraps round. */
  private readonly wrapDegrees: number;
  /** The limits of the duty. A stall narrows them. */
  private leastDuty = -100;
  private mostDuty = 100;
  private wiring?: WiringCheck = undefined;

  private regulating = false;
  private supervisor = 0;
  /** When it last read a shaft that it does not regulate, in seconds. */
  private lookedAt = 0;
  /** Whether the feedback tells only its place within a turn, so that turns have to be counted. */
  private readonly countsTurns: boolean;
  private readonly polarity: number;
  /** What `angle()` adds to the feedback. */
  private angleShift = 0;
  private readonly model: MotorModel;
  private readonly stiffness: number;
  private readonly halt: Halt;
  private halted = false;
  /** When the feedback began to fail, in seconds; Infinity once that has been reported. */
  private failingSince = 0;
  private blindUntil = 0;
  /** Whether the count has been lost since `resetAngle`. */
  private isLost?: boolean;
  private toldLate?: boolean;

  // Its own loop.
  private pilot = 0;
  private pilotedAt?: number;
  private plan?: PlannedMove = undefined;
  private springGain?: number = undefined;
  private dutyLimit = 100;
  private readonly startRamp: number;
  private readonly brakeRamp: number;
  /** @internal */
  move?: Move = undefined;

  /** Whether its feedback cannot go round. */
  readonly bounded?: boolean;
  /** How close to a target counts as there, in degrees: 2, or two steps of coarse feedback. */
  readonly tolerance: number;
  /** How long it pushes without moving before it eases off, in ms. */
  readonly stallMs: number;

  constructor(
    private readonly driver: MotorDriver,
    private readonly sensor: Feedback,
    options: MotorOptions,
  ) {
    const model = options?.model;
    if (!(!!driver?.brake && !!sensor?.angle && model)) {
      const message = "needs a driver such as a DCMotor, feedback, and { model }.";
      throw robotError("argument", PART + message);
    }
    this.model = model;
    this.polarity = options.direction ?? 1;
    this.stallMs = options.stallMs ?? 1000;
    const isModel = model.deadDuty >= 0 && model.deadDuty < 90 && model.timeConstant > 0;
    if (!(isModel && Math.abs(this.polarity) === 1 && this.stallMs >= STALLED_MS)) {
      throw robotError(
        "argument",
        PART + "needs deadDuty 0 to 90, timeConstant above 0, direction 1 or -1, stallMs from 200.",
      );
    }
    checkPositive(PART + "maxSpeed", model.maxSpeed);
    this.startRamp = checkPositive(PART + "acceleration", options.acceleration ?? 2000);
    this.brakeRamp = checkPositive(PART + "deceleration", options.deceleration ?? this.startRamp);
    this.stiffness = checkPositive(PART + "stiffness", options.stiffness ?? 1);
    const resolution = sensor.resolution ?? 1;
    this.tolerance = 2 * Math.max(resolution, 1);
    if (sensor.bounded) this.bounded = true;
    this.countsTurns = !!sensor.absolute && !sensor.bounded;
    this.timesLost = sensor.timesLost;
    this.read = sensor.readCount ?? this.locate.bind(this);
    this.scale = sensor.readCount ? this.polarity * resolution : 1;
    this.output = driver.directOutput ?? {
      writeLevel: driver.dc.bind(driver),
      levelAtZero: 0,
      levelPerDuty: 1,
      dutyPastZero: 100,
    };
    this.wrapDegrees = sensor.readCount ? (1 << COUNT_BITS) * resolution : Infinity;
    this.aim = this.angle();
    this.supervisedAngle = this.aim;
    this.firstReading = this.aim;
    this.resetAngle();
    this.tune();
    this.setRegulating(false);
    // The driver has a guard of its own, which would stop the motor all the same.
    if (options.stopOnError === false && driver.driverHalt) {
      unguard(driver.driverHalt);
      guard(driver.driverHalt, options);
    }
    this.halt = this.setHalted.bind(this);
    guard(this.halt, options);
  }

  /** In degrees, counting whole turns. */
  angle(): number {
    return this.polarity * this.sensor.angle() + this.angleShift;
  }

  /** Where it should be now, in degrees, or where it last had to be. */
  target(): number {
    return this.aim;
  }

  /** In deg/s, over the last 0.16 s. */
  speed(): number {
    return this.smoothSpeed;
  }

  /** Whether it has been pushing as hard as it may for 200 ms without moving. */
  stalled(): boolean {
    const isStuck = !!this.stall && this.stall.stuckMs >= STALLED_MS;
    return isStuck && Math.abs(this.lastError) > this.tolerance;
  }

  /**
   * Calls the present position `angle`, in degrees. With none, it drops the whole turns, and absolute
   * feedback also gets its own zero back.
   */
  resetAngle(angle?: number): void {
    const here = this.angle();
    if (angle === undefined) {
      angle = this.sensor.absolute ? here - this.angleShift : here;
      if (!this.bounded) angle += 360 * Math.floor((180 - angle) / 360);
    }
    const change = checkFinite(PART + "the angle", angle) - here;
    this.angleShift += change;
    if (this.sensor.readCount) this.origin += change;
    this.aim += change;
    this.supervisedAngle += change;
    this.plan?.path.shiftBy(change);
    if (this.stall) this.stall.stuckAt += change;
    if (this.isLost) this.isLost = false;
  }

  /** Cuts the power, and lets the motor coast. */
  stop(): void {
    this.release("stopped");
    this.driver.stop();
  }

  /** Shorts the motor, so that it stops quickly. */
  brake(): void {
    this.finish("stopped", BRAKE);
  }

  /** Stops, and keeps the present angle against any load. */
  hold(): void {
    const angle = this.angle();
    if (this.letGo() || this.plan || !this.pilot) this.aim = angle;
    this.springGain = undefined;
    this.finish("stopped", HOLD);
  }

  /** Drives at a duty in percent, from -100 to 100, without regulation. */
  dc(duty: number): void {
    checkNumber(PART + "the duty", duty);
    this.release("replaced");
    if (!this.halted) this.drive(law.limited(duty, 100));
  }

  /** Runs at `speed` deg/s until another command. */
  run(speed: number): void {
    checkFinite(PART + "the speed", speed);
    if (speed && this.plan?.runsAt === speed) return;
    this.planMove(AT_TIME, !speed).planFor(
      Infinity,
      this.cap(speed),
      this.startRamp,
      this.brakeRamp,
    );
    if (this.plan) this.plan.runsAt = speed;
    this.mayRetry = true;
  }

  /** Runs at `speed` deg/s, and is at rest again after `ms`. */
  runTime(speed: number, ms: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const ending = endingOf(PART, options, BRAKE);
    checkFinite(PART + "the speed", speed);
    if (ms !== 0) checkPositive(PART + "the time", ms);
    this.planMove(AT_TIME, true).planFor(
      ms / 1000,
      this.cap(speed),
      this.startRamp,
      this.brakeRamp,
    );
    return this.begin(ending);
  }

  /** Turns by `angle` degrees at up to `speed` deg/s. Either being negative reverses the move. */
  runAngle(speed: number, angle: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const change = checkFinite(PART + "the angle", angle) * (speed < 0 ? -1 : 1);
    // Counting from the last target keeps the small errors of many moves from adding up.
    const here = this.angle();
    const from = Math.abs(this.aim - here) > this.tolerance ? here : this.aim;
    return this.moveTo(speed, from + change, options);
  }

  /**
   * Turns to `target` degrees at up to `speed` deg/s, whose sign does not matter. If the feedback has
   * lost count since the last `resetAngle`, it ends as `"lost"` in place of `"done"`.
   */
  runTarget(speed: number, target: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const move = this.moveTo(speed, checkFinite(PART + "the target", target), options);
    if (!this.isLost) return move;
    const doubted = move.then((outcome) => (outcome === "done" ? "lost" : outcome));
    return onCancel(doubted, () => cancel(move));
  }

  /**
   * Runs at `speed` deg/s until something blocks it, then coasts. Resolves with the angle there,
   * or with undefined if another command came first. Rejects if the time runs out.
   */
  runUntilStalled(speed: number, options: StallOptions = {}): Promise<number | undefined> {
    checkPositive(PART + "the speed", speed < 0 ? -speed : speed);
    const limit = Math.min(checkPositive(PART + "dutyLimit", options.dutyLimit ?? 100), 100);
    const ms = checkPositive(PART + "timeoutMs", options.timeoutMs ?? 30000);
    this.planMove(AT_STALL, true).planFor(
      ms / 1000,
      this.cap(speed),
      this.startRamp,
      this.brakeRamp,
    );
    this.dutyLimit = limit;
    this.setLimits();
    const move = this.begin(COAST);
    const angle = move.then((outcome) => {
      if (outcome === "done") throw robotError("timeout", `${PART}nothing stopped it in ${ms} ms.`);
      return outcome === "stalled" ? this.aim - this.lastError : undefined;
    });
    return onCancel(angle, () => cancel(move));
  }

  /** Goes to `target` degrees as fast as it can, and stays there. Call it as often as you like. */
  trackTarget(target: number, options: TrackOptions = {}): void {
    if (options.gain !== undefined) checkPositive(PART + "the gain", options.gain);
    checkFinite(PART + "the target", target);
    this.finish("replaced", HOLD);
    if (this.halted) return;
    const isNew = target !== this.aim || !this.isReady;
    this.aim = target;
    this.springGain = options.gain;
    if (!isNew) return;
    this.pilotedAt = -Infinity;
    this.fly();
  }

  /**
   * One step towards a target that moves at `speed` deg/s, for a `Mechanism` or `DriveBase`. If the
   * calls end, the motor holds the last target.
   * @returns Its distance from `angle` in degrees, or NaN while its feedback fails.
   */
  follow(angle: number, speed: number, gain?: number): number {
    const error = angle - this.origin - this.scale * this.read();
    const wanted = speed + this.bandwidth * error;
    const drive = this.push * wanted - this.carry * this.lastWanted;
    const duty = drive + (speed > 0 ? this.forwardDuty : this.reverseDuty);
    if (!(duty < this.highDuty && duty > this.lowDuty) || this.piloted || gain) {
      return this.stepWithCare(angle, speed, error, gain);
    }
    this.output.writeLevel(this.baseLevel + this.dutyLevel * duty);
    this.aim = angle;
    this.lastError = error;
    this.lastWanted = wanted;
    this.steps++;
    return Math.abs(error);
  }

  /** Stops for good, and closes the driver and the feedback. */
  close(): void {
    unguard(this.halt);
    this.setHalted(true);
    this.supervisor = stopTimer(this.supervisor);
    this.driver.close?.();
    this.sensor.close?.();
  }

  /** @internal */
  countLosses(): number | undefined {
    return this.sensor.timesLost;
  }

  /** @internal */
  locate(): number {
    try {
      return checkFinite(PART + "the feedback's angle", this.angle());
    } catch (failure) {
      return this.noteFailure(failure);
    }
  }

  /** @internal */
  finish(outcome: MoveOutcome, ending: Stop): void {
    if (outcome === "done" && this.sensor.timesLost !== this.timesLost) return this.loseCount();
    if (ending === HOLD) {
      endMove(this, outcome);
      this.setPlan(undefined);
      return;
    }
    this.release(outcome);
    if (ending === BRAKE && !this.halted) this.driver.brake();
    else this.driver.stop();
  }

  /** @internal */
  acceptAngle(): void {
    this.smoothSpeed = 0;
    if (Math.abs(this.lastError) <= this.tolerance) return;
    this.aim -= this.lastError;
    this.lastError = 0;
    this.lastWanted = 0;
    this.forgetLoad();
  }

  /** @internal */
  giveUp(): void {
    const message =
      `${PART}no movement for ${this.stallMs} ms under power, so it has been stopped. ` +
      "Check for a jam, the supply, and the feedback's wiring.";
    report(this, "stall", message);
    if (this.move) this.finish("stalled", COAST);
  }

  /** A step that the quick way does not cover. It also sets the limits of the quick ones to come. @rare */
  private stepWithCare(angle: number, speed: number, error: number, gain?: number): number {
    let moved = angle - error - this.aim + this.lastError;
    if (this.isReady && Math.abs(moved) > this.wrapDegrees / 2) {
      this.origin -= Math.round(moved / this.wrapDegrees) * this.wrapDegrees;
      return this.follow(angle, speed, gain);
    }
    if (
      !(this.isReady && Math.abs(speed) <= this.model.maxSpeed && isFinite(moved)) ||
      this.piloted
    ) {
      error = this.prepare(angle, speed, error);
      if (!this.isReady) return error;
      speed = law.possibleSpeed(this.model, speed);
      moved = angle - error - this.aim + this.lastError;
    }
    const wanted = gain ? speed : speed + this.bandwidth * error;
    const drive = this.push * wanted - this.carry * this.lastWanted;
    const resistance = (speed || error) > 0 ? this.forwardDuty : this.reverseDuty;
    const isThere = !speed && Math.abs(error) <= law.AT_REST_TOLERANCES * this.tolerance;
    let duty = drive + resistance;
    if (gain) duty = law.rounded((speed && duty) + gain * error);
    else if (!speed) {
      const load = (this.forwardDuty + this.reverseDuty) / 2;
      duty = drive + load + (isThere ? 0 : law.REST_FRICTION * (resistance - load));
    }
    this.aim = angle;
    this.lastError = error;
    this.lastWanted = wanted;
    this.steps++;
    this.aimSpeed = speed;

    if (gain || this.stall || this.wiring || duty >= this.mostDuty || duty <= this.leastDuty) {
      this.strain(duty, moved, gain);
      return Math.abs(error);
    }
    this.drive(duty);
    this.pushedWay = 0;
    if (speed && duty) {
      this.baseLevel = this.output.levelAtZero;
      this.dutyLevel = this.output.levelPerDuty * this.polarity;
      // The driver's pins are set for this sign of the duty.
      const pastZero = Math.min(this.output.dutyPastZero, this.mostDuty);
      this.lowDuty = duty > 0 ? -pastZero : this.leastDuty;
      this.highDuty = duty > 0 ? this.mostDuty : pastZero;
    } else if (isThere && Math.abs(moved) < law.STILL_TOLERANCES * this.tolerance) {
      const margin = this.learning * this.tolerance * (law.AT_REST_TOLERANCES / law.LEARNED_SHARE);
      this.repeatDuty(duty, this.reverseDuty - margin, this.reverseDuty + margin);
    } else this.highDuty = SHUT;
    return Math.abs(error);
  }

  /** Deals with all that is rare in a step. Returns the true error, or what `follow` is to return. @rare */
  private prepare(angle: number, speed: number, error: number): number {
    const wasReady = this.isReady;
    this.isReady = false;
    if (!isFinite(angle + speed)) this.refuseTarget(angle, speed);
    if (this.piloted) this.endPilot("replaced");
    if (this.halted) return 0;
    if (isNaN(error) || (this.blindUntil && nowSeconds() < this.blindUntil)) return NaN;
    if (!wasReady) error = this.takeUp(angle, speed, error);
    this.isReady = true;
    return error;
  }

  /** @rare */
  private refuseTarget(angle: number, speed: number): void {
    this.stop();
    checkFinite(PART + "the target", angle);
    checkFinite(PART + "the target's speed", speed);
  }

  /** Begins to regulate, or goes on after a fault of the feedback. Returns the true error. @rare */
  private takeUp(angle: number, speed: number, error: number): number {
    if (this.sensor.readCount) {
      const wraps =
        Math.round((this.angle() - angle + error) / this.wrapDegrees) * this.wrapDegrees;
      this.origin += wraps;
      error -= wraps;
    }
    if (!this.regulating) this.setRegulating(true);
    this.aim = angle;
    this.lastError = error;
    this.lastWanted = law.possibleSpeed(this.model, speed);
    this.supervisedAngle = angle - error;
    this.failingSince = 0;
    return error;
  }

  /** Has quick steps write `duty` again, for as long as they work one out between `low` and `high`. @rare */
  private repeatDuty(duty: number, low: number, high: number): void {
    this.lowDuty = low;
    this.highDuty = high;
    this.baseLevel = this.output.levelAtZero + this.output.levelPerDuty * this.polarity * duty;
    this.dutyLevel = 0;
  }

  /** The end of a step in which the motor may be blocked, forced, or wired backwards. @rare */
  private strain(duty: number, moved: number, gain?: number): void {
    const way = duty > 0 ? 1 : -1;
    if (this.stall?.isOverAt(this.aim - this.lastError, this.lastError)) this.endStall();
    const asked = duty;
    const isLimited = duty >= this.mostDuty || duty <= this.leastDuty;
    if (isLimited) duty = Math.max(this.leastDuty, Math.min(duty, this.mostDuty));
    const isHard =
      isLimited || ((gain || this.stall) && Math.abs(duty) >= law.gentleDuty(this.model));
    this.pushedWay = isHard ? way : 0;
    this.highDuty = SHUT;
    // A spring is meant to give way, so its error teaches nothing.
    if (gain) this.forgetLoad();
    const isSuspect = isLimited && duty * moved < 0 && Math.abs(this.lastError) > SUSPECT_DEG;
    if (isSuspect && !this.wiring) {
      this.wiring = new WiringCheck(this.model.timeConstant, 2 * this.tolerance);
    }
    if (!this.wiring || !(isLimited || this.wiring.trialDuty)) {
      this.wiring = undefined;
      this.drive(duty);
      if (isLimited && !this.stall && !gain) {
        const further = asked + way * FULL_POWER_MARGIN;
        this.repeatDuty(duty, Math.min(duty, further), Math.max(duty, further));
      }
    } else if (this.wiring.findsBackwards(duty, moved, SUPERVISE_MS / this.usualSteps)) {
      this.fail(backwardsError());
    } else this.drive(this.wiring.trialDuty || duty);
  }

  private drive(duty: number): void {
    this.driver.dc(this.polarity * duty);
    if (this.countsTurns)
      this.sensor.drivenSpeed = (this.polarity * duty * this.model.maxSpeed) / 100;
  }

  /** Cuts the power until the feedback is back. A lasting fault ends a move, or is reported. */
  private noteFailure(failure: unknown): number {
    const time = nowSeconds();
    this.highDuty = SHUT;
    this.isReady = false;
    this.steps = 0;
    this.driver.stop();
    this.failingSince = this.failingSince || time;
    if (time - this.failingSince > LASTING_FAULT_SECONDS || this.failingSince === Infinity) {
      if (failMove(this, failure)) this.stop();
      else if (this.failingSince < Infinity) report(this, "error", failure as Error);
      this.failingSince = Infinity;
    }
    return NaN;
  }

  /** Does what needs no doing at each step. */
  private supervise(): void {
    const isUsual = this.steps === this.usualSteps && this.sensor.timesLost === this.timesLost;
    if (!isUsual && !this.reviewSteps()) return;
    this.steps = 0;
    const angle = this.aim - this.lastError;
    const moved = angle - this.supervisedAngle;
    this.supervisedAngle = angle;
    this.smoothSpeed = moved * LOOKS_PER_SECOND;
    if (this.stall || Math.abs(moved) <= this.tolerance) return this.reviewStandstill(moved);
    if (this.pushedWay || !this.aimSpeed) return;
    if (moved > 0) this.forwardDuty += this.learning * this.lastError;
    else this.reverseDuty += this.learning * this.lastError;
  }

  /** Deals with a lost count, and with too few or too many steps. False if none has read the shaft. @rare */
  private reviewSteps(): boolean {
    if (this.sensor.timesLost !== this.timesLost) this.loseCount();
    if (!this.regulating) this.watchShaft();
    else if (this.steps) {
      if (Math.abs(this.steps - this.usualSteps) > SAME_STEPS * this.usualSteps)
        this.followPeriod();
      return true;
    }
    // The calls of `follow` have ended, so it holds their last target.
    else if (!this.pilot && !this.failingSince) this.setPlan(undefined);
    return false;
  }

  /** Looks at a motor that may not be getting anywhere, `moved` degrees after the last look. @rare */
  private reviewStandstill(moved: number): void {
    const error = this.lastError;
    if (Math.abs(this.supervisedAngle - this.angleShift - this.firstReading) > this.tolerance) {
      this.mayRetry = true;
    }
    if (this.pushedWay) {
      this.stall = this.stall ?? new Stall(this.supervisedAngle, this.stallMs, 2 * this.tolerance);
    } else if (!this.aimSpeed) {
      const isBeside = Math.abs(error) > law.AT_REST_TOLERANCES * this.tolerance;
      if (isBeside && Math.abs(moved) <= this.tolerance) {
        // It has come to rest beside its target, so a load holds it there.
        this.forwardDuty += law.STANDSTILL_LEARNING * this.learning * error;
        this.reverseDuty += law.STANDSTILL_LEARNING * this.learning * error;
      }
    } else {
      const zeal = Math.abs(error) > this.tolerance ? law.STANDSTILL_LEARNING : 1;
      // The target may have come to rest, which only a careful step can tell.
      if (Math.abs(moved) < this.tolerance / 4) this.highDuty = SHUT;
      if (this.aimSpeed > 0) this.forwardDuty += zeal * this.learning * error;
      else this.reverseDuty += zeal * this.learning * error;
    }
    const stall = this.stall;
    if (!stall) return;
    const isAtTarget = !this.aimSpeed && Math.abs(error) <= this.tolerance;
    if (isAtTarget && !stall.blockedWay) this.stall = undefined;
    else if (stall.givesUpAfter(SUPERVISE_MS, this.pushedWay)) this.giveUp();
    this.setLimits();
  }

  private setLimits(): void {
    const stall = this.stall;
    const most = this.dutyLimit;
    const isGentle = stall?.allowsGentle(this.supervisedAngle, this.mayRetry);
    const eased = isGentle ? Math.min(law.gentleDuty(this.model), most) : 0;
    this.mostDuty = stall?.bars(1) ? eased : most;
    this.leastDuty = stall?.bars(-1) ? -eased : -most;
    this.highDuty = SHUT;
  }

  /** What blocked it is gone, and was no load. */
  private endStall(): void {
    this.stall = undefined;
    this.forgetLoad();
    this.setLimits();
  }

  /** Makes the gains suit the period that the steps really have. */
  private followPeriod(): void {
    // One block is no new period, so the period at most doubles.
    this.usualSteps = Math.max(this.steps, this.usualSteps / 2);
    this.tune();
    const periodMs = Math.round(SUPERVISE_MS / this.usualSteps);
    if (periodMs <= LATE_MS || this.toldLate) return;
    const message =
      `${PART}its steps come ${periodMs} ms apart, so it is regulated softly. ` +
      "The hub is too busy, or the loop too slow.";
    this.toldLate = !report(this, "late", message, periodMs);
  }

  private tune(): void {
    const periodMs = Math.max(SUPERVISE_MS / this.usualSteps, STEP_MS / 2);
    const dutyPerSpeed = law.dutyPerSpeed(this.model);
    this.bandwidth = this.stiffness * law.bandwidth(periodMs);
    this.carry = dutyPerSpeed * law.inertiaSteps(this.model, periodMs, this.tolerance);
    this.push = dutyPerSpeed + this.carry;
    this.learning = law.LEARNED_SHARE * dutyPerSpeed * this.bandwidth;
  }

  /** Keeps up with a shaft that it does not regulate. */
  private watchShaft(): void {
    const seconds = nowSeconds() - this.lookedAt;
    // Overdue timers fire back to back.
    if (seconds < STEP_MS / 1000) return;
    const angle = this.locate();
    if (isNaN(angle)) return;
    this.smoothSpeed = (angle - this.supervisedAngle) / seconds;
    this.supervisedAngle = angle;
    this.lookedAt += seconds;
    this.failingSince = 0;
  }

  private loseCount(): void {
    this.timesLost = this.sensor.timesLost;
    // Lost edges make it seem slower than it is, so it would speed up and lose more.
    const isBlind = this.regulating && !this.sensor.absolute;
    const isNews = this.regulating || !this.isLost;
    this.isLost = true;
    if (this.move || isBlind) {
      const wasFollowing = !this.pilot;
      this.finish("lost", BRAKE);
      if (wasFollowing) this.blindUntil = nowSeconds() + BLIND_SECONDS;
    }
    if (isNews) report(this, "lost", PART + "its feedback may have lost count. See resetAngle.");
  }

  private setRegulating(regulating: boolean): void {
    this.regulating = regulating;
    this.isReady = false;
    this.steps = 0;
    this.pushedWay = 0;
    this.wiring = undefined;
    this.lookedAt = nowSeconds();
    this.endStall();
    stopTimer(this.supervisor);
    this.supervisor = setInterval(
      () => this.supervise(),
      this.countsTurns && !regulating ? COUNT_TURNS_MS : SUPERVISE_MS,
    );
  }

  private forgetLoad(): void {
    this.forwardDuty = this.model.deadDuty;
    this.reverseDuty = -this.model.deadDuty;
  }

  private setHalted(halted: boolean): void {
    if (halted) this.stop();
    this.halted = halted;
  }

  /** Ends all regulation, and leaves the driver as it is. */
  private release(outcome: MoveOutcome): void {
    this.endPilot(outcome);
    if (this.countsTurns) this.sensor.drivenSpeed = 0;
    if (!this.regulating) return;
    this.supervisedAngle = this.aim - this.lastError;
    this.setRegulating(false);
  }

  /** Has its own loop follow `plan`, or without one hold the target. */
  private setPlan(plan: PlannedMove | undefined): void {
    if (this.halted) return;
    this.plan = plan;
    this.liftDutyLimit();
    this.piloted = true;
    this.blindUntil = 0;
    if (this.pilot) return;
    this.pilotedAt = nowSeconds();
    this.pilot = setInterval(() => this.fly(), STEP_MS);
  }

  private endPilot(outcome: MoveOutcome): void {
    if (!this.pilot) return;
    endMove(this, outcome);
    this.pilot = stopTimer(this.pilot);
    this.piloted = false;
    this.plan = undefined;
    this.springGain = undefined;
    this.liftDutyLimit();
  }

  private liftDutyLimit(): void {
    if (this.dutyLimit === 100) return;
    this.dutyLimit = 100;
    this.setLimits();
  }

  /** One step of its own loop. */
  private fly(): void {
    const time = nowSeconds();
    const seconds = time - this.pilotedAt!;
    // Overdue timers fire back to back.
    if (seconds < STEP_MS / 2000) return;
    this.pilotedAt = time;
    this.piloted = false;
    try {
      if (this.plan) this.plan.lead(seconds);
      else this.follow(this.aim, 0, this.springGain);
    } catch (error) {
      this.fail(error);
    }
    this.piloted = this.pilot !== 0;
  }

  /** Stops, and rejects the move with `error`. With no move to reject, it throws. @rare */
  private fail(error: unknown): void {
    const hadMove = failMove(this, error);
    this.stop();
    if (!hadMove) throw error;
  }

  private cap(speed: number): number {
    return law.limited(speed, this.model.maxSpeed);
  }

  private moveTo(speed: number, target: number, options: MoveOptions): Promise<MoveOutcome> {
    const ending = endingOf(PART, options, BRAKE);
    speed = this.cap(checkPositive(PART + "the speed", speed < 0 ? -speed : speed));
    this.planMove(AT_TARGET, true).planTo(target, speed, this.startRamp, this.brakeRamp);
    return this.begin(ending);
  }

  /** Starts a trajectory where the last one has got to, so that nothing jumps. */
  private planMove(goal: number, isAfresh: boolean): Trajectory {
    // A motor that is far behind does not have the planned speed, and needs no room to lose it.
    const isBehind = Math.abs(this.lastError) > this.tolerance + MAX_LEAD_DEG / 2;
    const startsOver = isAfresh && (this.letGo() || isBehind);
    const path = startsOver ? undefined : this.plan?.path;
    const plan = path
      ? new PlannedMove(this, goal, path.wantedAngle, path.wantedSpeed)
      : new PlannedMove(this, goal, this.angle(), this.smoothSpeed);
    if (!this.move && this.sensor.timesLost !== this.timesLost) this.loseCount();
    endMove(this, "replaced");
    this.springGain = undefined;
    this.setPlan(plan);
    return plan.path;
  }

  /** Gives a motor that is stuck a new start, and returns whether it was. */
  private letGo(): boolean {
    if (!this.stall) return false;
    this.endStall();
    return true;
  }

  private begin(ending: Stop): Promise<MoveOutcome> {
    return this.halted ? refusedMove() : beginMove(this, ending);
  }
}
