// Lets a program carry a remote's packets in a way of its own.
import { toByteArray, toByteString, type Bytes } from "../board/bytes.ts";
import { clampInt } from "../helpers/numbers.ts";
import { checkNumber, checkWhole } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { resolveLater } from "../support/later.ts";
import { report } from "../support/report.ts";
import { BUTTONS, L_TRIGGER, SETTING1 } from "./controls.ts";
import { BUTTONS_OFFSET, PACKET_BYTES, writeControl } from "./packet.ts";
import type { ReceiverTransport, TransmitterTransport } from "./transport.ts";

/** What a transport of your own calls to feed an `RCReceiver`. Call either at least every 100 ms. */
export interface RemoteFeed {
  /** Gives the values of up to nine controls, in the order of their constants. The rest are 0. */
  controls(values: ArrayLike<number>): void;
  /** Gives the 11 bytes that a transmitter's transport was asked to send. Others are dropped, with one `warning`. */
  packet(bytes: Bytes): void;
  /** Says that the remote is gone, so that the state goes neutral without waiting for the failsafe. */
  lost(): void;
}

/** What a transport of your own does for an `RCReceiver`. */
export interface ReceiverCarrier {
  /** Sends a message to the remote, for `showText`, `write` and their kin. Without it they throw. */
  send?(bytes: Uint8Array): void;
  /** Called by the receiver's `close()`. */
  close?(): void;
}

/** What a transport of your own does for an `RCTransmitter`. */
export interface TransmitterCarrier {
  /** Sends the 11 bytes of the state. It is called at each change, and every `keepAliveMs`. */
  send(packet: Uint8Array): void;
  /** Called by the transmitter's `close()`. */
  close?(): void;
}

function limited(control: number, value: number): number {
  checkNumber("RemoteFeed: each control", value);
  if (control < L_TRIGGER) return clampInt(value, -100, 100);
  if (control < SETTING1) return clampInt(value, 0, 200);
  return control < BUTTONS ? clampInt(value, -32768, 32767) : value & 255;
}

function toPacket(values: ArrayLike<number>): Uint8Array {
  const count = checkWhole("RemoteFeed: the number of controls", values.length, 0, BUTTONS + 1);
  const packet = new Uint8Array(PACKET_BYTES);
  for (let control = 0; control < count; control++) {
    const value = limited(control, values[control]);
    if (control === BUTTONS) packet[BUTTONS_OFFSET] = value;
    else writeControl(packet, control, value);
  }
  return packet;
}

/**
 * Makes a `transport` for an `RCReceiver`. It counts as connected from the first state that it is
 * fed until `lost()`.
 * @param open Called once, when the receiver is made.
 */
export function receiverTransport(
  open: (feed: RemoteFeed) => ReceiverCarrier | void,
): ReceiverTransport {
  return (owner) => {
    let carrier: ReceiverCarrier = {};
    /** Nothing is heard until the receiver has been made, or after it has been closed. */
    let isOpen = false;
    let hasWarned = false;
    const link = {
      connected: false,
      enqueue: (bytes: string): Promise<boolean> => {
        if (!carrier.send) {
          throw robotError("unsupported", "RCReceiver: its transport has no send.");
        }
        if (link.connected) carrier.send(toByteArray(bytes));
        return resolveLater(link.connected);
      },
      shut: (): void => {
        if (!isOpen) return;
        lost();
        isOpen = false;
        carrier.close?.();
      },
    };
    function packet(data: Bytes): void {
      const bytes = toByteString(data);
      if (!isOpen) return;
      if (bytes.length !== PACKET_BYTES) return drop(bytes.length);
      if (!link.connected) owner.emit("connect", "");
      link.connected = true;
      owner.takeBytes(bytes);
    }
    /** A cable can lose a byte, which is no mistake of the program's. */
    function drop(length: number): void {
      if (hasWarned) return;
      hasWarned = true;
      report(owner, "warning", `RemoteFeed: a packet has 11 bytes, not ${length}. It is dropped.`);
    }
    function lost(): void {
      if (!link.connected) return;
      link.connected = false;
      owner.linkChanged(false);
      owner.emit("disconnect");
    }
    carrier = open({ controls: (values) => packet(toPacket(values)), packet, lost }) || carrier;
    isOpen = true;
    return link;
  };
}

/**
 * Makes a `transport` for an `RCTransmitter`. It counts as connected, except from `disconnect()`
 * until `connect()`.
 * @param open Called once, when the transmitter is made. `receive` gives it a `data` event.
 */
export function transmitterTransport(
  open: (receive: (message: Bytes) => void) => TransmitterCarrier,
): TransmitterTransport {
  return (owner) => {
    let closed = false;
    const carrier = open((message) => {
      if (!closed) owner.takeBytes(toByteString(message));
    });
    const link = {
      connected: true,
      open: (): Promise<boolean> => {
        setConnected(!closed);
        return resolveLater(!closed);
      },
      hangUp: (): void => setConnected(false),
      sendLatest: (packet: string): void => {
        if (link.connected) carrier.send(toByteArray(packet));
      },
      shut: (): void => {
        if (closed) return;
        closed = true;
        setConnected(false);
        carrier.close?.();
      },
    };
    function setConnected(connected: boolean): void {
      link.connected = connected;
      owner.linkChanged(connected);
    }
    return link;
  };
}
