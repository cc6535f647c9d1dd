import type { CentralOptions, ConnectOptions } from "../ble/central-link.ts";
import type { LinkOwner } from "../ble/link.ts";
import type { PeripheralOptions } from "../ble/peripheral-link.ts";

/** What brings a receiver its packets. It gives each to its owner's `takeBytes`. */
export interface ReceiverLink {
  /** @internal */
  readonly connected: boolean;
  /** @internal Sends a message to the remote, and resolves whether it left. */
  enqueue(bytes: string): Promise<boolean>;
  /** @internal Lets another remote than the first take over, if it keeps to one. */
  forget?(): void;
  /** @internal */
  shut(): void;
}

/** What carries a transmitter's packets. */
export interface TransmitterLink {
  /** @internal */
  readonly connected: boolean;
  /** @internal */
  open(name?: string, options?: ConnectOptions): Promise<boolean>;
  /** @internal */
  hangUp(): void;
  /** @internal */
  sendLatest(packet: string): void;
  /** @internal */
  forget?(): void;
  /** @internal */
  shut(): void;
}

/** A way other than a connection for an `RCReceiver` to get its packets, such as `fromBroadcast`. */
export type ReceiverTransport = (owner: LinkOwner, options: PeripheralOptions) => ReceiverLink;

/** A way other than a connection for an `RCTransmitter` to send, such as `toBroadcast`. */
export type TransmitterTransport = (owner: LinkOwner, options: CentralOptions) => TransmitterLink;
