import type { Listen } from "../../board/events.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { now } from "../../board/time.ts";
import type { Timeline } from "../../helpers/timeline.ts";
import { positive } from "../checks.ts";
import type { Curve } from "../curves/curve.ts";
import type { Joint, MoveOutcome } from "../joint.ts";
import { FUNCTIONS, kindOfCurves, linkJoints, type Link } from "./links.ts";
import { moveToCurves, zeroMotors, type MotorFlags, type ResetOptions } from "./reset.ts";
import { report } from "../report.ts";
import type { PacedTimeline } from "./timer.ts";

/** Settings of a {@link Mechanism}. */
export interface MechanismOptions extends SafetyOptions {
  /** The clock that `start()` follows. Default: the ms since that call. */
  timeline?: Timeline;
  /** The time between the ticks of `start()`, in ms. Default 20. Motors need 50 or less. */
  intervalMs?: number;
  /** Calls `relativePositionReset()` at once. Default true. */
  resetZero?: boolean;
  /** Replaces the motors' own feedback by this duty, in percent, for each degree of error. */
  kp?: number;
  /** Tells the motors how fast their targets move. Default true. */
  feedForward?: boolean;
  /** How far behind a joint may be before it counts as not keeping up, in degrees. Default 10. */
  maxLag?: number;
  /** Slows the timeline while a joint is not keeping up, so that all keep their phase. */
  slowDown?: boolean;
}

/** The events of a {@link Mechanism}, with their arguments. */
export interface MechanismEvents {
  /** A joint is not keeping up. At most one a second; without a listener, one in all is printed. */
  lag: [message: string, joint: number];
}

const PART = "Mechanism: ";
/** A function's slope is taken over the next 20 ms: the speed that the coming tick needs. */
const SLOPES_PER_SECOND = 50;
/** Keeps the estimate of the rate finite when two updates come at once. */
const RATE_FILTER_SECONDS = 0.004;
const REPORT_MS = 1000;
/** Joints get this long to reach their curves before a lag is news. */
const START_MS = 500;
// What a lag that grows, or one that shrinks, leaves of the pace at each tick; and what comes back.
const PACE_GROWING = 0.6;
const PACE_SHRINKING = 0.95;
const PACE_RECOVERY = 0.04;

/** Moves any mix of motors and servos along curves, in step. */
export class Mechanism<Inputs = object | undefined> {
  /** Adds a listener. */
  declare readonly on: Listen<MechanismEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<MechanismEvents>;
  // Espruino finds a property by walking the list, so those of every tick come first.
  private readonly cos = Math.cos;
  private readonly sin = Math.sin;
  private halted = false;
  private lastTicks = 0;
  private lastUpdate = -1e9;
  private rate = 0;
  /** The ticks that all the links' segments cover. */
  private coveredFrom = 0;
  private coveredTo = 0;
  private behind = false;
  private readonly first: Link;
  private readonly kind: number;
  private readonly gain?: number;
  private readonly maxLag: number;
  /** Whether the rate has to be worked out from the ticks that it is given. */
  private readonly estimates: boolean;
  private readonly timeline?: Timeline & Partial<PacedTimeline>;
  private readonly feedsForward: boolean;
  private readonly slows: boolean;
  private readonly intervalMs: number;
  private readonly halt: Halt;
  private closed?: boolean;
  private timer?: number;
  private nextReport?: number;
  private lastLag = 0;

  /** Pairs `motors` with `curves` in order. Those without a partner are left alone. */
  constructor(
    motors: readonly Joint[],
    curves: readonly Curve<Inputs>[],
    options?: MechanismOptions,
  ) {
    options = options || {};
    this.kind = kindOfCurves((this.first = linkJoints(motors, curves as Curve[])));
    this.gain = options.kp === undefined ? undefined : positive(PART + "kp", options.kp);
    this.maxLag = positive(PART + "maxLag", options.maxLag ?? 10);
    this.estimates = options.feedForward !== false && !options.timeline;
    this.timeline = options.timeline;
    this.feedsForward = options.feedForward !== false;
    this.slows = !!options.slowDown;
    if (this.slows && !(this.timeline && this.timeline.pace !== undefined)) {
      throw new Error(PART + "slowDown needs a timeline with a pace, such as an AMHTimer.");
    }
    this.intervalMs = positive(PART + "intervalMs", options.intervalMs ?? 20);
    if (options.resetZero !== false) zeroMotors(this.first);
    this.halt = (halted) => {
      this.halted = halted;
      if (halted) this.stopJoints();
    };
    guard(this.halt, options);
  }

  /** Updates the joints from a timer of its own, until `stop()`. `inputs` is read at each tick. */
  start(inputs?: Inputs): void {
    if (this.closed) return;
    const began = now();
    let last = -Infinity;
    const tick = (): void => {
      const time = now();
      // After a long block the firmware fires every tick that it missed, back to back.
      if (time - last < this.intervalMs / 2 || this.halted) return;
      last = time;
      try {
        this.updateMotorPwms(this.timeline ? this.timeline.time : time - began, inputs);
      } catch (error) {
        this.stop();
        throw error;
      }
    };
    this.endLoop();
    this.lastUpdate = -1e9;
    this.nextReport = began + START_MS;
    this.timer = setInterval(tick, this.intervalMs);
    tick();
  }

  /** One tick, for a loop of your own: steers each joint to its curve's angle at `ticks`. */
  updateMotorPwms(ticks: number, inputs?: Inputs): void {
    // The interpreter spends its time on calls and on names, so this is one flat function.
    if (this.halted) return;
    let link: Link | undefined = this.first;
    let since;
    const rate = this.estimates
      ? (this.rate =
          (ticks - this.lastTicks + this.rate * RATE_FILTER_SECONDS) /
            (RATE_FILTER_SECONDS - this.lastUpdate + (this.lastUpdate = nowSeconds())) || 0)
      : this.timelineRate();
    this.lastTicks = ticks;
    if (this.kind === FUNCTIONS || inputs) this.followFunctions(ticks, rate, inputs);
    else {
      if (!(ticks >= this.coveredFrom && ticks < this.coveredTo)) this.seekSegments(ticks);
      if (this.kind) {
        do {
          if (
            (link.lagDegrees = link.joint.follow(
              link.baseAngle +
                link.rise * (since = ticks - link.startTick) -
                link.swing * this.cos((since *= link.radiansPerTick)),
              (link.rise + link.swing * link.radiansPerTick * this.sin(since)) * rate,
              this.gain,
            ) as number) > this.maxLag
          ) {
            this.behind = true;
          }
        } while ((link = link.nextLink));
      } else {
        do {
          if (
            (link.lagDegrees = link.joint.follow(
              link.baseAngle + link.rise * (ticks - link.startTick),
              link.rise * rate,
              this.gain,
            ) as number) > this.maxLag
          ) {
            this.behind = true;
          }
        } while ((link = link.nextLink));
      }
    }
    if (this.behind) this.heedLag();
  }

  /** How far the joint that was furthest from its target was at the last tick, in degrees. */
  lag(): number {
    return this.slowest().lagDegrees || 0;
  }

  /** Ends the loop and stops every joint: motors lose power, servos stay where they are. */
  stop(): void {
    this.endLoop();
    this.stopJoints();
  }

  /** Relabels each chosen motor's angle as its place within the turn, -180 to 180. */
  relativePositionReset(motorsToReset?: MotorFlags): void {
    zeroMotors(this.first, motorsToReset);
  }

  /**
   * Ends the loop and brings the chosen joints to their curves, each motor the short way round.
   * Resolves when all have finished: `"done"`, or how the first that did not arrive ended.
   */
  shortestPathReset(options?: ResetOptions<Inputs>): Promise<MoveOutcome> {
    this.endLoop();
    return this.halted ? Promise.resolve("stopped") : moveToCurves(this.first, options || {});
  }

  /** Stops for good. The joints stay open. */
  close(): void {
    unguard(this.halt);
    this.stop();
    this.halted = this.closed = true;
  }

  private timelineRate(): number {
    const timeline = this.timeline!;
    return !this.feedsForward || timeline.paused ? 0 : timeline.rate * (timeline.pace ?? 1);
  }

  private seekSegments(ticks: number): void {
    let link: Link | undefined = this.first;
    let from = -Infinity;
    let to = Infinity;
    do {
      if (!(ticks < link.endTick && ticks >= link.startTick)) link.keyframeTable!.seek(link, ticks);
      if (link.startTick > from) from = link.startTick;
      if (link.endTick < to) to = link.endTick;
    } while ((link = link.nextLink));
    this.coveredFrom = from;
    this.coveredTo = to;
  }

  private followFunctions(ticks: number, rate: number, inputs?: Inputs): void {
    let link: Link | undefined = this.first;
    let angle;
    do {
      link.lagDegrees = link.joint.follow(
        (angle = link.angleAt(ticks, inputs)),
        link.joint.ignoresSpeed || !rate
          ? 0
          : (link.angleAt(ticks + rate / SLOPES_PER_SECOND, inputs) - angle) * SLOPES_PER_SECOND,
        this.gain,
      ) as number;
      if (link.lagDegrees > this.maxLag) this.behind = true;
    } while ((link = link.nextLink));
  }

  private slowest(): Link {
    let slowest = this.first;
    for (let link = slowest.nextLink; link; link = link.nextLink) {
      if (link.lagDegrees > (slowest.lagDegrees || 0)) slowest = link;
    }
    return slowest;
  }

  /** Runs at each tick while a joint is behind, and until the pace is back to 1. */
  private heedLag(): void {
    const link = this.slowest();
    const lag = link.lagDegrees;
    if (this.slows) {
      const timeline = this.timeline as PacedTimeline;
      // Cutting by a share and recovering by a step suits slow and fast curves alike.
      const cut = lag > this.lastLag ? PACE_GROWING : PACE_SHRINKING;
      const pace = lag > this.maxLag ? timeline.pace * cut : timeline.pace + PACE_RECOVERY;
      this.behind = pace < 1;
      timeline.pace = pace < 1 ? pace : 1;
      this.lastLag = lag;
      return;
    }
    this.behind = false;
    if (now() < this.nextReport!) return;
    const message =
      `${PART}joint ${link.jointIndex} is ${Math.round(lag)} degrees behind. ` +
      "Lower the rate, or use slowDown: true.";
    this.nextReport = report(this, "lag", message, link.jointIndex) ? now() + REPORT_MS : Infinity;
  }

  private stopJoints(): void {
    for (let link: Link | undefined = this.first; link; link = link.nextLink) link.joint.stop();
  }

  private endLoop(): void {
    if (this.timer) clearInterval(this.timer);
    if (this.behind && this.slows) this.timeline!.pace = 1;
    this.timer = 0;
    this.behind = false;
  }
}
