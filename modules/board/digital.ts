import { robotError } from "../support/errors.ts";
import { checkPin, holdLow, holdPin, isPinHigh, pullPin } from "./pins.ts";
import type { InputPin, OutputPin } from "./pins.ts";

/** A pin that is driven high or low. It starts low. */
export class DigitalOutput {
  private readonly gpio: number;
  private closed?: boolean;

  constructor(pin: OutputPin);
  /** @internal `part` names the user of the pin in error messages. */
  constructor(pin: OutputPin, part: string);
  constructor(pin: OutputPin, part = "DigitalOutput") {
    this.gpio = checkPin(part, pin, "output");
    holdLow(this.gpio, part);
  }

  /** Drives the pin high (true) or low. Does nothing after `close()`. */
  write(high: boolean): void {
    if (!this.closed) digitalWrite(this.gpio, high ? 1 : 0);
  }

  /** Drives the pin low and frees it for another part. */
  close(): void {
    if (this.closed) return;
    this.write(false);
    this.closed = true;
    holdPin(this.gpio);
  }
}

/** Settings of a {@link DigitalInput}. */
export interface DigitalInputOptions {
  /** The chip's own resistor. Default: none. D34 to D39 of the ESP32 have none. */
  pull?: "up" | "down";
}

/** A pin that is read as high or low. Several inputs may read one pin. */
export class DigitalInput {
  private readonly gpio: number;

  constructor(pin: InputPin, options: DigitalInputOptions = {}) {
    const pull = options.pull;
    const gpio = checkPin("DigitalInput", pin, "input");
    if (__BOARD__ === "ESP32" && pull && gpio > 33) {
      throw robotError(
        "unsupported",
        `DigitalInput: D${gpio} has no pull resistor. Wire one, or use another pin.`,
      );
    }
    this.gpio = gpio;
    if (pull) pullPin(gpio, pull === "up");
    else pinMode(gpio, "input");
  }

  /** Whether the pin is high. */
  read(): boolean {
    return isPinHigh(this.gpio);
  }
}
