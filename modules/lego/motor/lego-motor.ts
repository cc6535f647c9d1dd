import type { Listen } from "../../board/events.ts";
import { now } from "../../board/time.ts";
import { cancel, onCancel } from "../../helpers/cancel.ts";
import type { MoveOutcome, RegulatedMotor } from "../../motion/joint.ts";
import { BRAKE, COAST, type MoveOptions } from "../../motion/move.ts";
import { checkFinite, checkPositive, checkRange } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { stopTimer } from "../../support/timers.ts";
import { portId, type LegoPort } from "../checks.ts";
import { timedMove } from "../moves.ts";
import type { SmartHub } from "../smart-hub.ts";
import { beginMove, beginToTarget, isAtAim, waitForAngle } from "./awaited-moves.ts";
import {
  PART,
  type LegoMotorEvents,
  type LegoMotorOptions,
  type LegoStallOptions,
} from "./options.ts";
import type { Pursuit } from "./pursuit.ts";
import { TOLERANCE_DEG } from "./shaft.ts";
import { steer } from "./steering.ts";
import { FOLLOWING, FREE, HOLDING, RUNNING, Task, TIMED, TO_STALL } from "./task.ts";
import { startWatch } from "./watch.ts";

/** A motor at a hub's port, with the verbs and units of a `Motor`. Each command replaces the last. */
export class LegoMotor implements RegulatedMotor {
  /** Adds a listener. */
  declare readonly on: Listen<LegoMotorEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<LegoMotorEvents>;
  /** How close to a target counts as there, in degrees. */
  readonly tolerance = TOLERANCE_DEG;
  /** How long it pushes without moving before it gives up, in ms. */
  readonly stallMs: number;
  /** @internal A `DriveBase` need not call `follow` more often than this. */
  readonly stepMs = 60;
  /** @internal The link alone can put it this far behind a path, in degrees. */
  readonly slackDeg = 130;
  private readonly task: Task;
  private readonly pursuit: Pursuit;
  /** Runs until it is closed. */
  private watchTimer: number;

  constructor(hub: SmartHub, socket: LegoPort, options: LegoMotorOptions = {}) {
    this.task = new Task(hub, hub.portAt(portId(socket)), options);
    this.stallMs = this.task.stallMs;
    this.pursuit = this.task.pursuit;
    this.watchTimer = startWatch(this, this.task);
  }

  /** Resolves when it has reported its angle. Rejects if it is absent, or has no encoder. */
  ready(): Promise<void> {
    return waitForAngle(this.task);
  }

  /** In degrees, counting whole turns from where it started. It stands still while out of touch. */
  angle(): number {
    return this.pursuit.angle();
  }

  /** In deg/s, over about 0.1 s. */
  speed(): number {
    return this.task.shaft.speed;
  }

  /** Where it should be now, in degrees, or where it last had to be. */
  target(): number {
    return this.task.aim;
  }

  /** Whether it has been pushing for 600 ms without moving. */
  stalled(): boolean {
    return this.task.stall.isStalled();
  }

  /** Calls the present position `angle`; with none, its place within the turn, -180 to 180. */
  resetAngle(angle?: number): void {
    const old = this.angle();
    const label = checkFinite(PART + "the angle", angle ?? old - 360 * Math.floor(old / 360 + 0.5));
    this.task.aim += label - old;
    this.pursuit.shift(label - old);
    this.task.shaft.relabel(this.task.shaft.angle() + label - old);
  }

  /** Steers towards a moving target: see `Joint`. It stops unless called again within 250 ms. */
  follow(angle: number, speed: number, gain?: number): number | void {
    return this.pursuit.canWait(angle, speed)
      ? this.pursuit.lag
      : steer(this.task, angle, speed, gain);
  }

  /** Runs at `speed` deg/s until another command. */
  run(speed: number): void {
    checkFinite(PART + "the speed", speed);
    if (this.task.mode !== RUNNING) this.task.enter(RUNNING, "replaced");
    this.task.aimSpeed = speed;
    this.task.expect(speed);
    this.task.renewSpeed();
  }

  /** Runs at `speed` deg/s for up to 32767 ms. By default it then brakes. */
  runTime(speed: number, ms: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const settings = this.task.orders.settingsFor(
      checkFinite(PART + "the speed", speed),
      options.stop ?? BRAKE,
    );
    checkRange(PART + "the time", ms, 0, 32767);
    return beginMove(this.task, TIMED, settings.stopAction!, () => {
      this.task.aimSpeed = speed;
      return timedMove(this.task.port, ms, settings);
    });
  }

  /** Turns by `angle` degrees at up to `speed` deg/s. Either being negative reverses the move. */
  runAngle(speed: number, angle: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const change = checkFinite(PART + "the angle", angle) * (speed < 0 ? -1 : 1);
    return beginToTarget(this.task, speed, options, () => {
      // Counting from the last target keeps the small errors of many moves from adding up.
      return change + (isAtAim(this.task) ? this.task.aim : this.angle());
    });
  }

  /**
   * Turns to `target` degrees at up to `speed` deg/s. By default it then holds. If its hub lost the
   * count while it turned, it stays put and the outcome is `"lost"`, until `resetAngle`.
   */
  runTarget(speed: number, target: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    checkFinite(PART + "the target", target);
    return beginToTarget(this.task, speed, options, () =>
      this.task.shaft.isLost ? undefined : target,
    );
  }

  /**
   * Runs at `speed` deg/s until something blocks it, then coasts. Resolves with the angle there,
   * or with undefined if another command came first. Rejects if the time runs out.
   */
  runUntilStalled(speed: number, options: LegoStallOptions = {}): Promise<number | undefined> {
    checkPositive(PART + "the speed", speed < 0 ? -speed : speed);
    const limit = Math.min(checkPositive(PART + "dutyLimit", options.dutyLimit ?? 100), 100);
    const ms = checkPositive(PART + "timeoutMs", options.timeoutMs ?? 30000);
    const move = beginMove(this.task, TO_STALL, COAST, () => {
      this.task.aimSpeed = speed;
      this.task.dutyLimit = Math.ceil(limit);
      this.task.deadline = now() + ms;
      this.task.renewSpeed();
    });
    const angle = move.then((outcome) => {
      if (outcome !== "timeout") return outcome === "stalled" ? this.angle() : undefined;
      throw robotError("timeout", `${PART}nothing stopped it in ${ms} ms.`);
    });
    return onCancel(angle, () => cancel(move));
  }

  /** Goes to `target` at full speed, and stays there. Call it as often as you like. */
  trackTarget(target: number): void {
    checkFinite(PART + "the target", target);
    const task = this.task;
    if (!task.shaft.isHeard()) return this.stop();
    if (task.mode === HOLDING && target === task.aim) return;
    // A path that has ended there has left the hub holding it already.
    const hasEnded = task.mode === FOLLOWING && !task.aimSpeed;
    const isHeld = hasEnded && task.orders.holds(task.shaft.countAt(target));
    if (task.mode !== HOLDING) task.enter(HOLDING, "replaced");
    task.aim = target;
    if (!isHeld) task.holdAim();
  }

  /** Powers it at a duty in percent, from -100 to 100. */
  dc(duty: number): void {
    checkFinite(PART + "the duty", duty);
    this.task.enter(FREE, "replaced");
    this.task.orders.givePower(duty);
  }

  /** Lets it coast. */
  stop(): void {
    this.task.coast();
  }

  /** Shorts it, so that it stops quickly. */
  brake(): void {
    this.task.brake();
  }

  /** Stops, and keeps the present angle against any load. */
  hold(): void {
    if (!this.task.shaft.isHeard()) return this.stop();
    if (this.task.mode === HOLDING && this.task.stall.power === 100) return;
    this.task.enter(FREE, "stopped");
    // The hub knows better than this one where the shaft is.
    this.task.renewSpeed();
  }

  /** Lets it coast, ends its reports, and ignores commands from then on. The hub stays open. */
  close(): void {
    if (!this.watchTimer) return;
    this.stop();
    // With no motor there, the stop would end in an uncaught error.
    if (!this.task.hub.deviceTypes[this.task.port.wireId]) this.task.port.finish("stopped");
    this.watchTimer = stopTimer(this.watchTimer);
    this.task.orders.isClosed = true;
    this.task.shaft.close();
  }

  /** @internal */
  countLosses(): number {
    return this.task.shaft.losses;
  }
}
