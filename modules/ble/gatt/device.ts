import type { Emit, Listen } from "../../board/events.ts";
import { refuse } from "../../support/checks.ts";
import type { RobotError } from "../../support/errors.ts";
import { report } from "../../support/report.ts";
import { CentralLink, type CentralEvents } from "../central-link.ts";
import type { CentralOptions, ConnectOptions } from "../central-link.ts";
import type { LinkOwner } from "../link.ts";
import { BLECharacteristic } from "./characteristic.ts";
import { GattClient, PART } from "./client.ts";
import { listServices, type DiscoveredService } from "./discovery.ts";
import { reserveUuid } from "./uuid-room.ts";
import { checkUuid } from "./uuid.ts";

/** Settings of a {@link BLEDevice}. It needs a `name`, a `service` or both. */
export interface BLEDeviceOptions extends Pick<
  CentralOptions,
  "name" | "reconnect" | "restartOnJam" | "bleHandler"
> {
  /** Without a `name`, the nearest device that advertises the service with this UUID is taken. */
  service?: string;
  /** The most bytes in one write, up to 180. Default 20. More needs a device with a larger MTU. */
  packetSize?: number;
}

/** The events of a {@link BLEDevice}, with their arguments. */
export type BLEDeviceEvents = Omit<CentralEvents, "overflow">;

/** Any Bluetooth device, used by the UUIDs of its characteristics. It is sought from the start. */
export class BLEDevice implements LinkOwner {
  /** Adds a listener. */
  declare readonly on: Listen<BLEDeviceEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<BLEDeviceEvents>;
  /** @internal */
  declare readonly emit: Emit<CentralEvents>;
  private readonly link: CentralLink;
  private readonly client: GattClient;
  private readonly characteristics: BLECharacteristic[] = [];

  constructor(options: BLEDeviceOptions) {
    if (!options?.name && !options?.service) refuse(PART + ": name or service", "given", undefined);
    const service = options.service && checkUuid(PART, options.service);
    const { name, reconnect, restartOnJam, bleHandler, packetSize = 20 } = options;
    this.link = new CentralLink(
      this,
      PART,
      { name, reconnect, restartOnJam, bleHandler, packetSize },
      { accepts: (device, named) => named || !!(service && device.services?.includes(service)) },
    );
    this.client = new GattClient(this.link);
    this.link.keepSearching();
  }

  /**
   * Waits for the link. A name or address chooses another device.
   * @returns Resolves whether the link came up in time.
   */
  connect(name?: string, options?: ConnectOptions): Promise<boolean> {
    return this.link.open(name, options);
  }

  /** Whether the link is up. A device that has gone out of range counts for 6 s more. */
  isConnected(): boolean {
    return this.link.connected;
  }

  /** The characteristic with these UUIDs. The device is not asked for it until it is used. */
  characteristic(service: string, uuid: string): BLECharacteristic {
    const serviceId = reserveUuid(PART, checkUuid(PART, service));
    const id = reserveUuid(PART, checkUuid(PART, uuid));
    const known = this.characteristics.find(
      (each) => each.uuid === id && each.service === serviceId,
    );
    if (known) return known;
    const added = new BLECharacteristic(this.link, this.client, serviceId, id);
    this.characteristics.push(added);
    return added;
  }

  /** Lists all the device's services and their characteristics. If it is cancelled, it lists none. */
  discover(): Promise<DiscoveredService[]> {
    return this.client.request(() => listServices(this.client), []);
  }

  /** Drops the link, and does not reconnect until the next `connect`. */
  disconnect(): void {
    this.link.hangUp();
  }

  /** Drops the link, and lets the search take another device than the first. */
  forget(): void {
    this.link.forget();
  }

  /** Drops the link for good. */
  close(): void {
    this.link.shut();
  }

  /** @internal Each characteristic hears its own notifications. */
  takeBytes(): void {}

  /** @internal */
  linkChanged(connected: boolean): void {
    this.client.linkNumber++;
    this.characteristics.forEach((characteristic) => {
      characteristic.forgetLink();
      if (connected && characteristic.isWanted) this.subscribeAgain(characteristic);
    });
  }

  private subscribeAgain(characteristic: BLECharacteristic): void {
    characteristic.subscribe().catch((error: RobotError) => report(this, "warning", error.message));
  }
}
