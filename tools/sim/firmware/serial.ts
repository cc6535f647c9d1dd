// Serial ports (jshardwareUart.c) and the lines that lead to them.
import type { Timer } from "../core/scheduler.ts";
import type { SerialPeer, SerialWiring } from "../device.ts";
import { FirmwareError } from "./chip.ts";
import { Signal } from "./pin.ts";
import type { Pins } from "./pins.ts";
import type { Processor } from "./processor.ts";

const BITS_PER_BYTE = 10;
const DRIVER_BUFFER_BYTES = 1024;
const BYTES_PER_POLL = 256;
/** Two rates that differ by more than this share do not understand each other. */
const BAUD_TOLERANCE = 0.04;
const MAX_BYTES_UNDER_WAY = 1 << 20;

const byteMs = (baud: number): number => (1000 * BITS_PER_BYTE) / baud;

/** One serial port of a hub, from `setup` until `unsetup` or a restart. */
class Uart {
  /** What its sending pin gives. */
  readonly line = new Signal().set(1);
  private sentUntilMs = 0;
  private underWay: { byte: number; timeMs: number }[] = [];
  private buffered = "";
  private poll?: Timer;

  constructor(
    private readonly chip: Processor,
    private readonly name: string,
    readonly baud: number,
    readonly tx: number,
    readonly rx: number,
  ) {}

  /** Books the line for `count` bytes, and returns when the first of them starts. */
  reserve(count: number): number {
    const startMs = Math.max(this.chip.clock.now, this.sentUntilMs);
    this.sentUntilMs = startMs + count * byteMs(this.baud);
    return startMs;
  }

  /** Blocks until no more than `bytes` wait to be sent. */
  drainTo(bytes: number): void {
    this.chip.clock.advanceTo(this.sentUntilMs - bytes * byteMs(this.baud));
  }

  receive(bytes: Uint8Array, startMs: number, baud: number): void {
    const room = MAX_BYTES_UNDER_WAY - this.underWay.length;
    bytes
      .subarray(0, room)
      .forEach((byte, index) =>
        this.underWay.push({ byte, timeMs: startMs + (index + 1) * byteMs(baud) }),
      );
    this.planPoll();
  }

  close(): void {
    this.poll?.cancel();
  }

  private planPoll(): void {
    if (this.poll || (!this.underWay.length && !this.buffered)) return;
    const { chip } = this;
    const { clock } = chip.world;
    const fromMs = Math.max(clock.now + 0.002, this.buffered ? 0 : this.underWay[0].timeMs);
    const periodMicros = chip.profile.serialPollMs * 1000;
    const waitMicros = periodMicros - (chip.microsAt(fromMs) % periodMicros);
    // The polling task runs whether or not the program blocks.
    this.poll = clock.at(fromMs + waitMicros / chip.rate, () => this.fetch(clock.now));
  }

  private fetch(nowMs: number): void {
    const { queue } = this.chip;
    const pending = this.underWay.findIndex(({ timeMs }) => timeMs > nowMs);
    for (const { byte } of this.underWay.splice(0, pending < 0 ? Infinity : pending)) {
      if (this.buffered.length < DRIVER_BUFFER_BYTES) this.buffered += String.fromCharCode(byte);
      else queue.lostBytes++;
    }
    const bytes = this.buffered.slice(0, BYTES_PER_POLL);
    this.buffered = this.buffered.slice(BYTES_PER_POLL);
    // An nRF52 queues each byte from its interrupt.
    const pieces = this.chip.profile.family === "nrf52" ? bytes : [bytes];
    for (const piece of pieces) if (piece) queue.pushBytes(this.name, piece);
    this.poll = undefined;
    this.planPoll();
  }
}

/** A device's end of a serial line. */
export class SerialLine implements SerialPeer {
  /** The line of another hub that this one is wired to. */
  partner?: SerialLine;
  private readonly listeners: ((bytes: Uint8Array) => void)[] = [];
  private busyUntilMs = 0;

  constructor(
    private readonly chip: Processor,
    private readonly uarts: Map<string, Uart>,
    readonly wiring: SerialWiring,
  ) {}

  write(bytes: ArrayLike<number>): void {
    const baud = this.wiring.baud ?? this.receiver()?.baud;
    if (!baud) return;
    const startMs = Math.max(this.chip.clock.now, this.busyUntilMs);
    this.busyUntilMs = startMs + bytes.length * byteMs(baud);
    this.toHub(Uint8Array.from(bytes), startMs, baud);
  }

  onData(listener: (bytes: Uint8Array) => void): void {
    this.listeners.push(listener);
  }

  fromHub(bytes: Uint8Array, startMs: number, baud: number): void {
    this.partner?.toHub(bytes, startMs, baud);
    const heard = this.heardAt(this.wiring.baud ?? baud, bytes, baud);
    for (const listener of this.listeners) {
      this.chip.clock.at(startMs + bytes.length * byteMs(baud), () => listener(heard));
    }
  }

  private toHub(bytes: Uint8Array, startMs: number, baud: number): void {
    const uart = this.receiver();
    uart?.receive(this.heardAt(uart.baud, bytes, baud), startMs, baud);
  }

  private receiver(): Uart | undefined {
    return [...this.uarts.values()].find((uart) => uart.rx === this.wiring.rx);
  }

  private heardAt(listenerBaud: number, bytes: Uint8Array, baud: number): Uint8Array {
    if (Math.abs(listenerBaud / baud - 1) <= BAUD_TOLERANCE) return bytes;
    return bytes.map(() => this.chip.random.integer(0, 255));
  }
}

/** A hub's serial ports. */
export class SerialPorts {
  private readonly uarts = new Map<string, Uart>();
  private readonly lines: SerialLine[] = [];

  constructor(
    private readonly chip: Processor,
    private readonly pins: Pins,
    private readonly writeToConsole: (text: string) => void,
  ) {
    for (const name of Object.keys(chip.profile.serial)) {
      chip.handle(name + ".setup", (baud: number, errors: boolean, tx: number, rx: number) =>
        this.setUp(name, baud, errors, [tx, rx]),
      );
      chip.handle(name + ".unsetup", () => this.close(name));
      chip.handle(name + ".write", (data: string) => this.write(name, data));
      chip.handle(name + ".flush", () => this.uarts.get(name)?.drainTo(0));
    }
    chip.on("stop", () => [...this.uarts.keys()].forEach((name) => this.close(name)));
  }

  connect(wiring: SerialWiring): SerialLine {
    for (const gpio of [wiring.tx, wiring.rx]) if (gpio !== undefined) this.pins.port(gpio);
    const line = new SerialLine(this.chip, this.uarts, wiring);
    this.lines.push(line);
    return line;
  }

  /** Puts bytes on a pin, for the devices that listen there. */
  send(gpio: number, bytes: Uint8Array, startMs: number, baud: number): void {
    for (const line of this.lines) if (line.wiring.tx === gpio) line.fromHub(bytes, startMs, baud);
  }

  private setUp(name: string, baud: number, errors: boolean, wanted: number[]): void {
    const { profile } = this.chip;
    if (profile.family === "esp32") {
      if (errors)
        throw new FirmwareError("ESP32 Espruino builds can't handle framing/parity errors (yet)");
      // The console's pins cannot be changed.
      if (name === profile.console) return;
    }
    const [tx, rx] = wanted.map((gpio, index) =>
      gpio < 0 ? (profile.serial[name]?.[index] ?? -1) : gpio,
    );
    if (Math.max(tx, rx) >= profile.pinCount) {
      return this.chip.fault(`${name} was given a pin that ${this.chip.board} does not have.`);
    }
    const uart = new Uart(this.chip, name, baud, tx, rx);
    if (tx >= 0) this.pins.output(tx).route(uart.line);
    if (rx >= 0) this.pins.use(rx);
    this.close(name);
    this.uarts.set(name, uart);
  }

  private write(name: string, data: string): void {
    const uart = this.uarts.get(name);
    if (!uart) return name === this.chip.profile.console ? this.writeToConsole(data) : undefined;
    const startMs = uart.reserve(data.length);
    const bytes = new Uint8Array(Buffer.from(data, "latin1"));
    // A digital write or a change of mode takes the pin away from the port.
    if (uart.line.pins.size) this.send(uart.tx, bytes, startMs, uart.baud);
    uart.drainTo(DRIVER_BUFFER_BYTES);
  }

  private close(name: string): void {
    this.uarts.get(name)?.close();
    this.uarts.delete(name);
  }
}
