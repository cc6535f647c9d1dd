import { robotError } from "../support/errors.ts";
import { checkPin, holdLow, holdPin, isInverted, type InputPin, type OutputPin } from "./pins.ts";

/** The two pins of a sensor that is triggered by a pulse, and answers with one. */
export class EchoPins {
  private readonly triggerGpio: number;
  private readonly echoGpio: number;
  private readonly watch: number;

  /** @param onEdge Gets the level, and the time in seconds, that the interrupt saw. */
  constructor(
    part: string,
    trigger: OutputPin,
    echo: InputPin,
    onEdge: (edge: { state: boolean; time: number }) => void,
  ) {
    const output = checkPin(part, trigger, "output");
    const input = checkPin(part, echo, "input");
    if (output === input) throw robotError("argument", part + ": needs two different pins.");
    if (isInverted(input)) {
      throw robotError(
        "unsupported",
        part + ": an echo line holds D0 low, which keeps an ESP32 from starting. Use another pin.",
      );
    }
    this.triggerGpio = output;
    this.echoGpio = input;
    this.watch = setWatch(onEdge, input, { repeat: true, edge: "both", debounce: 0 });
    if (this.watch === undefined) {
      throw robotError(
        "unsupported",
        `${part}: the firmware cannot time edges on D${input}. Use another pin.`,
      );
    }
    holdLow(output, part);
    holdPin(input, part);
  }

  /** @internal Sends the trigger pulse. */
  ping(): void {
    // Two calls take well over the 10 µs that an HC-SR04 needs. digitalPulse would use a timer
    // interrupt, which crashes an ESP32 if it comes while Bluetooth or Storage reads the flash.
    digitalWrite(this.triggerGpio, 1);
    digitalWrite(this.triggerGpio, 0);
  }

  /** @internal Stops watching and frees the pins. */
  release(): void {
    clearWatch(this.watch);
    holdPin(this.triggerGpio);
    holdPin(this.echoGpio);
  }
}
