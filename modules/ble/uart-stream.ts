import { toByteString, type Bytes } from "../board/bytes.ts";
import { hasListener, type Emit } from "../board/events.ts";
import { onCancel } from "../helpers/cancel.ts";
import { checkRange } from "../support/checks.ts";
import { stopTimer } from "../support/timers.ts";
import type { Link, LinkEvents, LinkOwner } from "./link.ts";

/** Settings of a UART's receive buffer. */
export interface BufferOptions {
  /** True (default): what arrives is added to the unread bytes. False: it replaces them. */
  additiveBuffer?: boolean;
  /** How many unread bytes are kept. Default 512. Newer ones are dropped, with an overflow event. */
  bufferSize?: number;
}

/** The events of both UARTs, with their arguments. */
export interface UARTEvents extends LinkEvents {
  /** Bytes have come, one in each character. They can be read from the buffer as well. */
  data: [bytes: string];
}

/** Takes a line with its `\n`, or what there is of one. */
type LineReader = (bytes: string) => void;

/** How long `readline` waits for another byte. */
const LINE_SILENCE_MS = 1250;
/** Not zero, or a loop that awaits lines while unlinked would starve the event that ends it. */
const UNLINKED_MS = 25;
const MAX_LINE_READERS = 16;

/** A byte stream over Bluetooth. Strings hold one byte in each character. */
export abstract class UARTStream implements LinkOwner {
  /** @internal */
  declare readonly emit: Emit<UARTEvents>;
  protected abstract readonly link: Link;
  private readonly additive: boolean;
  private readonly bufferLimit: number;
  private readonly lineReaders: LineReader[] = [];
  private unread = "";
  private lineTimer = 0;
  /** A program that only listens for data is not told that the buffer it never uses is full. */
  private bufferUsed = false;

  constructor(part: string, options: BufferOptions) {
    this.additive = options.additiveBuffer !== false;
    this.bufferLimit = checkRange(part + ": bufferSize", options.bufferSize ?? 512, 0, Infinity);
  }

  /** Whether the link is up. */
  isConnected(): boolean {
    return this.link.connected;
  }

  /** How many bytes are waiting to be read. */
  any(): number {
    this.bufferUsed = true;
    return this.unread.length;
  }

  /** Takes up to `count` bytes from the buffer, or all of them if it is negative or left out. */
  read(count = -1): string {
    const unread = this.unread;
    this.bufferUsed = true;
    if (count < 0) count = unread.length;
    this.unread = unread.substr(count);
    return unread.substr(0, count);
  }

  /**
   * Takes the next line, without its `\n`. Gives what there is, which may be nothing, after
   * 1250 ms without a byte, when the link is down, or when the buffer is full. If it is cancelled,
   * it takes nothing.
   */
  readline(): Promise<string> {
    const readers = this.lineReaders;
    this.bufferUsed = true;
    if (readers.length >= MAX_LINE_READERS) readers.shift()!("");
    let reader: LineReader;
    /** What has left the buffer, until the promise has passed it on. */
    let taken = "";
    const line = new Promise<string>((resolve) => {
      reader = (bytes) => {
        taken = bytes;
        resolve(bytes.substr(-1) === "\n" ? bytes.slice(0, -1) : bytes);
      };
      readers.push(reader);
    });
    line.then(() => {
      taken = "";
    });
    this.serveLines(false);
    return onCancel(line, () => {
      const index = readers.indexOf(reader);
      if (index >= 0) readers.splice(index, 1);
      // A line can come in the very pass in which its reader loses a race.
      this.unread = taken + this.unread;
      reader("");
      this.serveLines(false);
    });
  }

  /**
   * Queues bytes to send, in order.
   * @returns Resolves true once all have left; false if the link is or goes down, or the queue is full.
   * Cancelling it takes the bytes back, unless they have begun to leave.
   */
  write(data: Bytes): Promise<boolean> {
    return this.link.enqueue(toByteString(data));
  }

  /** Like `write`, with `\n` added. */
  writeline(text: string): Promise<boolean> {
    return this.write(text + "\n");
  }

  /** @internal */
  takeBytes(bytes: string): void {
    if (!bytes.length) return;
    const kept = this.additive ? this.unread : "";
    const room = this.bufferLimit - kept.length;
    const reported = this.bufferUsed || !hasListener(this, "data");
    this.unread = kept + bytes.substr(0, room);
    this.emit("data", bytes);
    if (bytes.length > room && reported) this.link.reportOverflow("receive", bytes.length - room);
    if (this.lineReaders.length) this.serveLines(true);
  }

  /** @internal A peer's last bytes stay readable until the next link, but a stale state does not. */
  linkChanged(connected: boolean): void {
    if (connected || !this.additive) this.unread = "";
    this.serveLines(true);
  }

  private serveLines(restartWait: boolean): void {
    const readers = this.lineReaders;
    while (readers.length) {
      const end = this.unread.indexOf("\n");
      const isFull = this.unread && this.unread.length >= this.bufferLimit;
      if (end < 0 && !isFull) break;
      readers.shift()!(this.read(end < 0 ? -1 : end + 1));
    }
    if (restartWait || !readers.length) this.lineTimer = stopTimer(this.lineTimer);
    if (this.lineTimer || !readers.length) return;
    const waitMs = this.link.connected ? LINE_SILENCE_MS : UNLINKED_MS;
    this.lineTimer = setTimeout(() => this.endLines(), waitMs);
  }

  private endLines(): void {
    this.lineTimer = 0;
    while (this.lineReaders.length) this.lineReaders.shift()!(this.read());
  }
}
