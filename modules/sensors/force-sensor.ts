import { robotError } from "../support/errors.ts";

/** Settings of a {@link ForceSensor}. */
export interface ForceSensorOptions {
  /**
   * The force in N that gives half the supply: where the resistor has fallen to the value of its
   * fixed partner. Default 1, which suits an FSR 402 with 10 kΩ.
   */
  halfScaleForce?: number;
  /** A smaller force, in N, counts as none. Default 0.1. */
  minForce?: number;
  /** The most that is reported, in N, and what a pressed button gives. Default 10. */
  maxForce?: number;
  /** Whether pressing raises the input. Default: true for a resistor, false for a button. */
  pressedHigh?: boolean;
}

const SUPPLY_MV = 3300;

/** A force-sensing resistor in a voltage divider, or a button. */
export class ForceSensor {
  private readonly halfScaleForce: number;
  private readonly minForce: number;
  private readonly maxForce: number;
  private readonly pressedHigh?: boolean;

  /** @param input An `AnalogInput` or an ADS1115 channel; for a button, a `DigitalInput`. */
  constructor(
    private readonly input: { read(): number | boolean; millivolts?(): number },
    options: ForceSensorOptions = {},
  ) {
    this.halfScaleForce = options.halfScaleForce ?? 1;
    this.minForce = options.minForce ?? 0.1;
    this.maxForce = options.maxForce ?? 10;
    this.pressedHigh = options.pressedHigh;
    if (!input || !input.read) {
      throw robotError(
        "argument",
        "ForceSensor: needs an AnalogInput, a DigitalInput or an ADS1115 channel.",
      );
    }
    if (!(this.halfScaleForce > 0 && this.minForce >= 0 && this.maxForce > this.minForce)) {
      throw robotError(
        "argument",
        "ForceSensor: needs halfScaleForce above 0, and 0 <= minForce < maxForce.",
      );
    }
  }

  /** The force in N, from 0 to `maxForce`. Throws if the input has no reading. */
  force(): number {
    // A pin's own reading is not in step with its voltage.
    const level = this.input.millivolts ? this.input.millivolts() / SUPPLY_MV : this.input.read();
    if (typeof level === "boolean") return level === !!this.pressedHigh ? this.maxForce : 0;
    if (!(level > -1)) throw robotError("absent", "ForceSensor: its input has no reading.");
    const share = this.pressedHigh === false ? 1 - level : level;
    // The resistor's conductance grows in step with the force.
    const force = share < 1 ? (this.halfScaleForce * share) / (1 - share) : Infinity;
    return force < this.minForce ? 0 : Math.min(force, this.maxForce);
  }

  /** Whether there is any force. */
  pressed(): boolean {
    return this.force() > 0;
  }
}
