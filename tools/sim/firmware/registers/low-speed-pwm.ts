// The low-speed group of the ESP32's PWM unit (ledc_reg.h, ledc_struct.h and IDF's driver/ledc.c).
import type { Timer } from "../../core/scheduler.ts";
import { Signal } from "../pin.ts";
import type { Processor } from "../processor.ts";
import type { Gate } from "./gates.ts";
import { bitField, type Register, type RegisterMap } from "./register-map.ts";

const [FIRST_CHANNEL, CHANNEL_BYTES, CHANNELS] = [0xa0, 20, 8];
const [FIRST_TIMER, TIMER_BYTES, TIMERS] = [0x160, 8, 4];
const [CONF, DATE] = [0x190, 0x1fc];
const [PAUSE, RESET, USE_SLOW_CLOCK, UPDATE_TIMER] = [1 << 23, 1 << 24, 1 << 25, 1 << 26];
const [OUTPUT_ENABLE, IDLE_HIGH, UPDATE_CHANNEL] = [1 << 2, 1 << 3, 1 << 4];
const [DUTY_INCREASES, DUTY_START] = [2 ** 30, 2 ** 31];
const [APB_HZ, RC_HZ, REFERENCE_HZ] = [80e6, 8e6, 1e6];
const MAX_BITS = 20;

/** A counter that sets the period of its channels. */
class PwmTimer {
  conf = RESET;
  /** The counter's width and its divider in 256ths, as of the last update. */
  bits = 0;
  private divider = 0;
  /** 0 while it stands still. */
  hz = 0;
  private startMs = 0;

  constructor(private readonly chip: Processor) {}

  configure(conf: number, slowClockHz: number): void {
    if (conf & UPDATE_TIMER)
      [this.bits, this.divider] = [bitField(conf, 0, 5), bitField(conf, 5, 18)];
    this.conf = bitField(conf, 0, 26);
    const runs = !(conf & (PAUSE | RESET)) && this.divider >= 256 && this.bits <= MAX_BITS;
    const clockHz = conf & USE_SLOW_CLOCK ? slowClockHz : REFERENCE_HZ;
    const hz = runs && this.bits ? (clockHz * 256) / this.divider / 2 ** this.bits : 0;
    if (hz !== this.hz) [this.hz, this.startMs] = [hz, this.chip.clock.now];
  }

  /** How far the period has come, from 0 to 1. */
  phase(): number {
    return (((this.chip.clock.now - this.startMs) * this.hz) / 1000) % 1;
  }
}

/** One output. A new duty takes effect when the period ends, and a later one replaces it. */
class PwmChannel {
  readonly signal = new Signal();
  conf0 = 0;
  conf1 = DUTY_INCREASES;
  highPoint = 0;
  /** In 16ths of a count. */
  duty = 0;
  activeDuty = 0;
  private activeConf0 = 0;
  private activeHighPoint = 0;
  private waiting?: { duty: number; highPoint: number };
  private periodEnd?: Timer;

  constructor(
    private readonly chip: Processor,
    private readonly timers: PwmTimer[],
  ) {}

  configure(conf0: number): void {
    this.conf0 = bitField(conf0, 0, 4);
    if (!(conf0 & UPDATE_CHANNEL)) return;
    this.activeConf0 = this.conf0;
    if (this.conf1 & DUTY_START) {
      if (bitField(this.conf1, 0, 10)) this.chip.fault("The simulator has no model of PWM fades.");
      this.waiting = { duty: this.duty, highPoint: this.highPoint };
    }
    this.refresh();
  }

  reset(): void {
    this.conf1 = DUTY_INCREASES;
    this.highPoint = this.duty = this.activeDuty = this.activeHighPoint = 0;
    this.waiting = undefined;
    this.configure(UPDATE_CHANNEL);
  }

  /** Follows a change of its own settings or of its timer's. */
  refresh(): void {
    const { activeConf0, signal } = this;
    const timer = this.timers[activeConf0 & 3];
    const counts = 2 ** timer.bits;
    this.periodEnd?.cancel();
    if (this.waiting && timer.hz) {
      const waitMs = ((1 - timer.phase()) * 1000) / timer.hz;
      this.periodEnd = this.chip.clock.after(waitMs, () => this.takeDuty());
    }
    if (!(activeConf0 & OUTPUT_ENABLE)) signal.set(activeConf0 & IDLE_HIGH ? 1 : 0);
    else if (!timer.hz || this.activeHighPoint >= counts) signal.set(0);
    else signal.set(Math.min(1, this.activeDuty / 16 / counts), timer.hz);
  }

  private takeDuty(): void {
    ({ duty: this.activeDuty, highPoint: this.activeHighPoint } = this.waiting!);
    this.waiting = undefined;
    this.conf1 %= DUTY_START;
    this.refresh();
  }
}

/** Adds the registers of the group, and returns the signals of its channels. */
export function addLowSpeedPwm(
  chip: Processor,
  map: RegisterMap,
  gate: Gate,
  base: number,
): Signal[] {
  const add = (offset: number, register: Register): void =>
    map.add("low-speed PWM", base + offset, gate.guard(register));
  const timers = Array.from({ length: TIMERS }, () => new PwmTimer(chip));
  const channels = Array.from({ length: CHANNELS }, () => new PwmChannel(chip, timers));
  let usesApb = 0;
  const configure = (timer: PwmTimer, conf: number): void => {
    timer.configure(conf, usesApb ? APB_HZ : RC_HZ);
    for (const channel of channels) channel.refresh();
  };

  timers.forEach((timer, index) => {
    const offset = FIRST_TIMER + TIMER_BYTES * index;
    add(offset, { read: () => timer.conf, write: (value) => configure(timer, value) });
    add(offset + 4, { read: () => Math.floor(timer.phase() * 2 ** timer.bits) });
  });
  channels.forEach((channel, index) => {
    const offset = FIRST_CHANNEL + CHANNEL_BYTES * index;
    const plain = (name: "highPoint" | "duty" | "conf1", bits: number): Register => ({
      read: () => channel[name],
      write: (value) => (channel[name] = value % 2 ** bits),
    });
    add(offset, { read: () => channel.conf0, write: (value) => channel.configure(value) });
    add(offset + 4, plain("highPoint", 20));
    add(offset + 8, plain("duty", 25));
    add(offset + 12, plain("conf1", 32));
    add(offset + 16, { read: () => channel.activeDuty });
  });
  add(CONF, {
    read: () => usesApb,
    write: (value) => {
      usesApb = value & 1;
      for (const timer of timers) configure(timer, timer.conf);
    },
  });
  add(DATE, { read: () => 0x16031700 });
  gate.onReset(() => {
    usesApb = 0;
    for (const channel of channels) channel.reset();
    for (const timer of timers) configure(timer, RESET | UPDATE_TIMER);
  });
  return channels.map((channel) => channel.signal);
}
