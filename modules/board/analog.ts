import { checkPin, type AnalogPin } from "./pins.ts";

/** A pin that measures a voltage, such as one axis of a joystick. */
export class AnalogInput {
  /** @internal */
  readonly gpio: number;

  constructor(pin: AnalogPin) {
    this.gpio = checkPin("AnalogInput", pin, "analog input");
  }

  /** The voltage as 0 to 1 of the converter's range: about 3.3 V, but 2.8 V on a C3. Uncalibrated. */
  read(): number {
    return analogRead(this.gpio);
  }
}
