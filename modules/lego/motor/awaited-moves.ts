// The moves of a LEGO motor that have an end, and a promise of how they end.
import { onCancel } from "../../helpers/cancel.ts";
import type { MoveOutcome } from "../../motion/joint.ts";
import { HOLD, type MoveOptions, type Stop } from "../../motion/move.ts";
import { checkPositive } from "../../support/checks.ts";
import { REFUSAL_MS, type Command, type LegoOutcome } from "../command.ts";
import { readValues } from "../inputs.ts";
import { POSITION_MODE } from "../messages.ts";
import { PART } from "./options.ts";
import { AHEAD_SECONDS } from "./pursuit.ts";
import { TOLERANCE_DEG } from "./shaft.ts";
import { FREE, HOLDING, TIMED, TO_TARGET, type Move, type Task } from "./task.ts";

/** A move whose end is not reported is waited for at most this much longer than it should take. */
const MAX_PATIENCE_MS = 60000;
/** An exact angle takes this long to ask for. */
const EXACT_ANGLE_MS = 120;

/** Resolves when the motor has reported its angle. */
export function waitForAngle(task: Task): Promise<void> {
  return readValues(
    task.port,
    () => POSITION_MODE,
    () => {},
  );
}

/** Starts a move once the shaft is heard. `plan` gives the hub's command, if the hub makes the move. */
export function beginMove(
  task: Task,
  mode: number,
  ending: Stop,
  plan: () => Command | void,
): Promise<MoveOutcome> {
  let move: Move;
  let fail: (error: unknown) => void;
  const outcome = new Promise<MoveOutcome>((settle, reject) => {
    move = { settle, ending };
    fail = reject;
  });
  const start = (): void => {
    if (task.move !== move) return;
    const command = plan();
    task.expect(task.aimSpeed);
    if (!command) return;
    command.lastsMs! += Math.min(task.stallMs, MAX_PATIENCE_MS);
    command.settle = (result) => takeOutcome(task, move, result);
    task.hub.order(task.port, command);
  };
  const abandon = (error: unknown): void => {
    if (task.move !== move) return;
    fail(error);
    task.enter(FREE, "stopped");
  };
  if (task.orders.isClosed || !task.hub.isConnected() || task.hub.halted) {
    setTimeout(move!.settle, REFUSAL_MS, "stopped");
  } else {
    task.enter(mode, "replaced");
    task.move = move!;
    if (task.shaft.isHeard()) start();
    else waitForAngle(task).then(start, abandon);
  }
  return onCancel(outcome, () => {
    if (task.move === move) task.brake();
  });
}

/** Starts a move to what `findTarget` gives once the shaft is heard. With nothing, it is `"lost"`. */
export function beginToTarget(
  task: Task,
  speed: number,
  options: MoveOptions,
  findTarget: () => number | undefined,
): Promise<MoveOutcome> {
  const size = checkPositive(PART + "the speed", speed < 0 ? -speed : speed);
  const stop = task.orders.settingsFor(size, options.stop ?? HOLD).stopAction!;
  return beginMove(task, TO_TARGET, stop, () => {
    const target = findTarget();
    if (target === undefined) return task.giveUp("lost");
    task.aim = target;
    // A short move never reaches its speed.
    task.aimSpeed = Math.min(size, Math.abs(target - task.pursuit.angle()) / AHEAD_SECONDS);
    return task.commandToAim(task.orders.settingsFor(size, stop));
  });
}

/** Whether the shaft is where it was last sent. */
export function isAtAim(task: Task): boolean {
  return Math.abs(task.pursuit.angle() - task.aim) <= TOLERANCE_DEG;
}

function takeOutcome(task: Task, move: Move, result: LegoOutcome): void {
  if (task.move !== move) return;
  const isThere = task.mode === TIMED || isAtAim(task);
  if (result === "done" || (result === "no-feedback" && isThere)) {
    // A timed move holds the angle that it has reached, wherever that is.
    const holds = move.ending === HOLD && task.mode === TO_TARGET;
    task.enter(holds ? HOLDING : FREE, "done", task.shaft.isExact() ? 0 : EXACT_ANGLE_MS);
    task.shaft.expect(0);
  } else if (result === "no-feedback") task.giveUp("timeout");
  else task.enter(FREE, result === "replaced" ? "replaced" : "stopped");
}
