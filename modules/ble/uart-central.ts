import { toByteString, type Bytes } from "../board/bytes.ts";
import type { Emit, Listen } from "../board/events.ts";
import {
  CentralLink,
  type CentralEvents,
  type CentralOptions,
  type ConnectOptions,
} from "./central-link.ts";
import { UART_PEER } from "./uart-service.ts";
import { UARTStream, type BufferOptions, type UARTEvents } from "./uart-stream.ts";

/** Settings of a {@link UARTCentral}. */
export interface UARTCentralOptions extends CentralOptions, BufferOptions {}

/** The events of a {@link UARTCentral}, with their arguments. */
export type UARTCentralEvents = UARTEvents & CentralEvents;

/** A Nordic UART that finds a peripheral by name, and reconnects to that one when the link drops. */
export class UARTCentral extends UARTStream {
  /** Adds a listener. */
  declare readonly on: Listen<UARTCentralEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<UARTCentralEvents>;
  /** @internal */
  declare readonly emit: Emit<UARTCentralEvents>;
  protected readonly link: CentralLink;

  constructor(options: UARTCentralOptions = {}) {
    super("UARTCentral", options);
    this.link = new CentralLink(this, "UARTCentral", options, UART_PEER);
  }

  /**
   * Searches for a peripheral by name or address (default: the last one asked for, or "robot").
   * @returns Resolves whether the link came up in time.
   */
  connect(name?: string, options?: ConnectOptions): Promise<boolean> {
    return this.link.open(name, options);
  }

  /** Drops the link, and does not reconnect until the next `connect`. */
  disconnect(): void {
    this.link.hangUp();
  }

  /** Drops the link, and lets the search take another peripheral of the same name than the first. */
  forget(): void {
    this.link.forget();
  }

  /**
   * Queues bytes to send, in order.
   * @returns Resolves true once the peer has acknowledged all of them; false if the link is or
   * goes down, or the queue is full.
   */
  override write(data: Bytes): Promise<boolean> {
    return this.link.enqueueInOrder(toByteString(data));
  }

  /**
   * Sends one packet, cut to `packetSize`, in place of an earlier fast write that has not left.
   * @returns How many bytes were taken: 0 if the link is down.
   */
  fastWrite(data: Bytes): number {
    const packet = this.link.connected ? toByteString(data).substr(0, this.link.packetSize) : "";
    if (packet.length) this.link.sendLatest(packet);
    return packet.length;
  }

  /** Drops the link for good. */
  close(): void {
    this.link.shut();
  }
}
