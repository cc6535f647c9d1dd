import { now } from "../../board/time.ts";
import { onCancel } from "../../helpers/cancel.ts";
import { positive } from "../checks.ts";
import type { Feedback, MotorDriver } from "../hardware.ts";
import type { MotorModel } from "./motor-models.ts";

/** Settings of {@link calibrateMotor}. */
export interface CalibrationOptions {
  /** Brakes each run after this many degrees. Default: 60 for a potentiometer, else no limit. */
  maxTravel?: number;
}

const PART = "calibrateMotor: ";
const LOW_DUTY = 45;
const HIGH_DUTY = 85;
const RUNS = 4;
const RUN_MS = 900;
/** Before each run it waits until the shaft has not moved for this long. */
const REST_MS = 200;
const REST_LIMIT_MS = 5000;
const SAMPLE_MS = 10;

/**
 * Fits one start from rest. A motor obeys `tau * speed + angle = topSpeed * time`; integrated once
 * more, that is `area = topSpeed * time² / 2 - tau * angle`, which needs no noisy speeds.
 */
class StepResponse {
  /** @internal In deg/s and seconds, from the samples so far. */
  topSpeed = 0;
  /** @internal */
  tau = 0;
  private time = 0;
  private angle = 0;
  private area = 0;
  /** Sums of products of ramp (r), angle (a) and area (y), for least squares. */
  private rr = 0;
  private ra = 0;
  private aa = 0;
  private ry = 0;
  private ay = 0;

  /** @internal */
  sample(time: number, angle: number): void {
    const area = (this.area += ((time - this.time) * (angle + this.angle)) / 2);
    const ramp = (time * time) / 2;
    this.time = time;
    this.angle = angle;
    const rr = (this.rr += ramp * ramp);
    const ra = (this.ra += ramp * angle);
    const aa = (this.aa += angle * angle);
    const ry = (this.ry += ramp * area);
    const ay = (this.ay += angle * area);
    this.topSpeed = (ry * aa - ay * ra) / (rr * aa - ra * ra);
    this.tau = (ry * ra - ay * rr) / (rr * aa - ra * ra);
  }
}

/** Two runs at the low duty come first, then two at the high one. */
function modelFrom(runs: StepResponse[]): MotorModel {
  const low = (runs[0].topSpeed + runs[1].topSpeed) / 2;
  const high = (runs[2].topSpeed + runs[3].topSpeed) / 2;
  const perPercent = (high - low) / (HIGH_DUTY - LOW_DUTY);
  const timeConstant = Math.round((runs[2].tau + runs[3].tau) * 500);
  if (!(perPercent > 0 && timeConstant > 0)) {
    throw new Error(PART + "the motor did not speed up as motors do. Check that it turns freely.");
  }
  return {
    maxSpeed: Math.round(high + perPercent * (100 - HIGH_DUTY)),
    deadDuty: Math.max(0, Math.round((LOW_DUTY - low / perPercent) * 10) / 10),
    timeConstant,
  };
}

function checkTravel(degrees: number, feedback: Feedback): void {
  const least = 5 * (feedback.resolution ?? 1);
  if (degrees >= least) return;
  throw new Error(
    degrees > -least
      ? PART + "no movement. Check for a jam, the supply, and the feedback's wiring."
      : PART + "the feedback is wired backwards: swap the motor's two wires, or the encoder's.",
  );
}

/**
 * Runs a motor forward and back at two duties, in about 5 s, and prints its constants. Leave its
 * usual load on. Resolves with them too, or with undefined if cancelled.
 */
export function calibrateMotor(
  driver: MotorDriver,
  feedback: Feedback,
  options?: CalibrationOptions,
): Promise<MotorModel | undefined> {
  const travel = (options && options.maxTravel) ?? (feedback.bounded ? 60 : Infinity);
  if (travel !== Infinity) positive(PART + "maxTravel", travel);
  // Feedback that cannot go round is analog, and its noise is no movement.
  const stillDegrees = feedback.bounded ? 2 * (feedback.resolution ?? 1) : 1;
  const runs: StepResponse[] = [];
  let run: StepResponse | undefined;
  let origin = feedback.angle();
  let began = now();
  let braked = began;
  let timer = 0;
  let settle: (model?: MotorModel) => void;

  function finish(): void {
    if (!timer) return;
    clearInterval(timer);
    timer = 0;
    driver.stop();
  }

  function rest(angle: number, time: number): void {
    if (Math.abs(angle - origin) > stillDegrees) {
      origin = angle;
      began = time;
      if (time - braked > REST_LIMIT_MS) throw new Error(PART + "the shaft does not come to rest.");
    } else if (time - began >= REST_MS) {
      run = new StepResponse();
      origin = angle;
      driver.dc((runs.length < 2 ? LOW_DUTY : HIGH_DUTY) * (runs.length % 2 ? -1 : 1));
      began = now();
    }
  }

  function sample(): void {
    const angle = feedback.angle();
    const time = now();
    if (!run) return rest(angle, time);
    const degrees = runs.length % 2 ? origin - angle : angle - origin;
    run.sample((time - began) / 1000, degrees);
    if (time - began < RUN_MS && Math.abs(degrees) < travel) return;
    driver.brake();
    checkTravel(degrees, feedback);
    runs.push(run);
    run = undefined;
    began = braked = time;
    if (runs.length < RUNS) return;
    const model = modelFrom(runs);
    console.log(
      `model: { maxSpeed: ${model.maxSpeed}, deadDuty: ${model.deadDuty}, ` +
        `timeConstant: ${model.timeConstant} }`,
    );
    finish();
    settle(model);
  }

  const measured = new Promise<MotorModel | undefined>((resolve, reject) => {
    settle = resolve;
    timer = setInterval(() => {
      try {
        sample();
      } catch (error) {
        finish();
        reject(error);
      }
    }, SAMPLE_MS);
    driver.brake();
  });
  return onCancel(measured, () => {
    finish();
    settle();
  });
}
