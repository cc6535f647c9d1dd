import { toByteString, type Bytes } from "../board/bytes.ts";
import type { Emit, Listen } from "../board/events.ts";
import {
  PeripheralLink,
  type PeripheralEvents,
  type PeripheralOptions,
} from "./peripheral-link.ts";
import { UARTStream, type BufferOptions, type UARTEvents } from "./uart-stream.ts";

/** Settings of a {@link UARTPeripheral}. */
export interface UARTPeripheralOptions extends PeripheralOptions, BufferOptions {
  /**
   * The firmware mixes `01 00` into the data when a central subscribes, and `00 00` when it
   * unsubscribes. They are taken out unless this is true, for a protocol that copes by itself.
   */
  raw?: boolean;
  /**
   * Bytes that the central ignores, such as `"\n"`. An ESP32 drops a quiet link to a phone or
   * browser that declines or ignores pairing. It does not if these are sent, which happens every
   * 1.5 s in the first minute of a link. Default: none, as the stream must stay exact.
   */
  keepAlive?: Bytes;
}

/** The events of a {@link UARTPeripheral}, with their arguments. */
export type UARTPeripheralEvents = UARTEvents & PeripheralEvents;

/** The most that the firmware passes on of one write. */
const EVENT_BYTES = 64;
const SUBSCRIBE = "\x01\0";
const UNSUBSCRIBE = "\0\0";

/** A Nordic UART that advertises under a name and waits for a central, such as a phone. */
export class UARTPeripheral extends UARTStream {
  /** Adds a listener. */
  declare readonly on: Listen<UARTPeripheralEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<UARTPeripheralEvents>;
  /** @internal */
  declare readonly emit: Emit<UARTPeripheralEvents>;
  protected readonly link: PeripheralLink;
  private readonly raw?: boolean;
  /** Undefined until the central's first bytes. */
  private subscribed?: boolean;

  constructor(options: UARTPeripheralOptions = {}) {
    super("UARTPeripheral", options);
    this.raw = options.raw;
    const keepAlive = options.keepAlive && toByteString(options.keepAlive);
    this.link = new PeripheralLink(this, "UARTPeripheral", options, { keepAlive });
  }

  /** Stops listening and advertising. The firmware cannot drop a central that is connected. */
  close(): void {
    this.link.shut();
  }

  /** @internal */
  override takeBytes(bytes: string): void {
    const subscribed = this.subscribed;
    if (!this.raw) {
      if (bytes.length === EVENT_BYTES) {
        this.link.warn(
          "64 bytes came at once, and the firmware loses the rest of a longer write. Have the " +
            "central write 19 at a time. In MicroPython, set ble_handler.mtu = 19 after connect.",
        );
      }
      // Only a link's first bytes, or a pair that came alone, can be told from data.
      const head = subscribed === undefined ? bytes.substr(0, 2) : bytes;
      const toggles = head === (subscribed ? UNSUBSCRIBE : SUBSCRIBE);
      this.subscribed = toggles ? !subscribed : !!subscribed;
      if (toggles) bytes = bytes.substr(2);
    }
    super.takeBytes(bytes);
  }

  /** @internal */
  override linkChanged(connected: boolean): void {
    if (connected) this.subscribed = undefined;
    super.linkChanged(connected);
  }
}
