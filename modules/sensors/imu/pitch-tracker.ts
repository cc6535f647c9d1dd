import { convolve, unpackWords } from "../../board/native-words.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { report } from "../../support/report.ts";
import type { RobotAxes } from "../mounting.ts";
import type { ImuReader } from "./reader.ts";

/** Takes a pitch in degrees, its rate in deg/s, and the seconds since the last call. */
export type PitchListener = (pitch: number, pitchRate: number, seconds: number) => void;

const DEGREES_PER_RADIAN = 180 / Math.PI;
/** I2C has no checksum, so a rate that has jumped by this many deg/s is read again. */
const LEAP_RATE = 100;
const TRIES = 4;
/** What happened in a longer gap between two readings is unknown. */
const BLIND_SECONDS = 0.2;
/** The accelerometer also feels each start and stop, so it is believed only over this long. */
const SETTLING_SECONDS = 4;
const CORRECTION_SECONDS = 0.19;
/** A knock or a wrong reading counts as no more than this many degrees from the estimate. */
const MOST_SURPRISE = 15;
/** After this many long steps it says that it is late. */
const LATE_STEPS = 4;

/** Follows one angle from the chip's newest sample, in as few statements as it takes. */
export class PitchTracker {
  private readonly words = new Int16Array(3);
  private pitch = 0;
  private rate = 0;
  /** When the last reading was. It is 0 while the pitch is unknown. */
  private trackedAt = 0;
  private correctAt = 0;
  /** How many steps with a correction, in a row, have taken longer than the interval. */
  private longSteps = 0;

  constructor(
    private readonly reader: ImuReader,
    private readonly axes: RobotAxes,
    private readonly bias: number,
    private readonly listener: PitchListener,
    private intervalMs: number,
  ) {}

  /** @internal */
  step(): void {
    const seconds = nowSeconds() - this.trackedAt;
    const rate = this.readRate();
    if (seconds < BLIND_SECONDS && Math.abs(rate - this.rate) < LEAP_RATE)
      this.follow(rate, seconds);
    else this.stepWithCare(rate, seconds);
  }

  /** In deg/s, or NaN. */
  private readRate(): number {
    const bytes = this.reader.device.attempt(this.reader.chip.rateRegister, 6);
    if (!bytes) return NaN;
    unpackWords(bytes, this.words, undefined, this.reader.chip.wordBits);
    return convolve(this.words, this.axes.rightward, 0) - this.bias;
  }

  private follow(rate: number, seconds: number): void {
    this.rate = rate;
    this.pitch += rate * seconds;
    this.trackedAt += seconds;
    this.listener(this.pitch, rate, seconds);
    if (this.trackedAt > this.correctAt) this.correct();
  }

  /** A true leap is still there when it is read again. */
  private stepWithCare(doubted: number, seconds: number): void {
    if (seconds >= BLIND_SECONDS) return this.startAfresh();
    for (let tries = 0; tries < TRIES; tries++) {
      const rate = this.readRate();
      if (Math.abs(rate - doubted) < LEAP_RATE) return this.follow(rate, seconds);
      doubted = rate;
    }
  }

  /** The pitch by the accelerometer alone, or NaN. */
  private readLean(): number {
    const force = this.reader.readForce();
    if (!force) return NaN;
    const top = -convolve(force, this.axes.downward, 0);
    return Math.atan2(convolve(force, this.axes.ahead, 0), top) * DEGREES_PER_RADIAN;
  }

  private correct(): void {
    const surprise = this.readLean() - this.pitch;
    this.correctAt = this.trackedAt + CORRECTION_SECONDS;
    if (!isNaN(surprise)) {
      const limited = Math.max(-MOST_SURPRISE, Math.min(MOST_SURPRISE, surprise));
      this.pitch += limited * (CORRECTION_SECONDS / SETTLING_SECONDS);
      this.noteStep(1000 * (nowSeconds() - this.trackedAt));
    } else if (!this.reader.isAwake()) this.trackedAt = 0;
  }

  private noteStep(ms: number): void {
    this.longSteps = ms > this.intervalMs ? this.longSteps + 1 : 0;
    if (this.longSteps !== LATE_STEPS) return;
    const message =
      `${this.reader.chip.part}: a step of trackPitch takes up to ${Math.round(ms)} ms, ` +
      "so the next comes late. The hub is too slow for it, or its listener too long.";
    report(this.reader.owner, "late", message);
    // Once is enough.
    this.intervalMs = Infinity;
  }

  private startAfresh(): void {
    if (!this.reader.isAwake()) return;
    this.pitch = this.readLean();
    if (!isNaN(this.pitch)) this.trackedAt = nowSeconds();
  }
}
