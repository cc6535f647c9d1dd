// The interrupt behind digitalPulse, software PWM and require("timer") (jstimer.c, jswrap_timer.c).
import type { Timer } from "../core/scheduler.ts";
import type { Json } from "../device.ts";
import { FirmwareError } from "./chip.ts";
import { Signal, type Pin } from "./pin.ts";
import type { Pins } from "./pins.ts";
import type { Processor } from "./processor.ts";

const SLOTS = 16;
const QUEUE_PLACES = SLOTS - 1;
const SHORTEST_MS = 0.03;
/** Assumed for the 2,000,000 turns of the loop that waits for a place. */
const WAIT_MS = 200;
/** How long the timer runs on beside a program that is stuck. */
const STUCK_MS = 30_000;

interface Task {
  id: number;
  dueMs: number;
  /** 0 for a task that runs once. */
  periodMs: number;
  /** Each gets one bit of `value`. A task without pins runs a function of the program. */
  pins: Pin[];
  value: number;
}

/** Software PWM is two repeating tasks. The model works out their times rather than run them. */
interface SoftPwm {
  signal: Signal;
  ids: number[];
  startMs: number;
}

/** A hub's utility timer. */
export class UtilityTimer {
  private readonly takenIds = new Set<number>();
  private readonly softPwms = new Map<Pin, SoftPwm>();
  /** In the order in which they are due. */
  private tasks: Task[] = [];
  private alarm?: { timeMs: number; timer: Timer };
  /** When the hardware's counter was last at 0. */
  private zeroMs = 0;

  constructor(
    private readonly chip: Processor,
    private readonly pins: Pins,
  ) {
    chip.handle("pin.pulse", (gpio: number, value: number, micros: number[]) =>
      this.pulse(pins.output(gpio), !!value, micros),
    );
    chip.handle("task.add", this.add.bind(this));
    chip.handle("task.remove", (id: number) => this.remove(id));
    chip.handle("task.list", () => this.tasks.map((task) => this.describe(task)));
    chip.on("stuck", () => {
      const lastMs = Math.max(0, ...this.tasks.map((task) => task.dueMs));
      if (lastMs - chip.clock.now < STUCK_MS) chip.clock.advanceTo(lastMs);
    });
    chip.on("stop", () => this.stop());
  }

  /** When the next interrupt comes, or Infinity. */
  nextInterruptMs(): number {
    const { now } = this.chip.clock;
    let timeMs = this.alarm?.timeMs ?? Infinity;
    for (const pwm of this.softPwms.values()) {
      const { periodMs, highMs, phaseMs } = this.phaseOf(pwm);
      timeMs = Math.min(timeMs, now - phaseMs + (phaseMs < highMs ? highMs : periodMs));
    }
    return timeMs;
  }

  /** Starts, changes or ends software PWM. `duty` is that of the pad. */
  setSoftPwm(pin: Pin, duty: number, hz: number): void {
    // A steady level needs no tasks.
    if (duty <= 0 || duty >= 1) return pin.write(duty > 0 !== pin.inverted);
    const periodMicros = 1e6 / hz;
    const pwm = this.softPwms.get(pin) ?? this.startSoftPwm(pin);
    if (pwm) pin.route(pwm.signal.set(Math.round(duty * periodMicros) / periodMicros, hz));
  }

  private startSoftPwm(pin: Pin): SoftPwm | undefined {
    if (this.takenIds.size + 2 > SLOTS || this.queued() + 2 > QUEUE_PLACES) {
      return void this.chip.fault(`D${pin.gpio} gets no software PWM: ${this.shortage()}`);
    }
    const ids = [this.takeId(), this.takeId()];
    const signal = new Signal(() => {
      this.softPwms.delete(pin);
      for (const id of ids) this.release(id, true, true);
    });
    const pwm = { signal, ids, startMs: this.chip.clock.now };
    this.softPwms.set(pin, pwm);
    return pwm;
  }

  private phaseOf({ signal, startMs }: SoftPwm): Record<"periodMs" | "highMs" | "phaseMs", number> {
    const periodMs = 1000 / signal.frequency;
    const phaseMs = (this.chip.clock.now - startMs) % periodMs;
    return { periodMs, highMs: periodMs * signal.duty, phaseMs };
  }

  private pulse(pin: Pin, value: boolean, micros: number[]): void {
    const { chip } = this;
    const queued = this.tasks.findLast((task) => task.pins.includes(pin));
    let dueMs = queued?.dueMs ?? chip.clock.now;
    if (!queued) pin.write(value);
    // A length of 0 waits for the pulses that are under way.
    if (micros.length === 1 && micros[0] <= 0) return chip.block(dueMs - chip.clock.now);
    for (const length of micros) {
      value = !value;
      if (length <= 0) continue;
      dueMs += length / chip.rate;
      const id = this.waitForId();
      if (id >= 0) this.insert({ id, dueMs, periodMs: 0, pins: [pin], value: Number(value) });
      else if (chip.running)
        chip.fault(`digitalPulse lost edges of D${pin.gpio}: ${this.shortage()}`);
    }
  }

  private add(micros: number, periodMicros: number, gpios: number[], value: number): number {
    const { chip } = this;
    const pins = gpios.map((gpio) => this.pins.output(gpio));
    // The firmware marks the end of a list of up to three pins only, and reads on into zeros.
    if (pins.length === 4) pins.push(this.pins.all[0]);
    const id = this.waitForId();
    const [dueMs, periodMs] = [chip.clock.now + micros / chip.rate, periodMicros / chip.rate];
    if (id >= 0) this.insert({ id, dueMs, periodMs, pins, value });
    return id;
  }

  /** The interrupt that was set for the task still comes. */
  private remove(id: number): boolean {
    const task = this.tasks.find((each) => each.id === id);
    if (!task) return false;
    this.tasks = this.tasks.filter((each) => each !== task);
    this.release(id, task.pins.length > 0, true);
    return true;
  }

  private describe({ id, dueMs, periodMs, pins, value }: Task): Json {
    const hubMs = (ms: number): number => Math.round(ms * this.chip.rate) / 1000;
    const timing = { time: hubMs(dueMs - this.zeroMs), interval: hubMs(periodMs) || undefined };
    if (!pins.length) return { id, type: "EXEC", ...timing };
    return { id, value, pins: pins.map((pin) => pin.gpio), type: "SET", ...timing };
  }

  private queued(): number {
    return this.tasks.length + 2 * this.softPwms.size;
  }

  private shortage(): string {
    const leak =
      this.chip.board === "JOLTJS" ? " Those of a PWM that stops are lost for good." : "";
    return `the firmware's timer has ${QUEUE_PLACES} tasks, and each software PWM takes two.${leak}`;
  }

  /** Returns -1 if every id is taken. */
  private waitForId(): number {
    const { chip } = this;
    const limitMs = chip.clock.now + WAIT_MS;
    while (chip.running && this.queued() >= QUEUE_PLACES) {
      if (chip.clock.now >= limitMs) throw new FirmwareError("Timeout on Utility Timer");
      chip.clock.advanceTo(Math.min(limitMs, this.alarm?.timeMs ?? Infinity));
    }
    return chip.running && this.takenIds.size < SLOTS ? this.takeId() : -1;
  }

  private takeId(): number {
    let id = 0;
    while (this.takenIds.has(id)) id++;
    this.takenIds.add(id);
    return id;
  }

  /** An id is freed by an event of the main loop. The Jolt.js sends none for a task with pins. */
  private release(id: number, hasPins: boolean, removed: boolean): void {
    const free = (): void => void this.takenIds.delete(id);
    if (!hasPins || this.chip.board !== "JOLTJS") this.chip.queue.push(2, free);
    else if (!removed) free();
  }

  private insert(task: Task): void {
    const { now } = this.chip.clock;
    const isFirst = !(this.tasks[0]?.dueMs < task.dueMs);
    this.tasks.push(task);
    if (!this.alarm) this.zeroMs = now;
    else if (isFirst && this.chip.profile.family === "esp32") {
      // The counter is not cleared, so the alarm counts from the last interrupt.
      for (const each of this.tasks) each.dueMs -= now - this.zeroMs;
    } else if (isFirst) {
      // An nRF52 counts from the alarm that was set, although that is still to come.
      for (const each of this.tasks) each.dueMs += this.alarm.timeMs - now;
    }
    this.tasks.sort((one, other) => one.dueMs - other.dueMs);
    if (isFirst) this.setAlarm();
  }

  private setAlarm(): void {
    const { clock, profile } = this.chip;
    this.alarm?.timer.cancel();
    this.alarm = undefined;
    if (!this.tasks.length) return;
    const soonestMs = this.zeroMs + (profile.family === "esp32" ? SHORTEST_MS : 0);
    const timeMs = Math.max(this.tasks[0].dueMs, soonestMs, clock.now);
    this.alarm = { timeMs, timer: clock.at(timeMs, () => this.interrupt()) };
  }

  private interrupt(): void {
    const { chip } = this;
    this.zeroMs = chip.clock.now;
    while (this.tasks[0]?.dueMs <= chip.clock.now) {
      const task = this.tasks.shift()!;
      const { id, pins, value, periodMs } = task;
      pins.forEach((pin, bit) => this.setLevel(pin, !!((value >> bit) & 1)));
      if (!pins.length) chip.queue.push(1, () => chip.invoke("task.run", id, !!periodMs));
      if (!periodMs) this.release(id, pins.length > 0, false);
      else {
        task.dueMs += periodMs;
        this.tasks.push(task);
        this.tasks.sort((one, other) => one.dueMs - other.dueMs);
      }
    }
    this.setAlarm();
  }

  /** Software PWM overwrites the level at once, and an nRF52's hardware PWM hides it. */
  private setLevel(pin: Pin, value: boolean): void {
    const keepsPwm = this.chip.profile.family === "nrf52" ? pin.source : this.softPwms.has(pin);
    if (!keepsPwm) pin.setLevel(value);
  }

  /** A pin with software PWM stays at the level that it has at that moment. */
  private stop(): void {
    for (const [pin, pwm] of this.softPwms) {
      const { phaseMs, highMs } = this.phaseOf(pwm);
      pin.write(phaseMs < highMs !== pin.inverted);
    }
    this.tasks = [];
    this.takenIds.clear();
    this.setAlarm();
  }
}
