import type { Imu } from "../../sensors/imu/imu.ts";
import { report } from "../../support/report.ts";
import { limited } from "../motor/control-law.ts";
import { COAST } from "../move.ts";
import type { Odometer } from "./odometer.ts";
import type { Pilot } from "./pilot.ts";

/** A smaller slip may be the steps of the encoders, in degrees of a wheel. */
const LEAST_SLIP = 0.6;
/** The wheels make up for slip at no more than this many deg/s. */
const FASTEST_CORRECTION = 80;
/** In a turn of this many deg/s only half of a slip is believed, as the gyro's timing is unsure. */
const DOUBTFUL_TURN_RATE = 150;
const CALM_TURN_RATE = 15;
/** It gives up when wheels and gyro have differed by this many degrees of heading, in about this time. */
const MOST_DISAGREEMENT = 150;
const MEMORY_SECONDS = 4;

/**
 * Steers a base by a gyro. The wheels' regulators still do the quick work. At each reading, their
 * targets are moved by what the wheels have turned and the robot has not.
 */
export class GyroSteering {
  /** Half the wheels' difference, less what the gyro's heading explains, as last made up for. */
  private offset = 0;
  /** The gyro's count of losses at the last reading. With -1 the next reading is taken as it is. */
  private losses = -1;
  /** What it has made up for lately, in degrees of a wheel. */
  private recent = 0;
  /** For each reading: the share of that which is remembered, and the most that it makes up for. */
  private readonly keptShare: number;
  private readonly mostShift: number;
  private readonly listener = (): void => this.correct();

  /**
   * @param owner Emits the events.
   * @param perDegree Wheel degrees for each degree of heading.
   */
  constructor(
    private readonly owner: object,
    private readonly imu: Imu,
    private readonly pilot: Pilot,
    private readonly odometer: Odometer,
    private readonly perDegree: number,
  ) {
    this.keptShare = 1 - imu.intervalSeconds / MEMORY_SECONDS;
    this.mostShift = FASTEST_CORRECTION * imu.intervalSeconds;
    imu.on("reading", this.listener);
    // The two agree best before the robot moves.
    if (imu.isMeasuring) this.correct();
  }

  /** @internal Forgives a motor whose angle has been reset. It could not be holding then. */
  restart(): void {
    if (!this.pilot.hasCommand() && !this.isHolding()) this.losses = -1;
  }

  /** @internal */
  close(): void {
    this.imu.removeListener("reading", this.listener);
    this.imu.isDriven = false;
  }

  private correct(): void {
    const imu = this.imu;
    const left = this.pilot.course.left;
    const right = this.pilot.course.right;
    let slip: number;
    try {
      const twist = (left.motor.angle() - right.motor.angle()) / 2;
      slip = twist - imu.turnedByNow() * this.perDegree - this.offset;
    } catch {
      // A motor reports its failed feedback itself.
      return;
    }
    imu.isDriven = this.pilot.hasCommand() && !!(left.peak || right.peak);
    this.recent *= this.keptShare;
    if (this.losses !== imu.reader.timesLost) this.accept(slip);
    else if (Math.abs(slip) > LEAST_SLIP) {
      if (this.pilot.hasCommand()) this.makeUpFor(slip);
      else this.heedAtRest(slip);
    }
  }

  /** While the gyro was out, the wheels have had to do. They go on doing so to the end of a turn. */
  private accept(slip: number): void {
    if (Math.abs(this.imu.turnSpeed) < CALM_TURN_RATE) this.losses = this.imu.reader.timesLost;
    this.offset += slip;
  }

  private makeUpFor(slip: number): void {
    if (Math.abs(this.recent + slip) > MOST_DISAGREEMENT * this.perDegree) return this.giveUp();
    const believed = slip / (1 + Math.abs(this.imu.turnSpeed) / DOUBTFUL_TURN_RATE);
    const degrees = limited(believed, this.mostShift);
    this.recent += degrees;
    this.shift(degrees);
  }

  private heedAtRest(slip: number): void {
    if (!this.isHolding()) return this.shift(slip);
    const course = this.pilot.course;
    const before = this.offset;
    this.makeUpFor(slip);
    if (this.offset === before) return;
    course.left.motor.trackTarget(course.left.aim);
    course.right.motor.trackTarget(course.right.aim);
    this.pilot.owedDegrees = 2 * this.mostShift;
  }

  private shift(degrees: number): void {
    this.offset += degrees;
    this.odometer.shift(degrees);
    this.pilot.course.left.shift(degrees);
    this.pilot.course.right.shift(-degrees);
  }

  private isHolding(): boolean {
    const left = this.pilot.course.left;
    const right = this.pilot.course.right;
    if (this.pilot.hasCommand() || !left.motor.holdsAt || !right.motor.holdsAt) return false;
    return left.motor.holdsAt(left.aim) && right.motor.holdsAt(right.aim);
  }

  /** Wheels that turn in vain would never stop. */
  private giveUp(): void {
    this.recent = 0;
    this.pilot.finish("stalled", COAST);
    const message =
      "DriveBase: the wheels and the gyro disagree, so it has been stopped. " +
      "Check that it is on the floor, and run measureDriveBase.";
    report(this.owner, "stall", message);
  }
}
