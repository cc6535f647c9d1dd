// require("neopixel").write (jswrap_neopixel.c, esp32_neopixel.c).
import { FirmwareError } from "./chip.ts";
import { Signal, type Pin } from "./pin.ts";
import type { Pins } from "./pins.ts";
import type { Processor } from "./processor.ts";
import type { Restarts } from "./restarts.ts";

/** Eight bits at 800 kHz. */
const MS_PER_BYTE = 0.01;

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
      lastPin?.select(undefined);
      lastPin?.update();
    }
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
