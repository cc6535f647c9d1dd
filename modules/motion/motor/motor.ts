import type { Listen } from "../../board/events.ts";
import { guard, unguard, type Halt } from "../../board/safety.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { cancel, onCancel } from "../../helpers/cancel.ts";
import { checkFinite, checkNumber, checkPositive } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import type { Feedback, MotorDriver } from "../hardware.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { beginMove, BRAKE, COAST, endingOf, endMove, failMove, HOLD } from "../move.ts";
import { MAX_LEAD_DEG, refusedMove, SHORTEST_SECONDS, STEP_MS } from "../move.ts";
import type { Move, MoveOptions, Stop } from "../move.ts";
import { limited } from "./control-law.ts";
import { isStalled, letGo, limitDuty } from "./duty-limits.ts";
import { timeConstantOf } from "./motor-models.ts";
import type { MotorEvents, MotorOptions, StallOptions, TrackOptions } from "./motor-options.ts";
import { AT_STALL, AT_TARGET, AT_TIME, PlannedMove, type PlannedMotor } from "./planned-move.ts";
import type { RegulatorOwner } from "./regulator-roles.ts";
import { Regulator } from "./regulator.ts";
import { bestAngle, nameAngle, shiftAngle } from "./shaft-angle.ts";
import { STALLED_MS } from "./stall.ts";
import type { Trajectory } from "./trajectory.ts";

const PART = "Motor: ";

/** A DC motor with feedback, regulated in position and speed. Each command replaces the last. */
export class Motor implements RegulatedMotor, PlannedMotor, RegulatorOwner {
  /** Adds a listener. */
  declare readonly on: Listen<MotorEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<MotorEvents>;

  private readonly regulator: Regulator;
  /** @internal In deg/s. */
  readonly topSpeed: number;
  private readonly halt: Halt;
  /** The timer of its own loop, which follows `plan`, or without one holds the target. */
  private pilot = 0;
  private pilotedAt?: number;
  private plan?: PlannedMove = undefined;
  private springGain?: number = undefined;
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
    const polarity = options.direction ?? 1;
    this.stallMs = options.stallMs ?? 1000;
    const isModel = model.deadDuty >= 0 && model.deadDuty < 90 && timeConstantOf(model) > 0;
    if (!(isModel && Math.abs(polarity) === 1 && this.stallMs >= STALLED_MS)) {
      throw robotError(
        "argument",
        PART +
          "needs deadDuty 0 to 90, timeConstantMs above 0, direction 1 or -1, stallMs from 200.",
      );
    }
    this.topSpeed = checkPositive(PART + "maxSpeed", model.maxSpeed);
    this.startRamp = checkPositive(PART + "acceleration", options.acceleration ?? 2000);
    this.brakeRamp = checkPositive(PART + "deceleration", options.deceleration ?? this.startRamp);
    const stiffness = checkPositive(PART + "stiffness", options.stiffness ?? 1);
    const battery = options.battery;
    if (battery && !(!!battery.volts && model.volts! > 0)) {
      const message = "battery needs a Battery, and a model with the volts at which it holds.";
      throw robotError("argument", PART + message);
    }
    this.regulator = new Regulator(this, driver, sensor, model, polarity, stiffness, battery);
    this.tolerance = this.regulator.nearDegrees;
    if (sensor.bounded) this.bounded = true;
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
    return this.regulator.readAngle();
  }

  /** Where it should be now, in degrees, or where it last had to be. */
  target(): number {
    this.regulator.standIn?.reportSteps();
    return this.regulator.aim;
  }

  /** In deg/s, over the last 0.16 s. */
  speed(): number {
    return this.regulator.smoothSpeed;
  }

  /** Whether it has been pushing as hard as it may for 200 ms without moving. */
  stalled(): boolean {
    return isStalled(this.regulator);
  }

  /**
   * Calls the present position `angle`, in degrees. With none, it drops the whole turns, and absolute
   * feedback also gets its own zero back.
   */
  resetAngle(angle?: number): void {
    const change = nameAngle(this.regulator, angle);
    this.plan?.path.shiftBy(change);
  }

  /** @internal */
  shiftAngle(degrees: number): void {
    shiftAngle(this.regulator, degrees);
    this.plan?.path.shiftBy(degrees);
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
    const angle = bestAngle(this.regulator);
    if (letGo(this.regulator) || this.plan || !this.pilot) this.regulator.aim = angle;
    this.springGain = undefined;
    this.finish("stopped", HOLD);
  }

  /** Drives at a duty in percent, from -100 to 100, without regulation. */
  dc(duty: number): void {
    checkNumber(PART + "the duty", duty);
    this.release("replaced");
    if (!this.regulator.isHalted) this.regulator.drive(limited(duty, 100));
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
    this.regulator.mayRetry = true;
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
    const here = bestAngle(this.regulator);
    const from = Math.abs(this.regulator.aim - here) > this.tolerance ? here : this.regulator.aim;
    return this.moveTo(speed, from + change, options);
  }

  /**
   * Turns to `target` degrees at up to `speed` deg/s, whose sign does not matter. If the feedback has
   * lost count since the last `resetAngle`, it ends as `"lost"` in place of `"done"`.
   */
  runTarget(speed: number, target: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const move = this.moveTo(speed, checkFinite(PART + "the target", target), options);
    if (!this.regulator.isLost) return move;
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
    limitDuty(this.regulator, limit);
    const move = this.begin(COAST);
    const angle = move.then((outcome) => {
      if (outcome === "done") throw robotError("timeout", `${PART}nothing stopped it in ${ms} ms.`);
      return outcome === "stalled" ? this.regulator.aim - this.regulator.lastError : undefined;
    });
    return onCancel(angle, () => cancel(move));
  }

  /** Goes to `target` degrees as fast as it can, and stays there. Call it as often as you like. */
  trackTarget(target: number, options: TrackOptions = {}): void {
    if (options.gain !== undefined) checkPositive(PART + "the gain", options.gain);
    checkFinite(PART + "the target", target);
    this.finish("replaced", HOLD);
    if (this.regulator.isHalted) return;
    const isNew = target !== this.regulator.aim || !this.regulator.isReady;
    this.regulator.aim = target;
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
    return this.regulator.step(angle, speed, gain);
  }

  /** Stops for good, and closes the driver and the feedback. */
  close(): void {
    unguard(this.halt);
    this.setHalted(true);
    this.regulator.endSupervision();
    this.driver.close?.();
    this.sensor.close?.();
  }

  /** @internal */
  quickRegulator(): Regulator | undefined {
    const isDirect = !!this.sensor.readCount && !!this.driver.directOutput?.limitsLevels;
    // A subclass's own `follow` must see every step.
    return isDirect && this.follow === Motor.prototype.follow ? this.regulator : undefined;
  }

  /** @internal */
  bestAngle(): number {
    return bestAngle(this.regulator);
  }

  /** @internal */
  holdsAt(target: number): boolean {
    return !!this.pilot && !this.plan && this.regulator.aim === target;
  }

  /** @internal */
  losesOnlyTurns(): boolean {
    return !!this.sensor.absolute;
  }

  /** @internal */
  countLosses(): number | undefined {
    return this.sensor.timesLost;
  }

  /** @internal */
  heedLostCount(isBlind: boolean): void {
    if (this.move || isBlind) this.finish("lost", BRAKE);
  }

  /** @internal */
  holdLastTarget(): void {
    if (!this.pilot) this.setPlan(undefined);
  }

  /** @internal */
  finish(outcome: MoveOutcome, ending: Stop): void {
    if (outcome === "done" && this.regulator.checkCount()) return;
    if (ending === HOLD) {
      endMove(this, outcome);
      this.setPlan(undefined);
      return;
    }
    this.release(outcome);
    if (ending === BRAKE && !this.regulator.isHalted) this.driver.brake();
    else this.driver.stop();
  }

  /** @internal */
  giveUp(): void {
    const message =
      `${PART}no movement for ${this.stallMs} ms under power, so it has been stopped. ` +
      "Check what blocks it, the supply, and the feedback's wiring.";
    report(this, "stall", message);
    if (!this.move) return;
    if (this.move.ending !== HOLD) return this.finish("stalled", COAST);
    // A claw that has closed must not let go.
    letGo(this.regulator);
    this.regulator.acceptAngle();
    this.finish("stalled", HOLD);
  }

  private setHalted(halted: boolean): void {
    if (halted) this.stop();
    this.regulator.isHalted = halted;
  }

  private release(outcome: MoveOutcome): void {
    this.endOwnLoop(outcome);
    this.regulator.release();
  }

  /** Has its own loop follow `plan`, or without one hold the target. */
  private setPlan(plan: PlannedMove | undefined): void {
    if (this.regulator.isHalted) return;
    this.plan = plan;
    limitDuty(this.regulator, 100);
    this.regulator.takeBack();
    this.regulator.reserve();
    this.regulator.blindUntil = 0;
    if (this.pilot) return;
    this.pilotedAt = nowSeconds();
    this.pilot = setInterval(() => this.fly(), STEP_MS);
  }

  /** @internal */
  endOwnLoop(outcome: MoveOutcome): void {
    if (!this.pilot) return;
    endMove(this, outcome);
    this.pilot = stopTimer(this.pilot);
    this.regulator.unreserve();
    this.plan = undefined;
    this.springGain = undefined;
    limitDuty(this.regulator, 100);
  }

  /** One step of its own loop. */
  private fly(): void {
    const time = nowSeconds();
    const seconds = time - this.pilotedAt!;
    if (seconds < SHORTEST_SECONDS) return;
    this.pilotedAt = time;
    if (!this.plan && !this.springGain && this.regulator.staysAt(this.regulator.aim)) return;
    this.regulator.unreserve();
    try {
      if (this.plan) this.plan.lead(seconds);
      else this.regulator.step(this.regulator.aim, 0, this.springGain);
    } catch (error) {
      this.fail(error);
    }
    if (this.pilot) this.regulator.reserve();
  }

  /** @internal */
  fail(error: unknown): void {
    const hadMove = failMove(this, error);
    this.stop();
    if (!hadMove) throw error;
  }

  private cap(speed: number): number {
    return limited(speed, this.topSpeed);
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
    const isBehind = Math.abs(this.regulator.lastError) > this.tolerance + MAX_LEAD_DEG / 2;
    const startsOver = isAfresh && (letGo(this.regulator) || isBehind);
    const path = startsOver ? undefined : this.plan?.path;
    const plan = path
      ? new PlannedMove(this, this.regulator, goal, path.wantedAngle, path.wantedSpeed)
      : new PlannedMove(this, this.regulator, goal, this.bestAngle(), this.regulator.smoothSpeed);
    if (!this.move) this.regulator.checkCount();
    endMove(this, "replaced");
    this.springGain = undefined;
    this.setPlan(plan);
    return plan.path;
  }

  private begin(ending: Stop): Promise<MoveOutcome> {
    return this.regulator.isHalted ? refusedMove() : beginMove(this, ending);
  }
}
