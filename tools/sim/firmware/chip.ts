// What the parts of the firmware model (pins, serial, BLE...) are built on.
import type { BoardName } from "../../support/boards.ts";
import type { Random } from "../core/random.ts";
import type { Clock } from "../core/scheduler.ts";
import type { Json, World } from "../device.ts";

/** Why a program starts or ends. `reset` stands for `reset()` and `load()`, which spare the chip. */
export type RestartCause = "power" | "reboot" | "reset";

/** The moments in a hub's life that a part of the firmware can act on. */
export interface ChipEvents {
  /** Before the program's first statement. */
  start: [cause: RestartCause];
  /** After its last: the interpreter is gone and the queue is empty. */
  stop: [cause: RestartCause];
  /** A pass of the main loop is over: every event and timer that was due has had its callback. */
  passEnd: [];
  /** The program or the firmware has written to the console, wherever that is. */
  printed: [bytes: string];
}

/** The one ring that carries serial bytes, BLE events and pin edges to the interpreter. */
export interface EventQueue {
  /** In bytes. */
  readonly capacity: number;
  /** In bytes. */
  readonly used: number;
  /**
   * Queues an event, which costs 2 bytes and its payload, and returns false if it was dropped.
   * `handle` runs when the main loop reaches the event, and may call {@link Chip.invoke}.
   */
  push(payloadBytes: number, handle: () => void): boolean;
  /**
   * Queues bytes for a stream of the shim, such as `Bluetooth`, with the firmware's joining and
   * loss. They reach its `data` listeners or its `read()` buffer, unless it is the console.
   */
  pushBytes(stream: string, bytes: string): void;
}

/** Where the REPL is. `E.setConsole`, `setConsole` of a stream and each start keep it up to date. */
export interface ConsoleState {
  /** The name of a stream, such as `Serial1` or `Bluetooth`; null for none. */
  device: string | null;
  pinned: boolean;
}

/** One hub's processor. It lasts for the whole simulation, through reboots and power cuts. */
export interface Chip {
  readonly name: string;
  readonly board: BoardName;
  /** Its place among the hubs, from 0. */
  readonly index: number;
  /** Use `world.clock` for whatever happens between hubs. */
  readonly world: World;
  /** True time as this hub has reached it. In and just after a callback it is ahead of the world's. */
  readonly clock: Clock;
  readonly random: Random;
  /** Whether a program is running. */
  readonly running: boolean;
  readonly queue: EventQueue;
  readonly console: ConsoleState;
  on<Name extends keyof ChipEvents>(
    name: Name,
    listener: (...args: ChipEvents[Name]) => void,
  ): void;
  /**
   * Answers the shim's `host.send(name, ...)` and `host.call(name, ...)`. Throw a
   * {@link FirmwareError} to make a `call` throw in the program.
   */
  handle<Args extends unknown[]>(name: string, handler: (...args: Args) => Json | void): void;
  /** Runs the shim's `host.on(name, ...)` as one callback. Only for the `handle` of a queued event. */
  invoke(name: string, ...args: Json[]): void;
  /** Makes the firmware call that is being handled take this long. Only for a `host.call`. */
  block(ms: number): void;
  /**
   * Lets the firmware work for this many of the interpreter's instructions, which counts as load.
   * Only for a `host.call`, or the `handle` of a queued event.
   */
  charge(instructions: number): void;
  /** Adds a line to the hub's log, as the firmware prints it. */
  print(line: string): void;
  /** Records a broken rule of the firmware, with the way round. Repeats are recorded once. */
  fault(text: string): void;
  /** Records what needs a look, but is no fault. Repeats are recorded once. */
  warn(text: string): void;
}

/** An exception that the firmware throws in the program, as an `Error` with this message. */
export class FirmwareError extends Error {}
