// Keeps a LEGO motor on a moving target, for a Mechanism or a DriveBase.
import { checkFinite } from "../../support/checks.ts";
import { PART } from "./options.ts";
import { FOLLOWING, FREE, STUCK_DEG, type Task } from "./task.ts";

/** A path that has just begun is expected to reach this speed, in deg/s. */
const USUAL_SPEED = 300;
/** A motor needs no watching while it is seen to turn, and is nearer to its path than this. */
const KEEPING_UP_DEG = 60;
/** A slow one is seldom seen to turn. After this many orders on its path, its reports fit its speed. */
const ORDERS_TO_TRUST = 3;
/** The watch gives an order this long to come, after it is due, in ms. */
const TRUST_MS = 100;

/** Gives the next order. Returns how far behind the motor is, in degrees, if it is heard. */
export function steer(task: Task, angle: number, speed: number, gain?: number): number | void {
  const pursuit = task.pursuit;
  if (!task.shaft.isHeard()) return waitForShaft(task);
  checkFinite(PART + "the target", angle + speed);
  const here = task.shaft.angle();
  if (task.mode !== FOLLOWING) {
    task.enter(FOLLOWING, "replaced");
    task.steeredFrom = here;
    // A `Mechanism` drops whole turns when it learns of them, so a wide gap is first only reported.
    const gap = Math.abs(angle - here);
    if (gap >= 180) return gap;
  }
  task.aim = angle;
  task.aimSpeed = gain ? 0 : speed;
  pursuit.plan(angle, speed, task.trustedUntil > 0);
  if (gain) giveSpring(task, gain * pursuit.error);
  else task.orders.givePlace(task.shaft.countAt(pursuit.place), pursuit.pace, task.stall.power);
  // This goes before another motor's order, or exact reports would swamp this hub meanwhile.
  if (task.aimSpeed && !task.peakSpeed) task.expect(USUAL_SPEED);
  task.goodOrders = task.aimSpeed && pursuit.lag <= STUCK_DEG ? task.goodOrders + 1 : 0;
  const hasTurned = Math.abs(here - task.steeredFrom) >= STUCK_DEG;
  task.steeredFrom = here;
  const keepsUp = task.aimSpeed && hasTurned && pursuit.lag < KEEPING_UP_DEG;
  if (keepsUp || task.goodOrders > ORDERS_TO_TRUST) trust(task);
  else if (task.trustedUntil) task.distrust();
  return pursuit.lag;
}

/** A stop at every tick would hold up the very messages that start the reports. */
function waitForShaft(task: Task): void {
  const port = task.port;
  // A command that waits for its port is what reports one that is never announced.
  const isAwaited = task.hub.isConnected() && task.hub.deviceTypes[port.wireId] === undefined;
  if (task.mode !== FREE || port.powered || (isAwaited && !port.command)) task.coast();
}

/** Does the watch's work, in less time, for a motor that keeps up with its path. */
function trust(task: Task): void {
  task.trustedUntil = task.pursuit.dueAt + TRUST_MS;
  task.stall.restart();
  task.shaft.assume(task.aimSpeed);
  task.expect(task.aimSpeed);
}

function giveSpring(task: Task, duty: number): void {
  task.orders.forget();
  task.orders.givePower(Math.max(-task.stall.power, Math.min(duty, task.stall.power)));
}
