// The parts of one chip around its processor, and what a boot does to them.
import type { Timer } from "../core/scheduler.ts";
import { installAdc } from "./adc.ts";
import { Flash } from "./flash.ts";
import { I2c } from "./i2c.ts";
import { Ledc } from "./ledc.ts";
import { NeoPixels } from "./neopixel.ts";
import { Pins } from "./pins.ts";
import type { Processor } from "./processor.ts";
import { Pwm } from "./pwm.ts";
import { addAnalogPads } from "./registers/analog-pads.ts";
import { Gates } from "./registers/gates.ts";
import { GpioMatrix } from "./registers/gpio.ts";
import { layouts, type Layout } from "./registers/layouts.ts";
import { addLowSpeedPwm } from "./registers/low-speed-pwm.ts";
import { addNordicTimers } from "./registers/nordic-timers.ts";
import { addPulseCounter } from "./registers/pulse-counter.ts";
import { RegisterMap } from "./registers/register-map.ts";
import { Restarts } from "./restarts.ts";
import { SerialPorts } from "./serial.ts";
import { FlashStorage } from "./storage.ts";
import { installSystem } from "./system.ts";
import { UtilityTimer } from "./utility-timer.ts";
import { Watchdog } from "./watchdog.ts";
import { Watches } from "./watches.ts";

/** The firmware sets its pins up, and then waits this long before it runs the program (main.c). */
const LAST_WAIT_MS = 200;
const BOOT_LOG = "ESP-ROM:esp32c3\r\nboot: ESP-IDF v4.4.8 2nd stage bootloader\r\n";
const BOOT_LOG_BAUD = 115_200;

/** What the hardware needs from its hub. */
export interface HardwareOptions {
  storageBytes?: number;
  /** Stops the program, and starts it again after {@link Hardware.boot}. */
  reboot(): void;
  writeToConsole(text: string): void;
}

/** One chip's pins, buses, timers, registers and flash memory. */
export class Hardware {
  readonly pins: Pins;
  readonly i2c: I2c;
  readonly serial: SerialPorts;
  readonly storage: FlashStorage;
  readonly flash: Flash;
  readonly registers: RegisterMap;
  readonly restarts: Restarts;
  private readonly ledc: Ledc;
  private readonly watchdog: Watchdog;
  private readonly neoPixels: NeoPixels;
  private gates?: Gates;
  private matrix?: GpioMatrix;
  private firmwareStart?: Timer;

  constructor(
    private readonly chip: Processor,
    options: HardwareOptions,
  ) {
    const pins = (this.pins = new Pins(chip));
    const restarts = (this.restarts = new Restarts(chip, options.reboot));
    const timer = new UtilityTimer(chip, pins);
    this.watchdog = new Watchdog(chip, restarts);
    this.flash = new Flash(chip, timer, this.watchdog, restarts);
    this.ledc = new Ledc(chip);
    const pwm = new Pwm(chip, pins, this.ledc, timer);
    new Watches(chip, pins, this.flash);
    this.i2c = new I2c(chip, pins);
    this.serial = new SerialPorts(chip, pins, options.writeToConsole);
    const storageBytes = options.storageBytes ?? chip.profile.storageBytes;
    this.storage = new FlashStorage(chip, this.flash, storageBytes);
    this.neoPixels = new NeoPixels(chip, pins, restarts);
    this.registers = new RegisterMap(chip, restarts);
    installAdc(chip, pins);
    installSystem(chip);
    const layout = layouts[chip.board];
    if (layout) this.addRegisters(layout);
    if (chip.profile.family === "nrf52") addNordicTimers(chip, this.registers, pwm);
    chip.on("printed", (text) => this.sendOnBootUart(text));
    chip.on("start", (cause) => {
      if (cause !== "reset") return;
      // On an ESP32, reset() leaves outputs and PWM as they are.
      if (chip.profile.family === "nrf52") pins.reset(true);
      pins.initialise();
    });
  }

  /**
   * Begins a boot, and returns how many ms it takes until the program can start.
   * @param takesTime If false, the pins go through the same states in no time.
   */
  boot(cause: "power" | "reboot", takesTime: boolean): number {
    const { chip, restarts } = this;
    this.firmwareStart?.cancel();
    restarts.noteBoot(cause === "power");
    if (restarts.wholeChip) this.reset(true);
    for (const pin of this.pins.all) pin.untouched = true;
    this.warnOfStripOnBootUart();
    if (!takesTime) {
      this.startFirmware();
      return 0;
    }
    this.sendOnBootUart(BOOT_LOG);
    const { bootMs } = chip.profile;
    this.firmwareStart = chip.clock.after(bootMs - LAST_WAIT_MS, () => this.startFirmware());
    return bootMs;
  }

  powerOff(): void {
    this.firmwareStart?.cancel();
    this.watchdog.reset();
    this.reset(false);
  }

  private reset(powered: boolean): void {
    this.pins.reset(powered);
    this.gates?.reset();
    this.matrix?.reset();
  }

  private startFirmware(): void {
    this.gates?.initialise();
    this.ledc.initialise();
    this.pins.initialise();
  }

  /** A boot that takes no time sends no log, so the strip itself would not show it. */
  private warnOfStripOnBootUart(): void {
    const { chip } = this;
    const pin = this.pins.all[chip.profile.bootLogPin ?? -1];
    if (!pin?.neoPixelListeners.length) return;
    chip.warn(
      `The NeoPixels on D${pin.gpio} light up while the hub boots, as ${chip.board} prints its ` +
        "log on that pin. Use another pin.",
    );
  }

  /** Until the program takes the pin, it carries the boot's log and a copy of the console. */
  private sendOnBootUart(text: string): void {
    const pin = this.pins.all[this.chip.profile.bootLogPin ?? -1];
    if (!pin || pin.isGpio) return;
    const bytes = new Uint8Array(Buffer.from(text, "latin1"));
    this.serial.send(pin.gpio, bytes, this.chip.clock.now, BOOT_LOG_BAUD);
    // To a strip, each of the UART's pulses is long enough for a 1.
    for (const listener of pin.neoPixelListeners) listener(new Uint8Array(3).fill(255));
  }

  private addRegisters(layout: Layout): void {
    const { chip, registers } = this;
    const gates = (this.gates = new Gates(chip, registers, layout));
    const matrix = (this.matrix = new GpioMatrix(chip, this.pins, registers, layout.gpio));
    gates.pwm.onReset(() => this.ledc.reset());
    matrix.offer(layout.gpio.pwmSignal, this.ledc.signals);
    matrix.offer(layout.gpio.neoPixelSignal, [this.neoPixels.signal]);
    if (layout.counter) addPulseCounter(registers, matrix, gates.counter, layout.counter);
    if (layout.lowSpeedPwm) {
      const { base, firstSignal } = layout.lowSpeedPwm;
      matrix.offer(firstSignal, addLowSpeedPwm(chip, registers, gates.pwm, base));
    }
    if (chip.board === "ESP32") addAnalogPads(chip, this.pins, registers);
    this.watchdog.addRegisters(registers, layout.timerGroup);
    registers.add(undefined, layout.resetState, { read: () => this.restarts.reason });
  }
}
