// The ways in which a chip restarts itself, and what each of them spares.
import type { Processor } from "./processor.ts";

/** The codes of Espressif's rom/rtc.h. */
export const RESET_REASONS = { power: 1, watchdogSystem: 7, watchdogCpu: 11, software: 12 };

/** Restarts one chip. An ESP32's software restart spares its pins, PWM and pulse counter. */
export class Restarts {
  /** Why the chip last started. */
  reason = RESET_REASONS.power;
  private nextReason = RESET_REASONS.software;

  /** @param reboot Stops the program, and starts it again after a boot. */
  constructor(
    private readonly chip: Processor,
    private readonly reboot: () => void,
  ) {}

  /** Whether the last start put the peripherals back as well. */
  get wholeChip(): boolean {
    return this.chip.profile.family === "nrf52" || this.reason <= RESET_REASONS.watchdogSystem;
  }

  /** Records that a boot begins. */
  noteBoot(fromPowerOn: boolean): void {
    this.reason = fromPowerOn ? RESET_REASONS.power : this.nextReason;
    this.nextReason = RESET_REASONS.software;
  }

  restart(reason: number): void {
    this.nextReason = reason;
    this.reboot();
  }

  /** Ends the program as a panic does, with no `kill` event. */
  crash(panic: string, advice: string): void {
    this.chip.print(`Guru Meditation Error: Core 0 panic'ed (${panic})`);
    this.chip.fault(`The chip crashed. ${advice}`);
    this.restart(RESET_REASONS.software);
  }
}
