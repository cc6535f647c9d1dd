import type { Listen } from "../../board/events.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import type { Imu } from "../../sensors/imu/imu.ts";
import { checkFinite, checkPositive, checkRange } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { stopTimer } from "../../support/timers.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { beginMove, COAST, endingOf, HOLD, refusedMove, STEP_MS } from "../move.ts";
import type { MoveOptions } from "../move.ts";
import { GyroSteering } from "./gyro-steering.ts";
import { Odometer, type Pose } from "./odometer.ts";
import { Pilot } from "./pilot.ts";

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
  /**
   * A wheel has been blocked for its `stallMs`, and both ease off; or the wheels and a gyro
   * disagree. Without a listener it is printed.
   */
  stall: [message: string];
}

const PART = "DriveBase: ";
const DEFAULT_SPEED = 300;
const DEFAULT_ACCELERATION = 700;
/** How often the wheels are read for the odometry, in ms. */
const MEASURE_MS = 300;

/** Two driven wheels. Positive speeds are forward, and positive angles clockwise. */
export class DriveBase {
  /** Adds a listener. */
  declare readonly on: Listen<DriveBaseEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<DriveBaseEvents>;
  private readonly pilot: Pilot;
  private steering?: GyroSteering = undefined;
  private measurer: number;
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

  /** Both motors must count up when the robot goes forward: give one the other `direction`. */
  constructor(left: RegulatedMotor, right: RegulatedMotor, options: DriveBaseOptions) {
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
    const intervalMs = options.intervalMs ?? left.stepMs ?? STEP_MS;
    this.pilot = new Pilot(this, left, right, checkRange(PART + "intervalMs", intervalMs, 10, 60));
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

  /**
   * Steers by a gyro from its next reading on, so that wheels that slip do not turn the robot from
   * its course. With false it goes by its wheels alone again.
   */
  useGyro(imu: Imu | false): void {
    if (imu !== false && !imu?.turnedByNow) {
      throw robotError("argument", PART + "useGyro needs an MPU6050, an LSM6DS3 or false.");
    }
    this.steering?.close();
    this.steering = undefined;
    if (imu) this.steering = new GyroSteering(this, imu, this.pilot, this.odometer, this.perDegree);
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
    if (this.halted) return;
    this.pilot.run(forward + turning, forward - turning, this.straightAcceleration * this.perMm);
  }

  /** Whether it is blocked: it has pushed for 200 ms without getting on, or has eased off. */
  stalled(): boolean {
    return this.pilot.isStalled();
  }

  /** Cuts the power, and lets the robot roll. */
  stop(): void {
    this.pilot.finish("stopped", COAST);
  }

  /** Shorts both motors, so that the robot stops quickly. */
  brake(): void {
    this.pilot.brake();
  }

  /** How far it has driven, in mm. Driving backwards subtracts. */
  distance(): number {
    this.odometer.measure();
    return this.odometer.driven;
  }

  /** Where it is, by its wheels and any gyro. */
  pose(): Pose {
    this.odometer.measure();
    return this.odometer.where();
  }

  /** Sets the distance to 0, and the pose to `pose` or to all 0. */
  reset(pose: Partial<Pose> = {}): void {
    this.odometer.measure();
    this.odometer.restart(pose);
    this.steering?.restart();
  }

  /** Stops for good. The motors stay open. */
  close(): void {
    unguard(this.halt);
    this.steering?.close();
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
    const speed = isOnSpot ? this.turnRate * this.perDegree : this.straightSpeed * this.perMm;
    const acceleration = isOnSpot
      ? this.turnAcceleration * this.perDegree
      : this.straightAcceleration * this.perMm;
    this.odometer.tryToMeasure();
    this.pilot.turnBy(left, right, speed, acceleration);
    return beginMove(this.pilot, ending);
  }

  private measure(): void {
    this.pilot.review();
    this.odometer.tryToMeasure();
  }

  private setHalted(halted: boolean): void {
    if (halted) this.stop();
    this.halted = halted;
  }
}
