import { toByteArray, toByteString } from "../board/bytes.ts";
import { BUTTONS, R_STICK_VER } from "./controls.ts";
import { NEUTRAL, readControl } from "./packet.ts";

/** A step from one turn to the next that is larger than this is no noise. */
const LARGEST_NOISE = 40;
/** A turn is off the beat if its gap is this many times as long as usual, or as short. */
const OFF_BEAT = 1.6;
/** No thumb turns back twice in this time, nor at two turns running. */
const ZIGZAG_SECONDS = 0.12;
/** The share that the newest gap has in the beat. */
const NEW_SHARE = 0.25;
/** A zigzag scores 1. A turn off the beat costs this, so a program that skips repeats falls behind. */
const OFF_BEAT_COST = 7;
const NOISY_SCORE = 4;
const SCORE_LIMIT = 24;
/** Enough that one flick of the stick does not pass for more noise. */
const MEAN_STEPS = 24;
/** Noise alone takes a control no further than this many of its mean steps. */
const NOISE_REACH = 3;

/**
 * Tells whether a program passes a noisy reading on at every beat of its loop. Noise ends only at
 * the end of a stick's travel and in its dead zone, so silence anywhere else is the loop's end.
 */
export class NoiseWatch {
  private score = 0;
  private lastStep = 0;
  /** The mean size of the last few zigzags, and how many those are. */
  private meanStep = 0;
  private zigzags = 0;
  /** When the steps last changed their sign, in seconds. */
  private reversedAt = -Infinity;
  /** When the last turn was, and the usual time between two, in seconds. Both are 0 until known. */
  private turnAt = 0;
  private beat = 0;
  /** The packet at each of the last three looks that found calls, the newest first. */
  private newest?: Uint8Array = undefined;
  private older?: Uint8Array = undefined;
  private oldest?: Uint8Array = undefined;
  /** The furthest that any stick has been from its centre. */
  private furthest = 0;
  private readonly state: Int8Array;

  constructor(private readonly packet: Uint8Array) {
    this.state = new Int8Array(packet.buffer);
  }

  /**
   * @internal Takes a turn, in which the controls have changed by `step` in all.
   * @returns Whether more turns could still change its mind.
   */
  takeTurn(step: number, seconds: number): boolean {
    const gap = this.turnAt && seconds - this.turnAt;
    const isOnBeat = !this.beat || (gap < OFF_BEAT * this.beat && this.beat < OFF_BEAT * gap);
    if (!isOnBeat) this.score = Math.max(this.score - OFF_BEAT_COST, -SCORE_LIMIT);
    // A wiggle that a program makes up goes back just as far.
    if (step * this.lastStep < 0 && step !== -this.lastStep) {
      const isQuick = this.reversedAt === this.turnAt || seconds - this.reversedAt < ZIGZAG_SECONDS;
      if (isQuick && isOnBeat) this.takeZigzag(Math.abs(step));
      this.reversedAt = seconds;
    }
    this.beat += this.beat ? NEW_SHARE * (gap - this.beat) : gap;
    this.turnAt = seconds;
    this.lastStep = step;
    return this.score < SCORE_LIMIT;
  }

  /** @internal Call this at each look that finds calls. */
  takeLook(): void {
    const state = this.state;
    this.oldest = this.older;
    this.older = this.newest;
    this.newest = toByteArray(this.packet);
    const most = Math.max(state[0], state[1], state[2], state[3]);
    const least = Math.min(state[0], state[1], state[2], state[3]);
    this.furthest = Math.max(this.furthest, most, -least);
  }

  /** @internal Whether turns have come off the beat and without noise, as behind a dead band. */
  skipsTurns(): boolean {
    return this.score < 0 && !this.zigzags;
  }

  /** @internal Whether every control is at 0. */
  isNeutral(): boolean {
    return toByteString(this.packet) === NEUTRAL;
  }

  /** @internal Whether the last calls left a noise that has to go on. */
  isUnderWay(): boolean {
    if (this.score < NOISY_SCORE || !this.oldest) return false;
    const before = new Int8Array(this.oldest.buffer);
    let hasArrived = false;
    for (let control = 0; control < BUTTONS; control++) {
      const value = readControl(this.state, control);
      // Rounding adds 1.
      if (Math.abs(value - readControl(before, control)) > NOISE_REACH * this.meanStep + 1) {
        if (control <= R_STICK_VER && value && Math.abs(value) < this.furthest) return true;
        hasArrived = true;
      }
    }
    return !hasArrived;
  }

  /** @internal The program has paused. What has spoken against noise is kept. */
  startAfresh(): void {
    this.score = Math.min(this.score, 0);
    this.turnAt = 0;
    this.beat = 0;
    this.furthest = 0;
  }

  private takeZigzag(size: number): void {
    if (size > LARGEST_NOISE) return;
    if (this.zigzags < MEAN_STEPS) this.zigzags++;
    this.meanStep += (size - this.meanStep) / this.zigzags;
    this.score++;
  }
}
