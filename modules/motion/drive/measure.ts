import { cancel, onCancel } from "../../helpers/cancel.ts";
import type { Imu } from "../../sensors/imu/imu.ts";
import { checkPositive } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { stopTimer } from "../../support/timers.ts";
import { PART, Trial, type MeasuredMotor } from "./trial.ts";

/** The sensors that {@link measureDriveBase} may use. What they cannot tell, it asks a hand to do. */
export interface MeasureOptions {
  /** With a gyro the robot turns by itself. */
  imu?: Imu;
  /** With this as well it drives by itself. It must look ahead at a wall, about 500 mm away. */
  rangeSensor?: { distance(): Promise<number | undefined> };
  /** Without that: how far you will push it, in mm. Default 500. */
  pushDistance?: number;
}

/** What {@link measureDriveBase} has found. */
export interface DriveMeasurements {
  /** In mm. */
  wheelDiameter: number;
  /** In mm. */
  axleWidth: number;
  /** Whether the motor that was given as left is on the right. */
  swapped: boolean;
  /** Whether the motor that was given as left counts down when the robot goes forward. */
  leftReversed: boolean;
  /** The same for the one that was given as right. */
  rightReversed: boolean;
}

type Step = () => boolean;

const STEP_MS = 40;
/** How far the wheels turn to show that they are wired rightly, in degrees. */
const TWITCH_DEG = 25;
/** On a straight way, one wheel counts no more than this many times as far as the other. */
const MOST_UNEVEN = 1.25;
/** How far the wheels turn to show whether they drive or spin the robot, and to drive, in degrees. */
const PROBE_DEG = 90;
const DRIVE_DEG = 450;
const SPIN_DEG = 720;
/** If the robot has turned further than this in the probe, its wheels go opposite ways. */
const SPUN_DEG = 12;
const RANGE_READINGS = 10;
const LEAST_TRAVEL_MM = 40;
const MOST_TILT_DEG = 45;

const toTenths = (value: number): number => Math.round(10 * value) / 10;

/** Puts the steps together, and keeps what they find. */
class Survey {
  /** @internal What is still to do. */
  steps: Step[] = [];
  /** @internal A promise that a step is waiting for. */
  pending?: Promise<unknown> = undefined;
  /** The sign with which each motor counts when the robot goes forward. */
  private leftWay = 1;
  private rightWay = 1;
  private wheelDiameter = 0;
  private heading = 0;
  private ranges: number[] = [];
  /** @internal */
  found?: DriveMeasurements = undefined;

  constructor(
    private readonly trial: Trial,
    options: MeasureOptions,
  ) {
    const { imu, rangeSensor } = options;
    const pushed = checkPositive(PART + "pushDistance", options.pushDistance ?? 500);
    if (rangeSensor && !imu) throw robotError("argument", PART + "a rangeSensor needs an imu.");
    if (imu) this.wake(imu);
    if (imu && rangeSensor) this.drive(imu, rangeSensor);
    else {
      // A hand cannot show whether a motor turns the way that its feedback counts.
      this.run(1, 1, () => trial.travel() > TWITCH_DEG);
      this.add(() => trial.checkWheels(1, 1));
      this.byHand(`Push the robot straight ahead by ${pushed} mm without a pause, and let go.`);
      this.add(() => this.noteStraight(pushed));
    }
    if (imu) this.spin(imu);
    else {
      this.byHand("Turn it on the spot by one whole turn to its right, and let go.");
      this.add(() => this.noteTurn(360));
    }
  }

  private add(step: Step): void {
    this.steps.push(step);
  }

  /** A step that asks. When the answer has come, `take` is the next step. */
  private asking<Value>(question: () => Promise<Value>, take: (answer: Value) => boolean): Step {
    return () => {
      const asked = question();
      this.pending = asked;
      asked.then(
        (answer) => this.goOnWith(() => take(answer)),
        (failure) =>
          this.goOnWith(() => {
            throw failure;
          }),
      );
      return true;
    };
  }

  private goOnWith(step: Step): void {
    this.pending = undefined;
    this.steps.unshift(step);
  }

  private wake(imu: Imu): void {
    const step = this.asking(
      () => imu.ready(),
      () => {
        if (Math.abs(imu.pitch()) + Math.abs(imu.roll()) < MOST_TILT_DEG) return true;
        throw robotError("wiring", PART + "the imu is not level. Check its option top.");
      },
    );
    this.add(step);
  }

  private byHand(request: string): void {
    this.add(() => this.trial.begin(request));
    this.add(() => this.trial.isMovedByHand());
  }

  /** Runs the motors, each its way times a sign, until that `isDone`. */
  private run(leftSign: number, rightSign: number, isDone: () => boolean): void {
    const trial = this.trial;
    this.add(() => trial.begin());
    this.add(() => trial.run(leftSign * this.leftWay, rightSign * this.rightWay, isDone()));
    this.add(() => trial.isAtRest());
  }

  private noteHeading(imu: Imu): void {
    this.add(() => {
      this.heading = imu.heading();
      return true;
    });
  }

  private drive(imu: Imu, sensor: NonNullable<MeasureOptions["rangeSensor"]>): void {
    const trial = this.trial;
    let isSpun = false;
    this.noteHeading(imu);
    this.run(1, 1, () => trial.travel() > PROBE_DEG);
    this.add(() => {
      isSpun = Math.abs(imu.heading() - this.heading) > SPUN_DEG;
      return true;
    });
    this.run(-1, -1, () => trial.travel() > PROBE_DEG);
    this.add(() => {
      if (isSpun) this.rightWay = -1;
      return true;
    });
    this.readRanges(sensor);
    this.run(1, 1, () => trial.travel() > DRIVE_DEG);
    this.readRanges(sensor);
    this.add(() => {
      const before = this.middleRange();
      const nearer = before - this.middleRange();
      if (Math.abs(nearer) > LEAST_TRAVEL_MM) return this.noteStraight(nearer);
      throw robotError("wiring", PART + "the wall is as far as before. Check the rangeSensor.");
    });
  }

  private readRanges(sensor: NonNullable<MeasureOptions["rangeSensor"]>): void {
    const step = this.asking(
      () => sensor.distance(),
      (millimetres) => {
        if (millimetres === undefined) {
          throw robotError("absent", PART + "no wall is in sight. Put one 500 mm ahead.");
        }
        this.ranges.push(millimetres);
        return true;
      },
    );
    for (let count = 0; count < RANGE_READINGS; count++) this.add(step);
  }

  /** Takes the oldest set of ranges, and gives its mean without the least two and the most two. */
  private middleRange(): number {
    const sorted = this.ranges.splice(0, RANGE_READINGS).sort((first, second) => first - second);
    return sorted.slice(2, -2).reduce((sum, range) => sum + range, 0) / (RANGE_READINGS - 4);
  }

  private spin(imu: Imu): void {
    this.noteHeading(imu);
    this.run(1, -1, () => Math.abs(imu.heading() - this.heading) > SPIN_DEG);
    this.add(() => this.noteTurn(imu.heading() - this.heading));
  }

  private noteStraight(millimetres: number): true {
    const trial = this.trial;
    const ratio = Math.abs(trial.leftTurned / trial.rightTurned);
    if (ratio > MOST_UNEVEN || ratio < 1 / MOST_UNEVEN) {
      const message =
        "one wheel has counted much further than the other. " +
        "Keep the robot straight, and check each encoder's edgesPerTurn.";
      throw robotError("wiring", PART + message);
    }
    this.leftWay = trial.leftTurned * millimetres > 0 ? 1 : -1;
    this.rightWay = trial.rightTurned * millimetres > 0 ? 1 : -1;
    this.wheelDiameter = (Math.abs(millimetres) * 360) / Math.PI / trial.travel();
    return true;
  }

  private noteTurn(degrees: number): true {
    const trial = this.trial;
    const twist = (this.leftWay * trial.leftTurned - this.rightWay * trial.rightTurned) / 2;
    if (Math.abs(twist) < trial.travel() / 2) {
      throw robotError("wiring", PART + "the robot went more straight than round. Start again.");
    }
    this.found = {
      wheelDiameter: toTenths(this.wheelDiameter),
      axleWidth: toTenths(this.wheelDiameter * Math.abs(twist / degrees)),
      swapped: twist * degrees < 0,
      leftReversed: this.leftWay < 0,
      rightReversed: this.rightWay < 0,
    };
    return true;
  }
}

function printSettings(found: DriveMeasurements): void {
  const advice = " motor runs backwards: give it the other direction.";
  if (found.leftReversed) console.log("The first" + advice);
  if (found.rightReversed) console.log("The second" + advice);
  if (found.swapped) console.log("The motors are swapped: give DriveBase the second one first.");
  console.log(`{ wheelDiameter: ${found.wheelDiameter}, axleWidth: ${found.axleWidth} }`);
}

/**
 * Finds the size of a robot on two wheels, and whether its motors are swapped or reversed. It prints
 * the settings for a `DriveBase`, and resolves with them too, or with undefined if cancelled.
 */
export function measureDriveBase(
  left: MeasuredMotor,
  right: MeasuredMotor,
  options: MeasureOptions = {},
): Promise<DriveMeasurements | undefined> {
  if (!left?.dc || !right?.dc || !left.angle || !right.angle) {
    throw robotError("argument", PART + "needs two Motors.");
  }
  const trial = new Trial(left, right);
  const survey = new Survey(trial, options);
  let timer = 0;
  let settle: (found?: DriveMeasurements) => void;

  function finish(): void {
    if (!timer) return;
    timer = stopTimer(timer);
    trial.release();
    if (survey.pending) void cancel(survey.pending);
    settle(survey.found);
  }

  const measured = new Promise<DriveMeasurements | undefined>((resolve, reject) => {
    settle = resolve;
    timer = setInterval(() => {
      try {
        if (survey.pending) return;
        if (survey.steps[0]()) survey.steps.shift();
        if (!survey.found) return;
        printSettings(survey.found);
      } catch (error) {
        reject(error);
      }
      finish();
    }, STEP_MS);
  });
  return onCancel(measured, finish);
}
