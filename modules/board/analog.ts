import { checkPin, type AnalogPin } from "./pins.ts";

/** The first of a Jolt.js's motor outputs, which the firmware reads in volts. */
const JOLT_H0 = 48;

/** An ESP32's readings follow a line up to this share of their range (esp_adc_cal.c). */
const ESP32_KNEE = 0.703;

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

  /**
   * The voltage in mV, by the chip's typical curve. Chips differ by a few percent. An ESP32 cannot
   * tell anything below 142 mV from 0, or anything above 3135 mV from that.
   */
  millivolts(): number {
    const level = readAnalog(this.gpio);
    if (__BOARD__ === "ESP32") {
      if (!level) return 0;
      const bend = Math.max(level - ESP32_KNEE, 0);
      return 142 + 3300 * level - bend * (376 + 2222 * bend);
    }
    if (__BOARD__ === "ESP32C3_IDF4") return level * (2869 - 133 * level);
    return 3300 * level;
  }
}
