// A call costs as much as working a curve out. So for each segment of a curve, the curve and the
// servo's range are multiplied out into one formula for the servo's level, and a tick only stores it.
import type { InterpolationInputs } from "../curves/keyframes.ts";
import { inputValue } from "../curves/with-inputs.ts";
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

const cos = Math.cos;

/** Plays the servos of one `Mechanism`. */
export class ServoPlayer implements Player {
  /** The ticks for which the chains below are right. */
  private plannedFrom = 0;
  private plannedTo = 0;
  /** Tracks on a straight segment, on a curved one, with a function, and all others that move. */
  private lines?: ServoTrack = undefined;
  private waves?: ServoTrack = undefined;
  private functions?: ServoTrack = undefined;
  private steered?: ServoTrack = undefined;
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
    track.nextServo = this.first;
    this.first = track;
    if (servo.hornSpeed) this.safeRate = 0;
    let used = this.banks;
    while (used && used.bank !== bank) used = used.nextBank;
    if (!used) this.banks = { bank, nextBank: this.banks };
    const adjustment = track.angleAt.curveAdjustment;
    if (!adjustment) return;
    this.watch(adjustment.scale);
    this.watch(adjustment.add);
  }

  /** @internal */
  play(ticks: number, inputs: unknown): void {
    if (inputs || this.inputs) this.readInputs(inputs as InterpolationInputs);
    if (!(ticks >= this.plannedFrom && ticks < this.plannedTo)) this.plan(ticks);
    for (let track = this.lines; track; track = track.nextAlike) {
      track.levels[track.levelIndex] = track.baseLevel + track.levelRise * ticks;
    }
    if (this.waves) this.playWaves(ticks);
    if (this.functions || this.steered) this.playOthers(ticks, inputs);
    for (let used = this.banks; used; used = used.nextBank) {
      used.bank.sendLevels();
    }
  }

  /** @internal */
  heedRate(ticksPerSecond: number): void {
    this.rate = Math.abs(ticksPerSecond);
    if (this.rate > this.safeRate) this.replan();
  }

  /** @internal */
  replan(): void {
    this.plannedFrom = Infinity;
  }

  private playWaves(ticks: number): void {
    for (let track = this.waves; track; track = track.nextAlike) {
      track.levels[track.levelIndex] =
        track.baseLevel +
        track.levelRise * ticks -
        track.levelSwing * cos(track.radiansPerTick * (ticks - track.startTick));
    }
  }

  private playOthers(ticks: number, inputs: unknown): void {
    for (let track = this.functions; track; track = track.nextAlike) {
      const angle = track.angleAt(ticks, inputs);
      const level = track.zeroLevel + track.levelsPerDegree * angle;
      if (level >= track.lowLevel && level <= track.highLevel) {
        track.levels[track.levelIndex] = level;
      } else if (isNaN(level)) track.servo.follow(angle);
      else
        track.levels[track.levelIndex] = level < track.lowLevel ? track.lowLevel : track.highLevel;
    }
    for (let track = this.steered; track; track = track.nextAlike) {
      track.steer(ticks, inputs);
      if (track.isSettling && hasSettled(track)) this.replan();
    }
  }

  private watch(source: string | number): void {
    if (typeof source === "number") return;
    let input = this.watched;
    while (input && input.inputName !== source) input = input.nextInput;
    if (!input) this.watched = { inputName: source, nextInput: this.watched };
  }

  /** Drops each formula whose inputs have changed. */
  private readInputs(inputs?: InterpolationInputs): void {
    const given = inputs || {};
    const changesAll = given.scale !== this.inputScale || given.timeOffset !== this.inputDelay;
    let changesNamed = false;
    for (let input = this.watched; input; input = input.nextInput) {
      const value = (given as Record<string, number>)[input.inputName];
      if (value !== input.seenValue) {
        input.seenValue = value;
        changesNamed = true;
      }
    }
    this.inputs = inputs;
    if (!changesAll && !changesNamed) return;
    this.inputScale = given.scale;
    this.inputDelay = given.timeOffset;
    for (let track = this.first; track; track = track.nextServo) {
      if (changesAll || track.angleAt.curveAdjustment) track.formulaHolds = undefined;
    }
    this.replan();
  }

  /** Puts each track in the chain that suits it at `ticks`. */
  private plan(ticks: number): void {
    let from = -Infinity;
    let to = Infinity;
    this.lines = undefined;
    this.waves = undefined;
    this.functions = undefined;
    this.steered = undefined;
    this.safeRate = Infinity;
    for (let track = this.first; track; track = track.nextServo) {
      const shape = track.angleAt.curveShape;
      if (shape) {
        if (!(ticks >= track.startTick && ticks < track.endTick)) {
          shape.seek(track, ticks);
          this.multiplyOut(track);
        } else if (track.formulaHolds === undefined) this.multiplyOut(track);
        if (track.startTick > from) from = track.startTick;
        if (track.endTick < to) to = track.endTick;
      }
      this.chain(track);
    }
    this.plannedFrom = from;
    this.plannedTo = to;
  }

  private multiplyOut(track: ServoTrack): void {
    const shape = track.angleAt.curveShape!;
    const adjustment = track.angleAt.curveAdjustment;
    let zero = track.zeroLevel;
    let gain = track.levelsPerDegree;
    if (adjustment) {
      zero += gain * inputValue(adjustment.add, this.inputs);
      gain *= inputValue(adjustment.scale, this.inputs);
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
    track.formulaHolds =
      Math.min(start, end) >= track.lowLevel && Math.max(start, end) <= track.highLevel;
    const topSpeed = track.servo.hornSpeed;
    if (!topSpeed) return;
    const steepest = (rise + swing * track.radiansPerTick) / track.levelsPerDegree;
    track.trackRate = topSpeed / Math.abs(steepest);
    if (shape.hasSteps) track.formulaHolds = false;
  }

  private chain(track: ServoTrack): void {
    const servo = track.servo;
    const keepsUp = !servo.hornSpeed || (track.formulaHolds && track.trackRate >= this.rate);
    if (servo.playedBy !== this || track.mustRejoin || !keepsUp) {
      if (servo.playedBy) servo.leavePlayer();
      track.isSettling = keepsUp;
      if (!keepsUp || !hasSettled(track)) {
        track.nextAlike = this.steered;
        this.steered = track;
        return;
      }
      servo.playedBy = this;
      servo.hornAngle = undefined;
    }
    if (track.trackRate < this.safeRate) this.safeRate = track.trackRate;
    if (!track.formulaHolds) {
      track.nextAlike = this.functions;
      this.functions = track;
    } else if (track.levelSwing) {
      track.nextAlike = this.waves;
      this.waves = track;
    } else if (track.levelRise) {
      track.nextAlike = this.lines;
      this.lines = track;
    } else track.levels[track.levelIndex] = track.baseLevel;
  }
}

/** Whether the servo has pulses, and is neither gliding in nor behind. */
function hasSettled(track: ServoTrack): boolean {
  return track.servo.sentPulse > 0 && !track.mustRejoin && !track.glideGap && !track.lagDegrees;
}
