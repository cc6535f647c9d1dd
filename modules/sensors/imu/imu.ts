import type { Emit, Listen } from "../../board/events.ts";
import { I2cDevice } from "../../board/i2c-device.ts";
import type { I2cBus } from "../../board/i2c.ts";
import { convolve } from "../../board/native-words.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { onCancel } from "../../helpers/cancel.ts";
import { checkFinite, checkNumber, checkRange, refuse } from "../../support/checks.ts";
import { robotError, type RobotError } from "../../support/errors.ts";
import type { ResetEvents, SensorEvents } from "../../support/sensor-errors.ts";
import { stopTimer } from "../../support/timers.ts";
import { robotAxes, type Mounting, type RobotAxes } from "../mounting.ts";
import { GyroBias } from "./bias.ts";
import type { ImuChip } from "./chip.ts";
import { PitchTracker, type PitchListener } from "./pitch-tracker.ts";
import { ImuReader } from "./reader.ts";
import { Tilt } from "./tilt.ts";

/** Settings of an {@link Imu}. */
export interface ImuOptions extends Mounting {
  /** The 7-bit I2C address. Default: the chip's lower one. */
  address?: number;
  /** The time between `reading` events, from 40 to 500 ms. Default 200. */
  intervalMs?: number;
  /** What `heading()` gains without this option in one true turn, in degrees. Default 360. */
  degreesPerTurn?: number;
}

/** The events of an {@link Imu}, with their arguments. */
export interface ImuEvents extends SensorEvents, ResetEvents {
  /** Its angles and rates are new. */
  reading: [];
  /** The steps of `trackPitch` take longer than its interval. It comes once, and is printed without a listener. */
  late: [message: string];
}

/** What tells north, such as a `QMC5883L`. */
export interface Compass {
  /** Adds a listener for each heading that it measures, in degrees clockwise. */
  on(event: "heading", listener: (degrees: number) => void): void;
}

const DEGREES_PER_RADIAN = 180 / Math.PI;
/** How late the filter of either chip makes its samples. */
const FILTER_SECONDS = 0.01;
/** Values that are asked for are no older than this. */
const FRESH_SECONDS = 0.05;
/** After a reading that has taken this long with its listeners, the next waits a while. */
const SLOW_SECONDS = 0.055;
const REST_SECONDS = 0.4;
const READY_POLL_MS = 50;
/** The share of a disagreement that each reading of a compass takes away. */
const COMPASS_WEIGHT = 0.02;
/** In a faster turn than this, in deg/s, the two sensors' delays would pass for a disagreement. */
const COMPASS_TURN_RATE = 20;

/** A gyro and accelerometer: an `MPU6050` or an `LSM6DS3`. It reads by itself until it is closed. */
export class Imu {
  /** Adds a listener. */
  declare readonly on: Listen<ImuEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<ImuEvents>;
  /** @internal */
  declare readonly emit: Emit<ImuEvents>;
  /** @internal */
  readonly reader: ImuReader;
  /** The heading, but for `resetHeading`. */
  private turned = 0;
  /** @internal Set while motors drive the robot, so that a slow curve is not taken for bias. */
  isDriven = false;
  /** @internal */
  turnSpeed = 0;
  private zero = 0;
  private readonly axes: RobotAxes;
  private readonly bias: GyroBias;
  /** Made when it is first asked for, so that a heading alone costs less. */
  private tilt?: Tilt = undefined;
  /** @internal From when the bias is known, until `trackPitch` or `close`. */
  isMeasuring = false;
  private isTracking = false;
  /** @internal */
  readonly intervalSeconds: number;
  private readonly ratePerCount: number;
  private timer: number;
  private restUntil = 0;

  /** @internal */
  constructor(
    bus: I2cBus,
    address: number,
    options: ImuOptions,
    private readonly chip: ImuChip,
  ) {
    const part = chip.part;
    const intervalMs = checkRange(part + ": intervalMs", options.intervalMs ?? 200, 40, 500);
    const perTurn = checkRange(part + ": degreesPerTurn", options.degreesPerTurn ?? 360, 320, 400);
    const device = new I2cDevice(part, bus, address);
    this.intervalSeconds = intervalMs / 1000;
    this.ratePerCount = (chip.ratePerCount * 360) / perTurn;
    this.axes = robotAxes(part, options, this.ratePerCount);
    this.bias = new GyroBias(this.axes, this.ratePerCount);
    this.reader = new ImuReader(this, device, chip, this.axes.downward);
    this.timer = setInterval(() => this.poll(), intervalMs);
  }

  /**
   * Resolves once the chip answers and its bias is known. For that the robot must keep still for
   * about a second. It rejects after `timeoutMs`.
   */
  ready(timeoutMs = 5000): Promise<void> {
    const deadline = nowSeconds() + checkNumber(this.chip.part + ": timeoutMs", timeoutMs) / 1000;
    let timer = 0;
    let finish: () => void;
    const waited = new Promise<void>((resolve, reject) => {
      finish = resolve;
      timer = setInterval(() => {
        const isReady = this.isMeasuring && !this.reader.fault;
        if (!isReady && this.timer && nowSeconds() < deadline) return;
        timer = stopTimer(timer);
        if (isReady) resolve();
        else reject(this.problem("timeout"));
      }, READY_POLL_MS);
    });
    return onCancel(waited, () => {
      timer = stopTimer(timer);
      finish();
    });
  }

  /** How far the robot has turned about its top, in degrees clockwise, counting whole turns. */
  heading(): number {
    this.check();
    return this.turned - this.zero;
  }

  /** Makes the present heading `angle` degrees. */
  resetHeading(angle = 0): void {
    if (this.isMeasuring) this.update();
    this.zero = this.turned - checkFinite(this.chip.part + ": the heading", angle);
  }

  /** How fast it turns, in deg/s clockwise. */
  turnRate(): number {
    this.check();
    return this.turnSpeed;
  }

  /** How far its front is raised, from -90 to 90 degrees. */
  pitch(): number {
    const tilt = this.tracked();
    const level = Math.sqrt(tilt.upLeft * tilt.upLeft + tilt.upTop * tilt.upTop);
    return Math.atan2(tilt.upAhead, level) * DEGREES_PER_RADIAN;
  }

  /** How far it leans to its right, from -180 to 180 degrees. */
  roll(): number {
    const tilt = this.tracked();
    return Math.atan2(tilt.upLeft, tilt.upTop) * DEGREES_PER_RADIAN;
  }

  /** How fast its front rises, in deg/s. */
  pitchRate(): number {
    return this.tracked().pitchSpeed;
  }

  /** How fast it rolls to its right, in deg/s. */
  rollRate(): number {
    return this.tracked().rollSpeed;
  }

  /**
   * For a robot that balances, once it is `ready`: calls `listener` every `intervalMs` with the very
   * latest pitch, from -180 to 180. From then on it measures nothing else, to save time.
   */
  trackPitch(listener: PitchListener, intervalMs = 20): void {
    const part = this.chip.part;
    if (typeof listener !== "function") refuse(part + ": the listener", "a function", listener);
    checkRange(part + ": intervalMs", intervalMs, 5, 100);
    this.check();
    const bias = this.bias.pitchBias;
    const tracker = new PitchTracker(this.reader, this.axes, bias, listener, intervalMs);
    this.isMeasuring = false;
    this.isTracking = true;
    this.reader.goLive();
    stopTimer(this.timer);
    this.timer = setInterval(() => tracker.step(), intervalMs);
  }

  /** Lets a calibrated compass that is polling pull the heading slowly, so that it cannot drift. */
  useCompass(compass: Compass): void {
    let north = NaN;
    compass.on("heading", (degrees) => {
      if (!this.isMeasuring || Math.abs(this.turnSpeed) > COMPASS_TURN_RATE) return;
      if (isNaN(north)) north = this.turnedByNow() - degrees;
      const miss = north + degrees - this.turnedByNow();
      this.turned += COMPASS_WEIGHT * (miss - 360 * Math.round(miss / 360));
    });
  }

  /** Stops reading. */
  close(): void {
    this.timer = stopTimer(this.timer);
    this.isMeasuring = false;
    this.reader.fault = robotError("closed", this.chip.part + ": it is closed.");
  }

  /** @internal `turned`, carried on from the last sample at the rate of that sample. */
  turnedByNow(): number {
    const reader = this.reader;
    const newest = convolve(reader.words.subarray(3 * reader.samples - 3), this.axes.downward, 0);
    const seconds = nowSeconds() - reader.readAt + FILTER_SECONDS;
    return this.turned + (newest - this.bias.turnBias) * seconds;
  }

  /** Throws if there are no values, and reads the chip if they are old. */
  private check(): void {
    if (!this.isMeasuring || this.reader.fault) throw this.problem("busy");
    if (nowSeconds() - this.reader.readAt > FRESH_SECONDS) this.update();
  }

  private problem(code: "busy" | "timeout"): RobotError {
    const advice = this.isTracking
      ? ": trackPitch has taken it over."
      : ": its bias is not known yet. Keep the robot still, and await ready().";
    return this.reader.fault || robotError(code, this.chip.part + advice);
  }

  private tracked(): Tilt {
    this.check();
    if (!this.tilt) {
      const forceScale = 1 / this.chip.countsPerG / this.ratePerCount;
      this.tilt = new Tilt(this.reader, this.axes, this.bias, forceScale);
    }
    return this.tilt;
  }

  /** On a slow hub, readings give way to motors. The chip keeps its samples meanwhile. */
  private poll(): void {
    const start = nowSeconds();
    if (start < this.restUntil) return;
    if (this.update()) this.emit("reading");
    const seconds = nowSeconds() - start;
    if (seconds > SLOW_SECONDS) this.restUntil = start + seconds + REST_SECONDS;
  }

  /** Takes what the chip has kept. Returns whether that has brought the angles up to date. */
  private update(): boolean {
    const reader = this.reader;
    const bias = this.bias;
    if (!reader.read()) return false;
    const seconds = reader.samples * reader.period;
    if (this.isMeasuring) {
      this.turnSpeed =
        convolve(reader.words, this.axes.downward, 0) / reader.samples - bias.turnBias;
      this.turned += this.turnSpeed * seconds;
      if (this.tilt) this.tilt.advance(this.turnSpeed, seconds);
    }
    if (this.isDriven || Math.abs(this.turnSpeed) > bias.doubt) bias.disturb(seconds);
    else this.learnBias(seconds);
    return reader.isBehind ? this.update() : this.isMeasuring;
  }

  private learnBias(seconds: number): void {
    this.bias.learn(this.reader.words, this.reader.samples, seconds);
    this.isMeasuring = this.bias.doubt < Infinity;
  }
}
