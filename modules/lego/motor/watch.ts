// The slow look at a LEGO motor: its speed, its reports, a stall, and a path that has been left.
import { now } from "../../board/time.ts";
import { HOLD } from "../../motion/move.ts";
import { report } from "../../support/report.ts";
import { portName } from "../checks.ts";
import { PART } from "./options.ts";
import { FOLLOWING, FREE, HOLDING, RUNNING, STUCK_DEG, TIMED } from "./task.ts";
import { TO_STALL, TO_TARGET, type Task } from "./task.ts";

const WATCH_MS = 200;
/** A motor on a path is stopped if `follow` is not called for this long. */
const FOLLOW_TIMEOUT_MS = 250;
/** From this near, exact reports are too few to swamp this hub. */
const NEAR_DEG = 90;
/** A path that rests for less than this, as between two moves of a base, keeps its coarse reports. */
const PAUSE_MS = 700;

/** Starts the looks, and returns their interval. `owner` emits the events. */
export function startWatch(owner: object, task: Task): number {
  return setInterval(() => {
    const time = now();
    const isLeft = time - task.pursuit.calledAt > FOLLOW_TIMEOUT_MS;
    if (isLeft || time > task.trustedUntil) watch(owner, task, isLeft);
  }, WATCH_MS);
}

function watch(owner: object, task: Task, isLeft: boolean): void {
  const shaft = task.shaft;
  if (shaft.sample()) task.stall.rebase(shaft.angle());
  if (task.mode) supervise(owner, task, isLeft);
  if (task.mode === FOLLOWING && !task.aimSpeed && now() - task.pursuit.restsSince < PAUSE_MS)
    return;
  // A path that stands still needs exact reports, while the motor closes in on it.
  const isNear = shaft.isExact() || Math.abs(task.pursuit.error) < NEAR_DEG;
  const closesIn = task.mode === FOLLOWING && isNear;
  const speed = task.aimSpeed || (closesIn ? 0 : shaft.speed);
  if (speed || !shaft.isExact()) task.expect(speed);
}

function supervise(owner: object, task: Task, isLeft: boolean): void {
  const hub = task.hub;
  if (!task.shaft.isHeard() || hub.halted) {
    // A move that waits for the first report goes on. Nothing else starts again by itself.
    if (!task.move || !hub.isConnected() || hub.halted) task.enter(FREE, "stopped");
  } else if (task.mode === FOLLOWING && isLeft) task.brake();
  else watchForStall(owner, task);
}

function watchForStall(owner: object, task: Task): void {
  const mode = task.mode;
  const angle = task.shaft.angle();
  const error = mode === FOLLOWING ? task.pursuit.error : task.aim - angle;
  const hasTarget = mode === FOLLOWING || mode >= TO_TARGET;
  const isPushing = hasTarget ? Math.abs(error) > STUCK_DEG : task.aimSpeed !== 0;
  const power = task.stall.power;
  const gaveUp = task.stall.update(WATCH_MS, angle, isPushing);
  if (mode === TO_STALL && task.stall.isStalled() && task.shaft.isExact())
    return task.giveUp("stalled");
  if (mode === TO_STALL && now() > task.deadline) return task.giveUp("timeout");
  if (gaveUp) {
    const problem = `the motor at port ${portName(task.port.wireId)} does not turn.`;
    const advice = "Check that it is not blocked, and that its hub is on and in range.";
    report(owner, "stall", `${PART}${problem} ${advice}`);
  }
  if (gaveUp && mode === TIMED && task.move!.ending === HOLD) {
    // A claw that has closed must not let go.
    task.enter(FREE, "stalled");
    task.renewSpeed();
  } else if (gaveUp && task.move) task.giveUp("stalled");
  else if (mode === RUNNING || mode === TO_STALL) task.renewSpeed();
  else if (mode === HOLDING && power !== task.stall.power) task.holdAim();
}
