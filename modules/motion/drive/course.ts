import { nowSeconds } from "../../board/seconds.ts";
import type { RegulatedMotor } from "../joint.ts";
import { Wheel, type WheelClock } from "./wheel.ts";

// The phases of a course, in their order. In each, both accelerations are steady.
const RAMPING = 0;
export const STEADY = 1;
const BRAKING = 2;
export const RESTING = 3;

/** A wheel that is behind is judged once it should have gone this far, in degrees. */
const TELLING_DEG = 6;
/** It is held if it has gone less than this share of the way. */
const HELD_SHARE = 0.1;

/** How far one wheel holds back for each degree that the other is short: 1 straight, -1 turning. */
export function coupling(leftSpeed: number, rightSpeed: number): number {
  const product = leftSpeed * rightSpeed;
  return product && product / Math.max(leftSpeed * leftSpeed, rightSpeed * rightSpeed);
}

/** Where two wheels should be. Both change speed together, so a path has its curve from the start. */
export class Course implements WheelClock {
  /** @internal */
  readonly left: Wheel;
  /** @internal */
  readonly right: Wheel;
  /** @internal */
  targetsAt = 0;
  /** @internal */
  tickedAt = 0;
  /** @internal */
  leadSeconds = 0;
  /** @internal */
  quickUntil = 0;
  /** @internal */
  strainDegrees = 0;
  /** @internal */
  isStraining = false;
  /** @internal A tick is late if it comes more than this after the last, in seconds. */
  lateGap = 0;
  /** @internal */
  phase = RESTING;
  /** @internal How much longer the phase lasts. */
  phaseSeconds = Infinity;
  /** @internal In deg/s², for the wheel that has to change most. */
  acceleration = 0;
  /** @internal The most that a move asks of a wheel, in deg/s. */
  topSpeed = 0;
  /** @internal A wheel that has fallen behind, and its angle and the time then. */
  slowWheel?: Wheel;
  /** @internal */
  slowAngle!: number;
  /** @internal */
  slowAt!: number;
  private steadySeconds = 0;
  private brakeSeconds = 0;

  constructor(left: RegulatedMotor, right: RegulatedMotor) {
    this.left = new Wheel(left, this);
    this.right = new Wheel(right, this);
  }

  /** @internal Plans to reach the speed in each wheel's `peak`, and to keep it. */
  planToPeaks(): void {
    const left = this.left.peak - this.left.speed;
    const right = this.right.peak - this.right.speed;
    this.steadySeconds = Infinity;
    this.beginRamp(Math.max(Math.abs(left), Math.abs(right)) / this.acceleration);
  }

  /** @internal Plans to come to rest at each wheel's `end`. The one with further to go sets the times. */
  planToEnds(): void {
    const acceleration = this.acceleration;
    const leftGap = this.gapBeyondStop(this.left);
    const rightGap = this.gapBeyondStop(this.right);
    const isLeftLonger = Math.abs(leftGap) > Math.abs(rightGap);
    const leader = isLeftLonger ? this.left : this.right;
    const other = isLeftLonger ? this.right : this.left;
    // If it is too late to stop at the end, the wheel goes past it and comes back.
    const way = (isLeftLonger ? leftGap : rightGap) < 0 ? -1 : 1;
    const distance = (leader.end - leader.aim) * way;
    const start = leader.speed * way;
    const squared = acceleration * distance + (start * start) / 2;
    const peak = Math.min(this.topSpeed, squared > 0 ? Math.sqrt(squared) : 0);
    let rampSeconds = Math.abs(peak - start) / acceleration;
    this.brakeSeconds = peak / acceleration;
    const steady = peak && (distance - ((start + peak) * rampSeconds) / 2) / peak;
    this.steadySeconds = Math.max(steady - this.brakeSeconds / 2, 0);
    other.peak = this.peakFor(other, rampSeconds);
    const extraSeconds = Math.abs(other.peak - other.speed) / acceleration - rampSeconds;
    if (extraSeconds > 0) {
      rampSeconds += extraSeconds;
      this.steadySeconds = Math.max(this.steadySeconds - extraSeconds, 0);
      other.peak = this.peakFor(other, rampSeconds);
    }
    leader.peak = this.peakFor(leader, rampSeconds);
    this.beginRamp(rampSeconds);
  }

  /** @internal Has the targets hold for this moment, which leaves out the time since the last tick. */
  startNow(): void {
    this.tickedAt = nowSeconds();
    this.targetsAt = this.tickedAt;
  }

  /** @internal Lets `seconds` pass for the targets. */
  advance(seconds: number): void {
    while (seconds >= this.phaseSeconds) {
      seconds -= this.phaseSeconds;
      this.beginNextPhase();
    }
    this.left.advance(seconds);
    this.right.advance(seconds);
    this.phaseSeconds -= seconds;
  }

  /** @internal Brings the targets up to `time`, unless they are there. */
  advanceTo(time: number): void {
    const seconds = time - this.targetsAt;
    if (seconds <= 0) return;
    this.targetsAt = time;
    this.advance(seconds);
  }

  /** @internal Whether a wheel is to stand still for as long as the other runs, or for good. */
  hasStillWheel(): boolean {
    return this.phase === STEADY && !(this.left.speed && this.right.speed);
  }

  /** @internal */
  suspect(wheel: Wheel, angle: number): void {
    this.slowWheel = wheel;
    this.slowAngle = angle;
    this.slowAt = this.tickedAt;
  }

  /** @internal Whether the slow wheel has hardly got on since it fell behind. If that is clear, it is no suspect any more. */
  isHeld(wheel: Wheel, time: number): boolean {
    const speed = wheel.speed + 2 * wheel.bend * (this.tickedAt - this.targetsAt);
    const expected = speed * (time - this.slowAt);
    if (Math.abs(expected) < TELLING_DEG) return false;
    this.slowWheel = undefined;
    return (wheel.bestAngle() - this.slowAngle) / expected < HELD_SHARE;
  }

  /** How far a wheel's end lies beyond the nearest place where it can stop. */
  private gapBeyondStop(wheel: Wheel): number {
    return wheel.end - wheel.aim - (wheel.speed * Math.abs(wheel.speed)) / (2 * this.acceleration);
  }

  /** The speed at which a wheel reaches its end in the planned times. */
  private peakFor(wheel: Wheel, rampSeconds: number): number {
    const seconds = (rampSeconds + this.brakeSeconds) / 2 + this.steadySeconds;
    return seconds && (wheel.end - wheel.aim - (wheel.speed * rampSeconds) / 2) / seconds;
  }

  private beginRamp(seconds: number): void {
    this.phase = RAMPING;
    this.phaseSeconds = seconds;
    this.left.bend = seconds && (this.left.peak - this.left.speed) / (2 * seconds);
    this.right.bend = seconds && (this.right.peak - this.right.speed) / (2 * seconds);
  }

  private beginNextPhase(): void {
    this.phase++;
    this.enterPhase(this.left);
    this.enterPhase(this.right);
    if (this.phase === STEADY) this.phaseSeconds = this.steadySeconds;
    else this.phaseSeconds = this.phase === BRAKING ? this.brakeSeconds : Infinity;
  }

  private enterPhase(wheel: Wheel): void {
    if (this.phase === RESTING) {
      wheel.aim = wheel.end;
      wheel.speed = 0;
    } else {
      wheel.aim += ((wheel.speed + wheel.peak) * this.phaseSeconds) / 2;
      wheel.speed = wheel.peak;
    }
    const brakes = this.phase === BRAKING && this.brakeSeconds > 0;
    wheel.bend = brakes ? wheel.peak / (-2 * this.brakeSeconds) : 0;
  }
}
