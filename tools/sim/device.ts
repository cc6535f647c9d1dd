// What a model of a device is, and what it can reach.
import type { BoardName } from "../support/boards.ts";
import type { Random } from "./core/random.ts";
import type { Clock } from "./core/scheduler.ts";
import type { Handles } from "./handles.ts";
import type { HiccupHooks } from "./hiccups/hiccup.ts";

/** A value that survives `JSON.stringify`. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json | undefined };

/** A running model of a piece of hardware. */
export interface Device {
  /** What sort of device it is, such as `"servo"`. */
  readonly kind: string;
  /** Its present state: enough to draw it. */
  snapshot(): Record<string, Json | undefined>;
  /** A picture for the terminal, which may have several lines and, if `colour`, ANSI colours. */
  draw?(colour: boolean): string;
  /** What a person can move in studio, as it stands now. Asking must change nothing. */
  handles?(): Handles;
  /** The same for its faults that last until they are taken back, such as noise. */
  faultHandles?(): Handles;
  /** The hiccups that only it can bring about, such as a stall. Those of its wiring need no code. */
  readonly hiccups?: HiccupHooks;
  /** @internal Another product that people buy or wire in its place. */
  readonly lookalike?: Lookalike;
}

/** @internal What a device can be mixed up with. */
export interface Lookalike {
  /** Such as "a HuskyLens 2". */
  name: string;
  /** Finds the words in a message that would put a user on the right track. */
  clue: RegExp;
  /** Turns the device into it. Only before the run begins. */
  swapIn(): void;
}

/**
 * A device as a config lists it under a hub. Each simulation calls it once, before the hubs start,
 * so one config can run many times. `simulation.device(part)` gives the running model.
 */
export type Part<Model extends Device = Device> = (hub: HubPort) => Model;

/** A part that belongs to no hub, or to several: a phone, the floor, a wire. */
export type WorldPart<Model extends Device = Device> = (world: World) => Model;

/** What every device can reach. */
export interface World {
  /** Where a device takes its time from. */
  readonly clock: Clock;
  /** This device's own stream. */
  readonly random: Random;
  /** The connectors of a hub. */
  hub(name: string): HubPort;
  /** The running model of another part of the config. */
  device<Model extends Device>(part: Part<Model>): Model;
  /** The simulation's one instance of a class, made on first use: the radio, say. */
  shared<Service>(type: new (world: World) => Service): Service;
  /** Adds a line to the timeline. */
  note(text: string): void;
  /** Reports what would harm or defeat real hardware. The run goes on, but is not `ok`. */
  fault(text: string): void;
  /** Reports what needs a look, but leaves the run `ok`. Repeats are recorded once. */
  warn(text: string): void;
  /** @internal Set while a wiring picture is drawn. It notes a product, and gives it its port. */
  fit?(factory: string, options: unknown): World;
}

/**
 * What a device that is wired to a hub can reach. Its `clock` runs on while the hub's program
 * blocks, so during a callback it may be ahead of the world's.
 */
export interface HubPort extends World {
  /** The hub's name in the config. */
  readonly name: string;
  /** The hub's board. */
  readonly board: BoardName;
  /** Whether the hub has power. */
  readonly powered: boolean;
  /** The battery's share of its full voltage, from 0 to 1. It is 1 except in a `sag`. */
  readonly supply: number;
  /** Calls `listener` when the device gains or loses power: with its hub, or in a `reset` of its own. */
  onPower(listener: (powered: boolean) => void): void;
  /**
   * As `Hub.evaluate`, for a probe of the program, but undefined while the hub is not running.
   * Call it from the world's clock: this one also runs in the middle of the hub's callbacks.
   */
  evaluate(code: string): Json | undefined;
  /** A pin by its GPIO number. Throws if the board has no such pin. */
  pin(gpio: number): PinPort;
  /** Puts a target on the I2C bus with these pins; with none, on any bus that the hub sets up. */
  i2c(target: I2cTarget, pins?: I2cPins): void;
  /** Connects to the UART that the hub sets up on these pins. */
  serial(wiring: SerialWiring): SerialPeer;
}

/** One pin, seen from outside the chip. */
export interface PinPort {
  /** Whether the hub drives it. */
  readonly driven: boolean;
  /** The share of time that it is high, from 0 to 1. A pin that is only pulled up gives 1. */
  readonly duty: number;
  /** In Hz, or 0 without PWM. */
  readonly frequency: number;
  /** The width of each PWM pulse in µs, or 0 without PWM. */
  readonly pulseMicros: number;
  /** Whether it is as the boot left it, because the program has not used it yet. */
  readonly untouched: boolean;
  /** Calls `listener` after the hub changes its drive or its PWM, as at each edge of `digitalPulse`. */
  onChange(listener: () => void): void;
  /**
   * Drives the pin high or low from outside, or with undefined lets it go.
   * @param edgeMs When the edge really came, for a model that works in steps. Default: now.
   */
  drive(high: boolean | undefined, edgeMs?: number): void;
  /** Applies a voltage, as 0 to 1 of the supply's 3.3 V. A function is asked at each reading. */
  setAnalog(level: number | (() => number)): void;
  /** Calls `listener` with the bytes of each NeoPixel write, in wire order. */
  onNeoPixels(listener: (bytes: Uint8Array) => void): void;
}

/** The GPIO numbers of an I2C bus. */
export interface I2cPins {
  /** The data line. */
  sda: number;
  /** The clock line. */
  scl: number;
}

/** A device on an I2C bus. */
export interface I2cTarget {
  /** The 7-bit address. */
  readonly address: number;
  /** How long it holds the clock low in a transfer, in µs. Read before each. Default 0. */
  readonly stretchMicros?: number;
  /** Takes a write; `stop` is false if a repeated start follows. Returns false for no ACK. */
  write(bytes: Uint8Array, stop: boolean): boolean | void;
  /** Answers a read, or returns undefined for no ACK. Bytes that are missing read as 0xFF. */
  read(count: number): ArrayLike<number> | undefined;
}

/** How a serial device is wired. The pins are named from the hub's side. */
export interface SerialWiring {
  /** The GPIO on which the hub sends. */
  tx?: number;
  /** The GPIO on which the hub receives. */
  rx?: number;
  /** At another rate than the hub's, bytes arrive as noise. Default: whatever the hub uses. */
  baud?: number;
}

/** A device's end of a serial line. Bytes take ten bit times each, in both directions. */
export interface SerialPeer {
  /** Sends bytes to the hub, after any that are still on their way. */
  write(bytes: ArrayLike<number>): void;
  /** Calls `listener` with each write of the hub, when its last byte has arrived. */
  onData(listener: (bytes: Uint8Array) => void): void;
}
