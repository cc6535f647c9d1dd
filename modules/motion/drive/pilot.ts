// The kinds of tick are explained in docs/internals/motor-control.md.
import { nowSeconds } from "../../board/seconds.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { BRAKE, COAST, endMove, failMove, hasArrived, HOLD, LATE_SECONDS } from "../move.ts";
import { REPLAN_SECONDS, SETTLE_SECONDS, SHORTEST_SECONDS, STEP_MS } from "../move.ts";
import type { Move, Mover, Stop } from "../move.ts";
import { Block, type BlockedBase } from "./block.ts";
import { Course, RESTING, STEADY } from "./course.ts";
import { QuickTicks, type QuickBase } from "./quick-ticks.ts";
import { Relay } from "./relay.ts";
import { Strain, type StrainedBase } from "./strain.ts";

/** After this many ticks that are late by this much, the rest of a command has the longer interval. */
const BUSY_TICKS = 3;
/** After this many, quick ticks are softened too. One is forgotten at each review. */
const OVERLOAD_TICKS = 10;
const LATE_BY_SECONDS = 0.035;
const BUSY_MS = 40;
/** A hub that needs longer than this to take up its wheels is slow, in seconds. */
const SLOW_START_SECONDS = 0.045;
/** The interval of such a hub, on which other callbacks often take as long. */
const SLOW_MS = 60;
const BUSY_RELAY_MS = 65;
/** A wheel that stands short of its end for longer than this may be held, in seconds. */
const HELD_SECONDS = 0.3;
/** The ticks in which one wheel gets level with a held one take this many times as long as quick ones. */
const LEVELLING_TICKS = 2.5;
/** A wheel that is this far behind, beyond its tolerance, has to be waited for. In degrees for each 20 ms of a step. */
const STRAIN_DEG = 8;

/** Leads the two wheels of a base along its course, from a timer, and ends its commands. */
export class Pilot implements Mover, QuickBase, StrainedBase, BlockedBase {
  /** @internal */
  readonly course: Course;
  /** @internal */
  tickMs = 0;
  private strain?: Strain = undefined;
  private block?: Block;
  private readonly quick?: QuickTicks = undefined;
  private readonly relay?: Relay = undefined;
  /** How far each wheel was from its end at the last look, and for how long the targets have rested. */
  private leftMiss = Infinity;
  private rightMiss = Infinity;
  private restSeconds = 0;
  /** For how much of that rest a wheel has stood still, away from its end. */
  private heldSeconds = 0;
  /** @internal */
  isDriving = false;
  /** @internal */
  awaitsHold = false;
  /** How often the wheels had lost count when they were taken up. */
  private losses = 0;
  /** @internal How far a gyro has just moved the targets of wheels that are held, in degrees. */
  owedDegrees = 0;
  private ticker = 0;
  private lateTicks = 0;
  private isSlowHub = false;
  /** @internal */
  readonly tolerance: number;
  /** @internal */
  readonly slack: number;
  /** @internal */
  readonly stallSeconds: number;
  /** @internal */
  move?: Move = undefined;

  /** @param owner Emits the events. */
  constructor(
    private readonly owner: object,
    left: RegulatedMotor,
    right: RegulatedMotor,
    private readonly intervalMs: number,
  ) {
    this.tolerance = Math.max(left.tolerance ?? 2, right.tolerance ?? 2);
    this.slack = left.slackDeg ?? 0;
    this.stallSeconds = Math.min(left.stallMs ?? 1000, right.stallMs ?? 1000) / 1000;
    this.course = new Course(left, right);
    if (this.course.left.regulator && this.course.right.regulator)
      this.quick = new QuickTicks(this);
    else if (left.relayed && right.relayed)
      this.relay = new Relay(this, left.relayed(), right.relayed());
  }

  /** @internal Runs the wheels at two speeds in deg/s, until another command. */
  run(leftSpeed: number, rightSpeed: number, acceleration: number): void {
    const left = this.course.left;
    const right = this.course.right;
    if (this.ticker && !this.move && !this.awaitsHold) {
      if (leftSpeed === left.peak && rightSpeed === right.peak) return;
      if (this.quick?.nudge(leftSpeed, rightSpeed, acceleration)) return;
    }
    this.begin(leftSpeed * left.peak + rightSpeed * right.peak <= 0);
    // The plan may be far faster than the wheels. Slowing down from there would take metres.
    if (
      this.strain &&
      (leftSpeed - left.speed) * left.speed < (right.speed - rightSpeed) * right.speed
    ) {
      this.strain.acceptSpeeds();
    }
    this.isDriving = true;
    left.peak = leftSpeed;
    right.peak = rightSpeed;
    this.course.acceleration = acceleration;
    this.course.planToPeaks();
  }

  /** @internal Turns each wheel by so many degrees. The caller then gives it the move. */
  turnBy(leftDegrees: number, rightDegrees: number, speed: number, acceleration: number): void {
    const course = this.course;
    this.begin(true);
    this.isDriving = false;
    course.left.end = course.left.aim + leftDegrees;
    course.right.end = course.right.aim + rightDegrees;
    course.topSpeed = speed;
    course.acceleration = acceleration;
    course.planToEnds();
    this.leftMiss = Infinity;
    this.rightMiss = Infinity;
    this.restSeconds = 0;
    this.heldSeconds = 0;
    // Planning has taken time, in which the wheels were not yet meant to move.
    if (!course.left.speed && !course.right.speed) course.startNow();
  }

  /** @internal Whether it is leading the wheels. */
  hasCommand(): boolean {
    return !!this.ticker;
  }

  /** @internal Whether it has pushed for 200 ms without getting on, or has eased off. */
  isStalled(): boolean {
    return !!this.block && this.block.isStalled();
  }

  /** @internal */
  brake(): void {
    this.finish("stopped", BRAKE);
  }

  /** @internal Ends the command, and coasts or brakes. */
  finish(outcome: MoveOutcome, ending: Stop): void {
    this.endCommand(outcome);
    if (ending === BRAKE) {
      this.course.left.motor.brake();
      this.course.right.motor.brake();
    } else {
      this.course.left.motor.stop();
      this.course.right.motor.stop();
    }
  }

  /** @internal Does what needs doing only now and then. */
  review(): void {
    if (this.course.isStraining) this.endsAsLost();
    else if (this.lateTicks) this.lateTicks--;
    else if (this.quick && this.quick.periodMs > this.tickMs) this.quick.tuneFor(this.tickMs);
  }

  /** @internal */
  setOffAgain(spareDegrees: number): void {
    if (this.endsAsLost()) return;
    const course = this.course;
    course.isStraining = false;
    this.startTicking(spareDegrees);
    if (this.isDriving) course.planToPeaks();
    if (this.move) course.planToEnds();
    this.quick?.begin();
    course.startNow();
  }

  /** Starts the targets again from rest. A wheel that is over `spareDegrees` off its own starts where it is. */
  private takeUpWheels(spareDegrees: number): void {
    this.course.left.takeUp(2 * this.tolerance + spareDegrees);
    this.course.right.takeUp(2 * this.tolerance + spareDegrees);
    this.losses = this.countLosses();
  }

  /** @internal Whole turns matter only to a move. */
  endsAsLost(): boolean {
    const losses = this.countLosses();
    if (losses === this.losses) return false;
    this.losses = losses;
    const left = this.course.left.motor;
    const right = this.course.right.motor;
    if (!this.move && left.losesOnlyTurns?.() && right.losesOnlyTurns?.()) return false;
    this.finish("lost", BRAKE);
    return true;
  }

  /** @internal */
  reportStall(blocked: RegulatedMotor): void {
    const message =
      `DriveBase: no movement for ${1000 * this.stallSeconds} ms under power, so it has been stopped. ` +
      "Check what blocks it, the supply, and the feedback's wiring.";
    report(this.owner, "stall", message);
    // A program may listen for a stall at the wheel's own motor.
    (blocked as unknown as Espruino.Emitter<unknown>).emit("stall", message);
  }

  /** @internal */
  settle(leftMiss: number, rightMiss: number, seconds: number): void {
    const ending = this.move!.ending;
    // A wheel that has been let go must not go on pushing as hard as it has learned to.
    if (this.heldSeconds > HELD_SECONDS) {
      if (Math.abs(leftMiss - this.leftMiss) > this.tolerance) this.course.left.forgetLoad();
      if (Math.abs(rightMiss - this.rightMiss) > this.tolerance) this.course.right.forgetLoad();
    }
    const miss = Math.max(leftMiss, rightMiss) / this.tolerance;
    // Wheels that are held go on to their very targets after the move.
    const isDone =
      (ending === HOLD && miss <= 1) || this.hasCome(leftMiss, rightMiss, miss, seconds);
    const mostSeconds = SETTLE_SECONDS + Math.min(this.heldSeconds, this.stallSeconds);
    if ((!isDone && this.restSeconds <= mostSeconds) || this.endsAsLost()) return;
    // Holding angles that the wheels could not reach would take full power.
    if (!isDone) this.takeUpWheels(0);
    const outcome = isDone ? "done" : "timeout";
    if (ending !== HOLD) this.finish(outcome, ending);
    else if (this.quick?.standsIn) {
      endMove(this, outcome);
      this.awaitsHold = true;
    } else this.hold(outcome);
  }

  /** Ends the command, and has each motor hold its target, unless it has been given a command of its own. */
  private hold(outcome: MoveOutcome): void {
    const left = this.course.left;
    const right = this.course.right;
    const holdsLeft = !this.awaitsHold || !!left.regulator!.standIn;
    const holdsRight = !this.awaitsHold || !!right.regulator!.standIn;
    this.endCommand(outcome);
    if (holdsLeft) left.motor.trackTarget(left.aim);
    if (holdsRight) right.motor.trackTarget(right.aim);
  }

  /** @internal Any tick that is not quick. */
  tick(time: number): void {
    const seconds = time - this.course.tickedAt;
    if (seconds < SHORTEST_SECONDS || !this.ticker) return;
    try {
      if (this.awaitsHold) return this.hold("done");
      if (this.course.slowWheel && this.beginsBlock(time, seconds)) return;
      // Straining ticks take so long that gains for quick ones would set the wheels swinging.
      if (this.quick?.standsIn) this.quick.end(this.course.isStraining ? BUSY_MS : 0);
      if (seconds > this.course.lateGap) this.noteLateTick(seconds);
      // Encoders lose no turns in a gap, so only a long one calls for a look at both first.
      const longestGap = this.quick ? REPLAN_SECONDS : LATE_SECONDS;
      if (this.course.isStraining || seconds > longestGap) this.waitForWheels();
      else this.leadWheels(time, seconds);
    } catch (error) {
      this.fail(error);
    }
  }

  /** A tick in which each wheel's motor makes its own step. */
  private leadWheels(time: number, seconds: number): void {
    const course = this.course;
    const left = course.left;
    const right = course.right;
    course.tickedAt = time;
    if (this.quick && course.phase === STEADY && !left.speed && !right.speed) {
      if (left.regulator!.staysAt(left.aim) && right.regulator!.staysAt(right.aim)) return;
    }
    if (time - course.targetsAt >= course.phaseSeconds) course.advanceTo(time);
    const leftLag = left.follow();
    const rightLag = right.follow();
    course.isStraining = !(leftLag < course.strainDegrees && rightLag < course.strainDegrees);
    if (this.move && course.phase === RESTING) this.settle(leftLag, rightLag, seconds);
    else if (this.quick && !course.isStraining && !course.hasStillWheel()) this.quick.begin();
  }

  /** @internal */
  noteLateTick(seconds: number): void {
    const busyMs = this.relay ? BUSY_RELAY_MS : BUSY_MS;
    this.lateTicks++;
    if (this.lateTicks === BUSY_TICKS && this.tickMs < busyMs) this.tickEvery(busyMs);
    if (this.lateTicks < OVERLOAD_TICKS) return;
    this.lateTicks = OVERLOAD_TICKS / 2;
    this.quick?.tuneFor((this.quick.periodMs + 1000 * seconds) / 2);
  }

  /** Stops, and rejects the move with `error`. With no move to reject, it throws. */
  private fail(error: unknown): void {
    const hadMove = failMove(this, error);
    this.finish("stopped", COAST);
    if (!hadMove) throw error;
  }

  private waitForWheels(): void {
    const course = this.course;
    if (!this.strain) this.strain = new Strain(this);
    // That is a step back if quick ticks have just begun a phase.
    course.advance(course.tickedAt - course.targetsAt);
    // A first such tick has taken a while by now, in which the wheels have gone on.
    const lastTick = course.tickedAt;
    course.startNow();
    this.strain.step(course.tickedAt - lastTick);
  }

  /** Whether the slow wheel is held. A block has its own timer, as the way through other ticks is long. */
  private beginsBlock(time: number, seconds: number): boolean {
    const course = this.course;
    const held = course.slowWheel!;
    if (!course.isHeld(held, time)) return false;
    const other = held === course.left ? course.right : course.left;
    if (this.quick) {
      other.tuneFor(Math.max(LEVELLING_TICKS * this.tickMs, 1000 * seconds));
      this.quick.end();
    }
    course.advance(course.tickedAt - course.targetsAt);
    course.startNow();
    course.isStraining = true;
    if (!this.block) this.block = new Block(this);
    this.block.begin(held, other);
    this.strain = undefined;
    stopTimer(this.ticker);
    this.ticker = setInterval(() => this.tickAtBlock(), this.tickMs);
    return true;
  }

  private tickAtBlock(): void {
    try {
      this.block!.tick();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Whether wheels that are not held have come to rest at their ends. `miss` counts tolerances. */
  private hasCome(leftMiss: number, rightMiss: number, miss: number, seconds: number): boolean {
    const moved = Math.max(
      Math.abs(leftMiss - this.leftMiss),
      Math.abs(rightMiss - this.rightMiss),
    );
    if (miss > 1 && Math.max(leftMiss, rightMiss) === Math.max(this.leftMiss, this.rightMiss)) {
      this.heldSeconds += seconds;
    }
    this.leftMiss = leftMiss;
    this.rightMiss = rightMiss;
    this.restSeconds += seconds;
    return hasArrived(miss, moved / seconds, this.restSeconds);
  }

  /** Ends the last command. One that `isAfresh` does not inherit a block. */
  private begin(isAfresh: boolean): void {
    const course = this.course;
    if (this.move) endMove(this, "replaced");
    course.quickUntil = 0;
    this.awaitsHold = false;
    if (isAfresh && this.ticker) {
      if (this.block?.held) this.finish("stopped", COAST);
      this.strain?.acceptSpeeds();
      this.block = undefined;
      course.slowWheel = undefined;
    }
    if (!this.ticker) this.startTicking(this.owedDegrees);
    course.advanceTo(course.tickedAt);
    if (this.quick && !this.quick.standsIn && !course.isStraining) this.quick.begin();
  }

  private startTicking(spareDegrees: number): void {
    const course = this.course;
    const began = nowSeconds();
    this.takeUpWheels(spareDegrees);
    this.lateTicks = 0;
    if (this.quick) {
      course.left.regulator!.readyAt(course.left.aim);
      course.right.regulator!.readyAt(course.right.aim);
      if (nowSeconds() - began > SLOW_START_SECONDS) this.isSlowHub = true;
    }
    this.tickEvery(this.isSlowHub ? SLOW_MS : this.intervalMs);
    course.startNow();
  }

  private tickEvery(ms: number): void {
    this.course.strainDegrees = this.tolerance + this.slack + (STRAIN_DEG * ms) / STEP_MS;
    this.tickMs = ms;
    this.course.lateGap = ms / 1000 + LATE_BY_SECONDS;
    stopTimer(this.ticker);
    if (this.quick) this.ticker = this.quick.tickEvery(ms);
    else if (this.relay) {
      this.relay.restart();
      this.ticker = setInterval(() => this.tickByRelay(), ms);
    } else this.ticker = setInterval(() => this.tick(nowSeconds()), ms);
  }

  private tickByRelay(): void {
    if (this.course.isStraining || !this.relay!.tick()) this.tick(nowSeconds());
  }

  private countLosses(): number {
    const course = this.course;
    return (course.left.motor.countLosses?.() ?? 0) + (course.right.motor.countLosses?.() ?? 0);
  }

  private endCommand(outcome: MoveOutcome): void {
    endMove(this, outcome);
    if (this.quick?.standsIn) this.quick.end();
    this.awaitsHold = false;
    this.course.advanceTo(this.course.tickedAt);
    this.ticker = stopTimer(this.ticker);
    this.owedDegrees = 0;
    this.strain = undefined;
    this.block = undefined;
    this.course.slowWheel = undefined;
    this.course.isStraining = false;
  }
}
