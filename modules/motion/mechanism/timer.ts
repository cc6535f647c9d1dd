import { now } from "../../board/time.ts";
import type { Timeline } from "../../helpers/timeline.ts";
import { checkFinite } from "../../support/checks.ts";

/** Settings of an {@link AMHTimer}. */
export interface AMHTimerOptions {
  /** Its `rate` at the start. Default 1000, which makes a tick a millisecond. */
  ticksPerSecond?: number;
  /** What the rate gains, in ticks per second each second. Default 0. */
  acceleration?: number;
  /** @deprecated Use `ticksPerSecond`. */
  rate?: number;
}

/** A timeline that a `Mechanism` can hold back without changing its rate. */
export interface PacedTimeline extends Timeline {
  /** The share of `rate` at which time really passes, from 0 to 1. */
  pace: number;
}

/** Keeps rounding in the clock from making a whole tick read as the one before. */
const ROUNDING = 1e-6;

/** A clock that can be slowed, sped up, reversed, paused and set. It runs from 0 at once. */
export class AMHTimer implements PacedTimeline {
  private ticks = 0;
  private ticksPerSecond: number;
  /** How fast the time really passes. */
  private ticksPerMs = 0;
  private gain: number;
  private share = 1;
  private frozen = false;
  /** When `ticks` and `ticksPerSecond` were brought up to date, in ms. */
  private updated = now();

  constructor(options: AMHTimerOptions = {}) {
    this.ticksPerSecond = checkFinite(
      "AMHTimer: the rate",
      options.ticksPerSecond ?? options.rate ?? 1000,
    );
    this.gain = checkFinite("AMHTimer: the acceleration", options.acceleration ?? 0);
    this.findSpeed();
  }

  /** In whole ticks, cut towards 0. The fraction is kept inside. */
  get time(): number {
    if (this.gain) this.advance();
    let ticks = this.ticks + this.ticksPerMs * (now() - this.updated);
    ticks += ticks < 0 ? -ROUNDING : ROUNDING;
    return ticks - (ticks % 1);
  }

  set time(ticks: number) {
    this.advance();
    this.ticks = checkFinite("AMHTimer: the time", ticks);
  }

  /** In ticks per second. It keeps its value during a pause. */
  get rate(): number {
    if (this.gain) this.advance();
    return this.ticksPerSecond;
  }

  set rate(ticksPerSecond: number) {
    this.advance();
    this.ticksPerSecond = checkFinite("AMHTimer: the rate", ticksPerSecond);
    this.findSpeed();
  }

  /** What the rate gains, in ticks per second each second. */
  get acceleration(): number {
    return this.gain;
  }

  set acceleration(gain: number) {
    this.advance();
    this.gain = checkFinite("AMHTimer: the acceleration", gain);
  }

  /** The share of `rate` at which time passes: 1, unless a `Mechanism` waits for a joint. */
  get pace(): number {
    return this.share;
  }

  set pace(share: number) {
    this.advance();
    this.share = checkFinite("AMHTimer: the pace", share);
    this.findSpeed();
  }

  /** Whether time and rate stand still. */
  get paused(): boolean {
    return this.frozen;
  }

  /** Freezes time and rate. */
  pause(): void {
    this.advance();
    this.frozen = true;
    this.findSpeed();
  }

  /** Carries on after a pause. */
  resume(): void {
    this.advance();
    this.frozen = false;
    this.findSpeed();
  }

  /** Sets the time to 0, and changes nothing else. */
  reset(): void {
    this.time = 0;
  }

  /** Negates the rate, and changes nothing else. */
  reverse(): void {
    this.rate = -this.rate;
  }

  private advance(): void {
    const time = now();
    const seconds = this.frozen ? 0 : (time - this.updated) / 1000;
    this.updated = time;
    this.ticksPerSecond += this.gain * seconds;
    this.ticks += this.share * seconds * (this.ticksPerSecond - (this.gain * seconds) / 2);
    this.findSpeed();
  }

  private findSpeed(): void {
    this.ticksPerMs = this.frozen ? 0 : (this.share * this.ticksPerSecond) / 1000;
  }
}
