// The kinds of tick are explained in docs/internals/motor-control.md.
import { nowSeconds } from "../../board/seconds.ts";
import { REPLAN_SECONDS } from "../move.ts";
import { RESTING, type Course } from "./course.ts";
import type { StrainedBase } from "./strain.ts";

/** A level is written as it is while it lies between these. The firmware limits it to 0 to 1. */
const LOWEST_LEVEL = -0.1;
const HIGHEST_LEVEL = 1.1;
/** A change of speed that needs no longer than this is made at once, in seconds. */
const NUDGE_SECONDS = 0.05;
/** After a move it holds the wheels itself for this long, as the next often comes soon. In seconds. */
const HOLD_SECONDS = 1;

/** What `QuickTicks` needs of the base that it steers. */
export interface QuickBase extends Pick<StrainedBase, "course" | "move" | "settle"> {
  /** @internal Whether a move is done, and its wheels have yet to be held. */
  readonly awaitsHold: boolean;
  /** @internal Makes the ticks rarer, or the steps softer, if several come `seconds` after the last. */
  noteLateTick(seconds: number): void;
  /** @internal A tick in which the motors make their own steps. */
  tick(time: number): void;
}

/** The ticks of a base that stands in for both regulators. They apply the law of `Regulator.step`. */
export class QuickTicks {
  /** @internal Whether it makes the steps. */
  standsIn = false;
  /** @internal The time between ticks that the gains are made for. */
  periodMs = 0;
  /** Half the timer's interval, in seconds. */
  private shortestGap = 0;
  /** `targetsAt`, less `leadSeconds`. */
  private leadFrom = 0;
  private nudgedAt = 0;
  private readonly course: Course;

  constructor(private readonly base: QuickBase) {
    this.course = base.course;
  }

  /** @internal Takes the steps over, if the regulators need to take no special care. */
  begin(): void {
    const course = this.course;
    const left = course.left;
    const right = course.right;
    if (!left.mayTakeOver() || !right.mayTakeOver()) return;
    course.advanceTo(course.tickedAt);
    course.leadSeconds = 1 / Math.min(left.tuneFor(this.periodMs), right.tuneFor(this.periodMs));
    left.takeOver();
    right.takeOver();
    this.standsIn = true;
  }

  /** @internal Gives the steps back, with gains that suit a step every `leastMs` if that is longer. */
  end(leastMs = 0): void {
    if (leastMs > this.periodMs) {
      this.course.left.tuneFor(leastMs);
      this.course.right.tuneFor(leastMs);
    }
    this.standsIn = false;
    this.course.quickUntil = 0;
    this.course.left.regulator!.takeBack();
    this.course.right.regulator!.takeBack();
  }

  /** @internal Makes the gains suit ticks that are `periodMs` apart. */
  tuneFor(periodMs: number): void {
    this.periodMs = periodMs;
    if (!this.standsIn) return;
    this.end();
    this.begin();
  }

  /** @internal Returns the timer. */
  tickEvery(ms: number): number {
    this.shortestGap = ms / 2000;
    this.tuneFor(ms);
    return setInterval(() => this.tick(), ms);
  }

  private tick(): void {
    const course = this.course;
    let time = nowSeconds();
    let seconds = time - course.tickedAt;
    // Overdue timers fire back to back.
    if (seconds < this.shortestGap) return;
    if (time > course.quickUntil || seconds > course.lateGap) {
      if (!this.review(time, seconds)) return this.base.tick(time);
      // That has taken so long that the wheels would seem to be ahead.
      time = nowSeconds();
      seconds = time - course.tickedAt;
    }
    const lead = time - this.leadFrom;
    const left = course.left;
    const right = course.right;
    const leftAhead =
      left.aim + (left.speed + left.bend * lead) * lead - left.origin - left.scale * left.read();
    const rightAhead =
      right.aim +
      (right.speed + right.bend * lead) * lead -
      right.origin -
      right.scale * right.read();
    const leftLevel =
      left.quickLevel +
      left.gainLevel * leftAhead +
      (left.dampingLevel * (leftAhead - left.lastAhead)) / seconds;
    const rightLevel =
      right.quickLevel +
      right.gainLevel * rightAhead +
      (right.dampingLevel * (rightAhead - right.lastAhead)) / seconds;
    course.tickedAt = time;
    if (leftLevel > LOWEST_LEVEL && leftLevel < HIGHEST_LEVEL) {
      left.output.writeLevel(leftLevel);
      left.lastAhead = leftAhead;
    } else left.stepWithCare(leftAhead, seconds);
    if (rightLevel > LOWEST_LEVEL && rightLevel < HIGHEST_LEVEL) {
      right.output.writeLevel(rightLevel);
      right.lastAhead = rightAhead;
    } else right.stepWithCare(rightAhead, seconds);
  }

  /** @internal Changes two steady speeds at once, if the acceleration allows it and both keep their sign. */
  nudge(leftSpeed: number, rightSpeed: number, acceleration: number): boolean {
    const course = this.course;
    if (course.quickUntil < Infinity) return false;
    const left = course.left;
    const right = course.right;
    const leftChange = leftSpeed - left.speed;
    const rightChange = rightSpeed - right.speed;
    const most = acceleration * Math.min(course.tickedAt - this.nudgedAt, NUDGE_SECONDS);
    if (Math.abs(leftChange) > most || Math.abs(rightChange) > most) return false;
    if (leftSpeed * left.speed <= 0 || rightSpeed * right.speed <= 0) return false;
    const since = course.tickedAt - course.targetsAt;
    this.nudgedAt = course.tickedAt;
    left.aim -= leftChange * since;
    left.speed = leftSpeed;
    left.peak = leftSpeed;
    right.aim -= rightChange * since;
    right.speed = rightSpeed;
    right.peak = rightSpeed;
    return true;
  }

  /** Deals with a tick that is late, or that ends a phase. False if the base has to make it. */
  private review(time: number, seconds: number): boolean {
    const base = this.base;
    const course = this.course;
    if (!this.standsIn || seconds > REPLAN_SECONDS || course.isStraining) return false;
    if (seconds > course.lateGap) base.noteLateTick(seconds);
    if (time < course.quickUntil) return true;
    if (course.phase < RESTING) return this.readyPhase(time);
    return !!base.move && this.lookAtRest(seconds);
  }

  /**
   * Works out the wheels' numbers for the next phase, and for how long they hold. A tick steers for a
   * lead time later, so the course is that far ahead. False if this tick is not to step them.
   */
  private readyPhase(time: number): boolean {
    const course = this.course;
    const left = course.left;
    const right = course.right;
    const isFromRest = left.isAtRest() && right.isAtRest() && !!(left.bend || right.bend);
    if (!isFromRest) course.advanceTo(time + course.leadSeconds);
    if (course.hasStillWheel()) return false;
    let seconds = course.leadSeconds;
    if (course.phase < RESTING) {
      seconds = Math.min(left.readyPhase(), right.readyPhase());
    }
    if (isFromRest) {
      // Setting the drivers' pins takes time, in which the wheels cannot move yet.
      left.setOff();
      right.setOff();
      course.startNow();
    }
    this.leadFrom = course.targetsAt - course.leadSeconds;
    course.quickUntil = this.leadFrom + Math.min(seconds, course.phaseSeconds);
    return !isFromRest && time < course.quickUntil;
  }

  /** Ends a move whose wheels have arrived. False if they are not to be stepped in this tick. */
  private lookAtRest(seconds: number): boolean {
    const base = this.base;
    const course = this.course;
    base.settle(course.left.rest(), course.right.rest(), course.leadSeconds + seconds);
    if (!this.standsIn) return false;
    course.quickUntil = nowSeconds() + (base.awaitsHold ? HOLD_SECONDS : course.leadSeconds);
    return true;
  }
}
