import type { Emit } from "../../board/events.ts";
import { now } from "../../board/time.ts";
import { report } from "../../support/report.ts";
import type { SensorError, SensorEvents } from "../../support/sensor-errors.ts";
import type { I2cDevice } from "../../board/i2c-device.ts";
import { RequestQueue, type Request } from "../../support/request-queue.ts";
import { SINGLE_SHOT, START, type Conversion } from "./config.ts";

/** An input that is read again and again. */
export interface Watch {
  conversion: Conversion;
  intervalMs: number;
  /** The newest reading in mV, or why there is none. */
  newest?: number | SensorError;
  /** When it is next due. */
  dueAt: number;
  /** Takes each reading, in mV. */
  deliver?(millivolts: number): void;
}

/** One reading; with no conversion, that of the next watched input. */
export interface Reading extends Request {
  /** @internal */
  conversion?: Conversion;
  /** @internal Counts are wanted, not mV. */
  raw?: boolean;
}

const RESULT = 0;
const CONFIG = 1;
/** The config register after a reset, without `START`: writing it ends continuous mode. */
const STOPPED = 0x0583;
const ALL_ONES = 0xffff;

/** So many failed transfers in a row are not bad luck. */
const TRIES = 10;
const TRIES_WHILE_GONE = 2;
const RETRY_MS = 2;
/**
 * Enough for an earlier conversion at the slowest rate to end, and for retries. Steps are counted,
 * not ms, so that a program that was busy for a while does not blame the chip.
 */
const MAX_STEPS = 120;

// What the chip is doing, as far as is known.
const UNKNOWN = 0;
const IDLE = 1;
const CONVERTING = 2;
const READY = 3;

/**
 * Runs the ADS1115's conversions one at a time. A result counts only while the config register
 * shows that it is the one asked for, as the chip otherwise gives an earlier input's voltage.
 */
export class Converter extends RequestQueue<Reading> {
  private readonly watches: Watch[] = [];
  private state = UNKNOWN;
  /** The config register, without `START`, as last written. */
  private written = 0;
  private wanted = 0;
  private planned!: Conversion;
  private watch?: Watch;
  private steps = 0;
  private failures = 0;
  /** Whether the last reading found no chip. */
  private isGone = false;
  private lastWord = 0;
  private repeats = 0;

  constructor(
    owner: { emit: Emit<SensorEvents> },
    private readonly device: I2cDevice,
  ) {
    super("ADS1115", owner);
  }

  /** Starts or ends the repeated reading of an input. */
  setWatched(watch: Watch, watched: boolean): void {
    const watches = this.watches;
    const index = watches.indexOf(watch);
    if (watched && this.closed) throw this.fault("closed", "it is closed.");
    if (watched) watches.push(watch);
    else if (index >= 0)
      watches.splice(index, 1)[0].newest = this.fault("closed", "the channel is closed.");
    let perMs = 0;
    for (const each of watches) perMs += 1 / each.intervalMs;
    const resolve = (value: unknown): void => {
      const read = this.watch!;
      read.newest = value as number;
      if (read.deliver) read.deliver(value as number);
    };
    this.poll(watches.length ? { resolve } : undefined, 1 / perMs);
  }

  override close(): void {
    this.giveUp(this.fault("closed", "it is closed."));
    this.watches.splice(0);
    if (!this.closed && this.written && !(this.written & SINGLE_SHOT)) this.writeConfig(STOPPED);
    super.close();
  }

  protected step(reading: Reading, first: boolean): void {
    if (first) this.plan(reading);
    this.steps++;
    if (this.steps > MAX_STEPS && !this.failures) {
      throw this.giveUp(
        this.fault("timeout", "a conversion did not end. Check the wires for noise."),
      );
    }
    if (this.state === IDLE) {
      if (!this.writeConfig(this.wanted | START)) return this.retry();
      this.state = CONVERTING;
      return this.stepAfter(this.planned.periodMs);
    }
    if (this.state !== READY && !this.checkConfig()) return;
    this.fetch(reading);
  }

  private plan(reading: Reading): void {
    const watches = this.watches;
    const watch = reading.conversion ? undefined : this.mostDue();
    const conversion = reading.conversion || watch!.conversion;
    this.watch = watch;
    this.planned = conversion;
    // Continuous mode saves a write and a wait, but cannot change between inputs.
    this.wanted = conversion.setup | (watch && watches.length === 1 ? 0 : SINGLE_SHOT);
    if (this.state !== IDLE) {
      const running = this.state === CONVERTING && this.wanted === this.written;
      if (!running || this.wanted & SINGLE_SHOT) this.state = UNKNOWN;
    }
    this.steps = 0;
    this.failures = 0;
    this.repeats = 0;
  }

  private mostDue(): Watch {
    let next = this.watches[0];
    for (const watch of this.watches) if (watch.dueAt < next.dueAt) next = watch;
    next.dueAt = now() + next.intervalMs;
    return next;
  }

  /** Returns true if the result is ready. Otherwise it has booked the next step. */
  private checkConfig(): boolean {
    const config = this.readWord(CONFIG);
    if (!(config < ALL_ONES)) {
      this.retry();
      return false;
    }
    this.device.answered = true;
    this.isGone = false;
    this.failures = 0;
    if ((config & ~START) !== this.wanted) {
      if (this.state === CONVERTING && config === (STOPPED | START)) {
        report(
          this.owner!,
          "reset",
          "ADS1115: it has restarted, and is set up again. Check its power.",
        );
      }
      this.state = UNKNOWN;
    }
    if (this.state === UNKNOWN) {
      // The chip ignores a start during a conversion, so any that is running has to end first.
      if (!(config & SINGLE_SHOT)) this.writeConfig(STOPPED);
      else if (config & START) this.state = IDLE;
    } else if (config & START || !(config & SINGLE_SHOT)) {
      this.state = READY;
      return true;
    }
    this.stepAfter(this.state === IDLE ? 0 : RETRY_MS);
    return false;
  }

  private fetch(reading: Reading, isSecond?: boolean): void {
    const word = this.readWord(RESULT);
    if (isNaN(word)) return this.retry();
    this.failures = 0;
    this.repeats = word === this.lastWord ? this.repeats + 1 : 1;
    this.lastWord = word;
    // There is no checksum, so a result that stands still is read twice. All ones is -1 count, but
    // also a failed read on a soft bus: it has to persist, and the chip has to be there after it.
    const single = this.wanted & SINGLE_SHOT;
    const usualReads = single ? 2 : 1;
    if (this.repeats < (word === ALL_ONES ? TRIES : usualReads)) {
      if (word === ALL_ONES && this.repeats === TRIES - 1) this.state = CONVERTING;
      return this.repeats === 1 && !isSecond ? this.fetch(reading, true) : this.stepAfter(0);
    }
    this.state = single ? IDLE : CONVERTING;
    const counts = (word << 16) >> 16;
    this.succeed(reading.raw ? counts : counts * this.planned.mvPerCount);
  }

  private retry(): void {
    this.failures++;
    if (this.failures < (this.isGone ? TRIES_WHILE_GONE : TRIES)) return this.stepAfter(RETRY_MS);
    this.isGone = true;
    throw this.giveUp(this.device.failure());
  }

  /** After a fault, no earlier reading counts. */
  private giveUp(error: SensorError): SensorError {
    this.state = UNKNOWN;
    for (const watch of this.watches) watch.newest = error;
    return error;
  }

  private writeConfig(config: number): boolean {
    this.written = config & ~START;
    return !!this.device.attempt([CONFIG, config >> 8, config & 255]);
  }

  /** NaN if it fails. */
  private readWord(register: number): number {
    const bytes = this.device.attempt([register], 2);
    return bytes ? (bytes[0] << 8) | bytes[1] : NaN;
  }
}
