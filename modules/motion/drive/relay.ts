import { nowSeconds } from "../../board/seconds.ts";
import type { RelayedWheel } from "../joint.ts";
import { RESTING, type Course } from "./course.ts";
import type { StrainedBase } from "./strain.ts";

/** Overdue timers fire back to back. A tick that comes sooner than this is left out. */
const SHORTEST_SECONDS = 0.025;
/** The wheels wait at their last targets for a tick that is later than this, and so does the course. */
const LONGEST_SECONDS = 0.09;
/** The first tick that comes this long after a look at the wheels takes another. */
const LOOK_SECONDS = 0.18;
/** A wheel may be behind by this much of its travel. For a while after an uneven tick, that is more. */
const SLACK_SECONDS = 0.025;
const UNEVEN_SLACK_SECONDS = 0.08;
const UNEVEN_SECONDS = 3;

/** What a `Relay` needs of the base that it steers. */
export interface RelayedBase extends Pick<StrainedBase, "course" | "settle"> {
  /** @internal Makes the ticks rarer if several are late. */
  noteLateTick(seconds: number): void;
}

/** The quick ticks of a base whose wheels a controller regulates. They only pass the targets on. */
export class Relay {
  private lookAt = 0;
  private unevenUntil = 0;
  private readonly course: Course;

  constructor(
    private readonly base: RelayedBase,
    private readonly left: RelayedWheel,
    private readonly right: RelayedWheel,
  ) {
    this.course = base.course;
  }

  /** @internal Makes the next tick begin with a look at the wheels. */
  restart(): void {
    this.lookAt = 0;
    this.course.quickUntil = 0;
  }

  /** @internal False if a wheel needs more care, so that the motors must make this tick. */
  tick(): boolean {
    const time = nowSeconds();
    const course = this.course;
    const seconds = time - course.tickedAt;
    if (seconds < SHORTEST_SECONDS) return this.noteUnevenTick(time);
    if (time > course.quickUntil || seconds > LONGEST_SECONDS) {
      if (!this.review(time, seconds)) return false;
      if (course.phase === RESTING) return this.rest(time, seconds);
    }
    course.tickedAt = time;
    // A write takes so long that the other target has moved on by the time that it is sent.
    const left = course.left;
    const leftSince = nowSeconds() - course.targetsAt + this.left.leadSeconds;
    this.left.port.steer(left.aim + (left.speed + left.bend * leftSince) * leftSince);
    const right = course.right;
    const rightSince = nowSeconds() - course.targetsAt + this.right.leadSeconds;
    this.right.port.steer(right.aim + (right.speed + right.bend * rightSince) * rightSince);
    return true;
  }

  /** Looks at the wheels if that is due, and brings the course up to `time`. */
  private review(time: number, seconds: number): boolean {
    const course = this.course;
    if (time > this.lookAt) {
      const slackSeconds = time < this.unevenUntil ? UNEVEN_SLACK_SECONDS : SLACK_SECONDS;
      if (!this.left.keepsUp(course.left.peak, slackSeconds)) return false;
      if (!this.right.keepsUp(course.right.peak, slackSeconds)) return false;
      this.lookAt = time + LOOK_SECONDS;
    }
    if (seconds > LONGEST_SECONDS) this.skipTo(time);
    if (time - course.targetsAt >= course.phaseSeconds) course.advanceTo(time);
    course.quickUntil = Math.min(this.lookAt, course.targetsAt + course.phaseSeconds);
    return true;
  }

  private noteUnevenTick(time: number): true {
    this.unevenUntil = time + UNEVEN_SECONDS;
    this.base.noteLateTick(0);
    return true;
  }

  private skipTo(time: number): void {
    this.course.advanceTo(this.course.tickedAt + LONGEST_SECONDS);
    this.course.targetsAt = time;
    this.noteUnevenTick(time);
  }

  private rest(time: number, seconds: number): true {
    this.course.tickedAt = time;
    this.restart();
    const leftMiss = this.left.restAt(this.course.left.aim);
    const rightMiss = this.right.restAt(this.course.right.aim);
    this.base.settle(leftMiss, rightMiss, seconds);
    return true;
  }
}
