// An nRF52's two spare timers, and the PPI that wires their events to tasks (Nordic's nrf52.h).
import type { Timer } from "../../core/scheduler.ts";
import type { Processor } from "../processor.ts";
import type { Pwm } from "../pwm.ts";
import type { RegisterMap } from "./register-map.ts";

const TIMERS = [0x4001a000, 0x4001b000];
const [START, STOP, CLEAR, SHUTDOWN] = [0, 0x4, 0xc, 0x10];
const [COMPARE, SHORTS, MODE, BITMODE, PRESCALER, CC] = [0x140, 0x200, 0x504, 0x508, 0x510, 0x540];
const SETTINGS = [COMPARE, SHORTS, MODE, BITMODE, PRESCALER, CC];
const [COMPARE0_CLEAR, COMPARE0_STOP] = [1, 1 << 8];
/** The counter's width for each value of BITMODE. */
const BITS = [16, 8, 24, 32];
const CLOCK_KHZ = 16_000;
const [CHEN, CHENSET, CHENCLR, ENDS] = [0x4001f500, 0x4001f504, 0x4001f508, 0x4001f510];
/** The rest are the Bluetooth stack's (SD_PPI_CHANNELS_USED in nrf_sd_def.h). */
const FREE_CHANNELS = 14;
const PWM_UNITS = [0x4001c000, 0x40021000, 0x40022000];
const [PWM_STOP, PWM_SEQSTART, PWM_ENABLE] = [0x4, 0x8, 0x500];
/** How long the timers run on beside a program that is stuck. */
const STUCK_MS = 5000;

/** A timer, with its first compare register. */
class CompareTimer {
  settings: Record<number, number> = {};
  /** When its event is next due; Infinity while it stands. */
  dueMs = Infinity;
  private count = 0;
  private countedMs?: number;
  private alarm?: Timer;

  constructor(
    private readonly chip: Processor,
    private readonly onCompare: () => void,
  ) {
    this.reset();
  }

  reset(): void {
    this.settings = {
      ...Object.fromEntries(SETTINGS.map((offset) => [offset, 0])),
      [PRESCALER]: 4,
    };
    this.run(SHUTDOWN);
  }

  run(task: number): void {
    const { clock } = this.chip;
    const tickMs = 2 ** this.settings[PRESCALER] / CLOCK_KHZ;
    const counts = 2 ** BITS[this.settings[BITMODE] & 3];
    this.count = (this.count + (clock.now - (this.countedMs ?? clock.now)) / tickMs) % counts;
    if (task === CLEAR || task === SHUTDOWN) this.count = 0;
    const runs = task === CLEAR ? this.countedMs !== undefined : task === START;
    this.countedMs = runs && !this.settings[MODE] ? clock.now : undefined;
    this.alarm?.cancel();
    this.dueMs = Infinity;
    if (this.countedMs === undefined) return;
    const ticks = (this.settings[CC] + counts - Math.round(this.count)) % counts || counts;
    this.dueMs = clock.now + ticks * tickMs;
    this.alarm = clock.at(this.dueMs, () => {
      this.settings[COMPARE] = 1;
      this.run(this.settings[SHORTS] & COMPARE0_CLEAR ? CLEAR : START);
      if (this.settings[SHORTS] & COMPARE0_STOP) this.run(STOP);
      this.onCompare();
    });
  }
}

/** Adds TIMER3, TIMER4, the PPI and the tasks of the PWM units. All of it outlasts `reset()`. */
export function addNordicTimers(chip: Processor, map: RegisterMap, pwm: Pwm): void {
  const tasks = new Map<number, () => void>();
  const ends = new Array<number>(2 * FREE_CHANNELS).fill(0);
  let enabled = 0;

  const timers = TIMERS.map((base) => {
    const timer = new CompareTimer(chip, () => {
      for (let channel = 0; channel < FREE_CHANNELS; channel++) {
        const isWired = enabled & (1 << channel) && ends[2 * channel] === base + COMPARE;
        if (isWired) tasks.get(ends[2 * channel + 1])?.();
      }
    });
    for (const task of [START, STOP, CLEAR, SHUTDOWN])
      tasks.set(base + task, () => timer.run(task));
    for (const offset of SETTINGS) {
      map.add("watchdog", base + offset, {
        read: () => timer.settings[offset],
        write: (value) => (timer.settings[offset] = value),
      });
    }
    return timer;
  });
  PWM_UNITS.forEach((base, unit) => {
    tasks.set(base + PWM_STOP, () => pwm.stopNordic(unit));
    tasks.set(base + PWM_SEQSTART, () => pwm.startNordic(unit));
    map.add(undefined, base + PWM_ENABLE, { read: () => Number(pwm.isNordicEnabled(unit)) });
  });
  for (const [address, task] of tasks) {
    map.add(undefined, address, { write: (value) => value && task() });
  }
  ends.forEach((_, index) => {
    map.add(undefined, ENDS + 4 * index, {
      read: () => ends[index],
      write: (value) => (ends[index] = value),
    });
  });
  const read = (): number => enabled;
  const enable = (channels: number, isOn: boolean): void => {
    if (channels >>> FREE_CHANNELS) {
      chip.fault(`The PPI channels from ${FREE_CHANNELS} on are kept for the Bluetooth stack.`);
    }
    enabled = isOn ? enabled | channels : enabled & ~channels;
  };
  map.add(undefined, CHEN, { read });
  map.add(undefined, CHENSET, { read, write: (value) => enable(value, true) });
  map.add(undefined, CHENCLR, { read, write: (value) => enable(value, false) });

  chip.on("stuck", () => {
    const isDue = timers.some(({ dueMs }) => dueMs - chip.clock.now < STUCK_MS);
    if (isDue) chip.clock.advanceTo(chip.clock.now + STUCK_MS);
  });
  chip.on("stop", (cause) => {
    if (cause === "reset") return;
    for (const timer of timers) timer.reset();
    ends.fill(0);
    enabled = 0;
  });
}
