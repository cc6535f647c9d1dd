import type { RegulatedMotor } from "../joint.ts";
import { BRAKE, hasArrived, HOLD, type Stop } from "../move.ts";
import { Trajectory } from "../motor/trajectory.ts";

/** An error within this many degrees is as good as none, unless the motor says otherwise. */
const NEAR_DEG = 2;
/** An inner wheel that is already turning needs some speed to get back to its place. */
const LEAST_SHARE = 0.2;

/** One side of a drive base: its motor, where that is, and where it should be. */
export class Wheel {
  /** @internal The angle last read. */
  readAngle: number;
  /** @internal */
  path: Trajectory;
  private readonly near: number;
  private rate = 0;
  private timedAt: number;

  constructor(private readonly motor: RegulatedMotor) {
    this.path = new Trajectory((this.timedAt = this.readAngle = motor.angle()), 0);
    this.near = motor.tolerance ?? NEAR_DEG;
  }

  /** @internal Returns the degrees since the last reading. Ticks also give the time since theirs. */
  read(seconds: number): number {
    const before = this.readAngle;
    this.readAngle = this.motor.angle();
    if (seconds) {
      this.rate = (this.readAngle - this.timedAt) / seconds;
      this.timedAt = this.readAngle;
    }
    return this.readAngle - before;
  }

  /** @internal Starts from the last target if it is still there, so that errors do not add up. */
  pickUp(): void {
    const path = this.path;
    const there = !path.wantedSpeed && Math.abs(path.wantedAngle - this.readAngle) <= 2 * this.near;
    this.path = there
      ? new Trajectory(path.wantedAngle, 0)
      : new Trajectory(this.readAngle, this.rate);
  }

  /** @internal Plans to turn by `degrees` in the time that a wheel needs for `longer`. */
  planTurn(degrees: number, longer: number, speed: number, acceleration: number): void {
    let share = longer && Math.abs(degrees) / longer;
    if (this.path.wantedSpeed || !share) share = Math.max(share, LEAST_SHARE);
    if (!this.path.wantedSpeed) acceleration *= share;
    this.path.planTo(this.path.wantedAngle + degrees, speed * share, acceleration, acceleration);
  }

  /** @internal An acceleration of 0 or NaN is for a wheel that has its speed already. */
  planSpeed(speed: number, acceleration: number): void {
    this.path.planFor(Infinity, speed, acceleration || 1, acceleration || 1);
  }

  /** @internal Advances its trajectory by `seconds`, and returns how far behind that it is. */
  advanceBy(seconds: number): number {
    this.path.advance(seconds);
    return this.path.wantedAngle - this.readAngle;
  }

  /**
   * @internal Follows its trajectory at `share` of the speed. If the other wheel is further behind,
   * by `otherLag` in this wheel's degrees, it stays level with that one instead.
   */
  steer(share: number, lag: number, otherLag: number): void {
    const slack = otherLag > 0 ? this.near : -this.near;
    const waits = otherLag / slack > 1 && otherLag * otherLag > lag * otherLag;
    const path = this.path;
    this.motor.follow(path.wantedAngle - (waits ? otherLag - slack : 0), path.wantedSpeed * share);
  }

  /** @internal */
  arrived(overdue: number): boolean {
    return hasArrived((this.path.wantedAngle - this.readAngle) / this.near, this.rate, overdue);
  }

  /** @internal */
  end(ending: Stop): void {
    if (ending === HOLD) this.motor.trackTarget(this.path.wantedAngle);
    else if (ending === BRAKE) this.motor.brake();
    else this.motor.stop();
  }
}
