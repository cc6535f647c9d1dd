// One hub's main loop (jsinteractive.c), and the host's end of the line to its shim.
import type { BoardName } from "../../support/boards.ts";
import type { Random } from "../core/random.ts";
import { Scheduler, type Timer } from "../core/scheduler.ts";
import { LoadGauge } from "../cost/load.ts";
import type { Meter } from "../cost/meter.ts";
import type { Json, World } from "../device.ts";
import { Crashed, MAX_PASS_MS, Stuck, type Engine, type EngineOptions } from "../engines/engine.ts";
import {
  FirmwareError,
  type Chip,
  type ChipEvents,
  type ConsoleState,
  type RestartCause,
} from "./chip.ts";
import { InputQueue } from "./event-queue.ts";
import { profiles, type Profile } from "./profiles.ts";
import { Timers } from "./timers.ts";

const MAX_SLEEP_MS = 50;
/** The callbacks that bring bytes from outside, and the argument that holds them. */
const INPUT_ARGUMENT: Record<string, number> = { data: 1, "ble.notified": 2, "ble.written": 1 };

/** Unwinds a pass whose program has been stopped. */
const HALTED = new Error("The hub was stopped.");

/** What a processor is made from. */
export interface ProcessorOptions {
  name: string;
  board: BoardName;
  index: number;
  world: World;
  scheduler: Scheduler;
  clockPpm: number;
  uptimeMs: number;
  blocks: number;
  meter: Meter;
  createEngine(options: Pick<EngineOptions, "code" | "receive">): Engine;
  print(line: string): void;
  fault(text: string): void;
  warn(text: string): void;
  /** Ends the whole run. */
  abort(reason: "stuck" | "crashed"): void;
}

interface ProcessorEvents extends ChipEvents {
  passStart: [];
  /** The program is in an endless loop. A listener may stop it, and so save the run. */
  stuck: [];
  overflow: [];
  floodEnd: [];
  /** Bytes from a serial port or a Bluetooth peer are on their way to the program. */
  received: [bytes: string];
}

type Listeners = { [Name in keyof ProcessorEvents]: ((...args: ProcessorEvents[Name]) => void)[] };

/** The model of {@link Chip}. */
export class Processor implements Chip {
  readonly name: string;
  readonly board: BoardName;
  readonly index: number;
  readonly world: World;
  readonly profile: Profile;
  readonly clock: Scheduler;
  readonly random: Random;
  readonly queue: InputQueue;
  readonly console: ConsoleState = { device: null, pinned: false };
  /** Hub µs in one true ms. */
  readonly rate: number;
  readonly load = new LoadGauge();
  /** Where the console is at each start. */
  homeConsole: string;

  private readonly timers = new Timers(this);
  private readonly handlers = new Map<string, (...args: never[]) => Json | void>();
  private readonly listeners: Listeners = {
    start: [],
    stop: [],
    passStart: [],
    passEnd: [],
    printed: [],
    stuck: [],
    overflow: [],
    floodEnd: [],
    received: [],
  };
  private engine?: Engine;
  private loaded = false;
  private isStarting = false;
  private bootMs = 0;
  private uptimeMs: number;
  /** The callbacks of the next pass, behind a place for its time. */
  private pass: Json[] = [0];
  private passStartMs?: number;
  private idleSince = 0;
  private wakeUp?: { timeMs: number; timer: Timer };

  constructor(private readonly options: ProcessorOptions) {
    ({ name: this.name, board: this.board, index: this.index, world: this.world } = options);
    this.profile = profiles[this.board];
    this.homeConsole = this.profile.console;
    this.clock = new Scheduler(options.scheduler);
    this.random = this.world.random;
    this.rate = 1000 + options.clockPpm / 1000;
    this.uptimeMs = options.uptimeMs;
    const isRunning = (): boolean => this.running;
    this.queue = new InputQueue(this.profile.queueBytes, {
      get running() {
        return isRunning();
      },
      onEvent: () => this.planNextPass(),
      onOverflow: () => this.emit("overflow"),
      onFloodEnd: () => this.emit("floodEnd"),
      onBytes: (stream, bytes, sealed) => {
        if (stream !== this.console.device) this.invoke("data", stream, bytes, sealed);
      },
    });
    this.timers.install();
    this.handle("sync", () => {});
  }

  get running(): boolean {
    return !!this.engine;
  }

  /** Whether its main loop is at work. */
  get isInPass(): boolean {
    return this.passStartMs !== undefined;
  }

  /** How many timeouts and intervals the program has. */
  get timerCount(): number {
    return this.timers.count;
  }

  /** Its memory, in 14-byte blocks. */
  get blocks(): number {
    return this.options.blocks;
  }

  /** What the hub's own clock shows at a true time, in µs. */
  microsAt(timeMs: number): number {
    return Math.round((timeMs - this.bootMs) * this.rate);
  }

  on<Name extends keyof ProcessorEvents>(name: Name, listener: Listeners[Name][number]): void {
    (this.listeners[name] as unknown[]).push(listener);
  }

  handle<Args extends unknown[]>(name: string, handler: (...args: Args) => Json | void): void {
    this.handlers.set(name, handler as never);
  }

  invoke(name: string, ...args: Json[]): void {
    this.pass.push(name, args);
    if (name in INPUT_ARGUMENT) this.emit("received", args[INPUT_ARGUMENT[name]] as string);
  }

  /** As {@link invoke}, but the callback has run, with those before it, when this returns. */
  invokeNow(name: string, ...args: Json[]): void {
    this.invoke(name, ...args);
    this.runCallbacks(false);
    this.passStartMs = this.clock.now;
  }

  block(ms: number): void {
    this.advanceTo(this.clock.now + ms);
  }

  charge(instructions: number): void {
    this.block(this.options.meter.addFirmwareWork(instructions));
  }

  print(line: string): void {
    this.options.print(line);
    this.emit("printed", line + "\r\n");
  }

  fault(text: string): void {
    this.options.fault(text);
  }

  warn(text: string): void {
    this.options.warn(text);
  }

  /** Prints a line of the firmware's that no program can detect, and records what it means. */
  complain(line: string, advice: string): void {
    this.print(line);
    this.fault(`${line}. ${advice}`);
  }

  /** Starts an interpreter and runs `code` on it, or else lets `begin` invoke what is to run. */
  start(cause: RestartCause, code: string, begin = () => this.invoke("start")): void {
    if (cause !== "reset") this.bootMs = this.clock.now - (this.uptimeMs * 1000) / this.rate;
    this.uptimeMs = 0;
    Object.assign(this.console, { device: this.homeConsole, pinned: false });
    const engine = this.options.createEngine({ code, receive: (batch) => this.receive(batch) });
    this.engine = engine;
    this.emit("start", cause);
    this.loaded = false;
    this.execute(() => engine.start(), true);
    this.loaded = this.isStarting = true;
    this.idleSince = this.clock.now;
    this.queue.push(0, begin);
  }

  /** Ends the program at once, even in the middle of a callback. */
  stop(cause: RestartCause): void {
    if (!this.engine) return;
    this.close();
    this.load.stopped(this.clock.now);
    this.emit("stop", cause);
  }

  /** Frees the interpreter, and leaves the pins as they are. */
  close(): void {
    this.engine?.close();
    this.engine = undefined;
    this.queue.clear();
    this.timers.clear();
    this.pass = [0];
    this.wakeUp?.timer.cancel();
    this.wakeUp = undefined;
  }

  readMemory(address: number, length: number): Buffer | undefined {
    return this.engine?.readMemory?.(address, length);
  }

  /** Runs one of the shim's handlers now, in a pass of its own. */
  interrupt(name: string, ...args: Json[]): void {
    if (this.passStartMs !== undefined) throw new Error(`${this.name} is in a callback.`);
    this.invoke(name, ...args);
    this.runPass(false, name !== "kill");
  }

  private emit<Name extends keyof ProcessorEvents>(
    name: Name,
    ...args: ProcessorEvents[Name]
  ): void {
    for (const listener of this.listeners[name]) listener(...args);
  }

  private readonly loop = (): void => {
    this.wakeUp = undefined;
    const fromMs = (this.passStartMs = this.clock.now);
    this.queue.drain(() => {
      this.runCallbacks(false);
      this.passStartMs = this.clock.now;
    });
    const missedTurns = this.timers.fireDue();
    const callbacks = (this.pass.length - 1) / 2;
    const callbacksFromMs = this.clock.now;
    const { isStarting } = this;
    this.isStarting = false;
    this.runPass(true, false);
    if (isStarting && this.running) return this.load.started(fromMs, this.clock.now);
    const durations = callbacks ? this.callbackDurations(this.clock.now - callbacksFromMs) : [];
    const missedMs = missedTurns.reduce(
      (sum, turns, index) => sum + turns * (durations[callbacks - missedTurns.length + index] ?? 0),
      0,
    );
    const longestMs = durations.reduce((longest, ms) => Math.max(longest, ms), 0);
    this.load.worked(fromMs, this.clock.now, longestMs, missedMs);
  };

  /** How long each callback of the last pass took, in ms. Without a count, the pass is all one. */
  private callbackDurations(passMs: number): number[] {
    const starts = this.options.meter.callbackStarts;
    if (!starts.length) return [passMs];
    return starts.map(
      (start, index) => ((starts[index + 1] ?? passMs * this.rate) - start) / this.rate,
    );
  }

  private runCallbacks(isQuestion: boolean): void {
    const { engine, pass } = this;
    this.pass = [0];
    if (engine && pass.length > 1) {
      pass[0] = this.microsAt(this.clock.now);
      this.emit("passStart");
      this.execute(() => engine.run(pass), isQuestion);
    }
  }

  private runPass(wakes: boolean, isQuestion: boolean): void {
    this.runCallbacks(isQuestion);
    this.passStartMs = undefined;
    if (wakes) this.idleSince = this.clock.now;
    if (this.running) this.emit("passEnd");
    this.planNextPass();
  }

  private execute(work: () => void, isQuestion: boolean): void {
    this.passStartMs = this.clock.now;
    this.options.meter.beginPass(isQuestion);
    try {
      work();
    } catch (error) {
      if (error instanceof Stuck) this.giveUp(error);
      else if (error instanceof Crashed) this.options.abort("crashed");
      else if (error !== HALTED) throw error;
    } finally {
      this.options.meter.endPass();
      this.passStartMs = undefined;
    }
  }

  /** What the program did before its endless loop still counts, and a watchdog may yet end it. */
  private giveUp({ unheard }: Stuck): void {
    try {
      if (unheard) this.receive(unheard);
    } catch (error) {
      if (error !== HALTED && !(error instanceof Stuck)) throw error;
    }
    if (this.running) this.emit("stuck");
    if (this.running) this.options.abort("stuck");
  }

  /** Moves the hub's own clock on, but no further than the moment when its program is stopped. */
  private advanceTo(timeMs: number): void {
    const { engine } = this;
    while (this.engine === engine && this.clock.step(timeMs));
  }

  private receive(batch: Json[]): Json[] | undefined {
    const startMs = this.passStartMs!;
    const waits = batch.length % 3 === 0;
    let reply: Json[] = [];
    for (let index = 0; index < batch.length; index += 3) {
      // Loading the shim is not the hub's work, so it takes no time.
      if (this.loaded && this.running)
        this.advanceTo(startMs + (batch[index] as number) / this.rate);
      if (!this.running) throw HALTED;
      if (index + 1 < batch.length)
        reply = this.dispatch(batch[index + 1] as string, batch[index + 2] as never[]);
    }
    if (!this.running) throw HALTED;
    if (this.clock.now - startMs > MAX_PASS_MS) throw new Stuck();
    return waits ? [Math.round((this.clock.now - startMs) * this.rate), ...reply] : undefined;
  }

  private dispatch(name: string, args: never[]): Json[] {
    const handler = this.handlers.get(name);
    if (!handler) throw new Error(`The firmware model has no handler for "${name}".`);
    try {
      return [handler(...args) ?? null];
    } catch (error) {
      if (error instanceof FirmwareError) return [null, error.message];
      throw error;
    }
  }

  private planNextPass(): void {
    if (!this.engine || this.passStartMs !== undefined) return;
    const timerMs = this.timers.nextDueMs();
    const timeMs = Math.max(this.clock.now, this.queue.used ? this.awakeAt(timerMs) : timerMs);
    if (timeMs >= (this.wakeUp?.timeMs ?? Infinity)) return;
    this.wakeUp?.timer.cancel();
    // Booked with the world, since the hub's own clock also runs during its callbacks.
    this.wakeUp = { timeMs, timer: this.options.scheduler.at(timeMs, this.loop) };
  }

  /** IDF4 builds sleep in whole ticks until the next timer, 50 ms at most, whatever arrives. */
  private awakeAt(timerMs: number): number {
    const tick = this.profile.sleepTickMs;
    const idleMs = this.clock.now - this.idleSince;
    if (!tick || idleMs <= 0) return 0;
    const asleepAt = this.idleSince + idleMs - (idleMs % MAX_SLEEP_MS);
    return asleepAt + Math.floor(Math.min(timerMs - asleepAt, MAX_SLEEP_MS) / tick) * tick;
  }
}
