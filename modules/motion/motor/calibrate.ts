import { now } from "../../board/time.ts";
import { onCancel } from "../../helpers/cancel.ts";
import { checkPositive } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { stopTimer } from "../../support/timers.ts";
import type { Feedback, MotorDriver } from "../hardware.ts";
import type { MeasuredModel } from "./motor-models.ts";
import { StepResponse } from "./step-response.ts";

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
/** A run with a longer gap between two samples is made again, up to this many times in all. */
const LONGEST_GAP_MS = 100;
const MOST_REPEATS = 8;

/** Two runs at the low duty come first, then two at the high one. */
function modelFrom(runs: StepResponse[]): MeasuredModel {
  const low = (runs[0].finalSpeed() + runs[1].finalSpeed()) / 2;
  const high = (runs[2].finalSpeed() + runs[3].finalSpeed()) / 2;
  const perPercent = (high - low) / (HIGH_DUTY - LOW_DUTY);
  const timeConstantMs = Math.round((runs[2].lagSeconds() + runs[3].lagSeconds()) * 500);
  if (!(perPercent > 0 && timeConstantMs > 0)) {
    const message = "the motor did not speed up as motors do. Check that it turns freely.";
    throw robotError("wiring", PART + message);
  }
  return {
    maxSpeed: Math.round(high + perPercent * (100 - HIGH_DUTY)),
    deadDuty: Math.max(0, Math.round((LOW_DUTY - low / perPercent) * 10) / 10),
    timeConstantMs,
    timeConstant: timeConstantMs,
    givenMs: timeConstantMs,
  };
}

/** One run can go the wrong way by a push or a wrong reading. Two, one each way, cannot. */
function checkTravel(degrees: number, degreesBefore: number, feedback: Feedback): void {
  const least = 5 * (feedback.resolution ?? 1);
  if (Math.abs(degrees) < least) {
    const message = "no movement. Check what blocks it, the supply, and the feedback's wiring.";
    throw robotError("wiring", PART + message);
  }
  if (degrees < 0 && degreesBefore < 0) {
    const message =
      "the feedback is wired backwards: swap the motor's two wires, or the encoder's.";
    throw robotError("wiring", PART + message);
  }
}

/**
 * Runs a motor forward and back at two duties, in about 5 s, and prints its constants. Leave its
 * usual load on. Resolves with them too, or with undefined if cancelled.
 */
export function calibrateMotor(
  driver: MotorDriver,
  feedback: Feedback,
  options: CalibrationOptions = {},
): Promise<MeasuredModel | undefined> {
  const travel = options.maxTravel ?? (feedback.bounded ? 60 : Infinity);
  if (travel !== Infinity) checkPositive(PART + "maxTravel", travel);
  // Feedback that cannot go round is analog, and its noise is no movement.
  const stillDegrees = feedback.bounded ? 2 * (feedback.resolution ?? 1) : 1;
  const runs: StepResponse[] = [];
  let run: StepResponse | undefined;
  let origin = feedback.angle();
  let began = now();
  let braked = began;
  let sampled = began;
  let lastDegrees = 0;
  let repeats = 0;
  let timer = 0;
  let settle: (model?: MeasuredModel) => void;

  function finish(): void {
    if (!timer) return;
    timer = stopTimer(timer);
    driver.stop();
  }

  function rest(angle: number, time: number): void {
    if (Math.abs(angle - origin) > stillDegrees) {
      origin = angle;
      began = time;
      if (time - braked > REST_LIMIT_MS) {
        throw robotError("timeout", PART + "the shaft does not come to rest.");
      }
    } else if (time - began >= REST_MS) {
      run = new StepResponse();
      origin = angle;
      driver.dc((runs.length < 2 ? LOW_DUTY : HIGH_DUTY) * (runs.length % 2 ? -1 : 1));
      began = now();
    }
  }

  function sample(): void {
    // A reading takes time, and shows the shaft as it was about half way through.
    const asked = now();
    const angle = feedback.angle();
    const time = (asked + now()) / 2;
    const isLate = time - sampled > LONGEST_GAP_MS;
    sampled = time;
    if (!run) return rest(angle, time);
    const degrees = runs.length % 2 ? origin - angle : angle - origin;
    run.sample((time - began) / 1000, degrees);
    if (!isLate && time - began < RUN_MS && Math.abs(degrees) < travel) return;
    driver.brake();
    // A joint that cannot go round has to come back before it goes the same way again.
    if (isLate && !feedback.bounded) {
      repeats++;
      if (repeats > MOST_REPEATS) throw robotError("timeout", PART + "the hub is too busy.");
    } else {
      checkTravel(degrees, lastDegrees, feedback);
      lastDegrees = degrees;
      runs.push(run);
    }
    run = undefined;
    began = time;
    braked = time;
    if (runs.length < RUNS) return;
    const model = modelFrom(runs);
    console.log(
      `model: { maxSpeed: ${model.maxSpeed}, deadDuty: ${model.deadDuty}, ` +
        `timeConstantMs: ${model.timeConstantMs} }`,
    );
    finish();
    settle(model);
  }

  const measured = new Promise<MeasuredModel | undefined>((resolve, reject) => {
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
