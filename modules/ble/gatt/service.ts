import { toByteArray, toByteString, type Bytes } from "../../board/bytes.ts";
import type { Emit, Listen } from "../../board/events.ts";
import { IS_NRF52 } from "../../board/family.ts";
import { checkWhole, refuse } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import type { AdvertisedName } from "../advertised-name.ts";
import type { LinkEvents, LinkOptions, LinkOwner } from "../link.ts";
import { ServiceLink } from "../service-link.ts";
import { DEFAULT_NAME, UART_PEER } from "../uart-service.ts";
import { reserveUuid } from "./uuid-room.ts";
import { checkUuid } from "./uuid.ts";

/** Settings of a {@link BLEService}. */
export interface BLEServiceOptions extends LinkOptions {
  /** The name to advertise, at most 8 bytes. Default "robot". */
  name?: AdvertisedName;
  /**
   * The UUIDs of 1 to 8 characteristics. Each can be read, written and subscribed to. They share
   * 256 bytes equally for what a central writes, and one has 128 at most.
   */
  characteristics: string[];
}

/** The events of a {@link BLEService}, with their arguments. */
export interface BLEServiceEvents extends LinkEvents {
  /** The central has written to the characteristic with this UUID, which is as you gave it. */
  write: [uuid: string, bytes: Uint8Array];
}

const PART = "BLEService";
const MAX_CHARACTERISTICS = 8;
/** What every link has room for in one notification. */
const MAX_VALUE_BYTES = 20;

/** A service of the hub's own, for a phone or another hub to use. For nRF52 boards only. */
export class BLEService implements LinkOwner {
  /** Adds a listener. */
  declare readonly on: Listen<BLEServiceEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<BLEServiceEvents>;
  /** @internal */
  declare readonly emit: Emit<BLEServiceEvents>;
  private readonly link: ServiceLink;
  private readonly uuids: string[];

  constructor(uuid: string, options: BLEServiceOptions) {
    if (!IS_NRF52) {
      throw robotError(
        "unsupported",
        PART + ": an ESP32's firmware cannot publish a service safely. Use a UARTPeripheral.",
      );
    }
    const given = options?.characteristics;
    if (!Array.isArray(given)) refuse(PART + ": characteristics", "a list of UUIDs", given);
    checkWhole(PART + ": the number of characteristics", given.length, 1, MAX_CHARACTERISTICS);
    this.uuids = given.slice();
    const ids = given.map((each) => checkUuid(PART, each));
    if (ids.some((id, index) => ids.indexOf(id) < index)) {
      refuse(PART + ": characteristics", "all different", given);
    }
    // The firmware finds a value by its UUID alone, and would find its own UART's first.
    if (ids.some((id) => id === UART_PEER.writeId || id === UART_PEER.notifyId)) {
      throw robotError(
        "unsupported",
        PART + ": these UUIDs belong to the firmware's own UART. Use a UARTPeripheral.",
      );
    }
    this.link = new ServiceLink(this, PART, options, {
      serviceId: reserveUuid(PART, checkUuid(PART, uuid)),
      characteristicIds: ids.map((id) => reserveUuid(PART, id)),
      advertisedName: options.name ?? DEFAULT_NAME,
      needsSubscriber: false,
      onPacket: (bytes, index) => this.emit("write", this.uuids[index], toByteArray(bytes)),
      // A queued write is the index of its characteristic, and then the value.
      send: (write) => this.link.update(+write[0], write.substr(1), true),
    });
  }

  /** Whether a central is connected. */
  isConnected(): boolean {
    return this.link.connected;
  }

  /** Sets what a read of a characteristic gives: 1 to 20 bytes. */
  setValue(uuid: string, data: Bytes): void {
    this.link.update(this.indexOf(uuid), this.checked(data), false);
  }

  /**
   * Sets the value, and sends it to a central that has subscribed.
   * @returns Resolves true once it has had its turn; false if no central is connected or the queue is full.
   */
  notify(uuid: string, data: Bytes): Promise<boolean> {
    const index = this.indexOf(uuid);
    const bytes = this.checked(data);
    this.link.update(index, bytes, false);
    return this.link.enqueue(index + bytes);
  }

  /** Drops the link, and stops advertising. */
  close(): void {
    this.link.shut();
  }

  /** @internal Writes come as events, each with its characteristic. */
  takeBytes(): void {}

  /** @internal */
  linkChanged(): void {}

  private indexOf(uuid: string): number {
    const index = this.uuids.indexOf(uuid);
    if (index < 0) refuse(PART + ": the UUID", "one of " + this.uuids.join(", "), uuid);
    return index;
  }

  private checked(data: Bytes): string {
    const bytes = toByteString(data);
    checkWhole(PART + ": the length of a value", bytes.length, 1, MAX_VALUE_BYTES);
    return bytes;
  }
}
