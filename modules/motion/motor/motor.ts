import { cancel, onCancel } from "../../helpers/cancel.ts";
import { checkNumber, clampInt } from "../../helpers/numbers.ts";
import { finite, positive } from "../checks.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { HOLDING, MotorLoop, PART, STALLED_MS, TIMED, TO_STALL, TO_TARGET } from "./motor-loop.ts";
import { beginMove, BRAKE, COAST, endingOf, HOLD, type MoveOptions, type Stop } from "../move.ts";
import { Trajectory } from "./trajectory.ts";

/** Settings of {@link Motor.runUntilStalled}. */
export interface StallOptions {
  /** The largest duty, in percent. Default 100. */
  dutyLimit?: number;
  /** How long to run at most, in ms. Default 30000. */
  timeoutMs?: number;
}

/** Settings of {@link Motor.trackTarget}. */
export interface TrackOptions {
  /** Makes the motor a spring: the duty is this many percent for each degree of error. */
  gain?: number;
}

/** From this many degrees beyond its tolerance, a motor is not keeping up with its plan. */
const BEHIND_DEG = 10;

/** A DC motor with feedback, regulated in position and speed. Each command replaces the last. */
export class Motor extends MotorLoop implements RegulatedMotor {
  /** Where it should be now, in degrees, or where it last had to be. */
  target(): number {
    return this.aim + this.angleShift;
  }

  /** In deg/s, smoothed over about 0.1 s. */
  speed(): number {
    return this.regulator.smoothSpeed;
  }

  /** Whether it has been pushing as hard as it may for 200 ms without moving. */
  stalled(): boolean {
    const regulator = this.regulator;
    return (
      !!this.mode &&
      regulator.stuckMs >= STALLED_MS &&
      Math.abs(this.aim - regulator.seenAngle) > regulator.nearDegrees
    );
  }

  /** Drives at a duty in percent, from -100 to 100, without regulation. */
  dc(duty: number): void {
    checkNumber(PART + "the duty", duty);
    this.release("replaced");
    if (!this.halted) this.driver.dc(this.polarity * clampInt(duty));
  }

  /** Stops, and keeps the present angle against any load. */
  hold(): void {
    const position = this.polarity * this.sensor.angle();
    if (this.letGo() || this.mode !== HOLDING) this.aim = position;
    this.gain = undefined;
    this.finish("stopped", HOLD);
  }

  /** Runs at `speed` deg/s until another command. */
  run(speed: number): void {
    finite(PART + "the speed", speed);
    this.plan(TIMED, !speed).planFor(Infinity, this.cap(speed), this.startRamp, this.brakeRamp);
  }

  /** Runs at `speed` deg/s, and is at rest again after `ms`. */
  runTime(speed: number, ms: number, options?: MoveOptions): Promise<MoveOutcome> {
    const ending = endingOf(PART, options, BRAKE);
    finite(PART + "the speed", speed);
    if (ms !== 0) positive(PART + "the time", ms);
    this.plan(TIMED, true).planFor(ms / 1000, this.cap(speed), this.startRamp, this.brakeRamp);
    return this.begin(ending);
  }

  /** Turns by `angle` degrees at up to `speed` deg/s. Either being negative reverses the move. */
  runAngle(speed: number, angle: number, options?: MoveOptions): Promise<MoveOutcome> {
    // Counting from the last target keeps the small errors of many moves from adding up.
    const here = this.angle();
    const from =
      Math.abs(this.aim + this.angleShift - here) > this.regulator.nearDegrees
        ? here
        : this.aim + this.angleShift;
    return this.runTarget(
      speed,
      from + finite(PART + "the angle", angle) * (speed < 0 ? -1 : 1),
      options,
    );
  }

  /** Turns to `target` degrees at up to `speed` deg/s, whose sign does not matter. */
  runTarget(speed: number, target: number, options?: MoveOptions): Promise<MoveOutcome> {
    const ending = endingOf(PART, options, BRAKE);
    speed = this.cap(positive(PART + "the speed", speed < 0 ? -speed : speed));
    target = finite(PART + "the target", target) - this.angleShift;
    this.plan(TO_TARGET, true).planTo(target, speed, this.startRamp, this.brakeRamp);
    return this.begin(ending);
  }

  /**
   * Runs at `speed` deg/s until something blocks it, then coasts. Resolves with the angle there,
   * or with undefined if another command came first. Rejects if the time runs out.
   */
  runUntilStalled(speed: number, options?: StallOptions): Promise<number | undefined> {
    options = options || {};
    positive(PART + "the speed", speed < 0 ? -speed : speed);
    const limit = Math.min(positive(PART + "dutyLimit", options.dutyLimit ?? 100), 100);
    const ms = positive(PART + "timeoutMs", options.timeoutMs ?? 30000);
    this.plan(TO_STALL, true).planFor(ms / 1000, this.cap(speed), this.startRamp, this.brakeRamp);
    this.regulator.maxDuty = limit;
    const move = this.begin(COAST);
    const angle = move.then((outcome) => {
      if (outcome === "done") throw new Error(`${PART}nothing stopped it in ${ms} ms.`);
      return outcome === "stalled" ? this.regulator.seenAngle + this.angleShift : undefined;
    });
    return onCancel(angle, () => cancel(move));
  }

  /** Goes to `target` degrees as fast as it can, and stays there. Call it as often as you like. */
  trackTarget(target: number, options?: TrackOptions): void {
    const gain = options && options.gain;
    if (gain !== undefined) positive(PART + "the gain", gain);
    finite(PART + "the target", target);
    this.enter(HOLDING);
    if (this.mode) this.steer(target - this.angleShift, 0, gain);
  }

  private cap(speed: number): number {
    return Math.max(-this.topSpeed, Math.min(speed, this.topSpeed));
  }

  /** Starts a trajectory where the last one has got to, so that nothing jumps. */
  private plan(mode: number, afresh: boolean): Trajectory {
    const regulator = this.regulator;
    // A motor that is far behind does not have the planned speed, and needs no room to lose it.
    const behind = Math.abs(this.aim - regulator.seenAngle) > regulator.nearDegrees + BEHIND_DEG;
    const fromShaft = (afresh && (this.letGo() || behind)) || !this.mode || this.mode === HOLDING;
    this.enter(mode);
    if (fromShaft) {
      this.aim = regulator.seenAngle;
      this.aimSpeed = regulator.smoothSpeed;
    }
    return (this.path = new Trajectory(this.aim, this.aimSpeed));
  }

  /** Gives a motor that is stuck a new start, and returns whether it was. */
  private letGo(): boolean {
    const stuck = this.regulator.stuckMs > STALLED_MS / 2;
    if (stuck) this.regulator.restart();
    return stuck;
  }

  private begin(ending: Stop): Promise<MoveOutcome> {
    return this.halted ? Promise.resolve("stopped") : beginMove(this, ending);
  }
}
