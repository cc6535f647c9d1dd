import { cancel, onCancel } from "../../helpers/cancel.ts";
import { checkRange } from "../../support/checks.ts";
import type { MoveOutcome } from "../joint.ts";
import { waitForServos } from "./delivery.ts";
import type { HobbyServo } from "./hobby-servo.ts";
import { checkPairs } from "./timed-move.ts";

/** A small servo's rush of current is over by then, in ms. */
export const SOFT_START_MS = 100;

/**
 * Sends the servos to their first angles one after the other. Servos that all start at once can
 * draw enough current to reset the hub.
 * @param angles In degrees.
 * @param gapMs The time that each is given. Default 100.
 * @returns `"done"`, or `"stopped"` if it is cancelled, a servo is halted or its PCA9685 does not
 * answer.
 */
export function softStart(
  servos: readonly HobbyServo[],
  angles: readonly number[],
  gapMs = SOFT_START_MS,
): Promise<MoveOutcome> {
  checkPairs("softStart", servos, angles);
  checkRange("softStart: gapMs", gapMs, 0, 10000);
  let settle: (outcome: MoveOutcome) => void;
  let pause: Promise<MoveOutcome>;
  let isCancelled = false;
  const banks = servos.map((servo) => servo.bank);
  const started = new Promise<MoveOutcome>((resolve) => {
    settle = resolve;
  });
  const startFrom = (index: number): void => {
    const servo = servos[index];
    servo.angle(angles[index]);
    pause = waitForServos(banks, gapMs);
    void pause.then((outcome) => {
      if (outcome !== "done" || isCancelled || !servo.pulseWidth()) settle("stopped");
      else if (servos[index + 1]) startFrom(index + 1);
      else settle("done");
    });
  };
  startFrom(0);
  return onCancel(started, () => {
    isCancelled = true;
    return cancel(pause);
  });
}
