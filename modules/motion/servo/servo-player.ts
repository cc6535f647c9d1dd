// A call costs as much as working a curve out. So for each segment of a curve, the curve and the
// servo's range are multiplied out into one formula for the servo's level, and a tick only stores it.
import type { InterpolationInputs } from "../curves/keyframes.ts";
import type { Player, Track } from "../mechanism/track.ts";
import type { HobbyServo } from "./hobby-servo.ts";
import type { PulseBank } from "./pulse-bank.ts";

/**
 * A servo's track. For a curve with a shape, the level at `ticks` is
 * `baseLevel + levelRise * ticks - levelSwing * cos(radiansPerTick * (ticks - startTick))`.
 */
interface ServoTrack extends Track {
  /** @internal */
  nextAlike?: ServoTrack;
  /** @internal The next of the player's tracks. */
  nextServo?: ServoTrack;
  /** @internal */
  servo: HobbyServo;
  /** @internal */
  levels: PulseBank["levels"];
  /** @internal */
  levelIndex: number;
  /** @internal */
  baseLevel: number;
  /** @internal */
  levelRise: number;
  /** @internal */
  levelSwing: number;
  /** @internal The servo's range, and its level at 0 degrees and for each degree. */
  lowLevel: number;
  /** @internal */
  highLevel: number;
  /** @internal */
  zeroLevel: number;
  /** @internal */
  levelsPerDegree: number;
  /** @internal Whether the formula holds for the whole segment; undefined until it is worked out. */
  formulaHolds?: boolean;
  /** @internal The rate at which the segment's steepest part takes the servo's top speed. */
  trackRate: number;
  /** @internal Whether it is steered only until its servo has settled on the curve. */
  isSettling?: boolean;
  /** @internal What `withInputs` scales it by and adds, and the values that the formula has of them. */
  scaleInput?: WatchedInput;
  /** @internal */
  addInput?: WatchedInput;
  /** @internal */
  usedScale: number;
  /** @internal */
  usedAdd: number;
  /** @internal How far the segment's levels stay within the range. */
  roomBelow: number;
  /** @internal */
  roomAbove: number;
  /** @internal The chain that it is in. */
  inChain?: Chain;
}

/** The head of a list of tracks that are worked out in the same way. */
interface Chain {
  /** @internal */
  nextAlike?: ServoTrack;
}

/** An input that a formula depends on, and its value in that formula. */
interface WatchedInput {
  /** @internal */
  inputName: string;
  /** @internal */
  seenValue?: number;
  /** @internal */
  nextInput?: WatchedInput;
}

/** A bank that has a servo of the player's. */
interface UsedBank {
  /** @internal */
  bank: PulseBank;
  /** @internal */
  nextBank?: UsedBank;
}

/** Rounding may put the end of a segment this far outside the range, in levels. */
const RANGE_SLACK = 0.25;

/** While the rate is too high for some servo, a change of this share of it is no cause to plan again. */
const RATE_NOISE = 0.1;

const cos = Math.cos;

/** Plays the servos of one `Mechanism`. */
export class ServoPlayer implements Player {
  /** The ticks for which the chains below are right. */
  private plannedFrom = 0;
  private plannedTo = 0;
  /** Tracks on a straight segment, on a cosine, on the sum of both, with a function, and all others that move. */
  private readonly lines: Chain = { nextAlike: undefined };
  private readonly waves: Chain = { nextAlike: undefined };
  private readonly blends: Chain = { nextAlike: undefined };
  private readonly functions: Chain = { nextAlike: undefined };
  private readonly steered: Chain = { nextAlike: undefined };
  private hasOthers = false;
  private hasKeyframes = false;
  /** Whether something other than the time may have changed a track. */
  private isStale = true;
  private banks?: UsedBank;
  private inputs?: InterpolationInputs = undefined;
  private inputScale?: number = undefined;
  private inputDelay?: number = undefined;
  private watched?: WatchedInput = undefined;
  private first?: ServoTrack;
  /** @internal Until the first plan, it is finite only if a servo has a top speed. */
  safeRate = Infinity;
  /** A servo that cannot follow at this rate is steered, so that its lag is known. */
  private rate = 0;

  /** @internal */
  adopt(adopted: Track): void {
    const track = adopted as ServoTrack;
    const servo = track.joint as unknown as HobbyServo;
    const bank = servo.bank;
    track.levels = bank.levels;
    track.levelIndex = servo.levelIndex;
    track.servo = servo;
    // Half a level makes the store round to the nearest.
    track.zeroLevel = servo.zeroPulse * bank.levelsPerMicrosecond + 0.5;
    track.lowLevel = servo.lowPulse * bank.levelsPerMicrosecond + 0.5 - RANGE_SLACK;
    track.highLevel = servo.highPulse * bank.levelsPerMicrosecond + 0.5 + RANGE_SLACK;
    track.levelsPerDegree = servo.pulsePerDegree * bank.levelsPerMicrosecond;
    track.trackRate = Infinity;
    track.inChain = undefined;
    track.nextServo = this.first;
    this.first = track;
    if (servo.hornSpeed) this.safeRate = 0;
    let used = this.banks;
    while (used && used.bank !== bank) used = used.nextBank;
    if (!used) this.banks = { bank, nextBank: this.banks };
    if (track.angleAt.curveShape?.heedsInputs) this.hasKeyframes = true;
    const adjustment = track.angleAt.curveAdjustment;
    track.scaleInput = adjustment && this.watch(adjustment.scale);
    track.addInput = adjustment && this.watch(adjustment.add);
  }

  /** @internal */
  play(ticks: number, inputs: unknown): void {
    if (inputs || this.inputs) this.readInputs(inputs as InterpolationInputs);
    if (!(ticks >= this.plannedFrom && ticks < this.plannedTo)) this.plan(ticks);
    for (let track = this.lines.nextAlike; track; track = track.nextAlike) {
      track.levels[track.levelIndex] = track.baseLevel + track.levelRise * ticks;
    }
    if (this.waves.nextAlike) this.playWaves(ticks);
    if (this.hasOthers) this.playOthers(ticks, inputs);
    for (let used = this.banks; used; used = used.nextBank) {
      used.bank.sendLevels();
    }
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
  replan(): void {
    this.plannedFrom = Infinity;
    this.isStale = true;
  }

  private playWaves(ticks: number): void {
    for (let track = this.waves.nextAlike; track; track = track.nextAlike) {
      track.levels[track.levelIndex] =
        track.baseLevel - track.levelSwing * cos(track.radiansPerTick * (ticks - track.startTick));
    }
  }

  private playOthers(ticks: number, inputs: unknown): void {
    for (let track = this.blends.nextAlike; track; track = track.nextAlike) {
      const wave = track.levelSwing * cos(track.radiansPerTick * (ticks - track.startTick));
      track.levels[track.levelIndex] = track.baseLevel + track.levelRise * ticks - wave;
    }
    for (let track = this.functions.nextAlike; track; track = track.nextAlike) {
      const angle = track.angleAt(ticks, inputs);
      const level = track.zeroLevel + track.levelsPerDegree * angle;
      if (level >= track.lowLevel && level <= track.highLevel) {
        track.levels[track.levelIndex] = level;
      } else if (isNaN(level)) track.servo.follow(angle);
      else
        track.levels[track.levelIndex] = level < track.lowLevel ? track.lowLevel : track.highLevel;
    }
    for (let track = this.steered.nextAlike; track; track = track.nextAlike) {
      track.steer(ticks, inputs);
      if (track.isSettling && hasSettled(track)) this.replan();
    }
  }

  private watch(source: string | number): WatchedInput {
    if (typeof source === "number") return { inputName: "", seenValue: source };
    let input = this.watched;
    while (input && input.inputName !== source) input = input.nextInput;
    if (!input) this.watched = { inputName: source, seenValue: undefined, nextInput: this.watched };
    return input ?? this.watched!;
  }

  private readInputs(inputs?: InterpolationInputs): void {
    this.inputs = inputs;
    if (!inputs) return this.takeInputs({});
    const given = inputs as Record<string, number>;
    let input = this.watched;
    while (input && given[input.inputName] === input.seenValue) input = input.nextInput;
    if (input || (this.hasKeyframes && this.changesKeyframes(given))) this.takeInputs(given);
  }

  private changesKeyframes(inputs: InterpolationInputs): boolean {
    return inputs.scale !== this.inputScale || inputs.timeOffset !== this.inputDelay;
  }

  /** Moves or drops each formula whose inputs have changed. */
  private takeInputs(given: Record<string, number>): void {
    const changesAll = this.hasKeyframes && this.changesKeyframes(given);
    if (changesAll) {
      this.inputScale = given.scale;
      this.inputDelay = given.timeOffset;
    }
    for (let input = this.watched; input; input = input.nextInput) {
      input.seenValue = given[input.inputName];
    }
    for (let track = this.first; track; track = track.nextServo) {
      if (changesAll || (track.addInput && !shiftFormula(track))) {
        track.formulaHolds = undefined;
        this.plannedFrom = Infinity;
      }
    }
  }

  /** Brings each track up to `ticks`, and finds for how long that will do. */
  private plan(ticks: number): void {
    const isStale = this.isStale;
    let from = -Infinity;
    let to = Infinity;
    let safeRate = Infinity;
    for (let track = this.first; track; track = track.nextServo) {
      const isCovered = ticks >= track.startTick && ticks < track.endTick;
      if (!isCovered || isStale || track.formulaHolds === undefined) this.renew(track, ticks);
      if (track.startTick > from) from = track.startTick;
      if (track.endTick < to) to = track.endTick;
      if (track.trackRate < safeRate) safeRate = track.trackRate;
    }
    this.plannedFrom = from;
    this.plannedTo = to;
    this.safeRate = safeRate;
    this.isStale = false;
    this.hasOthers = !!(
      this.blends.nextAlike ||
      this.functions.nextAlike ||
      this.steered.nextAlike
    );
  }

  private renew(track: ServoTrack, ticks: number): void {
    const shape = track.angleAt.curveShape;
    if (!shape) {
      track.startTick = -Infinity;
      track.formulaHolds = false;
    } else if (!(ticks >= track.startTick && ticks < track.endTick)) {
      shape.seek(track, ticks);
      this.multiplyOut(track);
    } else if (track.formulaHolds === undefined) this.multiplyOut(track);
    const chain = this.chainFor(track);
    if (!chain) track.levels[track.levelIndex] = track.baseLevel;
    if (chain === track.inChain) return;
    let before = track.inChain;
    while (before && before.nextAlike !== track) before = before.nextAlike;
    if (before) before.nextAlike = track.nextAlike;
    track.inChain = chain;
    if (!chain) return;
    track.nextAlike = chain.nextAlike;
    chain.nextAlike = track;
  }

  private multiplyOut(track: ServoTrack): void {
    const shape = track.angleAt.curveShape!;
    let zero = track.zeroLevel;
    let gain = track.levelsPerDegree;
    if (track.addInput) {
      track.usedAdd = track.addInput.seenValue!;
      track.usedScale = track.scaleInput!.seenValue!;
      zero += gain * track.usedAdd;
      gain *= track.usedScale;
    }
    if (this.inputs && shape.heedsInputs) {
      // The segment does not allow for another delay. NaN leaves the curve to its function.
      gain *= this.inputDelay === undefined ? (this.inputScale ?? 1) : NaN;
    }
    const rise = gain * track.rise;
    const swing = gain * track.swing;
    const base = zero + gain * track.baseAngle;
    track.levelRise = rise;
    track.levelSwing = swing;
    track.baseLevel = base - rise * track.startTick;
    // Every level of the segment lies between these two.
    const start = base - swing;
    const end = base + swing + rise * (track.endTick - track.startTick);
    track.roomBelow = (start < end ? start : end) - track.lowLevel;
    track.roomAbove = track.highLevel - (start < end ? end : start);
    track.formulaHolds = track.roomBelow >= 0 && track.roomAbove >= 0;
    const topSpeed = track.servo.hornSpeed;
    if (!topSpeed) return;
    const steepest = (rise + swing * track.radiansPerTick) / track.levelsPerDegree;
    if (shape.hasSteps) track.formulaHolds = false;
    track.trackRate = track.formulaHolds ? topSpeed / Math.abs(steepest) : Infinity;
  }

  /** Undefined for a track that stands still. */
  private chainFor(track: ServoTrack): Chain | undefined {
    const servo = track.servo;
    const keepsUp = !servo.hornSpeed || (track.formulaHolds && track.trackRate >= this.rate);
    if (servo.playedBy !== this || track.mustRejoin || !keepsUp) {
      if (!this.takeOver(track, keepsUp)) return this.steered;
    }
    if (!track.formulaHolds) return this.functions;
    if (track.levelSwing) return track.levelRise ? this.blends : this.waves;
    return track.levelRise ? this.lines : undefined;
  }

  /** Begins to store the level of a track's servo, if that can be done. */
  private takeOver(track: ServoTrack, keepsUp?: boolean): boolean {
    const servo = track.servo;
    if (servo.playedBy) servo.leavePlayer();
    track.isSettling = keepsUp;
    if (keepsUp && track.formulaHolds && servo.wake()) track.mustRejoin = false;
    if (!keepsUp || !hasSettled(track)) return false;
    servo.playedBy = this;
    servo.hornAngle = undefined;
    return true;
  }
}

/** Allows for a change in what is added to a moving curve. False if that takes a new formula. */
function shiftFormula(track: ServoTrack): boolean {
  const add = track.addInput!.seenValue!;
  const shift = (add - track.usedAdd) * track.levelsPerDegree;
  if (track.scaleInput!.seenValue !== track.usedScale || !track.formulaHolds) return false;
  if (!(track.inChain && shift <= track.roomAbove && -shift <= track.roomBelow)) return false;
  track.usedAdd = add;
  track.baseLevel += shift;
  track.roomAbove -= shift;
  track.roomBelow += shift;
  return true;
}

/** Whether the servo has pulses, and is neither gliding in nor behind. */
function hasSettled(track: ServoTrack): boolean {
  return track.servo.sentPulse > 0 && !track.mustRejoin && !track.glideGap && !track.lagDegrees;
}
