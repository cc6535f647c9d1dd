// analogWrite (jshardware.c of each family).
import { FirmwareError } from "./chip.ts";
import { DEFAULT_HZ, type Ledc } from "./ledc.ts";
import { Signal, type Pin } from "./pin.ts";
import type { Pins } from "./pins.ts";
import type { Processor } from "./processor.ts";
import type { UtilityTimer } from "./utility-timer.ts";

/** The shim sends a duty in these steps. */
const FULL_SCALE = 2 ** 24;
const SOFT_HZ = 50;
const NRF_HZ = 1000;
const NRF_TIMERS = 3;
const NRF_CHANNELS = 4;
const [SOFT, FORCE_SOFT] = [1, 2];

/** What was last asked of one pin of an nRF52's timer. */
interface NordicChannel {
  signal: Signal;
  timer: number;
  duty: number;
  hz: number;
}

/** The steps in a period of an nRF52's timer, and the divider of its 16 MHz clock. */
function nordicPeriod(hz: number): [steps: number, divider: number] {
  let [steps, divider] = [Math.trunc(16e6 / hz), 1];
  while (steps >= 32768) [steps, divider] = [steps >> 1, divider * 2];
  return [steps, divider];
}

const haveOnePeriod = (hz: number, otherHz: number): boolean =>
  nordicPeriod(hz).join() === nordicPeriod(otherHz).join();

/** Hands each `analogWrite` to the hardware's PWM, the DAC or the utility timer. */
export class Pwm {
  private readonly nordicChannels = new Map<Pin, NordicChannel>();
  private readonly stoppedTimers = new Set<number>();
  /** The timers that have had their stop task, each with the time at which it takes effect. */
  private readonly pausedTimers = new Map<number, number>();

  constructor(
    private readonly chip: Processor,
    private readonly pins: Pins,
    private readonly ledc: Ledc,
    private readonly timer: UtilityTimer,
  ) {
    chip.handle("pin.pwm", (gpio: number, level: number, milliHz: number, softness: number) =>
      this.write(gpio, level / FULL_SCALE, milliHz / 1000, softness),
    );
  }

  /** Whether a timer of an nRF52 is turned on. */
  isNordicEnabled(timer: number): boolean {
    return !this.stoppedTimers.has(timer) && !!this.nordicHz(timer);
  }

  /** A timer's stop task. At the end of its period, which may be a whole one, its pins show their latches. */
  stopNordic(timer: number): void {
    if (!this.isNordicEnabled(timer) || this.pausedTimers.has(timer)) return;
    const timeMs = this.chip.clock.now + 1000 / this.nordicHz(timer);
    this.pausedTimers.set(timer, timeMs);
    this.chip.clock.at(timeMs, () => this.outputNordic(timer, this.nordicHz(timer)));
  }

  /** Its start task, which it ignores while it is stopping. */
  startNordic(timer: number, hz = this.nordicHz(timer)): void {
    if (this.isPaused(timer)) this.pausedTimers.delete(timer);
    this.outputNordic(timer, hz);
  }

  private isPaused(timer: number): boolean {
    return this.chip.clock.now >= (this.pausedTimers.get(timer) ?? Infinity);
  }

  private nordicHz(timer: number): number {
    return [...this.nordicChannels.values()].find((channel) => channel.timer === timer)?.hz ?? 0;
  }

  private write(gpio: number, value: number, hz: number, softness: number): void {
    const { profile, board } = this.chip;
    if (gpio < 0 || gpio >= profile.pinCount) {
      return this.chip.fault(`analogWrite was given a pin that ${board} does not have.`);
    }
    const pin = this.pins.output(gpio);
    if (pin.inverted) value = 1 - value;
    if (profile.family === "nrf52") return this.writeNordic(pin, value, hz, softness);
    if (gpio === 25 || gpio === 26) return this.writeDac(pin, value, hz > 0 || softness > 0);
    // The ESP32 port reads only `soft`, so `forceSoft` gives hardware PWM.
    if (softness === SOFT) this.timer.setSoftPwm(pin, value, hz || SOFT_HZ);
    else this.ledc.write(pin, value, Math.trunc(hz) || DEFAULT_HZ);
  }

  private writeDac(pin: Pin, value: number, wantsPulses: boolean): void {
    if (!this.chip.profile.dac.length) throw new FirmwareError("not implemented");
    if (wantsPulses) {
      this.chip.fault(`D${pin.gpio} gives no PWM: analogWrite goes to its DAC. Use another pin.`);
    }
    pin.route(new Signal().set(((value * 256) & 255) / 255));
  }

  private writeNordic(pin: Pin, value: number, wantedHz: number, softness: number): void {
    const hz = wantedHz || NRF_HZ;
    const channel = this.nordicChannels.get(pin);
    const timer = channel?.timer ?? this.freeNordicTimer(hz);
    if (softness === FORCE_SOFT || (softness === SOFT && timer === undefined)) {
      return this.timer.setSoftPwm(pin, value, wantedHz || SOFT_HZ);
    }
    if (timer === undefined) {
      throw new FirmwareError(
        "No free Hardware PWMs. Try not specifying a frequency, or using " +
          "analogWrite(pin, val, {soft:true}) for Software PWM",
      );
    }
    const [steps] = nordicPeriod(hz);
    const signal = channel?.signal ?? new Signal(() => this.releaseNordic(pin, timer));
    if (!channel) this.stoppedTimers.delete(timer);
    const duty = Math.floor(value * steps) / steps;
    this.nordicChannels.set(pin, { signal, timer, duty, hz });
    if (this.stoppedTimers.has(timer) && duty) {
      this.chip.warn(
        `D${pin.gpio} gives no PWM: an nRF52 stops all pins of one frequency when one of them ` +
          "is written digitally or closed.",
      );
    }
    this.startNordic(timer, hz);
    pin.route(signal);
  }

  /** The firmware turns the whole timer off, until another pin is given one of its channels. */
  private releaseNordic(pin: Pin, timer: number): void {
    this.nordicChannels.delete(pin);
    this.stoppedTimers.add(timer);
    this.outputNordic(timer, 0);
  }

  /** A pin that changes its frequency takes the other pins of its timer along. */
  private outputNordic(timer: number, hz: number): void {
    for (const [{ gpio, latch }, channel] of this.nordicChannels) {
      if (channel.timer !== timer) continue;
      if (this.stoppedTimers.has(timer)) channel.signal.set(0);
      else if (this.isPaused(timer)) channel.signal.set(Number(latch));
      else channel.signal.set(channel.duty, hz);
      if (!hz || hz === channel.hz || haveOnePeriod(hz, channel.hz)) continue;
      this.chip.fault(
        `PWM on D${gpio} runs at ${hz} Hz, not ${channel.hz}: another pin of its timer has ` +
          "changed its frequency.",
      );
    }
  }

  private freeNordicTimer(hz: number): number | undefined {
    for (let timer = 0; timer < NRF_TIMERS; timer++) {
      const users = [...this.nordicChannels.values()].filter((channel) => channel.timer === timer);
      const fits = users.every((user) => haveOnePeriod(user.hz, hz));
      if (users.length < NRF_CHANNELS && fits) return timer;
    }
    return undefined;
  }
}
