import { checkRange, checkWhole } from "../support/checks.ts";
import { readAnalog } from "./analog.ts";
import { checkPin, type AnalogPin } from "./pins.ts";

/** Something that reads from 0 to 1, such as a channel of an ADS1115. */
export interface JoystickInput {
  /** The voltage as 0 to 1 of the stick's supply. */
  read(): number;
  /** @internal Set if the chip's own converter is read. */
  readonly gpio?: number;
}

/** Settings of a {@link Joystick}. */
export interface JoystickOptions {
  /** How far the stick can move and still read 0, in percent of its travel to one end. Default 8. */
  deadZone?: number;
  /** Swaps the two directions. Default false. */
  reversed?: boolean;
  /** Readings are multiples of this, or an end. A coarse step hides jitter. Default 1. */
  step?: number;
}

// What half of 3.3 V reads as, by Espressif's nominal calibration.
const ESP32_MIDDLE = 0.457;
const C3_MIDDLE = 0.588;
/** The spread of sticks and converters. A reading further from the middle is a stick that is held. */
const TOLERANCE = 0.1;
// The ends lie inside the range: an ESP32 reads 3.3 V as 0.957, and few sticks reach their supply.
const BOTTOM = 0.03;
const TOP = 0.92;
const CENTRE_SAMPLES = 8;

/**
 * One axis of a stick that springs back to its centre. It takes the centre as it is made. A stick
 * that is held at that moment reads 0 until it has been let go.
 */
export class Joystick {
  private readonly gpio?: number;
  private readonly input?: JoystickInput;
  /** The dead zone, as readings. */
  private readonly low: number;
  private readonly high: number;
  /** Steps for each unit of a reading beyond the dead zone. */
  private readonly lowGain: number;
  private readonly highGain: number;
  /** Negative if reversed. */
  private readonly step: number;
  /** The most that can be read: 0 until a held stick is let go. */
  private limit = 100;

  /** @param source A pin, or a channel of an ADS1115, which the S3 needs. */
  constructor(source: AnalogPin | JoystickInput, options: JoystickOptions = {}) {
    const deadZone = checkRange("Joystick: deadZone", options.deadZone ?? 8, 0, 40) / 200;
    const step = checkWhole("Joystick: step", options.step ?? 1, 1, 100);
    const input = source as JoystickInput;
    // A pin such as D34 has a read method too, but is a number.
    if (!input?.read || !isNaN(+source)) {
      this.gpio = checkPin("Joystick", source as AnalogPin, "analog input");
    } else if (input.gpio === undefined) this.input = input;
    else this.gpio = input.gpio;

    let middle = 0.5;
    if (__BOARD__ === "ESP32" && !this.input) middle = ESP32_MIDDLE;
    if (__BOARD__ === "ESP32C3_IDF4" && !this.input) middle = C3_MIDDLE;
    let centre = 0;
    for (let count = 0; count < CENTRE_SAMPLES; count++) {
      centre += (this.input ? this.input.read() : readAnalog(this.gpio!)) / CENTRE_SAMPLES;
    }
    if (Math.abs(centre - middle) <= TOLERANCE) {
      // A stick that was only touched comes back towards the middle, so that reads 0 as well.
      this.low = Math.min(centre - deadZone, middle - deadZone / 2);
      this.high = Math.max(centre + deadZone, middle + deadZone / 2);
    } else {
      console.log("Joystick: it is not centred, so it reads 0. Let go of it, or check its wires.");
      this.limit = 0;
      this.low = middle - Math.max(TOLERANCE, deadZone);
      this.high = middle + Math.max(TOLERANCE, deadZone);
    }
    const stepsToEnd = Math.ceil(100 / step);
    this.lowGain = stepsToEnd / (this.low - BOTTOM);
    this.highGain = stepsToEnd / (TOP - this.high);
    this.step = options.reversed ? -step : step;
  }

  /** The stick's position, as a whole number from -100 to 100. */
  read(): number {
    const level = this.input ? this.input.read() : readAnalog(this.gpio!);
    let steps: number;
    if (level > this.high) steps = (level - this.high) * this.highGain + 0.5;
    else if (level < this.low) steps = (level - this.low) * this.lowGain - 0.5;
    else {
      this.limit = 100;
      return 0;
    }
    return E.clip((steps | 0) * this.step, -this.limit, this.limit) | 0;
  }
}
