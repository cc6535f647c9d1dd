import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { now } from "../../board/time.ts";
import { finite, positive } from "../checks.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { beginMove, BRAKE, COAST, endingOf, endMove, HOLD } from "../move.ts";
import { SETTLE_SECONDS, STEP_MS } from "../move.ts";
import type { Move, MoveOptions, Mover, Stop } from "../move.ts";
import { Odometer, type Pose } from "./odometer.ts";
import { Wheel } from "./wheel.ts";

/** The size of a {@link DriveBase}. */
export interface DriveBaseOptions extends SafetyOptions {
  /** In mm. */
  wheelDiameter: number;
  /** Between the points where the wheels touch the floor, in mm. */
  axleWidth: number;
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

const PART = "DriveBase: ";
const DEFAULT_SPEED = 300;
const DEFAULT_ACCELERATION = 700;
/** Between commands the wheels are read this often, for the odometry. */
const WATCH_MS = 100;
/** Longer than a `Motor` takes to give up, so that its message comes first. */
const STALL_SECONDS = 1.6;

/** Two driven wheels. Positive speeds are forward, and positive angles clockwise. */
export class DriveBase implements Mover {
  /** @internal */
  move?: Move;
  private readonly left: Wheel;
  private readonly right: Wheel;
  private readonly odometer: Odometer;
  /** Wheel degrees for each mm forward, and for each degree of heading. */
  private readonly perMm: number;
  private readonly perDegree: number;
  private limits: DriveSettings;
  private readonly halt: Halt;
  private halted?: boolean;
  private active = false;
  private timer = 0;
  private when = now();
  /** The share of real time at which both trajectories advance. */
  private share = 1;
  /** How much one wheel holds back for each degree that the other is short: 1 straight, -1 turning. */
  private coupling = 0;
  private blocked = 0;

  /** Both motors must count up when the robot goes forward: give one the other `direction`. */
  constructor(left: RegulatedMotor, right: RegulatedMotor, options: DriveBaseOptions) {
    if (!(
      left &&
      right &&
      !!left.trackTarget &&
      !!right.trackTarget &&
      left !== right &&
      options
    )) {
      throw new Error(PART + "needs two Motors, and { wheelDiameter, axleWidth }.");
    }
    const diameter = positive(PART + "wheelDiameter", options.wheelDiameter);
    this.perMm = 360 / (Math.PI * diameter);
    this.perDegree = positive(PART + "axleWidth", options.axleWidth) / diameter;
    this.limits = {
      straightSpeed: DEFAULT_SPEED,
      straightAcceleration: DEFAULT_ACCELERATION,
      turnRate: (DEFAULT_SPEED * this.perMm) / this.perDegree,
      turnAcceleration: (DEFAULT_ACCELERATION * this.perMm) / this.perDegree,
    };
    this.left = new Wheel(left);
    this.right = new Wheel(right);
    this.odometer = new Odometer();
    this.watch(WATCH_MS);
    this.halt = (halted) => {
      if (halted) this.stop();
      this.halted = halted;
    };
    guard(this.halt, options);
  }

  /** Changes the settings that are given, from the next command on, and returns them all. */
  settings(changes?: Partial<DriveSettings>): DriveSettings {
    const limits = Object.assign({}, this.limits);
    for (const name of Object.keys(changes || {}) as (keyof DriveSettings)[]) {
      if (typeof limits[name] !== "number") throw new Error(`${PART}${name} is not a setting.`);
      limits[name] = positive(PART + name, changes![name] ?? limits[name]);
    }
    return Object.assign({}, (this.limits = limits));
  }

  /** Drives `distance` mm; backwards if that is negative. */
  straight(distance: number, options?: MoveOptions): Promise<MoveOutcome> {
    return this.travel(finite(PART + "the distance", distance), 0, false, options);
  }

  /** Turns on the spot by `angle` degrees. */
  turn(angle: number, options?: MoveOptions): Promise<MoveOutcome> {
    return this.travel(0, finite(PART + "the angle", angle), true, options);
  }

  /**
   * Drives along a circle of `radius` mm, to the right for a positive `angle` in degrees. A negative
   * radius backs along the same circle, which turns the robot the other way.
   */
  curve(radius: number, angle: number, options?: MoveOptions): Promise<MoveOutcome> {
    const arc = finite(PART + "the radius", radius) * Math.abs(finite(PART + "the angle", angle));
    return this.travel((arc * Math.PI) / 180, radius < 0 ? -angle : angle, false, options);
  }

  /** Drives at `speed` mm/s while turning at `turnRate` deg/s, until another command. */
  drive(speed: number, turnRate: number): void {
    const forward = finite(PART + "the speed", speed) * this.perMm;
    const turning = finite(PART + "the turn rate", turnRate) * this.perDegree;
    this.begin(forward + turning, forward - turning, !speed && !turnRate);
    const leftChange = Math.abs(forward + turning - this.left.path.wantedSpeed);
    const rightChange = Math.abs(forward - turning - this.right.path.wantedSpeed);
    // Both wheels reach their speeds together, so the path has its curve from the start.
    const seconds =
      Math.max(leftChange, rightChange) / (this.limits.straightAcceleration * this.perMm);
    this.left.planSpeed(forward + turning, leftChange / seconds);
    this.right.planSpeed(forward - turning, rightChange / seconds);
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
    return this.measure(0).driven;
  }

  /** Where it is, by its wheels. */
  pose(): Pose {
    return this.measure(0).where();
  }

  /** Sets the distance to 0, and the pose to `pose` or to all 0. */
  reset(pose?: Partial<Pose>): void {
    this.measure(0).restart(pose || {});
  }

  /** Stops for good. The motors stay open. */
  close(): void {
    unguard(this.halt);
    this.halt(true);
    this.watch(0);
  }

  private travel(
    mm: number,
    degrees: number,
    onSpot: boolean,
    options?: MoveOptions,
  ): Promise<MoveOutcome> {
    const ending = endingOf(PART, options, HOLD);
    const limits = this.limits;
    const left = mm * this.perMm + degrees * this.perDegree;
    const right = mm * this.perMm - degrees * this.perDegree;
    const longer = Math.max(Math.abs(left), Math.abs(right));
    const speed = onSpot ? limits.turnRate * this.perDegree : limits.straightSpeed * this.perMm;
    const acceleration = onSpot
      ? limits.turnAcceleration * this.perDegree
      : limits.straightAcceleration * this.perMm;
    this.begin(left, right, true);
    this.left.planTurn(left, longer, speed, acceleration);
    this.right.planTurn(right, longer, speed, acceleration);
    return this.halted ? Promise.resolve("stopped") : beginMove(this, ending);
  }

  private begin(left: number, right: number, afresh: boolean): void {
    endMove(this, "replaced");
    this.coupling = left && right && (left * right) / Math.max(left * left, right * right);
    if (afresh && this.blocked) this.stop();
    if (this.active && (afresh || this.slowsDown(left, right))) {
      // The plan may be far faster than the wheels. Slowing down from there would take metres.
      this.left.path.wantedSpeed *= this.share;
      this.right.path.wantedSpeed *= this.share;
      this.share = 1;
    }
    if (this.active || this.halted) return;
    this.measure(0);
    this.left.pickUp();
    this.right.pickUp();
    this.share = 1;
    this.when = now();
    this.active = true;
    this.watch(STEP_MS);
  }

  private slowsDown(left: number, right: number): boolean {
    const leftNow = this.left.path.wantedSpeed;
    const rightNow = this.right.path.wantedSpeed;
    return (left - leftNow) * leftNow + (right - rightNow) * rightNow < 0;
  }

  private finish(outcome: MoveOutcome, ending: Stop): void {
    endMove(this, outcome);
    if (this.active) this.watch(WATCH_MS);
    this.active = false;
    this.blocked = 0;
    this.left.end(ending);
    this.right.end(ending);
  }

  private watch(ms: number): void {
    if (this.timer) clearInterval(this.timer);
    this.timer = ms && setInterval(DriveBase.tick, ms, this);
  }

  private measure(seconds: number): Odometer {
    const left = this.left.read(seconds);
    const right = this.right.read(seconds);
    if (left || right) {
      this.odometer.add((left + right) / 2 / this.perMm, (left - right) / 2 / this.perDegree);
    }
    return this.odometer;
  }

  private static tick(base: DriveBase): void {
    const ms = now() - base.when;
    // Overdue timers fire back to back.
    if (ms < STEP_MS / 2) return;
    base.when += ms;
    const move = base.move;
    try {
      base.measure(ms / 1000);
      if (base.active) base.advance(ms / 1000);
    } catch (error) {
      if (move) move.refuse(error);
      base.stop();
      base.watch(0);
      if (!move) throw error;
    }
  }

  /** Both trajectories wait for the wheel that is behind, and the other wheel holds back for it. */
  private advance(seconds: number): void {
    const left = this.left;
    const right = this.right;
    const allowed = right.path.allowance(
      left.path.allowance(seconds, left.readAngle),
      right.readAngle,
    );
    this.share = (this.share + allowed / seconds) / 2;
    this.blocked = this.share < 0.05 ? this.blocked + seconds : 0;
    const leftLag = left.advanceBy(allowed);
    const rightLag = right.advanceBy(allowed);
    left.steer(this.share, leftLag, this.coupling * rightLag);
    right.steer(this.share, rightLag, this.coupling * leftLag);
    if (!this.move) return;
    const overdue = left.path.elapsed - Math.max(left.path.restsAt, right.path.restsAt);
    if (this.blocked > STALL_SECONDS) this.finish("stalled", COAST);
    else if (overdue >= 0 && left.arrived(overdue) && right.arrived(overdue))
      this.finish("done", this.move.ending);
    else if (overdue > SETTLE_SECONDS) this.finish("timeout", this.move.ending);
  }
}
