import { now } from "../../board/time.ts";
import { BRAKE, COAST, HOLD, type Stop } from "../../motion/move.ts";
import { checkPositive, checkRange, refuse } from "../../support/checks.ts";
import { toPercent } from "../checks.ts";
import type { Command } from "../command.ts";
import { END_BRAKE, END_FLOAT, MODE_DATA, quietGoTo, quietOutput } from "../messages.ts";
import { SPEED_FOR_TIME, START_SPEED } from "../messages.ts";
import { MAX_RAMP_MS, type LegoMoveOptions } from "../moves.ts";
import type { Port } from "../port.ts";
import type { SmartHub } from "../smart-hub.ts";
import { PART, type LegoMotorOptions } from "./options.ts";

/** A speed is ordered for this long and renewed, so that it ends when this hub hangs or is gone. */
const ORDER_MS = 1000;
const RENEW_MS = 350;
const TECHNIC_L_MOTOR = 46;
const TECHNIC_XL_MOTOR = 47;

/** Puts a motor's speeds and places into its hub's units, and sends those that are new. */
export class Orders {
  /** @internal 1, or -1 if the motor counts the other way round than its hub. */
  readonly sign: number;
  /** @internal From then on nothing is sent. */
  isClosed = false;
  /** The speed or place that was last ordered, and with how much power. */
  private lastOrder = NaN;
  private lastPower = 0;
  private lastPercent = 0;
  private orderedAt = 0;
  private readonly maxSpeed: number;
  private readonly startRamp: number;
  private readonly brakeRamp: number;

  constructor(
    private readonly hub: SmartHub,
    private readonly port: Port,
    options: LegoMotorOptions,
  ) {
    this.sign = options.direction ?? 1;
    if (this.sign !== 1 && this.sign !== -1) refuse(PART + "direction", "a Direction", this.sign);
    const { maxSpeed, acceleration = Infinity, deceleration = acceleration } = options;
    this.maxSpeed = maxSpeed === undefined ? 0 : checkPositive(PART + "maxSpeed", maxSpeed);
    this.startRamp = checkRange(PART + "acceleration", acceleration, 1, Infinity);
    this.brakeRamp = checkRange(PART + "deceleration", deceleration, 1, Infinity);
  }

  /** @internal The hub's settings for a move at `speed` deg/s. */
  settingsFor(speed: number, stop: Stop): LegoMoveOptions {
    if (stop !== BRAKE && stop !== COAST && stop !== HOLD) {
      refuse(PART + "stop", "Stop.BRAKE, Stop.COAST or Stop.HOLD", stop);
    }
    return {
      speed: this.percentOf(speed),
      stopAction: stop,
      accelerationMs: Math.min((1000 * this.topSpeed()) / this.startRamp, MAX_RAMP_MS),
      decelerationMs: Math.min((1000 * this.topSpeed()) / this.brakeRamp, MAX_RAMP_MS),
    };
  }

  /** @internal Has the next order sent, even if it is like the last. */
  forget(): void {
    this.lastOrder = NaN;
  }

  /** @internal Sends it to a count of the hub's at `speed` deg/s, unless it has just been sent there. */
  givePlace(place: number, speed: number, power: number): void {
    const count = Math.round(place);
    const percent = Math.min(Math.round((100 * speed) / this.topSpeed()), 100) || 1;
    if (count === this.lastOrder && power === this.lastPower && percent <= this.lastPercent) return;
    this.lastOrder = count;
    this.lastPower = power;
    this.lastPercent = percent;
    if (power) this.giveQuietly(quietGoTo(this.port.wireId, count, percent, power), true);
    else this.givePower(0);
  }

  /** @internal Whether the last place that it was sent to is this one, with all its power. */
  holds(place: number): boolean {
    return this.lastOrder === Math.round(place) && this.lastPower === 100;
  }

  /** @internal Orders a speed in deg/s, unless it has only just been ordered. 0 holds. */
  giveSpeed(speed: number, power: number): void {
    const level = this.percentOf(speed);
    const isSame = level === this.lastOrder && power === this.lastPower;
    if (isSame && now() - this.orderedAt < RENEW_MS) return;
    this.lastOrder = level;
    this.lastPower = power;
    this.orderedAt = now();
    if (!power) return this.givePower(0);
    const command = level
      ? [SPEED_FOR_TIME, ORDER_MS & 255, ORDER_MS >> 8, level, power, END_FLOAT, 0]
      : [START_SPEED, 0, power, 0];
    this.giveQuietly(quietOutput(this.port.wireId, command), true);
  }

  /** @internal Orders a duty in percent. */
  givePower(duty: number): void {
    const level = this.sign * toPercent(PART + "the duty", duty);
    this.giveQuietly(quietOutput(this.port.wireId, [MODE_DATA, 0, level]), level !== 0);
  }

  /** @internal */
  giveBrake(): void {
    this.giveQuietly(quietOutput(this.port.wireId, [MODE_DATA, 0, END_BRAKE]), false);
  }

  /** @internal */
  give(command: Command): void {
    if (!this.isClosed) this.hub.order(this.port, command);
  }

  private giveQuietly(message: string, powers: boolean): void {
    this.give({ unsent: [message], powers, settle: undefined });
  }

  private topSpeed(): number {
    const type = this.hub.deviceTypes[this.port.wireId];
    return this.maxSpeed || (type === TECHNIC_L_MOTOR || type === TECHNIC_XL_MOTOR ? 1500 : 1000);
  }

  /** The hub's percentage for `speed` deg/s. It is 0 only for 0. */
  private percentOf(speed: number): number {
    const percent = Math.round(Math.min((100 * Math.abs(speed)) / this.topSpeed(), 100));
    return this.sign * Math.sign(speed) * Math.max(percent, 1);
  }
}
