// The time that the flash memory takes, and what cannot run meanwhile (IDF flash_ops.c).
import type { Processor } from "./processor.ts";
import type { Restarts } from "./restarts.ts";
import type { UtilityTimer } from "./utility-timer.ts";
import type { Watchdog } from "./watchdog.ts";

/** What can be erased at once. */
export const PAGE_BYTES = 4096;

/** Assumed, as typical of such memories. An nRF52 reads its own like RAM. */
const TIMES_MS = {
  esp32: { read: 0.02, write: 0.1, writeByte: 0.003, erasePage: 45 },
  nrf52: { read: 0, write: 0.1, writeByte: 0.012, erasePage: 85 },
};

/** A hub's flash memory. An ESP32 cannot run code from it while it reads, writes or erases it. */
export class Flash {
  private readonly timesMs;
  private postponed?: Set<() => void>;

  constructor(
    private readonly chip: Processor,
    private readonly timer: UtilityTimer,
    private readonly watchdog: Watchdog,
    private readonly restarts: Restarts,
  ) {
    this.timesMs = TIMES_MS[chip.profile.family];
    // An ESP32 looks up whether Bluetooth is on at each call of it, and for each byte that it sends.
    chip.handle("flash.readSettings", (count: number) => this.read(count));
  }

  /** Blocks for this many short reads. */
  read(count: number): void {
    this.occupy(count * this.timesMs.read);
  }

  /** Blocks for a write. The firmware feeds the watchdog after each page that it moves. */
  write(bytes: number): void {
    for (let left = bytes; left > 0; left -= PAGE_BYTES) {
      this.occupy(this.timesMs.write + Math.min(left, PAGE_BYTES) * this.timesMs.writeByte);
      if (left > PAGE_BYTES) this.watchdog.kick();
    }
  }

  /** Blocks while pages are erased. The firmware feeds the watchdog after each. */
  erase(pages: number): void {
    for (let page = 0; page < pages; page++) {
      this.occupy(this.timesMs.erasePage);
      this.watchdog.kick();
    }
  }

  /** If the memory is busy, returns true and runs an interrupt once afterwards. */
  postpone(interrupt: () => void): boolean {
    return !!this.postponed?.add(interrupt);
  }

  private occupy(ms: number): void {
    const { chip } = this;
    if (!chip.running) return;
    if (chip.profile.family !== "esp32") return chip.block(ms);
    const safeMs = this.timer.nextInterruptMs() - chip.clock.now;
    const postponed = (this.postponed = new Set());
    chip.block(Math.min(ms, safeMs));
    this.postponed = undefined;
    if (safeMs < ms && chip.running) {
      this.restarts.crash(
        "Cache disabled but cached memory region accessed",
        'The timer behind software PWM, digitalPulse and require("timer") interrupted a use of ' +
          "the flash memory. Keep those apart from Storage and Bluetooth.",
      );
    }
    for (const interrupt of postponed) interrupt();
  }
}
