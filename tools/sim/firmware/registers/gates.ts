// The bits that give each peripheral its clock, and that hold it in reset.
import type { Processor } from "../processor.ts";
import type { Layout } from "./layouts.ts";
import type { Register, RegisterMap } from "./register-map.ts";

const [COUNTER_BIT, PWM_BIT] = [1 << 10, 1 << 11];
/** The ESP32's value after a reset. It stands for the clocks that the firmware needs. */
const OTHER_CLOCKS = 0xf9c1e06f;

/** The clock and reset of one peripheral. */
export class Gate {
  /** Whether the peripheral has its clock and is out of reset. */
  open = false;
  private readonly listeners: (() => void)[] = [];

  constructor(readonly bit: number) {}

  onReset(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** While the gate is shut, a register reads 0 and ignores writes. */
  guard({ read, write }: Register): Register {
    return {
      read: () => (this.open && read ? read() : 0),
      write: write && ((value) => this.open && write(value)),
    };
  }

  set(clocks: number, resets: number): void {
    this.open = !!(clocks & this.bit) && !(resets & this.bit);
    if (resets & this.bit) for (const listener of this.listeners) listener();
  }
}

/** The gates of one chip. A software restart leaves them as they are. */
export class Gates {
  readonly counter = new Gate(COUNTER_BIT);
  readonly pwm = new Gate(PWM_BIT);
  private clocks = 0;
  private resets = 0;

  constructor(
    private readonly chip: Processor,
    map: RegisterMap,
    layout: Layout,
  ) {
    map.add(undefined, layout.clockEnable, {
      read: () => this.clocks,
      write: (value) => this.write(value, this.resets),
    });
    map.add(undefined, layout.resetEnable, {
      read: () => this.resets,
      write: (value) => this.write(this.clocks, value),
    });
  }

  /** ESP-IDF starts with both units off and in reset. */
  reset(): void {
    this.set(OTHER_CLOCKS, COUNTER_BIT | PWM_BIT);
  }

  /** The firmware's start turns the PWM unit on. */
  initialise(): void {
    this.set(this.clocks | PWM_BIT, this.resets & ~PWM_BIT);
  }

  private write(clocks: number, resets: number): void {
    const changed = (clocks ^ this.clocks) | (resets ^ this.resets);
    if (changed & ~(COUNTER_BIT | PWM_BIT) || !(clocks & PWM_BIT)) {
      return this.chip.fault(
        "A poke changed the clock or reset of a unit that the firmware needs. " +
          "Read the register, and change one bit.",
      );
    }
    this.set(clocks, resets);
  }

  private set(clocks: number, resets: number): void {
    [this.clocks, this.resets] = [clocks >>> 0, resets >>> 0];
    this.counter.set(clocks, resets);
    this.pwm.set(clocks, resets);
  }
}
