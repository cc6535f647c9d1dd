import type { MoveOutcome } from "../joint.ts";
import { Trajectory } from "../motor/trajectory.ts";
import { hasArrived, SETTLE_SECONDS } from "../move.ts";

/** An inner wheel that is already turning needs some speed to get back to its place. */
const LEAST_SHARE = 0.2;

/** Plans a wheel's turn by `degrees` in the time that a wheel needs for `longer`. */
export function planWheel(
  path: Trajectory,
  degrees: number,
  longer: number,
  speed: number,
  acceleration: number,
): void {
  let share = longer && Math.abs(degrees) / longer;
  if (path.wantedSpeed || !share) share = Math.max(share, LEAST_SHARE);
  if (!path.wantedSpeed) acceleration *= share;
  path.planTo(path.wantedAngle + degrees, speed * share, acceleration, acceleration);
}

/** Where two wheels should be, and how that changes, in degrees and seconds. */
export interface WheelTargets {
  /** @internal */
  leftAim: number;
  /** @internal */
  rightAim: number;
  /** @internal */
  leftSpeed: number;
  /** @internal */
  rightSpeed: number;
  /** @internal */
  leftRamp: number;
  /** @internal */
  rightRamp: number;
  /** @internal For how much longer the two ramps hold. It goes below 0 when they are over. */
  phaseSeconds: number;
}

/** A move of two wheels to two angles, as phases in each of which both accelerations are steady. */
export class DriveMove {
  /** @internal */
  readonly leftPath: Trajectory;
  /** @internal */
  readonly rightPath: Trajectory;
  private phaseLength = 0;
  /** How far each wheel was from its place at the last look, in degrees. */
  private leftMiss = Infinity;
  private rightMiss = Infinity;

  /** It starts from the present `targets`, once both paths have a plan. */
  constructor(private readonly targets: WheelTargets) {
    this.leftPath = new Trajectory(targets.leftAim, targets.leftSpeed);
    this.rightPath = new Trajectory(targets.rightAim, targets.rightSpeed);
    targets.phaseSeconds = 0;
  }

  /** @internal Gives the targets their next phase. Returns whether both have come to rest. */
  nextPhase(): boolean {
    const targets = this.targets;
    const left = this.leftPath;
    const right = this.rightPath;
    left.advance(this.phaseLength - targets.phaseSeconds);
    right.advance(this.phaseLength - targets.phaseSeconds);
    const length = Math.min(left.rampLasts(), right.rampLasts());
    targets.leftAim = left.wantedAngle;
    targets.rightAim = right.wantedAngle;
    targets.leftSpeed = left.wantedSpeed;
    targets.rightSpeed = right.wantedSpeed;
    targets.leftRamp = left.presentRamp();
    targets.rightRamp = right.presentRamp();
    this.phaseLength = length < Infinity ? length : 0;
    targets.phaseSeconds = this.phaseLength;
    return length === Infinity;
  }

  /** @internal Plans the way to the same two angles again, from the present targets. */
  planAgain(): boolean {
    const targets = this.targets;
    this.leftPath.wantedSpeed = targets.leftSpeed;
    this.rightPath.wantedSpeed = targets.rightSpeed;
    this.leftPath.planAgainFrom(targets.leftAim);
    this.rightPath.planAgainFrom(targets.rightAim);
    this.phaseLength = 0;
    targets.phaseSeconds = 0;
    return this.nextPhase();
  }

  /**
   * @internal With the targets at rest, says how the move has ended, if it has. The misses are in
   * degrees, `seconds` after the last look.
   */
  outcomeFor(
    leftMiss: number,
    rightMiss: number,
    tolerance: number,
    seconds: number,
    holds: boolean,
  ): MoveOutcome | undefined {
    // Wheels that are held go on to their very targets after the move.
    if (holds && leftMiss <= tolerance && rightMiss <= tolerance) return "done";
    const overdue = -this.targets.phaseSeconds;
    const moved = Math.max(
      Math.abs(leftMiss - this.leftMiss),
      Math.abs(rightMiss - this.rightMiss),
    );
    this.leftMiss = leftMiss;
    this.rightMiss = rightMiss;
    if (hasArrived(Math.max(leftMiss, rightMiss) / tolerance, moved / seconds, overdue))
      return "done";
    return overdue > SETTLE_SECONDS ? "timeout" : undefined;
  }
}
