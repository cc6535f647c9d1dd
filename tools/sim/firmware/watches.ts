// setWatch (jswrap_io.c, jsinteractive.c).
import type { Timer } from "../core/scheduler.ts";
import type { Flash } from "./flash.ts";
import type { Pin } from "./pin.ts";
import type { Pins } from "./pins.ts";
import type { Processor } from "./processor.ts";

const EDGE_PAYLOAD_BYTES = 4;
const BUTTON_DEBOUNCE_MICROS = 25_000;

interface Watch {
  id: number;
  pin: Pin;
  repeat: boolean;
  /** 1 rising, -1 falling, 0 both. */
  edge: number;
  debounceMs: number;
  state: boolean;
  lastMicros: number | null;
  settling?: Timer;
}

/** A hub's watches. Both edges of a watched pin take room in the queue, whichever is wanted. */
export class Watches {
  private readonly watches = new Map<number, Watch>();

  constructor(
    private readonly chip: Processor,
    private readonly pins: Pins,
    private readonly flash: Flash,
  ) {
    chip.handle("watch.set", this.add.bind(this));
    chip.handle("watch.clear", (id?: number) => this.clear(id));
    chip.on("stop", () => this.clear());
  }

  private add(
    gpio: number,
    repeat: boolean,
    edge: number | null,
    debounceMicros: number | null,
    dataGpio: number,
  ): number | null {
    const { chip } = this;
    const { profile } = chip;
    if (gpio < 0 || gpio >= profile.pinCount || profile.unwatchable.includes(gpio)) {
      chip.complain(
        "WARNING: Unable to set watch",
        `D${gpio} cannot be watched on ${chip.board}. Use another pin.`,
      );
      return null;
    }
    const pin = this.pins.use(gpio);
    if (!pin.onEdge) this.enableInterrupt(pin, dataGpio < 0 ? undefined : this.pins.use(dataGpio));
    const isButton = gpio === profile.pinNames.BTN1;
    const debounceMs = (debounceMicros ?? (isButton ? BUTTON_DEBOUNCE_MICROS : 0)) / chip.rate;
    // As with timers, the highest id is given out again once it is free.
    const id = Math.max(0, ...this.watches.keys()) + 1;
    edge = Math.sign(edge ?? Number(isButton));
    this.watches.set(id, { id, pin, repeat, edge, debounceMs, state: pin.value, lastMicros: null });
    return id;
  }

  private enableInterrupt(pin: Pin, dataPin: Pin | undefined): void {
    const { chip } = this;
    const { family, watchable } = chip.profile;
    if (this.pins.all.filter((each) => each.onEdge).length >= watchable) {
      return chip.complain(
        "WARNING: No free EXTI for watch",
        `The watch on D${pin.gpio} never fires: ${chip.board} can watch ${watchable} pins at once.`,
      );
    }
    if (family === "esp32") pin.setMode("input_pullup");
    else this.pins.input(pin.gpio);
    const interrupt = (timeMs = chip.clock.now): void => {
      const [state, data] = [pin.value, dataPin?.value ?? null];
      chip.queue.push(EDGE_PAYLOAD_BYTES, () => {
        for (const watch of this.watches.values()) {
          if (watch.pin !== pin) continue;
          if (watch.debounceMs > 0) this.debounce(watch, state, timeMs);
          else this.deliver(watch, state, timeMs, data);
        }
      });
    };
    pin.onEdge = (timeMs) => this.flash.postpone(interrupt) || interrupt(timeMs);
  }

  private debounce(watch: Watch, state: boolean, timeMs: number): void {
    watch.settling?.cancel();
    watch.settling = this.chip.clock.at(timeMs + watch.debounceMs, () =>
      this.chip.queue.push(0, () => {
        if (state !== watch.state && this.watches.get(watch.id) === watch)
          this.deliver(watch, state, timeMs, null);
      }),
    );
  }

  private deliver(watch: Watch, state: boolean, timeMs: number, data: boolean | null): void {
    const micros = this.chip.microsAt(timeMs);
    if (!watch.edge || watch.edge > 0 === state) {
      this.chip.invoke("edge", watch.id, watch.pin.gpio, state, micros, watch.lastMicros, data);
      if (!watch.repeat) this.clear(watch.id);
    }
    watch.state = state;
    watch.lastMicros = micros;
  }

  private clear(id?: number): void {
    for (const watch of this.watches.values()) {
      if (id !== undefined && id !== watch.id) continue;
      watch.settling?.cancel();
      this.watches.delete(watch.id);
      const shared = [...this.watches.values()].some((other) => other.pin === watch.pin);
      if (!shared) watch.pin.onEdge = undefined;
    }
  }
}
