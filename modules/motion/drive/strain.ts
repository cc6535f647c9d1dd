import { nowSeconds } from "../../board/seconds.ts";
import { limited } from "../motor/control-law.ts";
import { allowedSeconds, CALM_SECONDS, FORCED_DEG, LASTING_FAULT_SECONDS } from "../move.ts";
import { LATE_SECONDS, REPLAN_SECONDS, STRAY_SECONDS, STRAY_SPEED, type Move } from "../move.ts";
import { coupling, RESTING, type Course } from "./course.ts";
import type { Wheel } from "./wheel.ts";

/** What a `Strain` needs of the base that it steers. */
export interface StrainedBase {
  /** @internal */
  readonly course: Course;
  /** @internal */
  readonly move?: Move;
  /** @internal How close to a target counts as there, and how far behind a slow link can put a wheel, in degrees. */
  readonly tolerance: number;
  /** @internal */
  readonly slack: number;
  /** @internal Ends the command if a wheel has lost count, and returns whether. */
  endsAsLost(): boolean;
  /** @internal Ends a move whose targets rest, if the wheels have arrived. The misses are in degrees. */
  settle(leftMiss: number, rightMiss: number, seconds: number): void;
}

/** A wheel may be held if the plan gets on at less than this share of its speed. */
const SUSPECT_SHARE = 0.25;
/** The time constant with which one wheel gives way to the other. */
const SMOOTHING_SECONDS = 0.04;

/** The steering of a base whose wheels are behind, forced or unread. It lasts for a command. */
export class Strain {
  /** The share of real time at which the targets advance. */
  private share = 1;
  /** Which wheel is waited for, and how far the other stays behind its own target, in degrees. */
  private isLeftSlow = false;
  private heldBack = 0;
  /** How far both wheels together were from their targets when they were last far off, in degrees. */
  private lastStray = 0;
  /** After a longer gap between two ticks it goes on from where the wheels are. 0 while they roll free. */
  private longestGap = REPLAN_SECONDS;
  /** From when such a gap counts as one, rather than as a late tick, in seconds. */
  private calmAt = 0;
  /** For how long the feedback has been failing. */
  private failedSeconds = 0;
  /** When it read the wheels, in seconds. */
  private readAt = 0;

  constructor(private readonly base: StrainedBase) {}

  /** @internal Gives the targets the speeds that the wheels really have. */
  acceptSpeeds(): void {
    this.base.course.left.speed *= this.share;
    this.base.course.right.speed *= this.share;
    this.share = 1;
  }

  /** @internal A tick in which the targets wait for the wheel that is behind, and the other wheel does too. */
  step(seconds: number): void {
    const base = this.base;
    const left = base.course.left;
    const right = base.course.right;
    let leftLag: number;
    let rightLag: number;
    try {
      leftLag = left.aim - left.motor.angle();
      this.readAt = nowSeconds();
      rightLag = right.aim - right.motor.angle();
    } catch (failure) {
      return this.waitForFeedback(failure, seconds);
    }
    this.failedSeconds = 0;
    if (seconds > this.longestGap && !base.slack) {
      const isGap = !this.longestGap || this.readAt - seconds > this.calmAt;
      this.calmAt = this.readAt + CALM_SECONDS;
      if (isGap) return this.takeUpAfterGap(leftLag, rightLag);
      soften(left, seconds);
      soften(right, seconds);
    }
    // With late ticks a wheel strays further by itself, and waiting for that would set both swinging.
    const stray = STRAY_SPEED * Math.max(Math.min(seconds, REPLAN_SECONDS) - STRAY_SECONDS, 0);
    const slack = base.slack + stray;
    const leftAllows = allowedSeconds(seconds, left.speed, leftLag, slack);
    const allowed = leftAllows && allowedSeconds(leftAllows, right.speed, rightLag, slack);
    const weight = seconds / (seconds + SMOOTHING_SECONDS);
    this.share += weight * (allowed / seconds - this.share);
    base.course.isStraining = true;
    if (seconds > LATE_SECONDS && base.endsAsLost()) return;
    if (allowed < SUSPECT_SHARE * seconds && !base.course.slowWheel) {
      if (leftLag * Math.sign(left.speed) > rightLag * Math.sign(right.speed))
        base.course.suspect(left, left.aim - leftLag);
      else base.course.suspect(right, right.aim - rightLag);
    }
    if (allowed) {
      leftLag += left.speed * allowed;
      rightLag += right.speed * allowed;
      base.course.advance(allowed);
    }

    const gap = Math.abs(leftLag) + Math.abs(rightLag);
    if (gap > 2 * FORCED_DEG && this.isLetGo(gap)) return this.takeUpAfterGap(leftLag, rightLag);

    // The wheel that waits is nearly as far behind as the other, so the roles must not swap lightly.
    const difference = Math.abs(leftLag) - Math.abs(rightLag);
    if (Math.abs(difference) > base.course.strainDegrees / 2 || !this.heldBack) {
      if (this.isLeftSlow !== difference > 0) this.heldBack = 0;
      this.isLeftSlow = difference > 0;
    }
    const worstLag = this.isLeftSlow ? leftLag : rightLag;
    const isBehind = worstLag * (this.isLeftSlow ? left.speed : right.speed) > 0;
    const excess = isBehind ? worstLag - limited(worstLag, base.tolerance + slack) : 0;
    this.heldBack += weight * (coupling(left.peak, right.peak) * excess - this.heldBack);
    const leftSays = this.steer(left, this.isLeftSlow ? 0 : this.heldBack);
    const rightSays = this.steer(right, this.isLeftSlow ? this.heldBack : 0);
    if (
      Math.abs(worstLag) < base.course.strainDegrees / 2 + slack - base.slack &&
      Math.abs(this.heldBack) < base.tolerance &&
      leftSays + rightSays >= 0
    ) {
      base.course.isStraining = false;
      this.heldBack = 0;
      this.share = 1;
    }
    if (base.move && base.course.phase === RESTING) {
      base.settle(Math.abs(leftLag), Math.abs(rightLag), seconds);
    }
  }

  /** Wheels that are far from their targets go on from where they are, once they are let go. */
  private isLetGo(stray: number): boolean {
    const isLetGo = stray < this.lastStray && !this.base.slack && this.base.course.phase < RESTING;
    this.lastStray = isLetGo ? 0 : stray;
    return isLetGo;
  }

  /** The wheels have been forced, or have run on unsteered. They must not race to where the plan is. */
  private takeUpAfterGap(leftLag: number, rightLag: number): void {
    const course = this.base.course;
    if (this.base.endsAsLost()) return;
    this.longestGap = REPLAN_SECONDS;
    // What has turned the robot is still made up, unless that is too much.
    const link = coupling(course.left.peak, course.right.peak);
    let twist = (link * (link * leftLag - rightLag)) / 2;
    if (Math.abs(twist) > 2 * FORCED_DEG) twist = 0;
    course.left.aim -= leftLag - twist;
    course.right.aim -= rightLag + link * twist;
    if (this.base.move) course.planToEnds();
    this.steer(course.left, 0);
    this.steer(course.right, 0);
  }

  /** Such a tick takes so long that a target has moved on by the time that its wheel is reached. */
  private steer(wheel: Wheel, heldBack: number): number {
    const speed = wheel.speed * this.share;
    const since = nowSeconds() - this.readAt;
    return wheel.motor.follow(wheel.aim - heldBack + speed * since, speed) as number;
  }

  /** Neither wheel is driven while the feedback of one fails. Its motor reports a lasting fault. */
  private waitForFeedback(failure: unknown, seconds: number): void {
    this.base.course.left.motor.stop();
    this.base.course.right.motor.stop();
    this.base.course.isStraining = true;
    if (!this.base.move) {
      this.longestGap = 0;
      return;
    }
    const mostSeconds = this.base.course.left.motor.faultSeconds ?? LASTING_FAULT_SECONDS;
    this.failedSeconds += seconds;
    if (this.failedSeconds > mostSeconds) throw failure;
  }
}

/** Suits a wheel to steps that are `seconds` apart. The errors of such steps tell nothing of its load. */
function soften(wheel: Wheel, seconds: number): void {
  if (!wheel.regulator) return;
  wheel.tuneFor(1000 * seconds);
  wheel.regulator.forgetLoad();
}
