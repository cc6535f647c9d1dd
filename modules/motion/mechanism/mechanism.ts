import type { Listen } from "../../board/events.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { nowSeconds } from "../../board/seconds.ts";
import type { Timeline } from "../../helpers/timeline.ts";
import { checkPositive } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import type { Curve } from "../curves/curve.ts";
import type { Joint, MoveOutcome } from "../joint.ts";
import { refusedMove } from "../move.ts";
import { moveToCurves, zeroMotors, type MotorFlags, type ResetOptions } from "./reset.ts";
import type { PacedTimeline } from "./timer.ts";
import { Track, type AnyJoint, type Conductor, type Player } from "./track.ts";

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
/** Keeps the estimate of the rate finite when two updates come at once. */
const RATE_FILTER_SECONDS = 0.004;
/** Time that moves on by more than this in one tick has jumped. */
const JUMP_SECONDS = 0.25;
/** A shared timeline that stands still may yet be corrected by this much. */
const JITTER_TICKS = 3;
const REPORT_SECONDS = 1;
/** Joints get this long to reach their curves before a lag is news. */
const START_SECONDS = 0.5;
/** Motors cannot be regulated well with ticks that are further apart than this. */
const LATE_SECONDS = 0.06;
// What a lag that grows, or one that shrinks, leaves of the pace at each tick; and what comes back.
const PACE_GROWING = 0.6;
const PACE_SHRINKING = 0.95;
const PACE_RECOVERY = 0.04;

/** Moves any mix of motors and servos along curves, in step. */
export class Mechanism<Inputs = object | undefined> implements Conductor {
  /** Adds a listener. */
  declare readonly on: Listen<MechanismEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<MechanismEvents>;
  /** @internal */
  isQuick = false;
  /** @internal */
  halted = false;
  /** Whether the ticks are the time of a clock: a timeline's, or that of `start()`. */
  private hasClock: boolean;
  /** The timeline, if a change of its rate matters to a servo. */
  private readonly ratedTimeline?: Timeline = undefined;
  /** @internal What works out the servos, and the first of the tracks that it leaves. */
  readonly player?: Player = undefined;
  private readonly steered?: Track = undefined;
  /** @internal */
  isBehind = false;
  private readonly slows: boolean;
  /** @internal */
  tickRate = 0;
  /** @internal */
  readonly springGain?: number = undefined;
  /** @internal */
  readonly allowedLag: number;
  private readonly timeline?: Timeline & Partial<PacedTimeline>;
  private lastTicks = 0;
  /** @internal */
  isLooping = false;
  /** @internal */
  tickedAt = -Infinity;
  /** How long after the one before that tick came. */
  private tickSeconds = 0;
  /** Whether a joint needs `tickRate`. */
  private needsRate = false;
  /** The rate without the pace, in ticks per second. */
  private fullRate = 0;
  /** A tick that moves the time on by no more than this is no jump. */
  private smoothTicks = 0;
  /** Whether the joints may be far from their curves. */
  private adrift = true;
  /** When the last tick came that was adrift, or seemed to jump, in seconds. */
  private jumpedAt = 0;
  /** The pace that lagging joints allow, and the one that the timeline was last given. */
  private lagPace = 1;
  private givenPace = 1;
  private lastLag = 0;
  /** @internal */
  readonly first: Track;
  private readonly feedsForward: boolean;
  private readonly intervalMs: number;
  private readonly halt: Halt;
  private closed?: boolean;
  private timer = 0;
  private nextReport?: number;

  /** Pairs `motors` with `curves` in order. Those without a partner are left alone. */
  constructor(
    motors: readonly Joint[],
    curves: readonly Curve<Inputs>[],
    options: MechanismOptions = {},
  ) {
    this.timeline = options.timeline;
    this.hasClock = !!options.timeline;
    this.slows = !!options.slowDown;
    if (this.slows && this.timeline?.pace === undefined) {
      const message = "slowDown needs a timeline with a pace, such as an AMHTimer.";
      throw robotError("argument", PART + message);
    }
    if (options.kp !== undefined) this.springGain = checkPositive(PART + "kp", options.kp);
    this.allowedLag = checkPositive(PART + "maxLag", options.maxLag ?? 10);
    this.intervalMs = checkPositive(PART + "intervalMs", options.intervalMs ?? 20);
    this.feedsForward = options.feedForward !== false;

    let first: Track | undefined;
    for (let index = (Math.min(motors.length, curves.length) || 1) - 1; index >= 0; index--) {
      const joint = motors[index] as AnyJoint;
      if (!joint?.follow || typeof curves[index] !== "function") {
        const message = `joint ${index} needs a Motor or a servo, and a function as its curve.`;
        throw robotError("argument", PART + message);
      }
      const track = new Track(joint, curves[index] as Curve, index, this);
      track.nextTrack = first;
      first = track;
      const player: Player | undefined = joint.choosePlayer?.(this.player, this);
      if (player) {
        this.player = player;
        player.adopt(track);
      } else {
        track.nextAlike = this.steered;
        this.steered = track;
      }
    }
    this.first = first!;
    this.needsRate = !!this.steered || this.player!.hasTopSpeeds;
    if (this.needsRate) this.ratedTimeline = this.timeline;

    if (options.resetZero !== false) zeroMotors(this.first);
    this.halt = (halted) => {
      if (halted) this.stopJoints();
      this.halted = halted;
    };
    guard(this.halt, options);
  }

  /** Updates the joints from a timer of its own, until `stop()`. `inputs` is read at each tick. */
  start(inputs?: Inputs): void {
    if (this.closed) return;
    const began = nowSeconds();
    const shortestSeconds = this.intervalMs / 2000;
    const tick = (): void => {
      const time = nowSeconds();
      this.tickSeconds = time - this.tickedAt;
      // After a long block the firmware fires every tick that it missed, back to back.
      if (this.tickSeconds < shortestSeconds) return;
      this.tickedAt = time;
      try {
        this.updateMotorPwms(this.timeline ? this.timeline.time : (time - began) * 1000, inputs);
      } catch (error) {
        this.stop();
        throw error;
      }
    };
    this.endLoop();
    this.hasClock = true;
    this.isLooping = true;
    this.tickedAt = -Infinity;
    this.nextReport = began + START_SECONDS;
    this.timer = setInterval(tick, this.intervalMs);
    tick();
  }

  /** One tick, for a loop of your own: steers each joint to its curve's angle at `ticks`. */
  updateMotorPwms(ticks: number, inputs?: Inputs): void {
    if (
      !this.isQuick ||
      (this.hasClock &&
        (Math.abs(ticks - this.lastTicks) > this.smoothTicks ||
          (this.ratedTimeline && this.ratedTimeline.rate !== this.fullRate)))
    ) {
      if (!this.conduct(ticks, inputs)) return;
    } else if (this.hasClock) {
      this.lastTicks = ticks;
      if (!this.isLooping) this.tickedAt = nowSeconds();
    }
    this.player!.play(ticks, inputs);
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
  shortestPathReset(options: ResetOptions<Inputs> = {}): Promise<MoveOutcome> {
    this.endLoop();
    return this.halted ? refusedMove() : moveToCurves(this.first, options);
  }

  /** Stops for good. The joints stay open. */
  close(): void {
    unguard(this.halt);
    this.stop();
    this.halted = true;
    this.closed = true;
  }

  /** @internal Holds the timeline back for a joint that is behind, or a servo that soon would be. */
  setPace(): void {
    if (!this.slows) return;
    const servoPace = this.player ? this.player.safeRate / Math.abs(this.fullRate) : 1;
    const pace = servoPace < this.lagPace ? servoPace : this.lagPace;
    if (pace === this.givenPace) return;
    this.givenPace = pace;
    this.timeline!.pace = pace;
  }

  /** Does all of a tick but play the servos, and returns whether they are to be played. */
  private conduct(ticks: number, inputs?: Inputs): boolean {
    if (!this.isLooping) this.stampTick();
    if (this.halted) return false;
    const keepsTime = this.hasClock || this.needsRate;
    if (keepsTime) {
      const advance = ticks - this.lastTicks;
      this.lastTicks = ticks;
      if (Math.abs(advance) > this.smoothTicks || this.adrift) this.heedJump(advance);
      else if (this.needsRate) this.findRate(advance);
    }
    let track = this.steered;
    while (track) {
      track.steer(ticks, inputs);
      track = track.nextAlike;
    }
    if (this.isBehind) this.heedLag();
    if (!this.steered) {
      this.isQuick = !this.isBehind && (this.hasClock ? !this.adrift : !keepsTime);
    }
    return !!this.player;
  }

  private stampTick(): void {
    const time = nowSeconds();
    this.tickSeconds = time - this.tickedAt;
    this.tickedAt = time;
  }

  private findRate(advance: number): void {
    const timeline = this.timeline;
    const rateBefore = this.fullRate;
    if (timeline) this.fullRate = timeline.rate;
    else if (this.isLooping) this.fullRate = 1000;
    else {
      this.fullRate =
        (advance + this.fullRate * RATE_FILTER_SECONDS) / (this.tickSeconds + RATE_FILTER_SECONDS);
    }
    if (this.steered && this.feedsForward) {
      const pace = timeline && (timeline.paused ? 0 : timeline.pace);
      this.tickRate = this.fullRate * (pace ?? 1);
    }
    if (this.fullRate === rateBefore) return;
    if (this.slows) this.setPace();
    else if (this.player && this.player.hasTopSpeeds) this.player.heedRate(this.fullRate);
  }

  private heedJump(advance: number): void {
    const seconds = Math.max(JUMP_SECONDS, this.intervalMs / 400);
    const rateBefore = this.fullRate;
    this.findRate(advance);
    this.setPace();
    // A rate that is only estimated would take the jump itself for speed.
    const rate = this.timeline || this.isLooping ? this.fullRate : rateBefore;
    this.smoothTicks = Math.abs(rate) * seconds + JITTER_TICKS;
    // On a slow hub, rejoining makes the next tick late. For servos that must not call for another.
    const isOnlyLate =
      this.isLooping &&
      !this.steered &&
      this.tickedAt - this.jumpedAt < 2 * seconds &&
      Math.abs(advance - rate * this.tickSeconds) <= this.smoothTicks;
    this.jumpedAt = this.tickedAt;
    if (Math.abs(advance) > this.smoothTicks && !isOnlyLate) this.adrift = true;
    // A glide needs ticks that keep coming. A single call for a pose must reach that pose.
    if (!this.adrift || !(this.isLooping || this.tickSeconds < seconds)) return;
    this.adrift = false;
    for (let track: Track | undefined = this.first; track; track = track.nextTrack) {
      track.mustRejoin = true;
    }
    this.player?.replan();
  }

  private slowest(): Track {
    let slowest = this.first;
    for (let track = slowest.nextTrack; track; track = track.nextTrack) {
      if (track.lagDegrees! > (slowest.lagDegrees || 0)) slowest = track;
    }
    return slowest;
  }

  private heedLag(): void {
    if (!this.slows) return this.reportLag();
    const lag = this.lag();
    // Cutting by a share and recovering by a step suits slow and fast curves alike.
    if (lag <= this.allowedLag) this.lagPace = Math.min(this.lagPace + PACE_RECOVERY, 1);
    else this.lagPace *= lag > this.lastLag ? PACE_GROWING : PACE_SHRINKING;
    this.lastLag = lag;
    this.isBehind = this.lagPace < 1;
    this.setPace();
  }

  private reportLag(): void {
    this.isBehind = false;
    if (this.tickedAt < this.nextReport!) return;
    const track = this.slowest();
    const isLate = this.tickSeconds > Math.max(LATE_SECONDS, this.intervalMs / 500);
    const advice = isLate
      ? "Its ticks come late: the hub is too busy."
      : "Lower the rate, or use slowDown: true.";
    const lag = Math.round(track.lagDegrees!);
    const message = `${PART}joint ${track.jointIndex} is ${lag} degrees behind. ${advice}`;
    const isHeard = report(this, "lag", message, track.jointIndex);
    this.nextReport = isHeard ? this.tickedAt + REPORT_SECONDS : Infinity;
  }

  private stopJoints(): void {
    this.isQuick = false;
    this.adrift = true;
    for (let track: Track | undefined = this.first; track; track = track.nextTrack) {
      track.joint.stop();
    }
  }

  private endLoop(): void {
    this.timer = stopTimer(this.timer);
    this.isLooping = false;
    if (this.givenPace < 1) this.timeline!.pace = 1;
    this.givenPace = 1;
    this.lagPace = 1;
    this.isQuick = false;
    this.isBehind = false;
    this.adrift = true;
  }
}
