import { checkPin, type AnalogPin } from "./pins.ts";

/** The first of a Jolt.js's motor outputs, which the firmware reads in volts. */
const JOLT_H0 = 48;

/** The voltage at a GPIO, where 1 is about 3.3 V, or 2.8 V on a C3. */
export function readAnalog(gpio: number): number {
  return __BOARD__ === "JOLTJS" && gpio >= JOLT_H0 ? analogRead(gpio) / 3.3 : analogRead(gpio);
}

/** A pin that measures a voltage, such as one axis of a joystick. */
export class AnalogInput {
  /** @internal */
  readonly gpio: number;

  constructor(pin: AnalogPin) {
    this.gpio = checkPin("AnalogInput", pin, "analog input");
  }

  /** The voltage as 0 to 1 of the converter's range: about 3.3 V, but 2.8 V on a C3. Uncalibrated. */
  read(): number {
    return readAnalog(this.gpio);
  }
}
