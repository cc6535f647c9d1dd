import type { Segment, Shape } from "../curves/curve.ts";
import type { Track } from "../mechanism/track.ts";
import type { ServoTrack } from "../servo/servo-track.ts";
import {
  angleIn,
  AT_ZERO,
  emptySpan,
  findSpan,
  holdAngle,
  type FlatKeys,
  type KeySpan,
} from "./key-span.ts";
import { keysOf, type PackedClip } from "./packed-clip.ts";

/** One playing of a clip, which all the joints of an `Animator` share. */
export interface Take {
  /** @internal */
  readonly clip: PackedClip;
  /** @internal Whether the joints stay where they are instead. */
  readonly isHold: boolean;
  /** @internal */
  readonly startTick: number;
  /** @internal When the clip's time is 0. Played backwards, it starts from its end. */
  readonly origin: number;
  /** @internal It lasts as long either way, as time may run backwards. 0 once the fade is over. */
  fadeTicks: number;
}

/** A joint's part in a take. */
interface Motion {
  keys: FlatKeys;
  take: Take;
}

/** A cosine from rest to rest is this much steeper in its middle than a straight line. */
const SMOOTH_STEEPNESS = Math.PI / 2;
/** Up to this length a fade starts from the pose, which halves its cost. In a longer one the old clip goes on. */
const SHORT_FADE_TICKS = 500;
/** A joint that is this near to where a clip begins needs no fade, in degrees. */
const SAME_POSE_DEG = 1;

const found: KeySpan = emptySpan();
const fading: KeySpan = emptySpan();

/** The angle at which `take` begins for a joint, without its trim. For a hold, that is a guess. */
export function firstAngleOf(take: Take, joint: number): number {
  if (!take.clip.table) return 0;
  findSpan(found, keysOf(take.clip, joint), take.clip, take.origin, take.startTick);
  return angleIn(found, take.clip.smooth, take.startTick);
}

/**
 * One joint's way through the clips. A fade is worked out at its ends and at each keyframe, and is
 * straight in between, so its ticks cost no more than those of one clip.
 */
export class Channel implements Shape {
  /** @internal */
  easing = 0;
  /** @internal */
  readonly radians = Math.PI;
  /** @internal With this, a motor's track reads the segments too. */
  readonly heedsInputs = true;
  private keys = AT_ZERO;
  /** When this joint's fade began, if it has one, and from which angle. */
  private fadeTick?: number = undefined;
  private fadeAngle = 0;
  /** What goes on moving as it fades out, if anything does. */
  private old: Motion | false = false;

  constructor(
    /** @internal */
    readonly jointName: string,
    /** @internal */
    readonly trim: number,
    private take: Take,
  ) {}

  /** @internal */
  seek(segment: Segment, ticks: number): void {
    let index = segment.frameIndex + 2;
    if (this.keys[index] === undefined) {
      index = 0;
      segment.repeatTick += this.take.clip.repeatTicks;
    }
    const endTick = segment.repeatTick + this.keys[index];
    // The next span is nearly always the one. Where it cannot be, `repeatTick` is NaN.
    if (ticks < endTick && ticks >= segment.endTick) {
      segment.frameIndex = index;
      segment.startTick = segment.endTick;
      segment.endTick = endTick;
      segment.startAngle = segment.endAngle;
      segment.endAngle = this.keys[index + 1] + this.trim;
    } else this.locate(segment, ticks);
  }

  /** @internal In degrees, with the trim. */
  angleAt(ticks: number): number {
    findSpan(found, this.keys, this.take.clip, this.take.origin, ticks);
    if (!this.isFadingAt(ticks)) return angleIn(found, this.take.clip.smooth, ticks) + this.trim;
    this.findOldSpan(ticks);
    return this.mixAt(ticks);
  }

  /** @internal As `angleAt`, but the track has mostly done the search. */
  presentAngle(track: Track, ticks: number): number {
    if (ticks >= track.startTick && ticks <= track.endTick)
      return angleIn(track, this.easing, ticks);
    return this.angleAt(ticks);
  }

  /** @internal Keeps the joint at `angle`, which includes the trim. */
  standAt(track: Track, angle: number): void {
    this.keys = [0, angle - this.trim];
    this.fadeTick = undefined;
    holdAngle(track, angle);
  }

  /** @internal Has the joint follow `take`, with no fade. */
  cutTo(take: Take, track: Track, ticks: number): void {
    this.keys = keysOf(take.clip, track.jointIndex);
    this.take = take;
    this.fadeTick = undefined;
    this.locate(track, ticks);
  }

  /** @internal Has the joint fade into `take` from `fadeTick` on. Returns whether its motion changes. */
  fadeTo(take: Take, track: Track, fadeTick: number, ticks: number): boolean {
    const keys = keysOf(take.clip, track.jointIndex);
    if (keys[1] === this.keys[1] && this.movesAlike(keys, take.clip, fadeTick)) {
      this.take = take;
      this.fadeTick = undefined;
      return false;
    }
    this.fadeAngle = this.presentAngle(track, fadeTick);
    this.old = take.fadeTicks > SHORT_FADE_TICKS && this.motionAt(fadeTick);
    this.keys = keys;
    this.take = take;
    this.fadeTick = fadeTick;
    if (take.fadeTicks <= SHORT_FADE_TICKS && this.goStraight(track, fadeTick, ticks)) return true;
    // A joint that is where its clip begins goes through that clip whole.
    if (this.isAtFirstKey()) this.fadeTick = undefined;
    track.endTick = NaN;
    this.locate(track, ticks);
    return true;
  }

  private isFadingAt(ticks: number): boolean {
    return Math.abs(ticks - this.fadeTick!) < this.take.fadeTicks;
  }

  /** Three clips at once would cost too much, so a fade that is cut short fades on from its pose. */
  private motionAt(ticks: number): Motion | false {
    return !this.isFadingAt(ticks) && { keys: this.keys, take: this.take };
  }

  /** Whether `keys` in `clip` give the motion that the joint has: the same rest, or the same loop. */
  private movesAlike(keys: FlatKeys, clip: PackedClip, ticks: number): boolean {
    if (keys[2] !== this.keys[2] || this.isFadingAt(ticks)) return false;
    if (keys[2] === undefined) return true;
    const before = this.take.clip;
    const areInPhase = clip.repeatTicks === before.repeatTicks && !clip.smooth === !before.smooth;
    return areInPhase && keys.join() === this.keys.join();
  }

  private isAtFirstKey(): boolean {
    if (this.take.clip.loop || this.take.origin !== this.take.startTick) return false;
    return Math.abs(this.keys[1] + this.trim - this.fadeAngle) <= SAME_POSE_DEG;
  }

  /**
   * Makes the fade one segment, to where the clip will be at its end, and returns whether it could.
   * That passes over keyframes, which only a loop can spare.
   */
  private goStraight(track: Track, fadeTick: number, ticks: number): boolean {
    const clip = this.take.clip;
    const isForward = ticks >= fadeTick;
    const goalTick = isForward ? fadeTick + this.take.fadeTicks : fadeTick - this.take.fadeTicks;
    if (isForward ? ticks >= goalTick : ticks <= goalTick) return false;
    findSpan(track, this.keys, clip, this.take.origin, goalTick);
    if (
      !clip.loop &&
      (track.startTick > fadeTick || track.endTick < fadeTick || this.isAtFirstKey())
    ) {
      return false;
    }
    const goal = angleIn(track, clip.smooth, goalTick) + this.trim;
    track.startTick = isForward ? fadeTick : goalTick;
    track.startAngle = isForward ? this.fadeAngle : goal;
    track.endTick = isForward ? goalTick : fadeTick;
    track.endAngle = isForward ? goal : this.fadeAngle;
    // What is left of a straight span after the fade is the next one that `seek` looks at.
    if (isForward && !clip.smooth) track.frameIndex -= 2;
    else track.repeatTick = NaN;
    if (this.easing) this.ease(track, 0);
    return true;
  }

  /** As `seek`, from anywhere. */
  private locate(segment: Segment, ticks: number): void {
    const take = this.take;
    let easing = 0;
    if (take.fadeTicks && this.isFadingAt(ticks)) this.blend(segment, ticks);
    else {
      findSpan(segment, this.keys, take.clip, take.origin, ticks);
      if (take.clip.smooth) easing = 1;
      if (this.trim) {
        segment.startAngle += this.trim;
        segment.endAngle += this.trim;
      }
    }
    if (easing !== this.easing) this.ease(segment, easing);
  }

  private ease(segment: Segment, easing: number): void {
    const track = segment as ServoTrack;
    this.easing = easing;
    if (track.topSlope) track.topSlope *= easing ? 1 / SMOOTH_STEEPNESS : SMOOTH_STEEPNESS;
  }

  /** Makes `segment` the stretch that the fade shares with a span of each clip. */
  private blend(segment: Segment, ticks: number): void {
    let from = ticks < this.fadeTick! ? this.fadeTick! - this.take.fadeTicks : this.fadeTick!;
    let to = from + this.take.fadeTicks;
    findSpan(found, this.keys, this.take.clip, this.take.origin, ticks);
    if (found.startTick > from) from = found.startTick;
    if (found.endTick < to) to = found.endTick;
    if (this.old) {
      this.findOldSpan(ticks);
      if (fading.startTick > from) from = fading.startTick;
      if (fading.endTick < to) to = fading.endTick;
    }
    if (from === this.fadeTick) segment.startAngle = this.fadeAngle;
    else segment.startAngle = from === segment.endTick ? segment.endAngle : this.mixAt(from);
    segment.endAngle = this.mixAt(to);
    segment.startTick = from;
    segment.endTick = to;
    segment.repeatTick = NaN;
  }

  private findOldSpan(ticks: number): void {
    const old = this.old;
    if (old) findSpan(fading, old.keys, old.take.clip, old.take.origin, ticks);
  }

  /** The angle of the fade, within the spans that were last found. */
  private mixAt(ticks: number): number {
    const share = Math.abs(ticks - this.fadeTick!) / this.take.fadeTicks;
    const angle = angleIn(found, this.take.clip.smooth, ticks) + this.trim;
    if (share >= 1) return angle;
    const old = this.old
      ? angleIn(fading, this.old.take.clip.smooth, ticks) + this.trim
      : this.fadeAngle;
    return old + share * (angle - old);
  }
}
