// require("neopixel").write (jswrap_neopixel.c, esp32_neopixel.c).
import { boards } from "../../support/boards.ts";
import { stackBytesInUse } from "../engines/node.ts";
import { FirmwareError } from "./chip.ts";
import { Signal, type Pin } from "./pin.ts";
import type { Pins } from "./pins.ts";
import type { Processor } from "./processor.ts";
import type { Restarts } from "./restarts.ts";

/** Eight bits at 800 kHz. */
const MS_PER_BYTE = 0.01;
/** An nRF52 builds the whole signal on its stack, with four bits for each bit of data. */
const STACK_BYTES_PER_BYTE = 4;
/** NEOPIXEL_SCK_PIN and NEOPIXEL_LRCK_PIN of JOLTJS.py, which carry clocks during each frame. */
const JOLT_CLOCK_PINS = [1, 26];

/** The one channel that makes the signal for every strip. */
export class NeoPixels {
  /** Low between frames. */
  readonly signal = new Signal();
  /** The pin of the last write. The firmware remembers it through `reset()` and `load()`. */
  private lastPin?: Pin;

  constructor(
    private readonly chip: Processor,
    private readonly pins: Pins,
    private readonly restarts: Restarts,
  ) {
    chip.handle("neopixel", (gpio: number, data: string) => this.write(gpio, data));
    chip.on("stop", (cause) => {
      if (cause !== "reset") this.lastPin = undefined;
    });
  }

  /** An ESP32 makes the pin of the frame before a plain output, whatever it has become since. */
  private letGo(pin: Pin, nextGpio: number): void {
    const { chip } = this;
    if (chip.profile.family === "esp32") {
      if (pin.source && pin.source !== this.signal) {
        chip.fault(
          `A frame of NeoPixels on D${nextGpio} ended the PWM on D${pin.gpio}, which had the frame ` +
            `before. Use another pin for that PWM.`,
        );
      }
      pin.outputEnabled = true;
    }
    pin.select(undefined);
    pin.update();
  }

  private checkClockPins(stripPin: Pin): void {
    for (const gpio of JOLT_CLOCK_PINS) {
      const pin = this.pins.all[gpio];
      if (pin !== stripPin && pin.untouched) continue;
      this.chip.fault(`NeoPixels on JOLTJS put a clock on D${gpio}. Leave D1 and D26 unused.`);
    }
  }

  /** The firmware does not check. Below the stack lie its own variables, and then the program's. */
  private checkStack(gpio: number, byteCount: number): void {
    const { board } = this.chip;
    const room = Math.max(boards[board].stackBytes - stackBytesInUse(board), 0);
    if (byteCount * STACK_BYTES_PER_BYTE <= room) return;
    this.chip.fault(
      `A frame for the NeoPixels on D${gpio} overflows the stack of ${board}, which wrecks its ` +
        `memory. There is room for ${Math.floor(room / STACK_BYTES_PER_BYTE / 3)} RGB LEDs at that ` +
        "place in the program. Use a shorter strip, or write it from fewer nested calls.",
    );
  }

  private write(gpio: number, data: string): void {
    const { chip, signal, lastPin } = this;
    if (!data) throw new FirmwareError("Data must be a non empty array");
    if (data.length % 3) throw new FirmwareError("Data length must be a multiple of 3 (RGB)");
    const pin = this.pins.output(gpio);
    const routesOnChangeOnly = chip.board.endsWith("_IDF4");
    if (pin !== lastPin) {
      if (routesOnChangeOnly && lastPin?.gpio === 0) {
        const advice = `After NeoPixels on D0, ${chip.board} cannot have them on another pin.`;
        return this.restarts.crash("abort", advice);
      }
      if (lastPin) this.letGo(lastPin, gpio);
    }
    if (chip.profile.family === "nrf52") this.checkStack(gpio, data.length);
    if (chip.board === "JOLTJS") this.checkClockPins(pin);
    if (pin !== lastPin || !routesOnChangeOnly) pin.route(signal);
    this.lastPin = pin;
    if (pin.source !== signal) {
      chip.fault(
        `The NeoPixels on D${gpio} get no data: the pin was set since their last frame, and ` +
          `${chip.board} takes it back only after a frame on another pin, or a reboot.`,
      );
    }
    chip.block(data.length * MS_PER_BYTE);
    for (const { neoPixelListeners } of signal.pins) {
      for (const listener of neoPixelListeners)
        listener(new Uint8Array(Buffer.from(data, "latin1")));
    }
  }
}
