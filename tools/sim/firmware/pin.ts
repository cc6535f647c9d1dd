// One pad of the chip, and the signals that can be routed to it.
import type { PinPort } from "../device.ts";
import type { Profile } from "./profiles.ts";

/** What a peripheral, such as a PWM channel, gives to every pin that is routed to it. */
export class Signal {
  duty = 0;
  frequency = 0;
  readonly pins = new Set<Pin>();

  /** @param onUnroute Told when a pin leaves it. */
  constructor(readonly onUnroute?: () => void) {}

  set(duty: number, frequency = 0): this {
    [this.duty, this.frequency] = [duty, frequency];
    for (const pin of this.pins) pin.update();
    return this;
  }
}

/** One pin: what the chip does with it, and what the outside does. */
export class Pin implements PinPort {
  /** Whether the firmware turns its levels round. */
  readonly inverted: boolean;
  driven = false;
  duty = 0;
  frequency = 0;
  untouched = true;
  /** What `getPinMode` gives. */
  mode = "input";
  /** Whether `pinMode` has fixed the mode, so that reads and writes leave it alone. */
  manual = false;
  /** The level that the pin gives as a digital output. */
  latch = false;
  outputEnabled = false;
  inputEnabled = false;
  openDrain = false;
  pullUp = false;
  pullDown = false;
  /** False until the pad is switched from the function that it has after a reset. */
  isGpio = false;
  /** Whether the converter of an ESP32 has the pad, which then neither drives nor reads levels. */
  analogOnly = false;
  /** Whether a motor driver drives its terminal, which it does even if the pin is an input. */
  isDriverOn = false;
  /** What it gives in place of its latch. */
  source?: Signal;
  sourceInverted = false;
  /** The level that the chip reads. */
  high = false;
  /** The interrupt of a watched pin. */
  onEdge?: (timeMs?: number) => void;
  /** The peripherals that it feeds. */
  readonly taps = new Set<(timeMs?: number) => void>();
  readonly neoPixelListeners: ((bytes: Uint8Array) => void)[] = [];

  private readonly listeners: (() => void)[] = [];
  private outside?: boolean;
  private analog?: number | (() => number);
  private readonly inputOnly: boolean;
  private readonly isBehindDriver: boolean;
  private readonly drivesAtWrite: boolean;

  /** @param resetSource What the pad gives while it is not a GPIO. */
  constructor(
    readonly gpio: number,
    profile: Profile,
    private readonly resetSource?: Signal,
  ) {
    this.inputOnly = profile.inputOnly.includes(gpio);
    this.inverted = profile.inverted.includes(gpio);
    this.isBehindDriver = !!profile.motorDrivers?.some((gpios) => gpios.includes(gpio));
    this.drivesAtWrite = profile.family === "esp32";
  }

  get pulseMicros(): number {
    return this.frequency && (this.duty * 1e6) / this.frequency;
  }

  /** The level as the program sees it. */
  get value(): boolean {
    return this.high !== this.inverted;
  }

  /** The level that the chip reads at a true time. Only here does PWM show as its pulses. */
  levelAt(timeMs: number): boolean {
    if (!this.frequency || !this.inputEnabled) return this.high;
    return ((timeMs * this.frequency) / 1000) % 1 < this.duty;
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  onNeoPixels(listener: (bytes: Uint8Array) => void): void {
    this.neoPixelListeners.push(listener);
  }

  drive(high: boolean | undefined, edgeMs?: number): void {
    this.outside = high;
    this.settle(edgeMs);
  }

  setAnalog(level: number | (() => number)): void {
    this.analog = level;
    this.settle();
  }

  /** As a share of the supply. */
  voltage(): number {
    if (this.isDriverOn) return this.duty;
    const { analog } = this;
    return typeof analog === "function" ? analog() : (analog ?? Number(this.outside ?? this.duty));
  }

  /** Gives the pad to the converter (true), or takes it back. */
  setAnalogOnly(analogOnly: boolean): void {
    if (analogOnly === this.analogOnly) return;
    this.analogOnly = analogOnly;
    this.update();
  }

  /** Sets the mode, which cuts the pin off from any peripheral. */
  setMode(mode: string): void {
    this.configure(mode);
    this.update();
  }

  /** As {@link setMode}, but the outside sees nothing before the next {@link update}. */
  configure(mode: string): void {
    this.mode = mode;
    this.openDrain = mode.startsWith("opendrain");
    this.outputEnabled = this.openDrain || mode === "output";
    // The firmware turns an input's resistors round with its levels.
    const [up, down] =
      this.inverted && !this.openDrain ? ["pulldown", "pullup"] : ["pullup", "pulldown"];
    this.pullUp = mode.endsWith(up);
    this.pullDown = mode.endsWith(down);
    this.isGpio = this.inputEnabled = true;
    this.select(undefined);
  }

  /** Puts the pad as a reset of the chip does. The outside sees it at the next {@link update}. */
  reset(pullUp: boolean): void {
    this.configure("input");
    this.isGpio = this.inputEnabled = this.latch = this.isDriverOn = false;
    this.untouched = true;
    this.pullUp = pullUp;
  }

  write(value: boolean): void {
    if (!this.manual) this.configure("output");
    this.setLevel(value);
  }

  /** Sets the latch, ends any PWM and leaves the mode. An ESP32 drives even an input from then on. */
  setLevel(value: boolean): void {
    this.latch = value !== this.inverted;
    this.outputEnabled ||= this.drivesAtWrite;
    this.select(undefined);
    this.update();
  }

  /** Makes the pin an output of a peripheral, as that peripheral's driver does. */
  route(source: Signal): void {
    this.isGpio = this.outputEnabled = true;
    this.openDrain = false;
    this.select(source);
    this.update();
  }

  /** Chooses between a peripheral and the latch, and changes nothing else. */
  select(source: Signal | undefined, inverted = false): void {
    const old = this.source;
    [this.source, this.sourceInverted] = [source, inverted];
    if (old === source) return;
    old?.pins.delete(this);
    source?.pins.add(this);
    old?.onUnroute?.();
  }

  /** Lets the outside see a change of the settings. */
  update(): void {
    if (this.work()) this.announce();
  }

  /** Updates pins in one instant, so that no device sees some of them changed and others not. */
  static updateTogether(pins: Pin[]): void {
    for (const pin of pins.filter((each) => each.work())) pin.announce();
  }

  /** Works out what the outside sees, and returns whether that has changed. */
  private work(): boolean {
    const source = this.isGpio ? this.source : this.resetSource;
    const given = source?.duty ?? Number(this.latch);
    const level = this.sourceInverted ? 1 - given : given;
    const enabled = this.isGpio ? this.outputEnabled : !!source;
    const padDrives =
      enabled && !this.inputOnly && !this.analogOnly && !(this.openDrain && level === 1);
    const driven = padDrives || this.isDriverOn;
    const duty = padDrives ? level : Number(this.pullUp && !this.inputOnly);
    const frequency = padDrives && source ? source.frequency : 0;
    const changed = driven !== this.driven || duty !== this.duty || frequency !== this.frequency;
    [this.driven, this.duty, this.frequency] = [driven, duty, frequency];
    this.settle();
    return changed;
  }

  private announce(): void {
    for (const listener of this.listeners) listener();
  }

  private settle(edgeMs?: number): void {
    const fixed = typeof this.analog === "number" ? this.analog > 0.5 : undefined;
    const hearsItself = this.driven || this.isBehindDriver;
    const level = hearsItself ? this.duty > 0.5 : (this.outside ?? fixed ?? this.duty > 0.5);
    const high = level && this.inputEnabled && !this.analogOnly;
    if (high === this.high) return;
    this.high = high;
    this.onEdge?.(edgeMs);
    for (const tap of this.taps) tap(edgeMs);
  }
}
