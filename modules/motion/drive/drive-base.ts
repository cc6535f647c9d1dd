import type { Listen } from "../../board/events.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { checkFinite, checkPositive, checkRange } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { limited } from "../motor/control-law.ts";
import { allowedSeconds, beginMove, BRAKE, COAST, endingOf, endMove, failMove } from "../move.ts";
import {
  FORCED_DEG,
  HOLD,
  LASTING_FAULT_SECONDS,
  LATE_SECONDS,
  refusedMove,
  REPLAN_SECONDS,
  STEP_MS,
} from "../move.ts";
import type { Move, MoveOptions, Mover, Stop } from "../move.ts";
import { DriveMove, planWheel, type WheelTargets } from "./drive-move.ts";
import { EasedWheel } from "./eased-wheel.ts";
import { Odometer, type Pose } from "./odometer.ts";

/** The size of a {@link DriveBase}. */
export interface DriveBaseOptions extends SafetyOptions {
  /** In mm. */
  wheelDiameter: number;
  /** Between the points where the wheels touch the floor, in mm. */
  axleWidth: number;
  /** The time between its steps, in ms. Default 20. On a busy hub it goes up to 40 by itself. */
  intervalMs?: number;
}

/** How briskly a {@link DriveBase} moves. */
export interface DriveSettings {
  /** For `straight`, and the outer wheel in `curve`, in mm/s. Default 300. */
  straightSpeed: number;
  /** For those and `drive`, in mm/s². Default 700. */
  straightAcceleration: number;
  /** For `turn`, in deg/s. Default: 300 mm/s at the wheels. */
  turnRate: number;
  /** For `turn`, in deg/s². Default: 700 mm/s² at the wheels. */
  turnAcceleration: number;
}

/** The events of a {@link DriveBase}, with their arguments. */
export interface DriveBaseEvents {
  /** A wheel has been blocked for its `stallMs`, and both ease off. Without a listener it is printed. */
  stall: [message: string];
}

const PART = "DriveBase: ";
const DEFAULT_SPEED = 300;
const DEFAULT_ACCELERATION = 700;
/** How often the wheels are read for the odometry, in ms. */
const MEASURE_MS = 300;
/** Overdue timers fire back to back. A tick that comes sooner than this is left out. */
const SHORTEST_SECONDS = STEP_MS / 2000;
/** After this many ticks that come this late, the rest of a command has the longer interval. */
const BUSY_TICKS = 3;
const BUSY_SECONDS = 0.055;
const BUSY_MS = 40;
/** For the time by which a tick is later than that, a wheel may stray at this many deg/s. */
const STRAY_SPEED = 250;
/** A wheel that is this far behind, beyond its tolerance, has to be waited for. In degrees for each 20 ms of a step. */
const STRAIN_DEG = 8;
/** The wheels are blocked while the plan gets on at less than this share of its speed. */
const BLOCKED_SHARE = 0.1;
/** The time constant with which one wheel gives way to the other. */
const SMOOTHING_SECONDS = 0.04;
const STALLED_SECONDS = 0.2;
/** A base that has come free is given only this long at the next block, until it has got going. */
const PROBATION_SECONDS = 0.15;

/** Two driven wheels. Positive speeds are forward, and positive angles clockwise. */
export class DriveBase implements Mover, WheelTargets {
  /** Adds a listener. */
  declare readonly on: Listen<DriveBaseEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<DriveBaseEvents>;
  /** When the last tick was, in seconds. */
  private tickedAt = 0;
  /** The time for which the targets below hold, and until which a tick can be quick. */
  private targetsAt = 0;
  private quickUntil = 0;
  /** Whether a wheel is behind or cannot tell, so that each tick has to read both. */
  private isStraining = false;
  /** @internal */
  leftAim: number;
  /** @internal */
  rightAim: number;
  /** @internal */
  leftSpeed = 0;
  /** @internal */
  rightSpeed = 0;
  /** @internal */
  leftRamp = 0;
  /** @internal */
  rightRamp = 0;
  /** @internal */
  phaseSeconds = 0;
  private strainDegrees = 0;
  private plan?: DriveMove = undefined;
  /** Whether the plan has come to rest, and waits for the wheels to do so. */
  private isSettling = false;
  /** The speeds that `drive` has asked for, or a move's two turns. */
  private leftGoal = 0;
  private rightGoal = 0;
  /** How far one wheel holds back for each degree that the other is short: 1 straight, -1 turning. */
  private coupling = 0;
  /** The share of real time at which the targets advance. */
  private share = 1;
  /** Which wheel is waited for, and how far the other stays behind its own target, in degrees. */
  private isLeftSlow = false;
  private heldBack = 0;
  /** How far both wheels together were from their targets when they were last far off, in degrees. */
  private lastStray = 0;
  /** After a longer gap between two ticks it goes on from where the wheels are. 0 while they roll free. */
  private longestGap = REPLAN_SECONDS;
  private blockedSeconds = 0;
  private easedLeft?: EasedWheel = undefined;
  private easedRight?: EasedWheel;
  /** How often the wheels had lost count when they were taken up. */
  private losses = 0;
  private ticker = 0;
  private readonly intervalMs: number;
  private lateTicks = 0;
  private measurer: number;
  private readonly tolerance: number;
  private readonly slack: number;
  private readonly stallSeconds: number;
  private readonly odometer: Odometer;
  /** Wheel degrees for each mm forward, and for each degree of heading. */
  private readonly perMm: number;
  private readonly perDegree: number;
  private straightSpeed = DEFAULT_SPEED;
  private straightAcceleration = DEFAULT_ACCELERATION;
  private turnRate: number;
  private turnAcceleration: number;
  private readonly halt: Halt;
  private halted = false;
  /** @internal */
  move?: Move = undefined;

  /** Both motors must count up when the robot goes forward: give one the other `direction`. */
  constructor(
    private readonly left: RegulatedMotor,
    private readonly right: RegulatedMotor,
    options: DriveBaseOptions,
  ) {
    if (!(
      !!left?.follow &&
      !!left.angle &&
      !!right?.follow &&
      !!right.angle &&
      left !== right &&
      options
    )) {
      throw robotError("argument", PART + "needs two Motors, and { wheelDiameter, axleWidth }.");
    }
    const diameter = checkPositive(PART + "wheelDiameter", options.wheelDiameter);
    this.perMm = 360 / (Math.PI * diameter);
    this.perDegree = checkPositive(PART + "axleWidth", options.axleWidth) / diameter;
    this.turnRate = (DEFAULT_SPEED * this.perMm) / this.perDegree;
    this.turnAcceleration = (DEFAULT_ACCELERATION * this.perMm) / this.perDegree;
    this.tolerance = Math.max(left.tolerance ?? 2, right.tolerance ?? 2);
    this.intervalMs = checkRange(
      PART + "intervalMs",
      options.intervalMs ?? left.stepMs ?? STEP_MS,
      10,
      60,
    );
    this.slack = left.slackDeg ?? 0;
    this.stallSeconds = Math.min(left.stallMs ?? 1000, right.stallMs ?? 1000) / 1000;
    this.leftAim = left.angle();
    this.rightAim = right.angle();
    this.odometer = new Odometer(left, right, this.perMm, this.perDegree);
    this.measurer = setInterval(() => this.measure(), MEASURE_MS);
    this.halt = this.setHalted.bind(this);
    guard(this.halt, options);
  }

  /** Changes the settings that are given, from the next command on, and returns them all. */
  settings(changes: Partial<DriveSettings> = {}): DriveSettings {
    const all = {
      straightSpeed: changes.straightSpeed ?? this.straightSpeed,
      straightAcceleration: changes.straightAcceleration ?? this.straightAcceleration,
      turnRate: changes.turnRate ?? this.turnRate,
      turnAcceleration: changes.turnAcceleration ?? this.turnAcceleration,
    };
    for (const name of Object.keys(changes) as (keyof DriveSettings)[]) {
      if (!Object.keys(all).includes(name)) {
        throw robotError("argument", `${PART}${name} is not a setting.`);
      }
      checkPositive(PART + name, all[name]);
    }
    this.straightSpeed = all.straightSpeed;
    this.straightAcceleration = all.straightAcceleration;
    this.turnRate = all.turnRate;
    this.turnAcceleration = all.turnAcceleration;
    return all;
  }

  /** Drives `distance` mm; backwards if that is negative. */
  straight(distance: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    return this.travel(checkFinite(PART + "the distance", distance), 0, false, options);
  }

  /** Turns on the spot by `angle` degrees. */
  turn(angle: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    return this.travel(0, checkFinite(PART + "the angle", angle), true, options);
  }

  /**
   * Drives along a circle of `radius` mm, to the right for a positive `angle` in degrees. A negative
   * radius backs along the same circle, which turns the robot the other way.
   */
  curve(radius: number, angle: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    checkFinite(PART + "the radius", radius);
    const mm = (radius * Math.abs(checkFinite(PART + "the angle", angle)) * Math.PI) / 180;
    return this.travel(mm, radius < 0 ? -angle : angle, false, options);
  }

  /** Drives at `speed` mm/s while turning at `turnRate` deg/s, until another command. */
  drive(speed: number, turnRate: number): void {
    const forward = checkFinite(PART + "the speed", speed) * this.perMm;
    const turning = checkFinite(PART + "the turn rate", turnRate) * this.perDegree;
    const left = forward + turning;
    const right = forward - turning;
    const isSame = left === this.leftGoal && right === this.rightGoal;
    if (this.halted || (isSame && this.ticker && !this.plan)) return;
    this.begin(left, right, left * this.leftGoal + right * this.rightGoal <= 0);
    this.rampToGoals();
    this.allowQuickTicks();
  }

  /** Whether it is blocked: it has pushed for 200 ms without getting on, or has eased off. */
  stalled(): boolean {
    return (
      !!this.easedLeft || (this.share < BLOCKED_SHARE && this.blockedSeconds > STALLED_SECONDS)
    );
  }

  /** Cuts the power, and lets the robot roll. */
  stop(): void {
    this.finish("stopped", COAST);
  }

  /** Shorts both motors, so that the robot stops quickly. */
  brake(): void {
    this.finish("stopped", BRAKE);
  }

  /** How far it has driven, in mm. Driving backwards subtracts. */
  distance(): number {
    this.odometer.measure();
    return this.odometer.driven;
  }

  /** Where it is, by its wheels. */
  pose(): Pose {
    this.odometer.measure();
    return this.odometer.where();
  }

  /** Sets the distance to 0, and the pose to `pose` or to all 0. */
  reset(pose: Partial<Pose> = {}): void {
    this.odometer.measure();
    this.odometer.restart(pose);
  }

  /** Stops for good. The motors stay open. */
  close(): void {
    unguard(this.halt);
    this.setHalted(true);
    this.measurer = stopTimer(this.measurer);
  }

  private travel(
    mm: number,
    degrees: number,
    isOnSpot: boolean,
    options: MoveOptions,
  ): Promise<MoveOutcome> {
    const ending = endingOf(PART, options, HOLD);
    if (this.halted) return refusedMove();
    const left = mm * this.perMm + degrees * this.perDegree;
    const right = mm * this.perMm - degrees * this.perDegree;
    const longer = Math.max(Math.abs(left), Math.abs(right));
    const speed = isOnSpot ? this.turnRate * this.perDegree : this.straightSpeed * this.perMm;
    const acceleration = isOnSpot
      ? this.turnAcceleration * this.perDegree
      : this.straightAcceleration * this.perMm;
    this.odometer.tryToMeasure();
    this.begin(left, right, true);
    this.plan = new DriveMove(this);
    planWheel(this.plan.leftPath, left, longer, speed, acceleration);
    planWheel(this.plan.rightPath, right, longer, speed, acceleration);
    this.isSettling = this.plan.nextPhase();
    // Planning has taken time, in which the wheels were not yet meant to move.
    this.tickedAt = nowSeconds();
    this.targetsAt = this.tickedAt;
    this.allowQuickTicks();
    return beginMove(this, ending);
  }

  /** Ends the last command. One that `isAfresh` does not inherit a block. */
  private begin(leftGoal: number, rightGoal: number, isAfresh: boolean): void {
    endMove(this, "replaced");
    this.catchUp();
    if (isAfresh && (this.easedLeft || this.share < BLOCKED_SHARE)) this.stop();
    const change =
      (leftGoal - this.leftSpeed) * this.leftSpeed +
      (rightGoal - this.rightSpeed) * this.rightSpeed;
    if (isAfresh || change < 0) {
      // The plan may be far faster than the wheels. Slowing down from there would take metres.
      this.leftSpeed *= this.share;
      this.rightSpeed *= this.share;
      this.share = 1;
    }
    this.plan = undefined;
    this.isSettling = false;
    this.leftGoal = leftGoal;
    this.rightGoal = rightGoal;
    const product = leftGoal * rightGoal;
    this.coupling = product && product / Math.max(leftGoal * leftGoal, rightGoal * rightGoal);
    if (this.ticker) return;
    this.takeUpWheels();
    this.tickedAt = nowSeconds();
    this.targetsAt = this.tickedAt;
    this.lateTicks = 0;
    this.tickEvery(this.intervalMs);
  }

  private tickEvery(ms: number): void {
    this.strainDegrees = this.tolerance + this.slack + (STRAIN_DEG * ms) / STEP_MS;
    stopTimer(this.ticker);
    this.ticker = setInterval(() => this.tick(), ms);
  }

  /** Starts from the last targets if the wheels are still there, so that errors do not add up. */
  private takeUpWheels(): void {
    const left = this.left.bestAngle?.() ?? this.left.angle();
    const right = this.right.bestAngle?.() ?? this.right.angle();
    if (Math.abs(this.leftAim - left) > 2 * this.tolerance) this.leftAim = left;
    if (Math.abs(this.rightAim - right) > 2 * this.tolerance) this.rightAim = right;
    this.leftSpeed = 0;
    this.rightSpeed = 0;
    this.share = 1;
    this.losses = this.countLosses();
  }

  /** Both wheels reach their speeds together, so the path has its curve from the start. */
  private rampToGoals(): void {
    const left = this.leftGoal - this.leftSpeed;
    const right = this.rightGoal - this.rightSpeed;
    const seconds =
      Math.max(Math.abs(left), Math.abs(right)) / this.straightAcceleration / this.perMm;
    this.leftRamp = seconds && left / seconds;
    this.rightRamp = seconds && right / seconds;
    this.phaseSeconds = seconds;
  }

  private countLosses(): number {
    return (this.left.countLosses?.() ?? 0) + (this.right.countLosses?.() ?? 0);
  }

  /** Ends the command after a lost count, and returns whether. Whole turns matter only to a move. */
  private endsAsLost(): boolean {
    this.losses = this.countLosses();
    if (!this.move && this.left.losesOnlyTurns?.() && this.right.losesOnlyTurns?.()) return false;
    this.finish("lost", BRAKE);
    return true;
  }

  /** Most ticks only work out the steady ramps, and leave the targets as they were at `targetsAt`. */
  private tick(): void {
    const time = nowSeconds();
    const gap = time - this.tickedAt;
    if (time > this.quickUntil || gap < SHORTEST_SECONDS || gap > LATE_SECONDS) {
      return this.tickWithCare(gap);
    }
    this.tickedAt = time;
    const since = time - this.targetsAt;
    const leftSpeed = this.leftSpeed + this.leftRamp * since;
    const rightSpeed = this.rightSpeed + this.rightRamp * since;
    try {
      const leftAim = this.leftAim + ((this.leftSpeed + leftSpeed) * since) / 2;
      const leftLag = this.left.follow(leftAim, leftSpeed) as number;
      const rightAim = this.rightAim + ((this.rightSpeed + rightSpeed) * since) / 2;
      const rightLag = this.right.follow(rightAim, rightSpeed) as number;
      if (!(leftLag < this.strainDegrees && rightLag < this.strainDegrees)) this.beginStrain();
    } catch (error) {
      this.fail(error);
    }
  }

  private beginStrain(): void {
    this.isStraining = true;
    this.quickUntil = 0;
  }

  private tickWithCare(seconds: number): void {
    if (seconds < SHORTEST_SECONDS) return;
    if (seconds > BUSY_SECONDS && this.intervalMs < BUSY_MS) {
      this.lateTicks++;
      if (this.lateTicks === BUSY_TICKS) this.tickEvery(BUSY_MS);
    }
    this.catchUp();
    this.tickedAt += seconds;
    this.targetsAt = this.tickedAt;
    try {
      if (this.isStraining || seconds > LATE_SECONDS) this.strain(seconds);
      else {
        this.advance(seconds);
        const leftLag = this.left.follow(this.leftAim, this.leftSpeed) as number;
        const rightLag = this.right.follow(this.rightAim, this.rightSpeed) as number;
        this.isStraining = !(leftLag < this.strainDegrees && rightLag < this.strainDegrees);
        if (this.isSettling) this.settle(leftLag, rightLag, seconds);
      }
    } catch (error) {
      this.fail(error);
    }
    this.allowQuickTicks();
  }

  /** Brings the targets up to the last tick. */
  private catchUp(): void {
    if (this.tickedAt > this.targetsAt) this.advance(this.tickedAt - this.targetsAt);
    this.targetsAt = this.tickedAt;
  }

  private allowQuickTicks(): void {
    this.quickUntil = this.isStraining || this.isSettling ? 0 : this.targetsAt + this.phaseSeconds;
  }

  /** Stops, and rejects the move with `error`. With no move to reject, it throws. */
  private fail(error: unknown): void {
    const hadMove = failMove(this, error);
    this.stop();
    if (!hadMove) throw error;
  }

  /** Moves the targets on by `seconds`. */
  private advance(seconds: number): void {
    if (this.leftRamp || this.rightRamp) {
      const rampSeconds = Math.min(seconds, this.phaseSeconds);
      const leftChange = this.leftRamp * rampSeconds;
      const rightChange = this.rightRamp * rampSeconds;
      this.leftSpeed += leftChange;
      this.rightSpeed += rightChange;
      this.leftAim -= (leftChange * rampSeconds) / 2;
      this.rightAim -= (rightChange * rampSeconds) / 2;
    }
    this.leftAim += this.leftSpeed * seconds;
    this.rightAim += this.rightSpeed * seconds;
    this.phaseSeconds -= seconds;
    if (this.phaseSeconds < 0) this.endPhase();
  }

  private endPhase(): void {
    if (!this.plan) {
      this.leftSpeed = this.leftGoal;
      this.rightSpeed = this.rightGoal;
      this.leftRamp = 0;
      this.rightRamp = 0;
      this.phaseSeconds = Infinity;
    } else if (!this.isSettling) this.isSettling = this.plan.nextPhase();
  }

  /** A tick in which the targets wait for the wheel that is behind, and the other wheel does too. */
  private strain(seconds: number): void {
    let leftLag: number;
    let rightLag: number;
    try {
      if (this.easedLeft) return this.retry(seconds);
      leftLag = this.leftAim - this.left.angle();
      rightLag = this.rightAim - this.right.angle();
    } catch (failure) {
      return this.waitForFeedback(failure, seconds);
    }
    if (seconds > this.longestGap && !this.slack) return this.takeUpAfterGap(leftLag, rightLag);
    // With late ticks a wheel strays further by itself, and waiting for that would set both swinging.
    const slack = this.slack + STRAY_SPEED * Math.max(seconds - BUSY_MS / 1000, 0);
    const leftAllows = allowedSeconds(seconds, this.leftSpeed, leftLag, slack);
    const allowed = allowedSeconds(leftAllows, this.rightSpeed, rightLag, slack);
    const weight = seconds / (seconds + SMOOTHING_SECONDS);
    this.share += weight * (allowed / seconds - this.share);
    if (!allowed && this.share < BLOCKED_SHARE) this.share = 0;
    this.isStraining = true;
    if (allowed < BLOCKED_SHARE * seconds || seconds > LATE_SECONDS) {
      if (this.countLosses() !== this.losses && this.endsAsLost()) return;
      if (allowed < BLOCKED_SHARE * seconds) this.blockedSeconds += Math.min(seconds, LATE_SECONDS);
      if (this.blockedSeconds > this.stallSeconds) {
        return this.easeOff(leftAllows > allowed ? this.right : this.left);
      }
    }
    leftLag += this.leftSpeed * allowed;
    rightLag += this.rightSpeed * allowed;
    this.advance(allowed);

    // The wheel that waits is nearly as far behind as the other, so the roles must not swap lightly.
    const difference = Math.abs(leftLag) - Math.abs(rightLag);
    if (Math.abs(difference) > this.strainDegrees / 2 || !this.heldBack) {
      if (this.isLeftSlow !== difference > 0) this.heldBack = 0;
      this.isLeftSlow = difference > 0;
    }
    const worstLag = this.isLeftSlow ? leftLag : rightLag;
    const isBehind = worstLag * (this.isLeftSlow ? this.leftSpeed : this.rightSpeed) > 0;
    const excess = isBehind ? worstLag - limited(worstLag, this.tolerance + slack) : 0;
    this.heldBack += weight * (this.coupling * excess - this.heldBack);
    const leftAim = this.isLeftSlow ? this.leftAim : this.leftAim - this.heldBack;
    const rightAim = this.isLeftSlow ? this.rightAim - this.heldBack : this.rightAim;
    const leftSays = this.steer(this.left, leftAim, this.leftSpeed * this.share);
    const rightSays = this.steer(this.right, rightAim, this.rightSpeed * this.share);
    if (leftSays + rightSays > 2 * FORCED_DEG) this.heedForce(leftLag, rightLag);
    else if (
      Math.abs(worstLag) < this.strainDegrees / 2 + slack - this.slack &&
      leftSays + rightSays >= 0
    ) {
      this.isStraining = false;
      this.heldBack = 0;
      this.share = 1;
    }
    if (this.isSettling) this.settle(Math.abs(leftLag), Math.abs(rightLag), seconds);
  }

  /** Wheels that are far from their targets go on from where they are, once they are let go. */
  private heedForce(leftLag: number, rightLag: number): void {
    const stray = Math.abs(leftLag) + Math.abs(rightLag);
    const isLetGo = stray < this.lastStray && !this.slack && !this.isSettling;
    this.lastStray = isLetGo ? 0 : stray;
    if (isLetGo) this.takeUpAfterGap(leftLag, rightLag);
  }

  /** The wheels have been forced, or have run on unsteered. They must not race to where the plan is. */
  private takeUpAfterGap(leftLag: number, rightLag: number): void {
    if (this.countLosses() !== this.losses && this.endsAsLost()) return;
    this.longestGap = REPLAN_SECONDS;
    this.leftAim -= leftLag;
    this.rightAim -= rightLag;
    if (this.plan) this.isSettling = this.plan.planAgain();
    this.steer(this.left, this.leftAim, this.leftSpeed * this.share);
    this.steer(this.right, this.rightAim, this.rightSpeed * this.share);
  }

  /** A careful tick takes so long that a target has moved on by the time that its wheel is reached. */
  private steer(wheel: RegulatedMotor, aim: number, speed: number): number {
    return wheel.follow(aim + speed * (nowSeconds() - this.tickedAt), speed) as number;
  }

  /** Neither wheel is driven while the feedback of one fails. Its motor reports a lasting fault. */
  private waitForFeedback(failure: unknown, seconds: number): void {
    this.left.stop();
    this.right.stop();
    this.isStraining = true;
    if (!this.move) {
      this.longestGap = 0;
      return;
    }
    this.blockedSeconds += seconds;
    if (this.blockedSeconds > LASTING_FAULT_SECONDS) throw failure;
  }

  private settle(leftMiss: number, rightMiss: number, seconds: number): void {
    const ending = this.move!.ending;
    const outcome = this.plan!.outcomeFor(
      leftMiss,
      rightMiss,
      this.tolerance,
      seconds,
      ending === HOLD,
    );
    if (!outcome) return;
    if (this.countLosses() !== this.losses && this.endsAsLost()) return;
    // Holding angles that the wheels could not reach would take full power.
    if (outcome !== "done") this.takeUpWheels();
    if (ending !== HOLD) return this.finish(outcome, ending);
    this.endCommand(outcome);
    this.left.trackTarget(this.leftAim);
    this.right.trackTarget(this.rightAim);
  }

  private easeOff(blocked: RegulatedMotor): void {
    const message =
      `${PART}no movement for ${1000 * this.stallSeconds} ms under power, so it has been stopped. ` +
      "Check for a jam, the supply, and the feedback's wiring.";
    report(this, "stall", message);
    // A program may listen for a stall at the wheel's own motor.
    (blocked as unknown as Espruino.Emitter<unknown>).emit("stall", message);
    if (this.move) return this.finish("stalled", COAST);
    this.easedLeft = new EasedWheel(this.left, 2 * this.tolerance);
    this.easedRight = new EasedWheel(this.right, 2 * this.tolerance);
    this.isStraining = true;
    this.retry(0);
  }

  private retry(seconds: number): void {
    const isLeftFree = this.easedLeft!.retry(this.leftGoal, seconds);
    const isRightFree = this.easedRight!.retry(this.rightGoal, seconds);
    if (!isLeftFree || !isRightFree) return;
    this.easedLeft = undefined;
    this.easedRight = undefined;
    this.blockedSeconds = Math.min(this.blockedSeconds, this.stallSeconds - PROBATION_SECONDS);
    this.takeUpWheels();
    this.rampToGoals();
  }

  private measure(): void {
    if (this.ticker && this.isStraining && this.countLosses() !== this.losses) this.endsAsLost();
    if (this.lateTicks && this.lateTicks < BUSY_TICKS && !this.isStraining) this.lateTicks--;
    // Blocks that are far apart do not add up to a stall.
    if (this.blockedSeconds && this.share > 1 / 2) {
      this.blockedSeconds = Math.max(this.blockedSeconds - MEASURE_MS / 1000, 0);
    }
    this.odometer.tryToMeasure();
  }

  private finish(outcome: MoveOutcome, ending: Stop): void {
    this.endCommand(outcome);
    if (ending === BRAKE) {
      this.left.brake();
      this.right.brake();
    } else {
      this.left.stop();
      this.right.stop();
    }
  }

  private endCommand(outcome: MoveOutcome): void {
    endMove(this, outcome);
    this.catchUp();
    this.ticker = stopTimer(this.ticker);
    this.plan = undefined;
    this.easedLeft = undefined;
    this.easedRight = undefined;
    this.isStraining = false;
    this.heldBack = 0;
    this.blockedSeconds = 0;
    this.longestGap = REPLAN_SECONDS;
    this.lastStray = 0;
    this.share = 1;
  }

  private setHalted(halted: boolean): void {
    if (halted) this.stop();
    this.halted = halted;
  }
}
