import { nowSeconds } from "../../board/seconds.ts";
import {
  allowedSeconds,
  CALM_SECONDS,
  COAST,
  hasArrived,
  LATE_SECONDS,
  MAX_LEAD_DEG,
} from "../move.ts";
import { FORCED_DEG, REPLAN_SECONDS, SETTLE_SECONDS, type Mover, type Stop } from "../move.ts";
import type { MoveOutcome } from "../joint.ts";
import { SUPERVISE_MS } from "./control-law.ts";
import { isStalled } from "./duty-limits.ts";
import type { Regulator } from "./regulator.ts";
import { locate } from "./shaft-angle.ts";
import { Trajectory } from "./trajectory.ts";

// What ends a move.
export const AT_TARGET = 0;
export const AT_TIME = 1;
export const AT_STALL = 2;

/** What a planned move needs of its motor. */
export interface PlannedMotor extends Mover {
  readonly tolerance: number;
  readonly stallMs: number;
  /** @internal */
  finish(outcome: MoveOutcome, ending: Stop): void;
  /** @internal Says that it has given up pushing, and ends its move. */
  giveUp(): void;
}

/** Leads a motor along a trajectory, and says when the move is over. */
export class PlannedMove {
  /** @internal */
  readonly path: Trajectory;
  /** @internal The speed of a move that runs on for ever. */
  runsAt?: number;
  /** Where the trajectory is waiting for the motor, and for how many seconds so far. */
  private waitsAt = NaN;
  private waited = 0;
  /** From when a gap is a reason to plan again, in seconds. */
  private calmAt = 0;

  /** The move starts from `angle` at `speed`, once its `path` has a plan. */
  constructor(
    private readonly motor: PlannedMotor,
    private readonly regulator: Regulator,
    private readonly goal: number,
    angle: number,
    speed: number,
  ) {
    this.path = new Trajectory(angle, speed);
  }

  /** @internal One step, `seconds` after the last. */
  lead(seconds: number): void {
    const motor = this.motor;
    const regulator = this.regulator;
    const path = this.path;
    const errorBefore = regulator.lastError;
    if (Math.abs(errorBefore) < MAX_LEAD_DEG / 2 && seconds < LATE_SECONDS) path.advance(seconds);
    else if (!regulator.wiring?.trialDuty) this.waitForMotor(seconds);
    const lag = regulator.step(path.wantedAngle, path.wantedSpeed);
    if (!motor.move) return;
    if (this.goal === AT_STALL && isStalled(regulator)) motor.finish("stalled", COAST);
    else if (this.waited > motor.stallMs / 1000 + SETTLE_SECONDS) motor.giveUp();
    else if (path.elapsed >= path.restsAt) {
      const overdue = path.elapsed - path.restsAt;
      const speed = (errorBefore - regulator.lastError) / seconds;
      const isDone = this.goal !== AT_TARGET || hasArrived(lag / motor.tolerance, speed, overdue);
      if (!isDone && overdue <= SETTLE_SECONDS) return;
      // Holding an angle that it could not reach would take full power.
      regulator.acceptAngle();
      motor.finish(isDone ? "done" : "timeout", motor.move.ending);
    }
  }

  private waitForMotor(seconds: number): void {
    const path = this.path;
    const angle = locate(this.regulator);
    const lead = path.wantedAngle - angle;
    const isLetGo =
      Math.abs(lead) > FORCED_DEG && Math.abs(lead) < Math.abs(this.regulator.lastError);
    let isGap = seconds > REPLAN_SECONDS && !isNaN(angle);
    if (isGap && this.goal === AT_TARGET) {
      const time = nowSeconds();
      isGap = time - seconds > this.calmAt;
      this.calmAt = time + CALM_SECONDS;
      if (!isGap) {
        // The supervisor cannot count steps that are rarer than its looks.
        this.regulator.usualSteps = SUPERVISE_MS / (1000 * seconds);
        this.regulator.tune();
      }
    }
    if (isGap || (isLetGo && path.wantedSpeed)) {
      // It has been forced, or has run on at its last duty. It must not race to where the plan is.
      if (this.goal === AT_TARGET) return path.planAgainFrom(angle);
      path.advance(seconds);
      return path.shiftBy(angle - path.wantedAngle);
    }
    const allowed = allowedSeconds(seconds, path.wantedSpeed, lead);
    if (this.goal !== AT_TARGET) {
      // Its time runs on, and the way that it has missed is not made up.
      path.shiftBy((allowed - seconds) * path.wantedSpeed);
      path.advance(seconds);
      return;
    }
    path.advance(allowed);
    // Noisy feedback can pass for movement, which would let a blocked move wait for ever.
    if (allowed < seconds && Math.abs(path.wantedAngle - this.waitsAt) < 2 * this.motor.tolerance) {
      this.waited += seconds;
    } else {
      this.waitsAt = path.wantedAngle;
      this.waited = 0;
    }
  }
}
