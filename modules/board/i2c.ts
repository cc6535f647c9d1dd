import { robotError } from "../support/errors.ts";
import type { Bytes } from "./bytes.ts";
import { checkPin, holdPin, type OutputPin } from "./pins.ts";

/** An I2C bus, from `openI2c` or the firmware's own `I2C1`. Several parts can share one. */
export interface I2cBus {
  /** Writes to a 7-bit address. A hardware bus throws if nothing answers. */
  writeTo(address: number, data: Bytes): void;
  /** Reads `count` bytes. If nothing answers, a hardware bus throws and a soft one reads 255s. */
  readFrom(address: number, count: number): Uint8Array;
}

/** The wiring and settings of an I2C bus. */
export interface I2cOptions {
  /** The clock line. */
  scl: OutputPin;
  /** The data line. */
  sda: OutputPin;
  /** In bits per second. Default 100000. */
  bitrate?: number;
  /** Makes the signals in software: slower, but it waits for a part that stretches the clock. */
  soft?: boolean;
}

/** A Jolt.js has an `I2C2`, but its firmware has no driver behind it. */
const HARDWARE_BUSES = __BOARD__ === "ESP32" || __BOARD__ === "ESP32S3_IDF4" ? 2 : 1;

let busesTaken = 0;

/** Sets up an I2C bus. It keeps its pins until the hub restarts. */
export function openI2c(options: I2cOptions): I2cBus {
  const scl = checkPin("openI2c", options.scl, "output");
  const sda = checkPin("openI2c", options.sda, "output");
  if (__BOARD__ === "JOLTJS") {
    // Both lines are read too, which its motor outputs cannot be.
    checkPin("openI2c", scl, "input");
    checkPin("openI2c", sda, "input");
  }
  const bitrate = options.bitrate ?? 100000;
  if (scl === sda || !(bitrate >= 1000 && bitrate <= 1000000)) {
    throw robotError(
      "argument",
      "openI2c: needs two different pins, and a bitrate of 1000 to 1000000.",
    );
  }
  if (!options.soft && busesTaken === HARDWARE_BUSES) {
    throw robotError("busy", "openI2c: no hardware bus is left. Share one, or use soft: true.");
  }
  let bus: I2C;
  if (options.soft) bus = new I2C();
  else {
    bus = busesTaken ? I2C2 : I2C1;
    busesTaken++;
  }
  bus.setup({ scl, sda, bitrate });
  holdPin(scl, "bus");
  holdPin(sda, "bus");
  return bus;
}
