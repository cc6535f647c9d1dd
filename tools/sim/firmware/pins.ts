// The firmware's calls for digital pins (jspin.c, jshardware.c).
import { UserError } from "../../support/user-error.ts";
import { FirmwareError } from "./chip.ts";
import { Pin, Signal } from "./pin.ts";
import type { Processor } from "./processor.ts";

const MODES = [
  "input",
  "input_pullup",
  "input_pulldown",
  "output",
  "opendrain",
  "opendrain_pullup",
];

/** A driver is on while any of its pins is an output (jswrap_jolt.c). */
function switchMotorDriver(pins: Pin[]): void {
  const isOn = pins.some((pin) => pin.outputEnabled);
  if (isOn === pins[0].isDriverOn) return;
  for (const pin of pins) pin.isDriverOn = isOn;
  Pin.updateTogether(pins);
}

/** A hub's pins, and the firmware's calls that read and write them. */
export class Pins {
  readonly all: Pin[];
  /** What UART 0 gives to its own pad. */
  readonly bootUart = new Signal();

  constructor(private readonly chip: Processor) {
    const { profile } = chip;
    this.all = Array.from(
      { length: profile.pinCount },
      (_, gpio) => new Pin(gpio, profile, gpio === profile.bootLogPin ? this.bootUart : undefined),
    );
    chip.handle("pin.layout", () => ({
      count: profile.pinCount,
      numbered: profile.numberedPins,
      names: profile.pinNames,
      pwmThrows: profile.family === "nrf52",
    }));
    chip.handle("pin.write", (gpio: number, value: number) => this.output(gpio).write(!!value));
    chip.handle("pin.read", (gpio: number) => Number(this.input(gpio).value));
    chip.handle("pin.toggle", (gpio: number) => {
      const pin = this.output(gpio);
      pin.write(!pin.value);
      return pin.value;
    });
    chip.handle("pin.mode", (gpio: number, mode: string, automatic: boolean) =>
      this.setMode(gpio, mode, automatic),
    );
    chip.handle("pin.getMode", (gpio: number) => this.use(gpio).mode);
    for (const gpios of profile.motorDrivers ?? []) {
      const pins = gpios.map((gpio) => this.all[gpio]);
      chip.on("passEnd", () => switchMotorDriver(pins));
    }
  }

  /** Puts every pad as a reset of the whole chip does. Without power nothing is pulled or driven. */
  reset(powered: boolean): void {
    this.bootUart.set(Number(powered));
    for (const pin of this.all)
      pin.reset(powered && this.chip.profile.resetPullUps.includes(pin.gpio));
    Pin.updateTogether(this.all);
  }

  /** What the firmware does to the pins as it starts, and at `reset()`. It leaves the rest alone. */
  initialise(): void {
    const { bootPullUps, buttonMode, pinNames } = this.chip.profile;
    for (const pin of this.all) {
      const mode = bootPullUps.includes(pin.gpio) ? "input_pullup" : undefined;
      pin.manual = pin.gpio === pinNames.BTN1 && !!buttonMode;
      if (!mode && !pin.manual) continue;
      pin.configure(mode ?? buttonMode!);
      pin.untouched = true;
    }
    Pin.updateTogether(this.all);
  }

  /** A pin for a device or a test. */
  port(gpio: number): Pin {
    const { name, board, profile } = this.chip;
    const reason = this.all[gpio] ? profile.reserved.get(gpio) : "does not exist";
    if (reason)
      throw new UserError(`Hub ${name}: D${gpio} ${reason} on ${board}. Use another pin.`);
    return this.all[gpio];
  }

  /** A pin for the program. */
  use(gpio: number): Pin {
    const pin = this.all[gpio];
    if (!pin) throw new FirmwareError("Invalid pin");
    pin.untouched = false;
    const reason = this.chip.profile.reserved.get(gpio);
    if (reason) this.chip.fault(`D${gpio} ${reason} on ${this.chip.board}. Use another pin.`);
    return pin;
  }

  /** A pin that the program is about to drive. */
  output(gpio: number): Pin {
    if (this.chip.profile.inputOnly.includes(gpio)) {
      this.chip.fault(`D${gpio} is input only on ${this.chip.board}. Use another pin.`);
    }
    return this.use(gpio);
  }

  /** A pin that the program is about to read. Without `pinMode` that makes it a floating input. */
  input(gpio: number): Pin {
    const pin = this.use(gpio);
    if (!pin.manual) pin.setMode("input");
    return pin;
  }

  private setMode(gpio: number, mode: string, automatic: boolean): void {
    const pin = mode === "output" ? this.output(gpio) : this.use(gpio);
    pin.manual = mode !== "auto" && !automatic;
    if (MODES.includes(mode)) pin.setMode(mode);
    else if (!["auto", "analog", "af_output", "af_opendrain"].includes(mode)) {
      throw new FirmwareError(`Unknown pin mode "${mode}"`);
    } else if (mode !== "auto" && this.chip.profile.family === "esp32") {
      this.chip.complain(
        "ERROR: jshPinSetState: Unexpected state",
        `An ESP32 has no pinMode "${mode}".`,
      );
    }
  }
}
