import { poseEvents, type PoseListener } from "../../board/pose-event.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { checkFinite, checkPositive, checkRange, refuse } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import type { Curve, ShapedCurve } from "../curves/curve.ts";
import type { Joint, MoveOutcome } from "../joint.ts";
import { Mechanism, type MechanismOptions } from "../mechanism/mechanism.ts";
import type { ResetOptions } from "../mechanism/reset.ts";
import { AMHTimer } from "../mechanism/timer.ts";
import type { Track } from "../mechanism/track.ts";
import { beginMove, endMove, HOLD, STEP_MS, type Mover } from "../move.ts";
import { outcomeOn } from "../servo/delivery.ts";
import type { ServoTrack } from "../servo/servo-track.ts";
import { SOFT_START_MS } from "../servo/soft-start.ts";
import type { Animation } from "./animation.ts";
import { Channel, firstAngleOf, type Take } from "./channel.ts";
import { CueLine, MAX_CLIPS, MAX_FADE_TICKS, type Cue, type CuedTimeline } from "./cue.ts";
import { holdAngle } from "./key-span.ts";
import { packClip, type PackedClip } from "./packed-clip.ts";
import { takePose } from "./posing.ts";

/** Settings of an {@link Animator}. */
export interface AnimatorOptions extends MechanismOptions {
  /** The time from one servo's first pulse to the next one's, in ms. Default 100; 0 for none. */
  softStartMs?: number;
  /** Has all hubs play the leader's clips. `timeline` must be shared, with {@link CLIP_VALUES}. */
  shareClips?: boolean;
}

/** Settings of `Animator.play`. */
export interface PlayOptions {
  /**
   * How long the fade into it takes, 0 to 10000 ticks. Default 300. Up to 500, it starts from the
   * pose that the joints have. In a longer one the clip before goes on as it fades out.
   */
  fadeTicks?: number;
  /** How many rounds of a loop to wait for. It goes on after them. Default 1. */
  rounds?: number;
}

const PART = "Animator: ";
const NO_CLIP = { lengthTicks: 1 } as PackedClip;
/** How many joints take up a new clip at one tick. More would make that tick late, which is a jerk. */
const JOINTS_PER_TICK = 3;

function curveOf(channel: Channel): Curve {
  const curve: Curve & ShapedCurve = (ticks) => channel.angleAt(ticks);
  curve.curveShape = channel;
  return curve;
}

function refuseTrim(joint: string, trim: number | undefined): void {
  if (trim === undefined) refuse(PART + "a joint", "one in the animation's trims", joint);
  checkFinite(PART + "the trim of " + joint, trim);
}

function channelOf(track: Track): Channel {
  return track.angleAt.curveShape as Channel;
}

/** How a clip that is over has ended. Undefined while a servo is still to get there. */
function outcomeOf(first: Track): MoveOutcome | undefined {
  for (let track: Track | undefined = first; track; track = track.nextTrack) {
    const servo = (track as ServoTrack).servo;
    if (servo && servo.bank.cutOffAt) return outcomeOn(servo.bank);
    if (servo && (track.glideGap || track.mustRejoin)) return undefined;
  }
  return "done";
}

/** A {@link Mechanism} that plays the clips of an animation, and fades from each into the next. */
export class Animator<
  JointName extends string = string,
  ClipName extends string = string,
> extends Mechanism<undefined> {
  /** Between these two times a tick has nothing to do but to move the joints. */
  private calmFrom = 0;
  private calmTo = 0;
  private isPosed = false;
  /** Whether the joints have not been following the clips, and so may be anywhere. */
  private isAstray = true;
  private readonly clipNames: ClipName[];
  private readonly clips: PackedClip[];
  private readonly clock: CuedTimeline;
  private readonly shared?: CueLine = undefined;
  /** The last cue that was given here, and for how many ticks from its start it is awaited. */
  private cue?: Cue = undefined;
  private awaitedTicks = 0;
  // An arrow function would keep the constructor's arguments, and so the unpacked clips, in memory.
  private readonly mover: Mover = { move: undefined, brake: this.hold.bind(this) };
  private take: Take;
  /** The first joint that has not taken that up, and when the last that have began to fade. */
  private waiting?: Track;
  private fadeTick = 0;
  /** Where the soft start looks for its next servo, and when it is due, in seconds. */
  private sleeper?: Track = undefined;
  private wakeAt = 0;
  private readonly wakeSeconds: number;
  private readonly onPose: PoseListener = this.pose.bind(this);

  /** @param joints Those of the animation's joints that this hub has, by name. */
  constructor(
    animation: Animation<JointName, ClipName>,
    joints: { readonly [Name in NoInfer<JointName>]?: Joint },
    options: AnimatorOptions = {},
  ) {
    if (!animation?.trims || !animation.clips || !joints) {
      throw robotError("argument", PART + "needs an animation with trims and clips, and joints.");
    }
    const take = { clip: NO_CLIP, isHold: true, startTick: 0, origin: 0, fadeTicks: 0 };
    const parts: Joint[] = [];
    const curves: Curve[] = [];
    const jointNames = Object.keys(joints) as JointName[];
    jointNames.forEach((name) => {
      const trim = animation.trims[name];
      if (typeof trim !== "number" || !isFinite(trim)) refuseTrim(name, trim);
      parts.push(joints[name]!);
      curves.push(curveOf(new Channel(name, trim, take)));
    });
    const clipNames = Object.keys(animation.clips) as ClipName[];
    const clips = clipNames.map((name) => packClip(name, animation.clips[name], jointNames));
    const gapMs = checkRange(PART + "softStartMs", options.softStartMs ?? SOFT_START_MS, 0, 10000);
    const clock: CuedTimeline = options.timeline ?? new AMHTimer();
    const shared = options.shareClips ? new CueLine(clock) : undefined;
    super(parts, curves, options.timeline ? options : { ...options, timeline: clock });
    this.take = take;
    this.clipNames = clipNames;
    this.clips = clips;
    this.clock = clock;
    this.shared = shared;
    this.wakeSeconds = gapMs / 1000;
    this.waiting = this.first;
    poseEvents.on("pose", this.onPose);
  }

  /**
   * Fades into a clip, and starts the ticks if they are not running. With `shareClips`
   * the leader calls this, and all hubs begin together about 0.4 s later.
   * Cancelling it holds the pose. While the motors are stopped for safety it gives `"stopped"`,
   * and the joints take the clip up when they may move again.
   * @returns `"done"` at the clip's end, `"replaced"` if another is played first, or `"stopped"`,
   * as when a PCA9685 does not answer by then.
   */
  play(name: ClipName, options: PlayOptions = {}): Promise<MoveOutcome> {
    const names = this.clipNames;
    const clipNumber = names.indexOf(name) + 1;
    if (!clipNumber) refuse(PART + "the clip", "one of " + names.join(", "), name);
    const fadeTicks = checkRange(PART + "fadeTicks", options.fadeTicks ?? 300, 0, MAX_FADE_TICKS);
    const rounds = checkPositive(PART + "rounds", options.rounds ?? 1);
    if (this.shared && !(this.clock.setValue && clipNumber <= MAX_CLIPS)) {
      const message = "with shareClips only the leader plays, and only the first 63 clips.";
      throw robotError("unsupported", PART + message);
    }
    const clip = this.clips[clipNumber - 1];
    endMove(this.mover, "replaced");
    this.give({ clipNumber, isHold: false, startTick: 0, fadeTicks });
    this.awaitedTicks = clip.loop ? clip.lengthTicks * rounds : clip.lengthTicks;
    const move = this.halted ? undefined : beginMove(this.mover, HOLD);
    if (!this.isLooping) this.start();
    // The pause leaves the hub time in a loop of these. It is too short to need cancelling.
    return move ?? new Promise((resolve) => setTimeout(resolve, STEP_MS, "stopped"));
  }

  /** Ends the clip, and keeps the joints where they are. A follower leaves that to its leader. */
  hold(): void {
    endMove(this.mover, "stopped");
    if (this.shared && !this.clock.setValue) return;
    this.give({ clipNumber: this.cue?.clipNumber ?? 0, isHold: true, startTick: 0, fadeTicks: 0 });
  }

  /** One tick. `start()` and `play()` see to these. */
  override updateMotorPwms(ticks: number): void {
    const isCalm =
      ticks > this.calmFrom && ticks < this.calmTo && !this.halted && !this.shared?.hasNews();
    if (isCalm) super.updateMotorPwms(ticks);
    else this.tickWithCare(ticks);
  }

  /** Ends the ticks on this hub, and stops every joint: motors lose power, servos stay. */
  override stop(): void {
    this.letGo("stopped");
    super.stop();
  }

  /** Ends the ticks, and brings the joints to the present clip, each motor the short way round. */
  override shortestPathReset(options: ResetOptions<undefined> = {}): Promise<MoveOutcome> {
    this.letGo("replaced");
    this.take.fadeTicks = 0;
    if (this.waiting) this.gather(this.fadeTick, true);
    return super.shortestPathReset(options);
  }

  /** Stops for good. The joints stay open. */
  override close(): void {
    poseEvents.removeListener("pose", this.onPose);
    super.close();
  }

  private letGo(outcome: MoveOutcome): void {
    endMove(this.mover, outcome);
    this.isAstray = true;
    this.calmTo = -Infinity;
  }

  private give(cue: Cue): void {
    this.cue = cue;
    this.calmTo = -Infinity;
    if (this.shared) return this.shared.give(cue, this.clock.time);
    cue.startTick = this.clock.time;
    this.begin(cue);
  }

  private begin(cue: Cue): void {
    const clip = this.clips[cue.clipNumber - 1] ?? NO_CLIP;
    // A clip that this hub does not have holds its joints.
    const isHold = cue.isHold || !clip.table;
    const startTick = cue.startTick;
    const origin = isHold || this.clock.rate < 0 ? startTick - clip.lengthTicks : startTick;
    this.take = { clip, isHold, startTick, origin, fadeTicks: cue.fadeTicks };
    this.fadeTick = cue.lateTick ?? startTick;
    this.waiting = this.first;
  }

  private tickWithCare(ticks: number): void {
    if (!this.attend(ticks)) return;
    super.updateMotorPwms(ticks);
    if (this.sleeper || this.waiting || this.isAstray || this.shared?.isPending()) return;
    this.checkEnd(ticks);
  }

  /** Does what is due besides moving the joints, and returns whether they are to move. */
  private attend(ticks: number): boolean {
    this.calmTo = -Infinity;
    while (this.shared) {
      const cue = this.shared.takeDue(ticks);
      if (!cue) break;
      this.begin(cue);
    }
    if (this.halted) {
      this.letGo("stopped");
      return true;
    }
    if (this.isPosed) return false;
    if (this.isAstray) {
      this.isAstray = false;
      this.sleeper = this.first;
      // A hub that shares its clips cannot have them wait, so its joints glide in.
      return this.gather(ticks, !!this.shared);
    }
    if (this.sleeper && nowSeconds() >= this.wakeAt) this.wake(ticks);
    if (this.sleeper && !this.shared) return true;
    if (this.waiting) this.handOver(ticks);
    return true;
  }

  /**
   * Finds the joints. If a take is waiting, each stays where it is until it fades into that.
   * @param isCut Gives them that take at once instead.
   * @returns Whether all the servos have had pulses.
   */
  private gather(ticks: number, isCut: boolean): boolean {
    let areAwake = true;
    for (let track: Track | undefined = this.first; track; track = track.nextTrack) {
      const joint = track.joint;
      const angle = joint.lastAngle ? joint.lastAngle() : joint.bestAngle?.();
      track.isAsleep = !!joint.lastAngle && angle === undefined;
      if (track.isAsleep) areAwake = false;
      if (!this.waiting) continue;
      const channel = channelOf(track);
      if (isCut && !this.take.isHold) channel.cutTo(this.take, track, ticks);
      else if (track.isAsleep) holdAngle(track, 0);
      else channel.standAt(track, angle ?? channel.presentAngle(track, ticks));
    }
    if (isCut) this.waiting = undefined;
    this.player?.replan();
    return areAwake;
  }

  /** Gives the next servo its first pulses. */
  private wake(ticks: number): void {
    const time = nowSeconds();
    while (this.sleeper && time >= this.wakeAt) {
      const track = this.sleeper;
      if (track.isAsleep) {
        track.isAsleep = false;
        const channel = channelOf(track);
        if (this.take.isHold || (this.waiting && !this.shared)) {
          channel.standAt(track, firstAngleOf(this.take, track.jointIndex) + channel.trim);
        } else channel.cutTo(this.take, track, ticks);
        this.player?.takeSegment(track);
        this.wakeAt = time + this.wakeSeconds;
      } else this.sleeper = track.nextTrack;
    }
    if (this.sleeper || this.shared || !this.waiting || !this.cue) return;
    // The joints have waited for the clip, so it starts only now and is seen whole.
    this.cue.startTick = ticks;
    this.begin(this.cue);
  }

  /** Gives the take to the next few joints. */
  private handOver(ticks: number): void {
    const take = this.take;
    let track = this.waiting;
    for (let count = 0; track && count < JOINTS_PER_TICK; count++) {
      const channel = channelOf(track);
      if (take.isHold) channel.standAt(track, channel.presentAngle(track, this.fadeTick));
      if (take.isHold || channel.fadeTo(take, track, this.fadeTick, ticks)) {
        this.player?.takeSegment(track);
      }
      track = track.nextTrack;
    }
    this.waiting = track;
    if (track) this.fadeTick = ticks;
  }

  /** Ends the fade and the wait for the clip when they are over, and finds when to look again. */
  private checkEnd(ticks: number): void {
    const take = this.take;
    const since = Math.abs(ticks - take.startTick);
    let middle = this.fadeTick;
    let reach = take.fadeTicks;
    if (since >= reach && Math.abs(ticks - middle) >= reach) {
      take.fadeTicks = 0;
      const outcome = since >= this.awaitedTicks && this.mover.move && outcomeOf(this.first);
      if (outcome) endMove(this.mover, outcome);
      middle = take.startTick;
      reach = this.mover.move ? this.awaitedTicks : Infinity;
    }
    this.calmFrom = middle - reach;
    this.calmTo = middle + reach;
  }

  private pose(angles?: Record<string, number>, limits?: Record<string, number[]>): void {
    const wasPosed = this.isPosed;
    this.isPosed = !!angles;
    this.isAstray = true;
    this.calmTo = -Infinity;
    if (angles) takePose(this.first, angles, limits);
    else if (wasPosed && this.isLooping) this.start();
    else if (wasPosed) super.stop();
  }
}
