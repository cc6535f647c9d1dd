// What a base does about a wheel that is held. It is explained in docs/internals/motor-control.md.
import { nowSeconds } from "../../board/seconds.ts";
import type { MoveOutcome, RegulatedMotor } from "../joint.ts";
import { STALLED_MS } from "../motor/stall.ts";
import { BRAKE, COAST, type Stop } from "../move.ts";
import { coupling } from "./course.ts";
import { DropoutWatch } from "./dropout-watch.ts";
import { dutyOfTry, tryWheel } from "./gentle-tries.ts";
import type { StrainedBase } from "./strain.ts";
import type { Wheel } from "./wheel.ts";

/** What a `Block` needs of the base that it steers. */
export interface BlockedBase extends Omit<StrainedBase, "settle"> {
  /** @internal */
  readonly stallSeconds: number;
  /** @internal */
  readonly tickMs: number;
  /** @internal Whether the command is to keep a speed. */
  readonly isDriving: boolean;
  /** @internal Ends the command, and coasts or brakes. */
  finish(outcome: MoveOutcome, ending: Stop): void;
  /** @internal */
  reportStall(blocked: RegulatedMotor): void;
  /** @internal Goes on from rest. A wheel that is over `spareDegrees` off its target starts where it is. */
  setOffAgain(spareDegrees: number): void;
}

/** The held wheel pushes towards a target this far ahead, in degrees. It is free after half of that. */
const PUSH_DEG = 20;
/** How often a wheel that does not stir is reviewed. */
const REVIEW_SECONDS = 0.1;
/** One that has begun to move gets more time before a stall, as if it went at this many deg/s. */
const CREEP_SPEED = 50;
/** One that is free this soon after it has stirred has been let go. One that takes longer has a load. */
const LET_GO_SECONDS = 0.05;
/** If it was held for longer than this, it then gets the whole time for a stall again. */
const LONG_HOLD_SECONDS = 0.35;
/** A wheel that has been let go is given this long to get level with the other. */
const LEVELLING_SECONDS = 0.2;
/** Wheels that are further from level than this, in degrees, go on from where they are. */
const MOST_LEVELLED_DEG = 180;
/**
 * A block is the last one again unless both wheels together have got on: by this many degrees for each
 * ms of a tick, or by what one turns in this time if that is less.
 */
const NEAR_DEG_PER_MS = 4.5;
const NEAR_SECONDS = 0.3;
/** A `drive` may have gone anywhere after this long. */
const REPEAT_SECONDS = 1;

/** While a wheel is held, the plan stands. That wheel pushes, and the other waits level with it. */
export class Block {
  /** @internal The wheel that is held, if one is. */
  held?: Wheel;
  private other!: Wheel;
  /** The sign of the held wheel's speed, or 0 while it gets level. */
  private way!: number;
  /** The sign of the speed at which the other's target crawls. */
  private otherWay!: number;
  /** Where it pushes to, the furthest that it has been from there, and what its last step has returned. */
  private target!: number;
  private mostLag!: number;
  private lag!: number;
  /** When it began to move, when the next review is due, and when its time is up. In seconds. */
  private stirredAt!: number;
  private dueAt!: number;
  private endsAt!: number;
  /** When the last block ended. */
  private lastAt!: number;
  /** When and where a wheel was first held, if the base has not got on since. */
  private heldAt!: number;
  private firstPlace!: number;
  private isRepeat!: boolean;
  private watch?: DropoutWatch;
  /** When the wheels eased off, if they have, and whether they are trying. */
  private easedAt?: number;
  private isTrying!: boolean;

  constructor(private readonly base: BlockedBase) {}

  /** @internal Takes over from the course, whose targets are up to date. */
  begin(held: Wheel, other: Wheel): void {
    const base = this.base;
    const course = base.course;
    this.held = held;
    this.other = other;
    this.way = held.aim > course.slowAngle ? 1 : -1;
    this.levelAt(course.slowAngle);
    held.speed = 0;
    other.speed = 0;
    this.mostLag = PUSH_DEG + base.slack;
    this.target = held.aim + this.way * this.mostLag;
    this.stirredAt = Infinity;
    this.watch =
      base.move && held.regulator && new DropoutWatch(held.regulator, this.way, PUSH_DEG);
    const place = held.aim * Math.sign(held.peak) + other.aim * Math.sign(other.peak);
    const near = Math.min(NEAR_DEG_PER_MS * base.tickMs, NEAR_SECONDS * Math.abs(held.peak));
    const isStale = base.isDriving && course.tickedAt - this.lastAt > REPEAT_SECONDS;
    this.isRepeat = place - this.firstPlace < near && !isStale;
    if (!this.isRepeat) {
      this.heldAt = course.slowAt;
      this.firstPlace = place;
    }
    this.endsAt = this.heldAt + base.stallSeconds;
  }

  /** @internal Whether a wheel has been held for 200 ms. */
  isStalled(): boolean {
    return !!this.held && !!this.way && nowSeconds() - this.heldAt > STALLED_MS / 1000;
  }

  /** @internal */
  tick(): void {
    if (this.easedAt) return this.retry();
    this.watch?.look();
    // A target that crawls keeps a regulator's steps quick, and what it learns holds for going on.
    const lag = this.held!.motor.follow(this.target, this.way) as number | undefined;
    this.watch?.look();
    this.other.motor.follow(this.other.aim, this.otherWay);
    if (lag !== this.lag || nowSeconds() > this.dueAt) this.review(lag);
  }

  private review(lag: number | undefined): void {
    const base = this.base;
    const held = this.held!;
    const regulator = held.regulator;
    // The ordinary ticks deal with feedback that fails, and with a `drive` that stops or turns this wheel.
    if (isNaN(lag ?? 0) || (this.way && held.peak * this.way <= 0)) return this.end();
    this.watch?.look();
    this.lag = lag ?? NaN;
    const time = nowSeconds();
    this.dueAt = Math.min(time + REVIEW_SECONDS, this.endsAt);
    // The base gives up for both wheels, so the motor must not do so first.
    if (regulator?.stall) regulator.stall.stuckMs = Math.min(regulator.stall.stuckMs, STALLED_MS);
    const other = this.other;
    const forward = Math.sign(other.peak);
    const isPast = (other.bestAngle() - other.aim) * forward > base.tolerance;
    this.otherWay = isPast ? -forward : forward;
    // A trial of the wiring turns the wheel both ways.
    if (regulator?.wiring?.trialDuty) return;
    const angle = held.bestAngle();
    const short = (this.target - angle) * this.way;
    this.mostLag = Math.max(this.mostLag, short);
    const gained = this.mostLag - short;
    if (gained > base.tolerance) this.stirredAt = Math.min(this.stirredAt, time);
    if (gained > (PUSH_DEG + base.slack) / 2) return this.comeFree(angle, time);
    if (time < this.endsAt + gained / CREEP_SPEED) return;
    if (this.way) return this.easeOff();
    // Getting level has taught them nothing of their loads.
    held.forgetLoad();
    other.forgetLoad();
    this.end();
  }

  /** Moves both targets along the path, to where the held wheel is. */
  private levelAt(angle: number): void {
    const held = this.held!;
    const other = this.other;
    other.aim += coupling(held.peak, other.peak) * (angle - held.aim);
    held.aim = angle;
    this.dueAt = 0;
    this.otherWay = Math.sign(other.peak);
    other.motor.follow(other.aim, this.otherWay);
  }

  private comeFree(angle: number, time: number): void {
    const held = this.held!;
    if (this.watch?.hasMissedCounts) return this.base.finish("lost", BRAKE);
    this.watch = undefined;
    const isLetGo = time - this.stirredAt < LET_GO_SECONDS;
    if (isLetGo) {
      held.forgetLoad();
      held.motor.follow(angle, 0);
      // At a wall it is the early pushes that slip, and those must not put off the stall.
      if (!this.isRepeat && time - this.heldAt > LONG_HOLD_SECONDS) this.heldAt = time;
    }
    if (Math.abs(angle - held.aim) > MOST_LEVELLED_DEG + this.base.slack) {
      // The hub was busy as the wheel came free, and the robot has spun far off its path.
      return this.base.move ? this.base.finish("lost", BRAKE) : this.end();
    }
    this.levelAt(angle);
    if (!isLetGo) return this.end();
    this.way = 0;
    this.target = angle;
    this.mostLag = 0;
    this.endsAt = nowSeconds() + LEVELLING_SECONDS;
  }

  private easeOff(): void {
    const base = this.base;
    if (base.endsAsLost()) return;
    const blocked = this.held!.motor;
    if (base.isDriving) {
      this.easedAt = nowSeconds();
      this.isTrying = false;
      this.held!.blockedAt = undefined;
      this.other.blockedAt = undefined;
      blocked.stop();
      this.other.motor.stop();
    } else base.finish("stalled", COAST);
    base.reportStall(blocked);
  }

  private retry(): void {
    const duty = dutyOfTry(1000 * (nowSeconds() - this.easedAt!));
    // The step after a try ends it, and sees how far that has got.
    if (!duty && !this.isTrying) return;
    this.isTrying = duty > 0;
    try {
      const isHeldFree = tryWheel(this.held!, duty, 2 * this.base.tolerance);
      const isOtherFree = tryWheel(this.other, duty, 2 * this.base.tolerance);
      if (!isHeldFree || !isOtherFree) return;
    } catch {
      // The ordinary ticks deal with feedback that fails.
    }
    this.easedAt = undefined;
    this.levelAt(this.held!.bestAngle());
    this.end();
  }

  private end(): void {
    this.held = undefined;
    this.lastAt = nowSeconds();
    this.base.setOffAgain(MOST_LEVELLED_DEG + this.base.slack);
  }
}
