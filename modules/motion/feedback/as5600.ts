// Registers are those of the AS5600 data sheet by ams, v1-06.
import { I2cDevice } from "../../board/i2c-device.ts";
import type { I2cBus } from "../../board/i2c.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { checkFinite } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import type { Feedback } from "../hardware.ts";

/** Settings of an {@link AS5600}. */
export interface AS5600Options {
  /** What `angle()` reads without this option at the place that should be 0, in degrees. */
  zero?: number;
  /** Counts the other way, as the chip's DIR pin would. Default false. */
  reversed?: boolean;
  /** The 7-bit I2C address. Default 0x36; an AS5600L has 0x40. */
  address?: number;
}

/** RAW ANGLE follows it, high byte first, so one read gives both. */
const STATUS = 0x0b;
const MAGNET_DETECTED = 0x20;
const STEPS_PER_TURN = 4096;
/** A reading that is this far from where the speed points is read again. It is about 20 degrees. */
const SURPRISE_STEPS = 230;
/** A motor can make half a turn in a longer gap between two readings than this. */
const LONG_GAP_SECONDS = 0.075;
/** In a longer gap than this, a shaft that is not where its speed explains may have gone either way. */
const BLIND_GAP_SECONDS = 0.25;
/** Keeps the estimate of the speed steady when two readings come at once. */
const SPEED_FILTER_SECONDS = 0.005;
/** How much further than its speed explains a shaft may have got in a gap: a share, and steps. */
const SPEED_MARGIN = 1.15;
const MARGIN_STEPS = 340;

/** A magnetic encoder on I2C. To count turns it must be read twice a turn, as a `Motor` does. */
export class AS5600 implements Feedback {
  private readonly device: I2cDevice;
  private readonly request = [STATUS];
  /** In 4096ths of a turn, counting whole turns. */
  private steps = STEPS_PER_TURN / 2;
  private stepsPerSecond = 0;
  /** When the last good reading was, in seconds. */
  private readAt: number;
  private readonly degreesPerStep: number;
  private readonly zero: number;
  /** Its zero is a fixed place on the shaft. */
  readonly absolute = true;
  /** How often a gap between two readings has left the whole turns in doubt. */
  timesLost = 0;
  /** @internal */
  drivenSpeed = 0;

  constructor(bus: I2cBus, options: AS5600Options = {}) {
    this.device = new I2cDevice("AS5600", bus, options.address ?? 0x36);
    this.degreesPerStep = (options.reversed ? -360 : 360) / STEPS_PER_TURN;
    this.zero = checkFinite("AS5600: zero", options.zero ?? 0);
    this.readAt = nowSeconds();
    this.angle();
    this.stepsPerSecond = 0;
    this.device.answered = true;
  }

  /** In degrees, counting whole turns. Throws if the chip or its magnet is missing. */
  angle(): number {
    const time = nowSeconds();
    const seconds = time - this.readAt;
    let change = this.changeIn(this.device.attempt(this.request, 3));
    // One wrong reading could pass for half a turn, and then for the other half.
    if (!(Math.abs(change - this.stepsPerSecond * seconds) < SURPRISE_STEPS))
      change = this.readAgain();
    if (seconds > LONG_GAP_SECONDS) change = this.acrossGap(change, seconds);
    this.stepsPerSecond =
      (change + this.stepsPerSecond * SPEED_FILTER_SECONDS) / (seconds + SPEED_FILTER_SECONDS);
    this.steps += change;
    this.readAt = time;
    return this.steps * this.degreesPerStep - this.zero;
  }

  /** The steps since the last reading, the short way round. NaN if the reply is no reading. */
  private changeIn(reply: Uint8Array | undefined): number {
    if (!reply || reply[1] > 0x0f || !(reply[0] & MAGNET_DETECTED)) return NaN;
    // The shifts take the change as a signed 12-bit number.
    return (((reply[1] << 8) + reply[2] - (this.steps % STEPS_PER_TURN)) << 20) >> 20;
  }

  private readAgain(): number {
    const reply = this.device.transfer(this.request, 3);
    const change = this.changeIn(reply);
    if (!isNaN(change)) return change;
    if (reply[1] > 0x0f) throw this.device.failure();
    throw robotError("wiring", "AS5600: no magnet. Check that it is 0.5 to 3 mm from the chip.");
  }

  /**
   * Adds the whole turns of a long gap to `change`. The shaft may have stopped at once, kept its
   * speed, or taken that of its duty. Unless just one number of turns fits, the count is lost.
   */
  private acrossGap(change: number, seconds: number): number {
    const kept = this.stepsPerSecond * seconds;
    const driven = (this.drivenSpeed / this.degreesPerStep) * seconds;
    const least = SPEED_MARGIN * Math.min(0, kept, driven) - MARGIN_STEPS;
    const most = SPEED_MARGIN * Math.max(0, kept, driven) + MARGIN_STEPS;
    const fewestTurns = Math.ceil((least - change) / STEPS_PER_TURN);
    const mostTurns = Math.floor((most - change) / STEPS_PER_TURN);
    if (fewestTurns > mostTurns && seconds < BLIND_GAP_SECONDS) return change;
    if (fewestTurns === mostTurns) return change + fewestTurns * STEPS_PER_TURN;
    this.timesLost++;
    this.stepsPerSecond = 0;
    return change;
  }
}
