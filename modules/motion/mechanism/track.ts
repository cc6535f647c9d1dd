import { nowSeconds } from "../../board/seconds.ts";
import type { Curve, Segment, Shape, ShapedCurve } from "../curves/curve.ts";
import { eased } from "../curves/keyframes.ts";
import type { Joint, RegulatedMotor } from "../joint.ts";

/** What the tracks of one `Mechanism` share. */
export interface Conductor {
  /** @internal How fast the time runs, in ticks per second; 0 for no feed-forward. */
  readonly tickRate: number;
  /** @internal Whether the ticks come from `start()`, and when the last began, in seconds. */
  readonly isLooping: boolean;
  /** @internal */
  readonly tickedAt: number;
  /** @internal The option `kp`. */
  readonly springGain?: number;
  /** @internal In degrees. */
  readonly allowedLag: number;
  /** @internal A track sets this if its joint is further behind than that. */
  isBehind: boolean;
  /** @internal Whether a tick has only to play the servos. Whoever sets `isBehind` clears it. */
  isQuick: boolean;
  /** @internal Says that the player's `safeRate` has changed. */
  setPace(): void;
}

/** Works out the tracks of some joints together, faster than each could by itself. */
export interface Player {
  /** @internal The highest rate, in ticks per second, at which none of its joints falls behind. */
  readonly safeRate: number;
  /** @internal Whether it knows the top speed of any of them. */
  readonly hasTopSpeeds: boolean;
  /** @internal Takes over a track. */
  adopt(track: Track): void;
  /** @internal Moves its joints to where they should be at `ticks`. */
  play(ticks: number, inputs: unknown): void;
  /** @internal Gives it the rate, if the timeline will not be held back to `safeRate`. */
  heedRate(ticksPerSecond: number): void;
  /** @internal Says that `track`, or without one every track, has changed since the last tick. */
  replan(track?: Track): void;
  /** @internal Says that the servo of `track` was left behind at `level`, and is to glide from there. */
  glideFrom?(track: Track, level: number): void;
  /** @internal Says that the shape of `track` has given it another segment. That costs less than `replan`. */
  takeSegment(track: Track): void;
}

/** A joint, with what a `Mechanism` uses of a motor or a servo if it is there. */
export interface AnyJoint extends Joint, Partial<RegulatedMotor> {
  follow: Joint["follow"];
  stop: Joint["stop"];
  ignoresSpeed?: boolean;
  /** @internal Where a servo was last sent, in degrees. */
  lastAngle?(): number | undefined;
  /** @internal Gives the player that can take this joint over: `player`, or a new one. */
  choosePlayer?(player: Player | undefined, conductor: Conductor): Player | undefined;
}

/** A function's slope is taken over the next 20 ms: the speed that the coming tick needs. */
const SLOPES_PER_SECOND = 50;
const LATEST_SECONDS = 0.04;
/** One slow tick says little of the next, so the time that a target allows for grows by no more than this. */
const LATENESS_STEP_SECONDS = 0.01;
/** How fast a joint closes the gap to its curve, on top of the curve's own speed, in deg/s. */
export const GLIDE_SPEED = 180;
/** A late tick closes no more of the gap than this many seconds would. */
export const LONGEST_GLIDE_SECONDS = 0.1;
/** A crank that is this far behind, beyond twice the allowed lag, has slipped. In degrees. */
const SLIP_DEG = 25;
/** A curve that is 100 turns further after nearly three hours goes round and round. */
const PROBE_TICKS = 1e7;
const PROBE_DEG = 36000;

/** One joint of a `Mechanism` with its curve. A chain of these is quicker to walk than an array. */
export class Track implements Segment {
  /** @internal The curve's shape fills in the segment. Until then it covers no tick. */
  startTick = -Infinity;
  /** @internal */
  endTick = -Infinity;
  /** @internal */
  startAngle!: number;
  /** @internal */
  endAngle!: number;
  /** @internal */
  frameIndex = 0;
  /** @internal */
  repeatTick!: number;
  /** @internal */
  repeatAngle!: number;
  /** @internal The next of all the tracks. */
  nextTrack?: Track;
  /** @internal The next of those that are worked out in the same way. */
  nextAlike?: Track = undefined;
  /** @internal What the joint answered at the last tick. Undefined if it could not tell. */
  lagDegrees?: number = 0;
  /** @internal How far from the curve the joint is sent while it glides in, in degrees. */
  glideGap = 0;
  /** @internal Whether it has to find the joint at the next tick, and glide in from there. */
  mustRejoin = false;
  /** @internal Whether a player is to leave its servo without pulses, until a soft start gets to it. */
  isAsleep?: boolean;
  /** The keyframes of the curve, if they alone give its angle. */
  private readonly shape?: Shape;
  /** How long after the start of a tick the joint is reached, in seconds. Its target allows for that. */
  private lateness = 0;
  /** @internal When the gap last shrank, in seconds. */
  glidedAt?: number;
  private isCrank?: boolean;

  constructor(
    /** @internal */
    readonly joint: AnyJoint,
    /** @internal */
    readonly angleAt: Curve & ShapedCurve,
    /** @internal */
    readonly jointIndex: number,
    private readonly conductor: Conductor,
  ) {
    const isKeyframed = angleAt.curveShape?.heedsInputs && !angleAt.curveAdjustment;
    this.shape = isKeyframed ? angleAt.curveShape : undefined;
  }

  /** @internal Sends the joint to its angle at `ticks`. */
  steer(ticks: number, inputs: unknown): void {
    const rate = this.joint.ignoresSpeed ? 0 : this.conductor.tickRate;
    ticks += rate * this.lateness;
    let angle: number;
    let speed = 0;
    if (this.shape && !inputs) {
      if (!(ticks >= this.startTick && ticks < this.endTick)) this.shape.seek(this, ticks);
      const length = this.endTick - this.startTick;
      const change = this.endAngle - this.startAngle;
      let share = (ticks - this.startTick) / length;
      speed = (rate * change) / length;
      if (this.shape.easing) {
        if (speed) speed *= 1 + this.shape.easing * ((Math.PI / 2) * Math.sin(Math.PI * share) - 1);
        share = eased(share, this.shape.easing);
      }
      angle = this.startAngle + change * share;
    } else {
      angle = this.angleAt(ticks, inputs);
      if (rate) {
        const ahead = this.angleAt(ticks + rate / SLOPES_PER_SECOND, inputs);
        speed = (ahead - angle) * SLOPES_PER_SECOND;
      }
    }
    if (this.mustRejoin) this.rejoin(angle, ticks, inputs);
    if (this.glideGap) {
      speed += this.glide();
      angle += this.glideGap;
    }
    if (rate && this.conductor.isLooping) {
      const latest = this.lateness + LATENESS_STEP_SECONDS;
      this.lateness = Math.min(nowSeconds() - this.conductor.tickedAt, latest, LATEST_SECONDS);
    }
    const lag = this.joint.follow(angle, speed, this.conductor.springGain) as number;
    if (lag > this.conductor.allowedLag) this.noteLag(lag, speed, ticks, inputs);
    this.lagDegrees = lag;
  }

  /** A joint that has been out of touch, or a crank that has slipped, must not race to catch up. */
  private noteLag(lag: number, speed: number, ticks: number, inputs: unknown): void {
    this.conductor.isBehind = true;
    this.conductor.isQuick = false;
    const before = this.lagDegrees!;
    const wasInTouch = before >= 0;
    const slack = wasInTouch ? (this.joint.slackDeg ?? 0) : 0;
    if (!this.joint.resetAngle || lag < 2 * this.conductor.allowedLag + SLIP_DEG + slack) return;
    // A step in the curve is meant to be taken at full speed. It leaves the target at rest, as does
    // a lack of feed-forward, so then only a wide gap that goes on growing is a slip.
    const isGrowing = lag > 180 && lag > before && before > 2 * SLIP_DEG;
    const slips = speed !== 0 || isGrowing || this.withScaleOn(inputs) !== inputs;
    this.mustRejoin = !wasInTouch || (slips && this.goesRound(ticks, inputs));
  }

  /** Whole turns make no difference to a crank or a wheel. To a winch or a geared arm they do. */
  private goesRound(ticks: number, inputs: unknown): boolean {
    // An input may have held the curve still when it was last looked at.
    if (this.isCrank === undefined || (inputs && !this.isCrank)) {
      inputs = this.withScaleOn(inputs);
      const travel = this.angleAt(ticks + PROBE_TICKS, inputs) - this.angleAt(ticks, inputs);
      this.isCrank = !this.joint.bounded && Math.abs(travel) > PROBE_DEG;
    }
    return this.isCrank;
  }

  /** `inputs` or, if their scale of 0 hides what the curve is like, a copy with a scale of 1. */
  private withScaleOn(inputs: unknown): unknown {
    const name = this.angleAt.curveAdjustment?.scale ?? "scale";
    if (!inputs || (inputs as Record<string, number>)[name] !== 0) return inputs;
    const copy: Record<string, number> = Object.assign({}, inputs);
    copy[name] = 1;
    return copy;
  }

  /** Starts a glide from where the joint is to `angle`, the short way. */
  private rejoin(angle: number, ticks: number, inputs: unknown): void {
    const joint = this.joint;
    let gap = NaN;
    try {
      if (joint.lastAngle) gap = joint.lastAngle()! - angle;
      else if (joint.resetAngle) gap = joint.angle!() - angle;
    } catch {
      // A motor reports its failed feedback itself, and is looked for again at the next tick.
      return;
    }
    if (Math.abs(gap) > 180 && joint.resetAngle && this.goesRound(ticks, inputs)) {
      const dropped = 360 * Math.round(gap / 360);
      gap -= dropped;
      if (joint.shiftAngle) joint.shiftAngle(-dropped);
      else joint.resetAngle(angle + gap);
    }
    this.mustRejoin = false;
    this.glideGap = Math.abs(gap) > this.conductor.allowedLag ? gap : 0;
    this.glidedAt = nowSeconds();
  }

  /** Closes some of the gap, and returns the speed that this adds. */
  private glide(): number {
    const time = nowSeconds();
    const reach = GLIDE_SPEED * Math.min(time - this.glidedAt!, LONGEST_GLIDE_SECONDS);
    const way = this.glideGap > 0 ? -1 : 1;
    this.glidedAt = time;
    this.glideGap = Math.abs(this.glideGap) > reach ? this.glideGap + way * reach : 0;
    return this.glideGap && way * GLIDE_SPEED;
  }
}
