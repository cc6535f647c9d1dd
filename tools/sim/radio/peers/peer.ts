import { UserError } from "../../../support/user-error.ts";
import type { Clock } from "../../core/scheduler.ts";
import type { Device, Json, World } from "../../device.ts";
import {
  type AdvertisingContent,
  decodeContent,
  type DecodedContent,
  encodeContent,
  field,
  fieldType,
  generalDiscovery,
  maxAdvertisingBytes,
} from "../advertising-data.ts";
import { defaultMtu, noBytes } from "../att.ts";
import { joinBytes, type Bytes, toBytes } from "../bytes.ts";
import { checkRange } from "../check-range.ts";
import type { BleConnection } from "../connection.ts";
import type { CharacteristicInfo, ServiceDefinition } from "../gatt-server.ts";
import { Radio } from "../index.ts";
import {
  type Advertising,
  numberedAddress,
  type PairingAnswer,
  type RawReport,
  type Station,
} from "../station.ts";
import { normalUuid } from "../uuid.ts";

/** What every peer can be given. */
export interface BlePeerOptions {
  /** Its name in the simulation, as for `radio.cut`. It is not advertised. */
  name?: string;
  /** Such as `c0:01:02:03:04:05 random` or `... public`. Default: a random one of its own. */
  address?: string;
  /** The largest MTU that it agrees to, from 23 (the default) to 517. */
  mtu?: number;
  /** The connection interval that it chooses as a central, in ms. Default 30. */
  connectionIntervalMs?: number;
  /** The supervision timeout that it chooses as a central, in ms. Default 6000. */
  supervisionMs?: number;
  /** What its user does when an ESP32 asks to pair. Default `"accept"`. */
  pairing?: PairingAnswer;
  /** How long that user takes to decline, in ms. Default 2000. */
  declineAfterMs?: number;
}

/** How a peer advertises. */
export interface AdvertiseOptions {
  /** Before up to 10 ms of jitter. Default 100. */
  intervalMs?: number;
  /** Default true. */
  connectable?: boolean;
  /** What it tells active scanners. */
  scanResponse?: AdvertisingContent | ArrayLike<number>;
  /** Whether it advertises again when an incoming link ends. Default true. */
  resume?: boolean;
  /** @internal Another device's address, to stand in for that device. */
  address?: string;
}

/** A packet that a peer's scan has heard. */
export interface ScanReport extends RawReport, DecodedContent {}

function packetOf(content: AdvertisingContent | ArrayLike<number>, flags: Uint8Array): Uint8Array {
  const packet =
    "length" in content ? toBytes(content) : joinBytes([flags, encodeContent(content)]);
  if (packet.length <= maxAdvertisingBytes) return packet;
  throw new UserError(
    `BlePeer: an advertisement holds ${maxAdvertisingBytes} bytes, not ${packet.length}. ` +
      "Shorten the name or move a field to the scan response.",
  );
}

/**
 * A Bluetooth device that runs on the computer: advertiser, observer, GATT server and GATT client
 * in any mix. Script one, or extend the class to model a product.
 */
export class BlePeer implements Device {
  readonly kind: string = "ble-peer";
  protected readonly clock: Clock;
  private readonly station: Station;
  private readonly timing: { intervalMs: number; supervisionMs: number };
  private readonly connectionListeners: ((connection: BleConnection) => void)[] = [];
  private resumed?: Advertising;

  /** @param defaultName Stands in for `options.name`, with a number if it is taken. */
  constructor(world: World, options: BlePeerOptions = {}, defaultName = "peer") {
    const radio = world.shared(Radio);
    const peers = radio.stations.filter((station) => station.kind === "peer");
    let name = options.name ?? defaultName;
    for (let count = 2; !options.name && radio.stations.some((s) => s.name === name); count++) {
      name = defaultName + count;
    }
    const address = options.address ?? numberedAddress("c0:de:00:00", peers.length + 1, "random");
    if (!/^([0-9a-f]{2}:){5}[0-9a-f]{2} (public|random)$/.test(address)) {
      throw new UserError(
        `BlePeer: give an address like "c0:01:02:03:04:05 random", not "${address}".`,
      );
    }
    const { mtu = defaultMtu, connectionIntervalMs = 30, supervisionMs = 6000 } = options;
    this.clock = world.clock;
    this.timing = {
      intervalMs: checkRange("connectionIntervalMs", connectionIntervalMs, 7.5, 4000),
      supervisionMs: checkRange("supervisionMs", supervisionMs, 2 * connectionIntervalMs, 32_000),
    };
    this.station = radio.addStation({ name, address, kind: "peer" });
    this.station.mtu = checkRange("mtu", mtu, defaultMtu, 517);
    const { pairing = "accept", declineAfterMs = 2000 } = options;
    if (!["accept", "decline", "ignore"].includes(pairing)) {
      throw new UserError(
        `BlePeer: pairing must be "accept", "decline" or "ignore", not ${pairing}.`,
      );
    }
    const afterMs = checkRange("declineAfterMs", declineAfterMs, 0, 30_000);
    this.station.pairing = { answer: pairing, afterMs };
    this.station.onConnection = (connection) => this.opened(connection);
  }

  /** Its name in the simulation. */
  get name(): string {
    return this.station.name;
  }

  /** As a hub's scan gives it, with its type. */
  get address(): string {
    return this.station.address;
  }

  /** Its links, in either role, oldest first. */
  get connections(): BleConnection[] {
    return [...this.station.connections];
  }

  /** Starts to advertise, or changes the packet. Content gets flags in front; bytes go as they are. */
  advertise(content: AdvertisingContent | ArrayLike<number>, options: AdvertiseOptions = {}): void {
    const { intervalMs = 100, connectable = true, scanResponse, resume = true } = options;
    checkRange("intervalMs", intervalMs, 20, 10_240);
    const advertising: Advertising = {
      packets: [packetOf(content, field(fieldType.flags, [generalDiscovery]))],
      scanResponse: scanResponse && packetOf(scanResponse, noBytes),
      intervalMs: [intervalMs, intervalMs],
      connectable,
      address: options.address,
    };
    this.resumed = resume ? advertising : undefined;
    this.station.advertise(advertising);
  }

  /** Stops advertising until the next {@link advertise}. */
  stopAdvertising(): void {
    this.resumed = undefined;
    this.station.advertise(undefined);
  }

  /** Calls `listener` with every packet heard, repeats included. `active` asks for scan responses. */
  scan(listener: (report: ScanReport) => void, options: { active?: boolean } = {}): void {
    this.station.scan({
      active: options.active ?? false,
      onReport: (report) =>
        listener({ ...report, data: report.data.slice(), ...decodeContent(report.data) }),
    });
  }

  /** Ends the scan. */
  stopScan(): void {
    this.station.scan(undefined);
  }

  /** Connects when it next hears `address`, in place of any earlier attempt. On a timeout `done` gets nothing. */
  connect(address: string, done: (connection?: BleConnection) => void, timeoutMs = 10_000): void {
    this.station.initiate({ address, ...this.timing, timeoutMs, done });
  }

  /** Gives up the attempt to connect, whose callback then never runs. */
  cancelConnect(): void {
    this.station.initiate(undefined);
  }

  /** Calls `listener` with each new link, in either role. */
  onConnection(listener: (connection: BleConnection) => void): void {
    this.connectionListeners.push(listener);
  }

  /** Publishes services in place of any before. The first gets `firstHandle`, which is at least 7. */
  serve(services: ServiceDefinition[], firstHandle?: number): void {
    this.station.server.clear(firstHandle);
    this.station.server.add(services);
  }

  /** One of its own characteristics. */
  characteristic(uuid: string): CharacteristicInfo {
    const served = this.station.server.find(normalUuid(uuid));
    if (served) return served.info;
    throw new UserError(`BlePeer: ${this.name} does not serve the characteristic ${uuid}.`);
  }

  /** Sends one packet to every client that has subscribed. Returns whether any link took it. */
  notify(uuid: string, bytes: Bytes): boolean {
    const { handle } = this.characteristic(uuid);
    this.station.server.find(normalUuid(uuid))!.value = toBytes(bytes);
    const subscribers = this.connections.filter(({ subscriptions }) => subscriptions.has(handle));
    return subscribers.filter((connection) => connection.notify(handle, bytes)).length > 0;
  }

  /** Falls silent, as on a power cut, until told to advertise, scan or connect. Its links time out. */
  switchOff(): void {
    this.resumed = undefined;
    this.station.switchOff();
  }

  snapshot(): Record<string, Json | undefined> {
    const connectedTo = this.connections.map((connection) => connection.peerName);
    return { name: this.name, address: this.address, connectedTo };
  }

  private opened(connection: BleConnection): void {
    if (connection.role === "peripheral") {
      connection.onClose(() => this.resumed && this.station.advertise(this.resumed));
    }
    for (const listener of this.connectionListeners) listener(connection);
  }
}
