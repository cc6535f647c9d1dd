import { setPowered } from "../../board/safety.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { checkNumber } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import type { Joint } from "../joint.ts";
import type { Conductor, Player, Track } from "../mechanism/track.ts";
import type { PulseBank } from "./pulse-bank.ts";
import { ServoPlayer } from "./servo-player.ts";

/** How a servo's pulse sets its angle. To reverse a servo, swap the two angles. */
export interface ServoRange {
  /** The pulse at `minAngle`, in µs. Default 1000. Most servos need about 600 for a quarter turn. */
  minPulseMicros?: number;
  /** The pulse at `maxAngle`, in µs. Default 2000. Most servos need about 2400 for a quarter turn. */
  maxPulseMicros?: number;
  /** In degrees. Default -90. */
  minAngle?: number;
  /** In degrees. Default 90. */
  maxAngle?: number;
  /** Its speed under load, in deg/s. With this a `Mechanism` can tell when it falls behind. */
  maxSpeed?: number;
  /** @deprecated Use `minPulseMicros`. */
  minPulse?: number;
  /** @deprecated Use `maxPulseMicros`. */
  maxPulse?: number;
}

const FRAME_MICROSECONDS = 20000;

/** A hobby servo, on a pin or a PCA9685. It gets no pulses until it is first told where to go. */
export abstract class HobbyServo implements Joint {
  /** @internal Where its level is kept, and at which index. A subclass sets both. */
  bank!: PulseBank;
  /** @internal */
  levelIndex!: number;
  /** @internal The pulse last sent by a call, in µs, or 0 while it is off or halted. */
  sentPulse = 0;
  /** @internal The player that stores its level directly, if one does. */
  playedBy?: Player = undefined;
  /** @internal Its track in that player. */
  playedTrack?: Track;
  /** @internal Its range in µs. */
  readonly lowPulse: number;
  /** @internal */
  readonly highPulse: number;
  /** @internal The pulse at 0 degrees, and what each degree adds. */
  readonly zeroPulse: number;
  /** @internal */
  readonly pulsePerDegree: number;
  /** @internal In deg/s; 0 if that is not known. */
  readonly hornSpeed: number;
  /** @internal Where the horn should have got to at that speed; undefined if it is on its target. */
  hornAngle?: number;
  private hornTime?: number;
  private halted = false;
  /** The pulse that a halt ended. */
  private haltedPulse = 0;

  constructor(range: ServoRange) {
    const low = range.minPulseMicros ?? range.minPulse ?? 1000;
    const high = range.maxPulseMicros ?? range.maxPulse ?? 2000;
    const minAngle = range.minAngle ?? -90;
    const speed = range.maxSpeed;
    this.lowPulse = low;
    this.highPulse = high;
    this.pulsePerDegree = (high - low) / ((range.maxAngle ?? 90) - minAngle);
    this.zeroPulse = low - minAngle * this.pulsePerDegree;
    const hasRange = low > 0 && high > low && high < FRAME_MICROSECONDS && isFinite(this.zeroPulse);
    if (!(hasRange && (speed ?? 1) > 0)) {
      throw robotError(
        "argument",
        "Servo: needs 0 < min pulse < max pulse < 20000, two different angles and maxSpeed above 0.",
      );
    }
    this.hornSpeed = speed ?? 0;
  }

  /** A servo regulates itself. */
  get ignoresSpeed(): true {
    return true;
  }

  /** Turns to an angle in degrees, limited to the servo's range. */
  angle(degrees: number): void {
    this.follow(degrees);
  }

  /** Sets the pulse width in µs, limited to the servo's range. */
  pwm(microseconds: number): void {
    checkNumber("Servo: the pulse", microseconds);
    this.send(Math.max(this.lowPulse, Math.min(microseconds, this.highPulse)));
  }

  /** The pulse last asked for, in µs, or 0 while off. The output rounds it to its own steps. */
  pulseWidth(): number {
    if (!this.playedBy) return this.sentPulse;
    return this.bank.levels[this.levelIndex] / this.bank.levelsPerMicrosecond;
  }

  /** Turns to `angle`, for a `Mechanism`. With `maxSpeed`, returns how far behind it must be. */
  follow(angle: number): number | void {
    let pulse = this.zeroPulse + angle * this.pulsePerDegree;
    if (typeof angle !== "number" || !(pulse >= this.lowPulse && pulse <= this.highPulse)) {
      pulse = this.endOfRange(angle, pulse);
    }
    if (!this.sentPulse || this.playedBy) this.send(pulse);
    else if (pulse !== this.sentPulse) this.changePulse(pulse);
    if (this.hornSpeed) return this.estimateLag(pulse);
  }

  /** Leaves the servo holding its last angle, so that a walker stays standing. See `off()`. */
  stop(): void {}

  /** Ends the pulses, which lets most servos go limp. */
  off(): void {
    this.send(0);
  }

  /** Ends the pulses and frees the pin or channel. */
  abstract close(): void;

  /** @internal Ends the pulses and ignores commands (true), or obeys again. */
  setHalted(halted: boolean): void {
    if (halted && !this.halted) {
      this.haltedPulse = this.pulseWidth() || this.haltedPulse;
      this.send(0);
    }
    this.halted = halted;
  }

  /** @internal */
  lastAngle(): number | undefined {
    const pulse = this.pulseWidth() || this.haltedPulse;
    return pulse ? (pulse - this.zeroPulse) / this.pulsePerDegree : undefined;
  }

  /** @internal */
  choosePlayer(player: Player | undefined, conductor: Conductor): Player | undefined {
    // A player stores levels without a call, which would pass over a `follow` of the user's.
    if (this.follow !== HobbyServo.prototype.follow) return undefined;
    return player ?? new ServoPlayer(conductor);
  }

  /**
   * @internal Readies a servo without pulses for a player's first level, if it may move. One that
   * a halt left somewhere must be able to glide from there. Returns whether it starts afresh.
   */
  wake(mayGlide: boolean): boolean {
    if (this.halted || this.sentPulse || (this.haltedPulse && !mayGlide)) return false;
    setPowered(true, true);
    this.sentPulse = this.haltedPulse || this.lowPulse;
    return !this.haltedPulse;
  }

  /** @internal Takes its level back from the player that stores it. */
  leavePlayer(): void {
    this.sentPulse = this.pulseWidth();
    this.playedBy!.replan(this.playedTrack);
    this.playedBy = undefined;
  }

  private send(microseconds: number): void {
    if (this.halted) return;
    if (this.playedBy) this.leavePlayer();
    if (!microseconds !== !this.sentPulse) setPowered(microseconds > 0, true);
    if (microseconds === this.sentPulse) return;
    if (microseconds) this.changePulse(microseconds);
    else {
      this.sentPulse = 0;
      this.bank.setLevel(this.levelIndex, this.bank.offLevel);
    }
  }

  private changePulse(microseconds: number): void {
    this.sentPulse = microseconds;
    this.bank.setLevel(this.levelIndex, microseconds * this.bank.levelsPerMicrosecond + 0.5);
  }

  private endOfRange(angle: number, pulse: number): number {
    checkNumber("Servo: the angle", angle);
    return pulse < this.lowPulse ? this.lowPulse : this.highPulse;
  }

  private estimateLag(pulse: number): number {
    const angle = (pulse - this.zeroPulse) / this.pulsePerDegree;
    const time = nowSeconds();
    const gap = angle - (this.hornAngle ?? angle);
    const lag = gap && Math.max(0, Math.abs(gap) - this.hornSpeed * (time - this.hornTime!));
    this.hornAngle = gap > 0 ? angle - lag : angle + lag;
    this.hornTime = time;
    return lag;
  }
}
