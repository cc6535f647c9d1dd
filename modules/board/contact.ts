import { robotError } from "../support/errors.ts";
import { checkPin, holdPin, isInverted, isPinHigh, pullPin, type InputPin } from "./pins.ts";

/** The pin of a switch, with the resistor that holds it while the switch is open. */
export class ContactPin {
  private readonly gpio: number;
  private readonly watch: number;

  /** @param onEdge Gets the true level, and the time in seconds, that the interrupt saw. */
  constructor(
    part: string,
    pin: InputPin,
    pull: "up" | "down" | "none",
    onEdge: (isHigh: boolean, time: number) => void,
  ) {
    const gpio = checkPin(part, pin, "input");
    if (__BOARD__ === "ESP32" && pull !== "none" && gpio > 33) {
      throw robotError(
        "unsupported",
        `${part}: D${gpio} has no pull resistor. Wire one and give ownResistor, or use another pin.`,
      );
    }
    this.gpio = gpio;
    const listener = (edge: { state: boolean; time: number }): void =>
      onEdge(edge.state !== isInverted(gpio), edge.time);
    // The firmware's own debouncing drops a press that begins and ends while the hub is busy.
    this.watch = setWatch(listener, gpio, { repeat: true, edge: "both", debounce: 0 });
    if (this.watch === undefined) {
      throw robotError(
        "unsupported",
        `${part}: the firmware cannot watch D${gpio}. Use another pin.`,
      );
    }
    // On an ESP32 the watch has turned the pull-up on, whatever the mode was.
    if (pull === "none") pinMode(gpio, "input");
    else pullPin(gpio, pull === "up");
    holdPin(gpio, part);
  }

  /** @internal */
  isHigh(): boolean {
    return isPinHigh(this.gpio);
  }

  /** @internal Stops watching and frees the pin. */
  release(): void {
    clearWatch(this.watch);
    holdPin(this.gpio);
  }
}
