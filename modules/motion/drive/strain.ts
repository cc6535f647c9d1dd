import { nowSeconds } from "../../board/seconds.ts";
import type { RegulatedMotor } from "../joint.ts";
import { limited } from "../motor/control-law.ts";
import { allowedSeconds, CALM_SECONDS, FORCED_DEG, LASTING_FAULT_SECONDS } from "../move.ts";
import { LATE_SECONDS, REPLAN_SECONDS, STRAY_SECONDS, STRAY_SPEED, type Move } from "../move.ts";
import { RESTING, type Course } from "./course.ts";
import { EasedWheel } from "./eased-wheel.ts";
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
  /** @internal */
  readonly stallSeconds: number;
  /** @internal Ends the command if a wheel has lost count, and returns whether. */
  endsAsLost(): boolean;
  /** @internal Tells of a stall, and ends a move. */
  giveUp(blocked: RegulatedMotor): void;
  /** @internal Starts the targets again from rest, where the wheels are. */
  takeUpWheels(): void;
  /** @internal Ends a move whose targets rest, if the wheels have arrived. The misses are in degrees. */
  settle(leftMiss: number, rightMiss: number, seconds: number): void;
}

/** The wheels are blocked while the plan gets on at less than this share of its speed. */
const BLOCKED_SHARE = 0.1;
/** The time constant with which one wheel gives way to the other. */
const SMOOTHING_SECONDS = 0.04;
const STALLED_SECONDS = 0.2;
/** A base that has come free is given only this long at the next block, until it has got going. */
const PROBATION_SECONDS = 0.15;

/** The steering of a base whose wheels are behind, blocked, forced or unread. It lasts for a command. */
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
  private blockedSeconds = 0;
  /** When it read the wheels, in seconds. */
  private readAt = 0;
  private easedLeft?: EasedWheel = undefined;
  private easedRight?: EasedWheel = undefined;

  constructor(private readonly base: StrainedBase) {}

  /** @internal Whether the plan hardly gets on, or the wheels have eased off. */
  isBlocked(): boolean {
    return !!this.easedLeft || this.share < BLOCKED_SHARE;
  }

  /** @internal The same, once that has lasted for 200 ms. */
  isStalled(): boolean {
    return !!this.easedLeft || (this.isBlocked() && this.blockedSeconds > STALLED_SECONDS);
  }

  /** @internal Gives the targets the speeds that the wheels really have. */
  acceptSpeeds(): void {
    this.base.course.left.speed *= this.share;
    this.base.course.right.speed *= this.share;
    this.share = 1;
  }

  /** @internal Lets `seconds` pass, so that blocks that are far apart do not add up to a stall. */
  recover(seconds: number): void {
    if (this.share > 1 / 2) this.blockedSeconds = Math.max(this.blockedSeconds - seconds, 0);
  }

  /** @internal A tick in which the targets wait for the wheel that is behind, and the other wheel does too. */
  step(seconds: number): void {
    const base = this.base;
    const left = base.course.left;
    const right = base.course.right;
    let leftLag: number;
    let rightLag: number;
    try {
      if (this.easedLeft) return this.retry(seconds);
      leftLag = left.aim - left.motor.angle();
      this.readAt = nowSeconds();
      rightLag = right.aim - right.motor.angle();
    } catch (failure) {
      return this.waitForFeedback(failure, seconds);
    }
    if (seconds > this.longestGap && !base.slack) {
      const isGap = !this.longestGap || this.readAt - seconds > this.calmAt;
      this.calmAt = this.readAt + CALM_SECONDS;
      if (isGap) return this.takeUpAfterGap(leftLag, rightLag);
      soften(left, seconds);
      soften(right, seconds);
    }
    // With late ticks a wheel strays further by itself, and waiting for that would set both swinging.
    const stray =
      this.share && STRAY_SPEED * Math.max(Math.min(seconds, REPLAN_SECONDS) - STRAY_SECONDS, 0);
    const slack = base.slack + stray;
    const leftAllows = allowedSeconds(seconds, left.speed, leftLag, slack);
    const allowed = leftAllows && allowedSeconds(leftAllows, right.speed, rightLag, slack);
    const weight = seconds / (seconds + SMOOTHING_SECONDS);
    this.share += weight * (allowed / seconds - this.share);
    if (!allowed && this.share < BLOCKED_SHARE) this.share = 0;
    base.course.isStraining = true;
    if (allowed < BLOCKED_SHARE * seconds || seconds > LATE_SECONDS) {
      if (seconds > LATE_SECONDS && base.endsAsLost()) return;
      if (allowed < BLOCKED_SHARE * seconds) this.blockedSeconds += Math.min(seconds, LATE_SECONDS);
      if (this.blockedSeconds > base.stallSeconds) {
        return this.easeOff(leftAllows > allowed ? right.motor : left.motor);
      }
    }
    if (allowed) {
      leftLag += left.speed * allowed;
      rightLag += right.speed * allowed;
      base.course.advance(allowed);
    }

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
    if (leftSays + rightSays > 2 * FORCED_DEG) this.heedForce(leftLag, rightLag);
    else if (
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
  private heedForce(leftLag: number, rightLag: number): void {
    const stray = Math.abs(leftLag) + Math.abs(rightLag);
    const isLetGo = stray < this.lastStray && !this.base.slack && this.base.course.phase < RESTING;
    this.lastStray = isLetGo ? 0 : stray;
    if (isLetGo) this.takeUpAfterGap(leftLag, rightLag);
  }

  /** The wheels have been forced, or have run on unsteered. They must not race to where the plan is. */
  private takeUpAfterGap(leftLag: number, rightLag: number): void {
    const course = this.base.course;
    if (this.base.endsAsLost()) return;
    this.longestGap = REPLAN_SECONDS;
    course.left.aim -= leftLag;
    course.right.aim -= rightLag;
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
    this.blockedSeconds += seconds;
    if (this.blockedSeconds > mostSeconds) throw failure;
  }

  private easeOff(blocked: RegulatedMotor): void {
    const base = this.base;
    if (base.endsAsLost()) return;
    const wasMove = !!base.move;
    base.giveUp(blocked);
    if (wasMove) return;
    this.easedLeft = new EasedWheel(base.course.left.motor, 2 * base.tolerance);
    this.easedRight = new EasedWheel(base.course.right.motor, 2 * base.tolerance);
    this.retry(0);
  }

  private retry(seconds: number): void {
    const base = this.base;
    const isLeftFree = this.easedLeft!.retry(base.course.left.peak, seconds);
    const isRightFree = this.easedRight!.retry(base.course.right.peak, seconds);
    if (!isLeftFree || !isRightFree) return;
    this.easedLeft = undefined;
    this.easedRight = undefined;
    this.blockedSeconds = Math.min(this.blockedSeconds, base.stallSeconds - PROBATION_SECONDS);
    this.share = 1;
    base.takeUpWheels();
    base.course.planToPeaks();
  }
}

/** Suits a wheel to steps that are `seconds` apart. The errors of such steps tell nothing of its load. */
function soften(wheel: Wheel, seconds: number): void {
  if (!wheel.regulator) return;
  wheel.tuneFor(1000 * seconds);
  wheel.regulator.forgetLoad();
}

/** How far one wheel holds back for each degree that the other is short: 1 straight, -1 turning. */
function coupling(leftSpeed: number, rightSpeed: number): number {
  const product = leftSpeed * rightSpeed;
  return product && product / Math.max(leftSpeed * leftSpeed, rightSpeed * rightSpeed);
}
