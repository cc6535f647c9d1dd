// E.enableWatchdog, and on ESP32s the timer behind it (IDF task_wdt.c, timer_group_reg.h).
import type { Timer } from "../core/scheduler.ts";
import type { Processor } from "./processor.ts";
import { bitField, type RegisterMap } from "./registers/register-map.ts";
import { RESET_REASONS, type Restarts } from "./restarts.ts";

const [CONFIG0, PRESCALE, STAGE0_HOLD, STAGE1_HOLD] = [0x48, 0x4c, 0x50, 0x54];
const [FEED, WRITE_PROTECT] = [0x60, 0x64];
const WRITE_KEY = 0x50d83aa1;
const ENABLE = 2 ** 31;
/** The C3 takes up new settings only when this bit is written. */
const C3_UPDATE = 1 << 22;
const [INTERRUPT, RESET_CPU, RESET_SYSTEM] = [1, 2, 3];
const CLOCK_KHZ = 80_000;
/** What the firmware sets: ticks of 0.5 ms, a panic, and after twice as long again a reset. */
const DRIVER_PRESCALE = 40_000 * 2 ** 16;
const DRIVER_STAGES = (INTERRUPT << 29) | (RESET_SYSTEM << 27);
/** How long a program that is stuck waits for the watchdog, before it ends the run. */
const STUCK_MS = 60_000;

type Settings = Record<number, number>;

const atReset = (): Settings => ({
  [CONFIG0]: 0x48000,
  [PRESCALE]: 1 << 16,
  [STAGE0_HOLD]: 26_000_000,
  [STAGE1_HOLD]: 0x7ffffff,
});

/** A hub's watchdog. It outlasts `reset()` and `load()`, but then the main loop stops feeding it. */
export class Watchdog {
  private registers = atReset();
  private protection = WRITE_KEY;
  /** How long after a feed it acts, and how. Undefined while it is off. */
  private bite?: { afterMs: number; reason: number };
  /** Whether `E.enableWatchdog` has been called since the boot. */
  private installed = false;
  private automatic = false;
  private busy = false;
  private fedMs = 0;
  private check?: { timeMs: number; timer: Timer };

  constructor(
    private readonly chip: Processor,
    private readonly restarts: Restarts,
  ) {
    chip.handle("watchdog.enable", (ms: number, automatic: boolean) => this.enable(ms, automatic));
    chip.handle("watchdog.kick", () => this.kick());
    chip.on("passStart", () => this.setBusy(true));
    chip.on("passEnd", () => this.setBusy(false));
    chip.on("stuck", () => {
      if (this.deadlineMs() - chip.clock.now < STUCK_MS) chip.clock.advanceTo(this.deadlineMs());
    });
    chip.on("stop", (cause) => {
      this.setBusy(false);
      // Starting Bluetooth clears a bit of the wrong variable, and that bit is this flag.
      this.automatic = false;
      // An nRF52's runs on through a software reset.
      if (cause === "power" || (cause === "reboot" && chip.profile.family === "esp32"))
        this.reset();
    });
  }

  /** Feeds it as the firmware does, which also locks its registers. */
  kick(): void {
    if (!this.installed) return;
    this.fedMs = this.chip.clock.now;
    this.protection = 0;
  }

  reset(): void {
    [this.registers, this.protection] = [atReset(), WRITE_KEY];
    this.installed = false;
    this.bite = undefined;
  }

  /** Adds the watchdog's registers of timer group 0. */
  addRegisters(map: RegisterMap, base: number): void {
    const isOpen = (): boolean => this.protection === WRITE_KEY;
    for (const offset of [CONFIG0, PRESCALE, STAGE0_HOLD, STAGE1_HOLD]) {
      map.add("watchdog", base + offset, {
        read: () => this.registers[offset],
        write: (value) => isOpen() && this.configure(offset, value),
      });
    }
    map.add("watchdog", base + FEED, {
      write: () => isOpen() && (this.fedMs = this.chip.clock.now),
    });
    map.add("watchdog", base + WRITE_PROTECT, {
      read: () => this.protection,
      write: (value) => (this.protection = value),
    });
  }

  private enable(ms: number, automatic: boolean): void {
    const { registers, chip } = this;
    const isFirst = !this.installed;
    [this.installed, this.automatic] = [true, automatic];
    if (chip.profile.family === "nrf52") {
      if (isFirst) this.arm({ afterMs: ms, reason: RESET_REASONS.watchdogSystem });
      return;
    }
    const seconds = Math.round(ms / 1000);
    // A second call of the ESP32's older driver leaves the stages' actions as they are.
    if (isFirst || chip.board !== "ESP32")
      registers[CONFIG0] = (registers[CONFIG0] & ~(0xf << 27)) | DRIVER_STAGES;
    registers[CONFIG0] = (registers[CONFIG0] | ENABLE) >>> 0;
    if (isFirst) registers[PRESCALE] = DRIVER_PRESCALE;
    registers[STAGE0_HOLD] = (seconds * 2000) >>> 0;
    registers[STAGE1_HOLD] = (seconds * 4000) >>> 0;
    this.kick();
    this.arm(this.firstBite());
  }

  private configure(offset: number, value: number): void {
    const waitsForUpdate = this.chip.board === "ESP32C3_IDF4";
    const updates = waitsForUpdate && offset === CONFIG0 && !!(value & C3_UPDATE);
    this.registers[offset] = updates ? value - C3_UPDATE : value;
    if (updates || !waitsForUpdate) this.arm(this.firstBite());
  }

  /** The first of stages 0 and 1 that restarts the chip. */
  private firstBite(): Watchdog["bite"] {
    const { registers } = this;
    if (!(registers[CONFIG0] & ENABLE)) return undefined;
    const tickMs = (registers[PRESCALE] >>> 16) / CLOCK_KHZ;
    let afterMs = 0;
    for (const stage of [0, 1]) {
      afterMs += registers[STAGE0_HOLD + 4 * stage] * tickMs;
      const action = bitField(registers[CONFIG0], 29 - 2 * stage, 2);
      if (action === RESET_SYSTEM) return { afterMs, reason: RESET_REASONS.watchdogSystem };
      if (action === RESET_CPU) return { afterMs, reason: RESET_REASONS.watchdogCpu };
      if (action === INTERRUPT && this.installed)
        return { afterMs, reason: RESET_REASONS.software };
    }
    return undefined;
  }

  private arm(bite: Watchdog["bite"]): void {
    if (!this.bite) this.fedMs = this.chip.clock.now;
    this.bite = bite;
    this.planCheck();
  }

  private setBusy(busy: boolean): void {
    this.busy = busy;
    if (this.automatic) this.kick();
  }

  private deadlineMs(): number {
    return this.fedMs + (this.bite?.afterMs ?? Infinity);
  }

  /** A feed only notes its time, so that frequent feeds book nothing. */
  private planCheck(): void {
    const timeMs = this.deadlineMs();
    if (timeMs >= (this.check?.timeMs ?? Infinity)) return;
    this.check?.timer.cancel();
    this.check = { timeMs, timer: this.chip.clock.at(timeMs, () => this.expire()) };
  }

  private expire(): void {
    const { chip, bite } = this;
    this.check = undefined;
    if (this.automatic && !this.busy) this.kick();
    if (!bite || this.deadlineMs() > chip.clock.now) return this.planCheck();
    chip.fault(
      `The watchdog rebooted the hub, after ${Math.round(bite.afterMs)} ms without a kick.`,
    );
    this.reset();
    this.restarts.restart(bite.reason);
  }
}
