// The channels and timers that analogWrite uses on an ESP32, C3 or S3 (jshardwarePWM.c, IDF ledc.c).
import { Signal, type Pin } from "./pin.ts";
import type { Processor } from "./processor.ts";

/** The frequency of a write that names none. */
export const DEFAULT_HZ = 5000;
const DEFAULT_CHANNELS = 5;
const CHANNELS = 8;
const MAX_HZ = 78125;
const STEPS = 1024;
/** Below this the C3 and S3 switch every timer from the 80 MHz clock to the 40 MHz crystal. */
const CRYSTAL_BELOW_HZ = 77;
/** No two writes of a board are closer than this, however little time the simulation charges. */
const CLOSEST_WRITES_MS = 0.2;

interface Channel {
  readonly signal: Signal;
  /** The pin that the firmware has given it to. */
  owner?: Pin;
  duty: number;
  /** The frequency that was asked for, and whether that was worked out for the crystal. */
  hz: number;
  crystal: boolean;
  /** Until the end of its period, the ESP32 is still busy with the last duty. */
  busyUntilMs: number;
}

/** The PWM unit as the firmware drives it. Its channels run on through a reboot. */
export class Ledc {
  private readonly channels: Channel[] = Array.from({ length: CHANNELS }, () => ({
    signal: new Signal(),
    duty: 0,
    hz: 0,
    crystal: false,
    busyUntilMs: 0,
  }));
  readonly signals = this.channels.map((channel) => channel.signal);
  private crystal = false;

  constructor(private readonly chip: Processor) {}

  /** Stops every channel, as a reset of the unit does. */
  reset(): void {
    for (const channel of this.channels) {
      channel.duty = channel.hz = channel.busyUntilMs = 0;
      this.output(channel);
    }
  }

  /** The firmware's start: it forgets who had which channel, and stops none. */
  initialise(): void {
    for (const channel of this.channels) channel.owner = undefined;
    this.selectClock(false);
  }

  write(pin: Pin, value: number, hz: number): void {
    const { chip } = this;
    const custom = hz !== DEFAULT_HZ;
    const channel = this.channelFor(pin, custom);
    if (!channel) return;
    if (hz > MAX_HZ || hz < 0) {
      return chip.fault(`D${pin.gpio} cannot give PWM at ${hz} Hz. Stay below 78 kHz.`);
    }
    channel.hz = hz;
    if (custom && chip.profile.sharedPwmClock) {
      channel.crystal = hz < CRYSTAL_BELOW_HZ;
      this.selectClock(channel.crystal);
    }
    if (this.takesDuty(channel, pin)) channel.duty = Math.floor(value * STEPS) / STEPS;
    this.output(channel);
    pin.inputEnabled = false;
    pin.route(channel.signal);
    if (channel.signal.pins.size > 1 && channel.duty) this.reportCopies(channel, pin);
  }

  private channelFor(pin: Pin, custom: boolean): Channel | undefined {
    const { customPwmPins } = this.chip.profile;
    const pool = custom
      ? this.channels.slice(DEFAULT_CHANNELS, DEFAULT_CHANNELS + customPwmPins)
      : this.channels.slice(0, DEFAULT_CHANNELS);
    const channel = pool.find(({ owner }) => owner === pin) ?? pool.find(({ owner }) => !owner);
    if (channel) channel.owner = pin;
    else {
      this.chip.complain(
        "ERROR: no PWM channel available anymore",
        `D${pin.gpio} stays as it was: ${DEFAULT_CHANNELS} pins can have ${DEFAULT_HZ} Hz and ` +
          `${customPwmPins} another frequency until the next reboot.`,
      );
    }
    return channel;
  }

  /**
   * The ESP32 ignores a duty that comes before it has taken up the last one. Each write restarts
   * the period, and no source says that this ends the wait, so here it begins it again.
   */
  private takesDuty(channel: Channel, pin: Pin): boolean {
    const { board, clock } = this.chip;
    const periodMs = 1000 / channel.hz;
    if (board !== "ESP32" || periodMs <= CLOSEST_WRITES_MS) return true;
    const isFree = clock.now >= channel.busyUntilMs;
    channel.busyUntilMs = clock.now + periodMs;
    if (isFree) return true;
    this.chip.warn(
      `An analogWrite to D${pin.gpio} was lost: an ESP32 ignores one that comes within a period ` +
        `(${Number(periodMs.toPrecision(3))} ms) of the last. Leave more time between them.`,
    );
    return false;
  }

  private output({ signal, duty, hz, crystal }: Channel): void {
    signal.set(duty, crystal === this.crystal ? hz : crystal ? hz * 2 : hz / 2);
  }

  private selectClock(crystal: boolean): void {
    if (crystal === this.crystal) return;
    this.crystal = crystal;
    for (const channel of this.channels) {
      const { owner, signal, hz } = channel;
      this.output(channel);
      if (hz === DEFAULT_HZ || channel.crystal === crystal || owner?.source !== signal) continue;
      this.chip.fault(
        `PWM on D${owner.gpio} now runs at ${signal.frequency} Hz, not ${hz}: this chip cannot ` +
          `mix frequencies below and above ${CRYSTAL_BELOW_HZ} Hz. Use ${DEFAULT_HZ} Hz.`,
      );
    }
  }

  private reportCopies({ signal }: Channel, owner: Pin): void {
    for (const { gpio, untouched } of signal.pins) {
      if (gpio === owner.gpio || !untouched) continue;
      this.chip.fault(
        `D${gpio} copies the PWM of D${owner.gpio}, as it had that channel before the reboot. ` +
          `Call digitalWrite(${gpio}, 0) before the reboot or after it.`,
      );
    }
  }
}
