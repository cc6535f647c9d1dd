// A call costs as much as working a curve out. So for each segment of a curve, the curve and the
// servo's range are multiplied out into one formula for the servo's level, and a tick only stores it.
import { nowSeconds } from "../../board/seconds.ts";
import type { InterpolationInputs } from "../curves/keyframes.ts";
import {
  GLIDE_SPEED,
  LONGEST_GLIDE_SECONDS,
  type Conductor,
  type Player,
  type Track,
} from "../mechanism/track.ts";
import type { HobbyServo } from "./hobby-servo.ts";
import { BankPair, type LevelSender, type PulseBank } from "./pulse-bank.ts";
import { moveToChain, type Chain, type ServoTrack, type WatchedInput } from "./servo-track.ts";

/** Rounding may put the end of a segment this far outside the range, in levels. */
const RANGE_SLACK = 0.25;

/** While the rate is too high for some servo, a change of this share of it is no cause to plan again. */
const RATE_NOISE = 0.1;

/** Stands for the widest gap until the next tick has found it. */
const UNMEASURED = 1e6;

/** The chains up to this number are played by a formula. */
const LAST_FORMULA = 3;

const cos = Math.cos;

type Inputs = Record<string, number>;

/** Plays the servos of one `Mechanism`. */
export class ServoPlayer implements Player {
  /** The ticks for which the chains below are right. */
  private plannedFrom = Infinity;
  private plannedTo = Infinity;
  /** Tracks on a straight segment, on a cosine, on the sum of both, with a function, and all others that move. */
  private readonly lines: Chain = { nextAlike: undefined, chainNumber: 1 };
  private readonly waves: Chain = { nextAlike: undefined, chainNumber: 2 };
  private readonly blends: Chain = { nextAlike: undefined, chainNumber: 3 };
  private readonly functions: Chain = { nextAlike: undefined, chainNumber: 4 };
  private readonly steered: Chain = { nextAlike: undefined, chainNumber: 5 };
  private hasOthers = false;
  private hasKeyframes = false;
  /** Whether something other than the time may have changed a track, and whether all of them. */
  private isStale = true;
  private areAllStale = true;
  private readonly banks: PulseBank[] = [];
  /** Sends the levels of all those banks. */
  private sender?: LevelSender = undefined;
  private hasInputs = false;
  private inputScale?: number = undefined;
  private inputDelay?: number = undefined;
  private watched?: WatchedInput = undefined;
  private first?: ServoTrack = undefined;
  /** @internal */
  safeRate = Infinity;
  /** @internal */
  hasTopSpeeds = false;
  /** A servo that cannot follow at this rate is steered, so that its lag is known. */
  private rate = 0;
  /** The widest gap of the tracks with a formula, in degrees, and when it last shrank, in seconds. */
  private widestGap = 0;
  private glidedAt?: number;

  constructor(private readonly conductor: Conductor) {}

  /** @internal */
  adopt(adopted: Track): void {
    const track = adopted as ServoTrack;
    const servo = track.joint as unknown as HobbyServo;
    const bank = servo.bank;
    const perMicrosecond = bank.levelsPerMicrosecond;
    const shape = track.angleAt.curveShape;
    track.levels = bank.levels;
    track.levelIndex = servo.levelIndex;
    track.servo = servo;
    // Half a level makes the store round to the nearest.
    track.zeroLevel = servo.zeroPulse * perMicrosecond + 0.5;
    track.lowLevel = servo.lowPulse * perMicrosecond + (0.5 - RANGE_SLACK);
    track.highLevel = servo.highPulse * perMicrosecond + (0.5 + RANGE_SLACK);
    track.levelsPerDegree = servo.pulsePerDegree * perMicrosecond;
    track.playedShape = shape;
    track.chainNumber = 0;
    track.nextServo = this.first;
    this.first = track;
    if (servo.hornSpeed) {
      const steepness = shape ? 1 + shape.easing * (shape.radians / 2 - 1) : 1;
      track.topSlope = Math.abs((servo.hornSpeed * track.levelsPerDegree) / steepness);
      this.hasTopSpeeds = true;
    }
    if (this.banks.indexOf(bank) < 0) {
      this.banks.push(bank);
      this.sender = this.sender ? new BankPair(this.sender, bank) : bank;
    }
    if (!shape) track.endTick = Infinity;
    else if (shape.heedsInputs) this.hasKeyframes = true;
    const adjustment = track.angleAt.curveAdjustment;
    track.scaleInput = adjustment && this.watch(adjustment.scale);
    track.addInput = adjustment && this.watch(adjustment.add);
    if (track.scaleInput) track.scaleInput.isScale = true;
  }

  /** @internal */
  play(ticks: number, inputs: unknown): void {
    if (inputs) {
      let input = this.watched;
      while (input && (inputs as Inputs)[input.inputName] === input.seenValue) {
        input = input.nextInput;
      }
      if (input || (this.hasKeyframes && this.changesKeyframes(inputs))) {
        this.takeInputs(inputs as Inputs);
      }
    } else if (this.hasInputs) {
      this.takeInputs({});
      this.hasInputs = false;
    }
    if (!(ticks >= this.plannedFrom && ticks < this.plannedTo)) this.plan(ticks);
    let track = this.lines.nextAlike;
    while (track) {
      track.levels[track.levelIndex] = track.baseLevel + track.levelRise * ticks;
      track = track.nextAlike;
    }
    track = this.waves.nextAlike;
    while (track) {
      track.levels[track.levelIndex] =
        track.baseLevel - track.levelSwing * cos(track.radiansPerTick * (ticks - track.startTick));
      track = track.nextAlike;
    }
    if (this.hasOthers) this.playOthers(ticks, inputs);
    this.sender!.sendLevels();
  }

  /** @internal */
  heedRate(ticksPerSecond: number): void {
    const rate = Math.abs(ticksPerSecond);
    const isTooHigh = rate > this.safeRate && this.rate > this.safeRate;
    if (isTooHigh && Math.abs(rate - this.rate) <= RATE_NOISE * rate) return;
    if (rate > this.safeRate || this.rate > this.safeRate) this.replan();
    this.rate = rate;
  }

  /** @internal */
  replan(track?: Track): void {
    if (track) (track as ServoTrack).isOutdated = true;
    else this.areAllStale = true;
    this.plannedFrom = Infinity;
    this.isStale = true;
  }

  /** @internal */
  takeSegment(changed: Track): void {
    const track = changed as ServoTrack;
    if (!track.servo || this.areAllStale) return;
    this.renew(track);
    if (track.startTick > this.plannedFrom) this.plannedFrom = track.startTick;
    if (track.endTick < this.plannedTo) this.plannedTo = track.endTick;
    if (this.hasTopSpeeds && track.trackRate < this.safeRate) this.setSafeRate(track.trackRate);
  }

  /** @internal */
  glideFrom(left: Track, level: number): void {
    const track = left as ServoTrack;
    track.levels[track.levelIndex] = level;
    track.mustRejoin = true;
    track.servo.leavePlayer();
  }

  private playOthers(ticks: number, inputs: unknown): void {
    const hasChains = !!(
      this.blends.nextAlike ||
      this.functions.nextAlike ||
      this.steered.nextAlike
    );
    if (hasChains) this.playOtherChains(ticks, inputs);
    if (this.widestGap) this.addGlides();
    else this.hasOthers = hasChains;
  }

  private playOtherChains(ticks: number, inputs: unknown): void {
    let track = this.blends.nextAlike;
    while (track) {
      const wave = track.levelSwing * cos(track.radiansPerTick * (ticks - track.startTick));
      track.levels[track.levelIndex] = track.baseLevel + track.levelRise * ticks - wave;
      track = track.nextAlike;
    }
    track = this.functions.nextAlike;
    while (track) {
      const angle = track.angleAt(ticks, inputs);
      const level = track.zeroLevel + track.levelsPerDegree * angle;
      if (level >= track.lowLevel && level <= track.highLevel) {
        track.levels[track.levelIndex] = level;
      } else if (isNaN(level)) track.servo.follow(angle);
      else
        track.levels[track.levelIndex] = level < track.lowLevel ? track.lowLevel : track.highLevel;
      track = track.nextAlike;
    }
    track = this.steered.nextAlike;
    while (track) {
      track.steer(ticks, inputs);
      if (track.isSettling && hasSettled(track)) this.replan(track);
      track = track.nextAlike;
    }
  }

  /**
   * Moves the levels that the formulas have just given by what is left of each gap. All gaps shrink
   * by the same share, so the servos arrive together.
   */
  private addGlides(): void {
    if (this.widestGap === UNMEASURED) this.measureGaps();
    const time = nowSeconds();
    const reach = GLIDE_SPEED * Math.min(time - this.glidedAt!, LONGEST_GLIDE_SECONDS);
    const share = this.widestGap > reach ? 1 - reach / this.widestGap : 0;
    this.glidedAt = time;
    this.widestGap *= share;
    let track = this.first;
    while (track) {
      if (track.glideGap && track.isStored) {
        track.glideGap *= share;
        let level = track.levels[track.levelIndex] + track.glideGap * track.levelsPerDegree;
        if (level < track.lowLevel) level = track.lowLevel;
        track.levels[track.levelIndex] = level < track.highLevel ? level : track.highLevel;
      }
      track = track.nextServo;
    }
  }

  /** Finds how far each servo that rejoins is from its formula, and the widest of all gaps. */
  private measureGaps(): void {
    let widest = 0;
    let track = this.first;
    while (track) {
      if (track.mustRejoin && track.isStored) {
        const sentLevel = track.servo.sentPulse * track.servo.bank.levelsPerMicrosecond + 0.5;
        const gap = (sentLevel - track.levels[track.levelIndex]) / track.levelsPerDegree;
        track.glideGap = Math.abs(gap) > this.conductor.allowedLag ? gap : 0;
        track.mustRejoin = false;
      }
      if (track.glideGap && track.isStored) widest = Math.max(widest, Math.abs(track.glideGap));
      track = track.nextServo;
    }
    this.widestGap = widest;
  }

  private watch(source: string | number): WatchedInput {
    if (typeof source === "number") return { inputName: "", seenValue: source };
    let input = this.watched;
    while (input && input.inputName !== source) input = input.nextInput;
    if (!input) this.watched = { inputName: source, seenValue: undefined, nextInput: this.watched };
    return input ?? this.watched!;
  }

  private changesKeyframes(inputs: InterpolationInputs): boolean {
    return inputs.scale !== this.inputScale || inputs.timeOffset !== this.inputDelay;
  }

  /** Renews each formula that depends on an input. */
  private takeInputs(given: Inputs): void {
    this.hasInputs = true;
    const changesAll = this.hasKeyframes && this.changesKeyframes(given);
    if (changesAll) {
      this.inputScale = given.scale;
      this.inputDelay = given.timeOffset;
    }
    let rescales = changesAll;
    for (let input = this.watched; input; input = input.nextInput) {
      if (input.isScale && input.seenValue !== given[input.inputName]) rescales = true;
      input.seenValue = given[input.inputName];
    }
    if (this.isStale) return this.replan();
    let safeRate = Infinity;
    for (let track = this.first; track; track = track.nextServo) {
      if (rescales) this.rescale(track);
      else if (track.addInput) this.shift(track);
      if (this.hasTopSpeeds && track.trackRate < safeRate) safeRate = track.trackRate;
    }
    this.setSafeRate(safeRate);
  }

  /** Brings each track up to `ticks`, and finds for how long that will do. */
  private plan(ticks: number): void {
    if (this.isStale || !(ticks >= this.plannedTo)) this.planFromAnywhere(ticks);
    else this.plannedFrom = ticks;
    let to = Infinity;
    let safeRate = Infinity;
    let track = this.first;
    while (track) {
      if (ticks >= track.endTick) {
        track.playedShape?.seek(track, ticks);
        this.renew(track);
      }
      if (track.endTick < to) to = track.endTick;
      if (this.hasTopSpeeds && track.trackRate < safeRate) safeRate = track.trackRate;
      track = track.nextServo;
    }
    this.plannedTo = to;
    if (this.hasTopSpeeds) this.setSafeRate(safeRate);
  }

  /** The part of planning that only a time that has gone back, or a stale track, needs. */
  private planFromAnywhere(ticks: number): void {
    let from = -Infinity;
    for (let track = this.first; track; track = track.nextServo) {
      const isCovered = ticks >= track.startTick && ticks < track.endTick;
      const isStale = this.areAllStale || track.isOutdated;
      if (!isCovered) track.playedShape?.seek(track, ticks);
      if (this.areAllStale) this.scale(track);
      if (isStale) track.isStored = false;
      if (isStale || !isCovered) this.renew(track);
      track.isOutdated = false;
      if (track.startTick > from) from = track.startTick;
    }
    this.areAllStale = false;
    this.plannedFrom = from;
    this.isStale = false;
  }

  private setSafeRate(safeRate: number): void {
    if (safeRate === this.safeRate) return;
    this.safeRate = safeRate;
    this.conductor.setPace();
  }

  /** Works out the level for an angle of the track's shape. NaN leaves the curve to its function. */
  private scale(track: ServoTrack): void {
    const shape = track.playedShape;
    let zero = track.zeroLevel;
    let gain = track.levelsPerDegree;
    if (track.addInput) {
      zero += gain * track.addInput.seenValue!;
      gain *= track.scaleInput!.seenValue!;
    }
    // The segments do not allow for another delay.
    if (shape?.heedsInputs) gain *= this.inputDelay === undefined ? (this.inputScale ?? 1) : NaN;
    track.shapeZero = zero;
    // No pace lets a servo follow a step.
    track.shapeGain = shape?.hasSteps && track.servo.hornSpeed ? NaN : gain;
  }

  /** Works out the formula for the track's segment, and puts the track in the chain that plays it. */
  private renew(track: ServoTrack): void {
    if (track.isAsleep) return moveToChain(track, undefined);
    const start = track.shapeZero + track.shapeGain * track.startAngle;
    const end = track.shapeZero + track.shapeGain * track.endAngle;
    const slope = (end - start) / (track.endTick - track.startTick);
    const fits = isInRange(track, start, end);
    let chain: Chain | undefined = this.lines;
    track.levelRise = slope;
    track.baseLevel = start - slope * track.startTick;
    if (!slope) {
      chain = undefined;
      if (track.glideGap) track.isStored = false;
    } else if (track.playedShape!.easing) chain = this.ease(track, (end - start) / 2);
    if (this.hasTopSpeeds) track.trackRate = fits ? track.topSlope! / Math.abs(slope) : Infinity;
    if (!(fits && track.isStored) || (this.hasTopSpeeds && track.trackRate < this.rate)) {
      chain = this.chainWithCare(track, fits, chain);
    }
    if (!chain) track.levels[track.levelIndex] = start;
    if (track.chainNumber !== (chain ? chain.chainNumber : 0)) moveToChain(track, chain);
  }

  private rescale(track: ServoTrack): void {
    const zero = track.shapeZero;
    const gain = track.shapeGain;
    this.scale(track);
    if (track.shapeGain !== gain || track.shapeZero !== zero) this.renew(track);
  }

  /** As `rescale`, if only what is added can have changed. Steering does that all the time. */
  private shift(track: ServoTrack): void {
    const zero = track.zeroLevel + track.levelsPerDegree * track.addInput!.seenValue!;
    if (zero === track.shapeZero) return;
    track.baseLevel += zero - track.shapeZero;
    track.shapeZero = zero;
    const start = zero + track.shapeGain * track.startAngle;
    const end = zero + track.shapeGain * track.endAngle;
    const hasFormula = track.chainNumber && track.chainNumber <= LAST_FORMULA;
    if (!(hasFormula && isInRange(track, start, end))) this.renew(track);
  }

  /** Bends a straight formula into a cosine, wholly or in part. */
  private ease(track: ServoTrack, halfChange: number): Chain {
    const shape = track.playedShape!;
    track.levelSwing = shape.easing * halfChange;
    track.baseLevel += track.levelSwing + shape.easing * track.levelRise * track.startTick;
    track.radiansPerTick = shape.radians / (track.endTick - track.startTick);
    if (shape.easing === 1) return this.waves;
    track.levelRise *= 1 - shape.easing;
    this.hasOthers = true;
    return this.blends;
  }

  /** Gives `chain` if the formula `fits` the servo's range and the servo can be given its levels. */
  private chainWithCare(track: ServoTrack, fits: boolean, chain?: Chain): Chain | undefined {
    const servo = track.servo;
    const keepsUp = !servo.hornSpeed || (fits && track.trackRate >= this.rate);
    if (!track.isStored || !keepsUp || track.glideGap) {
      // A gap can be added only to a level that each tick works out anew.
      const mayGlide = fits && !!chain && !servo.hornSpeed;
      if (servo.playedBy) {
        servo.leavePlayer();
        if (track.glideGap) track.glidedAt = this.glidedAt;
      }
      if (keepsUp && fits && servo.wake(mayGlide)) track.mustRejoin = false;
      track.isStored = mayGlide ? servo.sentPulse > 0 : keepsUp && hasSettled(track);
      if (!track.isStored) track.isSettling = keepsUp;
      else {
        servo.playedBy = this;
        servo.playedTrack = track;
        if (servo.hornSpeed) servo.hornAngle = undefined;
        else if (track.mustRejoin || track.glideGap) {
          if (!this.widestGap) this.glidedAt = track.glideGap ? track.glidedAt : nowSeconds();
          this.widestGap = UNMEASURED;
          this.hasOthers = true;
        }
      }
    }
    if (fits && track.isStored) return chain;
    this.hasOthers = true;
    return track.isStored ? this.functions : this.steered;
  }
}

/** Whether the servo can take all levels from `start` to `end`. */
function isInRange(track: ServoTrack, start: number, end: number): boolean {
  return (
    start >= track.lowLevel &&
    start <= track.highLevel &&
    end >= track.lowLevel &&
    end <= track.highLevel
  );
}

/** Whether the servo has pulses, and is neither gliding in nor behind. */
function hasSettled(track: ServoTrack): boolean {
  return track.servo.sentPulse > 0 && !track.mustRejoin && !track.glideGap && !track.lagDegrees;
}
