// The firmware's ring of input events (jsdevices.c), and how it hands bytes on (jsinteractive.c).
import type { EventQueue } from "./chip.ts";

const HEADER_BYTES = 2;
const MAX_PAYLOAD = 64;
/** What a pin's edge takes, with its header. */
const EDGE_BYTES = 6;
/** Fewer edges than this hold the timers up too briefly to be worth another round of callbacks. */
const FLOOD_EDGES = 32;
/** A string that is made this long is stored flat, and what is appended to it is lost. */
const FLAT_STRING_BYTES = 20;

type QueuedEvent = { size: number } & ({ handle(): void } | { stream: string; bytes: string });

/** What the queue needs from the processor. */
export interface QueueOwner {
  readonly running: boolean;
  onEvent(): void;
  onOverflow(): void;
  onFloodEnd(): void;
  /** `sealed` tells whether the string could take no more bytes. */
  onBytes(stream: string, bytes: string, sealed: boolean): void;
}

/** The model of {@link EventQueue}. */
export class InputQueue implements EventQueue {
  used = 0;
  /** Bytes that came for a stream and never reached the program. */
  lostBytes = 0;
  /** Whether the main loop is working through a flood of edges, and so looks at nothing else. */
  isFlooded = false;
  private events: QueuedEvent[] = [];

  constructor(
    readonly capacity: number,
    private readonly owner: QueueOwner,
  ) {}

  push(payloadBytes: number, handle: () => void): boolean {
    return this.add({ size: HEADER_BYTES + Math.min(payloadBytes, MAX_PAYLOAD), handle });
  }

  pushBytes(stream: string, bytes: string): void {
    // The oldest event is never extended, since the main loop may be reading it.
    const newest = this.events.length > 1 ? this.events.at(-1) : undefined;
    if (newest && "stream" in newest && newest.stream === stream) {
      const fits = this.used + bytes.length < this.capacity;
      if (fits && newest.bytes.length + bytes.length < MAX_PAYLOAD) {
        newest.bytes += bytes;
        newest.size += bytes.length;
        this.used += bytes.length;
        return;
      }
    }
    for (let start = 0; start < bytes.length; start += MAX_PAYLOAD) {
      const part = bytes.slice(start, start + MAX_PAYLOAD);
      const added = this.add({ size: HEADER_BYTES + part.length, stream, bytes: part });
      if (!added) this.lostBytes += part.length;
    }
  }

  /**
   * Handles every event that is waiting. The firmware takes as many edges in one pass as there were
   * bytes at its start, so in a flood it goes on with those that come meanwhile.
   * @param runCallbacks Runs what the events so far have invoked, which takes the hub's time.
   */
  drain(runCallbacks: () => void): void {
    if (!this.used) return;
    const isFlood = this.events.filter(({ size }) => size === EDGE_BYTES).length >= FLOOD_EDGES;
    let allowance = this.used;
    this.isFlooded = isFlood;
    do {
      let count = 0;
      for (; count < this.events.length && (allowance > 0 || !isFlood); count++) {
        const { size } = this.events[count];
        allowance -= size === EDGE_BYTES ? 1 : size;
      }
      this.handle(count);
      if (isFlood) runCallbacks();
    } while (isFlood && allowance > 0 && this.used && this.owner.running);
    this.isFlooded = false;
    if (isFlood && this.owner.running) this.owner.onFloodEnd();
  }

  private handle(count: number): void {
    const events = this.events.splice(0, count);
    for (const { size } of events) this.used -= size;
    for (let index = 0; index < events.length && this.owner.running; index++) {
      const event = events[index];
      if ("handle" in event) {
        event.handle();
        continue;
      }
      let { bytes } = event;
      const sealed = bytes.length >= FLAT_STRING_BYTES;
      for (let next; (next = events[index + 1]) && "stream" in next; index++) {
        if (next.stream !== event.stream) break;
        if (sealed) this.lostBytes += next.bytes.length;
        else bytes += next.bytes;
      }
      this.owner.onBytes(event.stream, bytes, sealed);
    }
  }

  clear(): void {
    this.events = [];
    this.used = 0;
  }

  private add(event: QueuedEvent): boolean {
    if (!this.owner.running) return false;
    if (this.used + event.size >= this.capacity) {
      this.owner.onOverflow();
      return false;
    }
    this.events.push(event);
    this.used += event.size;
    this.owner.onEvent();
    return true;
  }
}
