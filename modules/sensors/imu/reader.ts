import type { I2cDevice } from "../../board/i2c-device.ts";
import { convolve, sumSquares, unpackWords } from "../../board/native-words.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { robotError, type RobotError } from "../../support/errors.ts";
import { report } from "../../support/report.ts";
import type { ImuChip } from "./chip.ts";

const TRIES = 3;
/** A gyro takes up to 80 ms to start. */
const WAKING_SECONDS = 0.09;
/** A chip that has failed for this long has a lasting fault. */
const SILENT_SECONDS = 0.15;
/** The most samples that the smaller FIFO holds, and that one transfer takes. */
const FIFO_SAMPLES = 170;
const BATCH_SAMPLES = 40;
/** The count in the FIFO may be off by this many samples, and by this share for the chip's clock. */
const SPARE_SAMPLES = 2;
const CLOCK_ERROR = 0.12;
/** The data sheet's sample rate counts as much as this many timed samples. */
const TRUSTED_SAMPLES = 3;
/** I2C has no checksum, so a rate that jumps by this many counts is in doubt. It is about 30 deg/s. */
const SPIKE_COUNTS = 1000;
const SPIKE_EXCESS = SPIKE_COUNTS * SPIKE_COUNTS;
/** While a robot shakes, a doubt takes this many times its roughness, up to a jump of 180 deg/s. */
const SHAKE_FACTOR = 16;
const MOST_EXCESS = 36 * SPIKE_EXCESS;
/** A batch that is this many times smoother than that ends the shaking. */
const CALM_FACTOR = 40;
/** A robot that turns fast also jerks more: by this share of the square of its rate. */
const ROUGH_SHARE = 0.25;
/** Three words of a chip that is asleep are 0. On a soft bus, those of one that is absent are -1. */
const LIFELESS_SQUARES = 3;

/** Gets a gyro's samples from its FIFO, and sets it up again when it has restarted. */
export class ImuReader {
  /** @internal The newest samples, as x, y and z in turn. */
  words: Int16Array = new Int16Array(3);
  /** @internal How many there are. */
  samples = 1;
  /** @internal The time between them, by the hub's clock. The chip's own can be some percent off. */
  period: number;
  /** @internal Whether the FIFO holds more. */
  isBehind = false;
  /** @internal How often samples have been lost. */
  timesLost = 0;
  /** @internal Why there are no samples, once that has lasted. */
  fault?: RobotError = undefined;
  private isRunning = false;
  private isLive = false;
  /** Whether it has lost samples, and not yet said so. */
  private hasLost = false;
  /** When the chip will have started, or 0 if it needs its settings. */
  private wakesAt = 0;
  /** @internal The time up to which samples have been read. */
  readAt = nowSeconds();
  private isFirstBatch = true;
  /** A batch that is rougher than this is searched for wrong words. */
  private allowedExcess = SPIKE_EXCESS;
  /** How many the last search has found. */
  private mended = 0;
  /** How many samples `period` is fitted to, and how much later than by that fit the last batch was read. */
  private timedSamples = TRUSTED_SAMPLES;
  private lateSeconds = 0;
  /** When a transfer first failed since the last samples, or 0. */
  private failingSince = 0;

  /** @param owner Emits the events. */
  constructor(
    /** @internal */
    readonly owner: object,
    /** @internal */
    readonly device: I2cDevice,
    /** @internal */
    readonly chip: ImuChip,
    /** @internal Not 0 for each axis that is in use. Only those are searched for wrong words. */
    public guarded: ArrayLike<number>,
  ) {
    this.period = 1 / chip.sampleRate;
  }

  /** @internal Returns whether there are new `words`. */
  read(): boolean {
    return this.isRunning ? this.readFifo(0, NaN) : this.start();
  }

  /** @internal Leaves the FIFO alone from now on, and has the chip sample faster. */
  goLive(): void {
    this.isLive = true;
    this.isRunning = false;
    this.wakesAt = 0;
  }

  /** @internal Whether the chip measures. If not, this takes it a step towards that. */
  isAwake(): boolean {
    return this.isRunning || this.start();
  }

  /** @internal The accelerometer's three words, if it gives them. They also show a restart. */
  readForce(): Int16Array | false {
    const force = this.isRunning && this.readWords(this.chip.forceRegister, 1);
    if (!force) return this.miss();
    if (sumSquares(force, 0) <= LIFELESS_SQUARES) return this.lose();
    if (this.isLive) {
      this.failingSince = 0;
      this.fault = undefined;
    }
    return force;
  }

  private readWords(register: string, samples: number): Int16Array | undefined {
    const bytes = this.device.attempt(register, 6 * samples);
    if (!bytes) return undefined;
    const words = new Int16Array(3 * samples);
    unpackWords(bytes, words, undefined, this.chip.wordBits);
    return words;
  }

  /** @param doubted The count that the last of `tries` has given. */
  private readFifo(tries: number, doubted: number): boolean {
    const level = this.device.attempt(this.chip.levelRegister, this.chip.levelBytes);
    const seconds = nowSeconds() - this.readAt;
    const due = seconds / this.period;
    const waiting = level ? this.chip.samplesIn(level) : NaN;
    if (waiting % 1 === 0 && Math.abs(waiting - due) < SPARE_SAMPLES + CLOCK_ERROR * due) {
      this.isBehind = waiting > BATCH_SAMPLES;
      return this.isBehind ? this.readBacklog(waiting) : this.readBatch(waiting, seconds);
    }
    return this.readAgain(tries + 1, waiting, doubted);
  }

  private readAgain(tries: number, waiting: number, doubted: number): boolean {
    // Noise does not give the same wrong count twice.
    if (waiting === doubted) return this.lose();
    return tries < TRIES ? this.readFifo(tries, waiting) : this.miss();
  }

  private readBacklog(waiting: number): boolean {
    if (waiting >= FIFO_SAMPLES) return this.lose();
    return this.readBatch(BATCH_SAMPLES, BATCH_SAMPLES * this.period);
  }

  private readBatch(samples: number, seconds: number): boolean {
    const words = samples && this.readWords(this.chip.fifoRegister, samples);
    if (!words) return this.missBatch(samples);
    const squares = sumSquares(words, 0);
    // The difference is half the sum of the squared steps from each sample to the next, in a ring.
    const excess = squares - convolve(words, words, 3) - (ROUGH_SHARE * squares) / samples;
    if (excess > this.allowedExcess) this.removeSpikes(words, samples, excess);
    else if (excess < this.allowedExcess / CALM_FACTOR) this.allowedExcess = SPIKE_EXCESS;
    this.words = words;
    this.samples = samples;
    this.readAt += seconds;
    this.fitPeriod(samples, seconds);
    this.failingSince = 0;
    this.fault = undefined;
    return !this.isFirstBatch || this.dropBatch();
  }

  /**
   * A batch is read up to a period after its last sample, and 0.1 % of error in the period costs
   * 0.36 degrees in a turn. So this fits a line to all batches, by recursive least squares.
   */
  private fitPeriod(samples: number, seconds: number): void {
    const total = this.timedSamples + samples;
    const late = this.lateSeconds + seconds - samples * this.period;
    const share = (late * samples) / (total + samples) / (total + 2 * samples);
    this.timedSamples = total;
    this.period += 6 * share;
    this.lateSeconds = late - (4 * total + 2 * samples) * share;
  }

  /** A read that was refused has taken nothing. One that timed out may have taken some. */
  private missBatch(samples: number): false {
    return samples && this.device.timedOut ? this.lose() : this.miss();
  }

  /** The first sample after the FIFO starts can be wrong. */
  private dropBatch(): false {
    this.isFirstBatch = false;
    return false;
  }

  /** A FIFO cannot be read twice. So a word that is far from both its neighbours gives way to them. */
  private removeSpikes(words: Int16Array, samples: number, excess: number): void {
    const last = 3 * samples - 3;
    const x = words[last] - words[0];
    const y = words[last + 1] - words[1];
    const z = words[last + 2] - words[2];
    // Nearly always the excess of roughness is only that of a rate that changes steadily.
    const steady = last && ((x * x + y * y + z * z) * samples) / (2 * samples - 2);
    if (excess - steady < this.allowedExcess) return;
    this.mended = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (this.guarded[axis]) this.searchAxis(words, axis, last + axis);
    }
    // All but a lone spike is the robot's own shaking. Cutting the peaks off that would bend its heading.
    const roughness = this.mended > 1 ? excess : sumSquares(words, 0) - convolve(words, words, 3);
    const shaking = roughness - steady;
    this.allowedExcess = Math.max(SPIKE_EXCESS, Math.min(SHAKE_FACTOR * shaking, MOST_EXCESS));
  }

  private searchAxis(words: Int16Array, first: number, last: number): void {
    let before = this.words[3 * this.samples - 3 + first];
    for (let index = first; index <= last; index += 3) {
      if (Math.abs(words[index] - before) > SPIKE_COUNTS) this.mend(words, index, before);
      before = words[index];
    }
  }

  private mend(words: Int16Array, index: number, before: number): void {
    const after = words[index + 3] ?? this.readWords(this.chip.rateRegister, 1)?.[index % 3];
    const word = words[index];
    if ((word - before) * (word - after) > SPIKE_EXCESS) {
      words[index] = (before + after) / 2;
      this.mended++;
    }
  }

  private start(): false {
    if (!this.wakesAt) return this.wake();
    if (nowSeconds() < this.wakesAt) return false;
    if (!this.isLive && !this.writeAll(this.chip.fifoStart())) return this.lose();
    this.readAt = nowSeconds();
    this.isFirstBatch = true;
    this.isRunning = true;
    this.failingSince = 0;
    this.fault = undefined;
    return false;
  }

  private wake(): false {
    const chip = this.chip;
    const id = this.device.attempt(chip.idRegister, 1);
    if (!id || id[0] === 0xff) return this.miss();
    if (!chip.ids.includes(String.fromCharCode(id[0]))) return this.miss(id[0]);
    if (!this.writeAll(chip.settings(this.isLive))) return this.miss();
    this.wakesAt = nowSeconds() + WAKING_SECONDS;
    if (this.hasLost) {
      const message = ": it has restarted or lost samples. Its heading lacks any turn meanwhile.";
      report(this.owner, "reset", chip.part + message);
    }
    this.hasLost = false;
    this.device.answered = true;
    return false;
  }

  private writeAll(writes: string[]): boolean {
    return writes.every((bytes) => this.device.attempt(bytes));
  }

  private lose(): false {
    this.timesLost++;
    this.hasLost = true;
    this.isRunning = false;
    this.wakesAt = 0;
    return this.wake();
  }

  /** @param strangeId What another kind of chip at this address has called itself. */
  private miss(strangeId?: number): false {
    this.failingSince = this.failingSince || nowSeconds();
    if (this.fault || nowSeconds() - this.failingSince < SILENT_SECONDS) return false;
    if (strangeId === undefined) {
      this.fault = this.device.failure(this.device.answered ? "" : this.chip.advice);
    } else {
      const message = `: the chip at this address is of another kind, with the id ${strangeId}.`;
      this.fault = robotError("unsupported", this.chip.part + message);
    }
    report(this.owner, "error", this.fault);
    return false;
  }
}
