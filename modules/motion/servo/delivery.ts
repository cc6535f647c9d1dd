// Every kind of move asks here whether its servos have had their levels.
import { nowSeconds } from "../../board/seconds.ts";
import { onCancel } from "../../helpers/cancel.ts";
import { stopTimer } from "../../support/timers.ts";
import type { MoveOutcome } from "../joint.ts";
import type { PulseBank } from "./pulse-bank.ts";

/** A move waits for servos that have been out of reach for less than this. */
const PATIENCE_SECONDS = 1.5;
const LOOK_MS = 40;

/** How a move on `bank` would end at present. Undefined means that it is to wait. */
export function outcomeOn(bank: PulseBank): MoveOutcome | undefined {
  if (!bank.cutOffAt) return "done";
  // A clock that is set back must not make a move wait until it has caught up.
  return Math.abs(nowSeconds() - bank.cutOffAt) > PATIENCE_SECONDS ? "stopped" : undefined;
}

/** Gives the servos on `banks` some time to turn, and that time again if they were out of reach. */
export function waitForServos(banks: readonly PulseBank[], ms: number): Promise<MoveOutcome> {
  let settle: (outcome: MoveOutcome) => void;
  const ended = new Promise<MoveOutcome>((resolve) => {
    settle = resolve;
  });
  let timer = setTimeout(look, ms, false);
  function look(wasCutOff: boolean): void {
    const outcomes = banks.map(outcomeOn);
    timer = 0;
    if (outcomes.indexOf("stopped") >= 0) settle("stopped");
    else if (!outcomes.every((outcome) => outcome)) timer = setTimeout(look, LOOK_MS, true);
    else if (wasCutOff) timer = setTimeout(look, ms, false);
    else settle("done");
  }
  return onCancel(ended, () => {
    timer = stopTimer(timer);
    setTimeout(settle, 0, "stopped");
  });
}
