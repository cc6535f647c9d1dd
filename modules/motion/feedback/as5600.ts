// Registers are those of the AS5600 data sheet by ams, v1-06.
import { I2cDevice } from "../../board/i2c-device.ts";
import type { I2cBus } from "../../board/i2c.ts";
import { finite } from "../checks.ts";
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

/** A magnetic encoder on I2C. To count turns it must be read twice a turn, as a `Motor` does. */
export class AS5600 implements Feedback {
  /** Its zero is a fixed place on the shaft. */
  readonly absolute = true;
  private readonly device: I2cDevice;
  private readonly request = [STATUS];
  private readonly step: number;
  private readonly zero: number;
  /** In 4096ths of a turn, counting whole turns. */
  private steps = 2048;

  constructor(bus: I2cBus, options?: AS5600Options) {
    options = options || {};
    this.device = new I2cDevice("AS5600", bus, options.address ?? 0x36);
    this.step = (options.reversed ? -360 : 360) / 4096;
    this.zero = finite("AS5600: zero", options.zero ?? 0);
    this.angle();
  }

  /** In degrees, counting whole turns. Throws if the chip or its magnet is missing. */
  angle(): number {
    const reply = this.device.transfer(this.request, 3);
    if (reply[1] === 0xff) throw this.device.failure();
    if (!(reply[0] & MAGNET_DETECTED)) {
      throw new Error("AS5600: no magnet. Check that it is 0.5 to 3 mm from the chip.");
    }
    // The shifts take the change as a signed 12-bit number: the short way round.
    this.steps += (((reply[1] << 8) + reply[2] - (this.steps % 4096)) << 20) >> 20;
    return this.steps * this.step - this.zero;
  }
}
