import type { Json, World, WorldPart } from "../../device.ts";
import type { HiccupHooks } from "../../hiccups/hiccup.ts";
import { type Bytes, toBytes } from "../bytes.ts";
import type { CharacteristicDefinition, ServiceDefinition } from "../gatt-server.ts";
import { normalUuid } from "../uuid.ts";
import { BlePeer, type BlePeerOptions } from "./peer.ts";

/** The options of {@link bleDevice}. */
export interface BleDeviceOptions extends BlePeerOptions {
  /** Default: it advertises no name. */
  advertisedName?: string;
  /** What it serves. It advertises the UUID of the first. */
  services: ServiceDefinition[];
}

/** One write that a {@link BleDevicePeer} has taken. */
export interface BleWrite {
  /** When it came, in simulated ms. */
  timeMs: number;
  /** The characteristic's UUID, as the options give it. */
  uuid: string;
  /** What was written. */
  bytes: number[];
}

const maxWrites = 10_000;

/** A peripheral that is described by its services, for a program's `BLEDevice` to use. */
export class BleDevicePeer extends BlePeer {
  override readonly kind: string = "ble-device";
  /** The last 10,000 writes, oldest first. */
  readonly writes: BleWrite[] = [];
  /** @internal */
  readonly hiccups: HiccupHooks = {
    reset: ({ ms }) => {
      this.switchOff();
      this.clock.after(ms, () => this.switchOn());
    },
  };
  private readonly values = new Map<string, Uint8Array>();

  constructor(
    world: World,
    private readonly options: BleDeviceOptions,
  ) {
    super(world, options, "device");
    this.serve(
      options.services.map(({ uuid, characteristics }) => ({
        uuid,
        characteristics: characteristics.map((each) => this.watched(each)),
      })),
    );
    this.switchOn();
  }

  /** Whether a central is connected. */
  get connected(): boolean {
    return this.connections.length > 0;
  }

  /** Whether a central has subscribed to a characteristic. */
  isSubscribed(uuid: string): boolean {
    const { handle } = this.characteristic(uuid);
    return this.connections.some(({ subscriptions }) => subscriptions.has(handle));
  }

  /** Sets what a read gives, and notifies any subscriber. Returns whether there was one. */
  set(uuid: string, value: Bytes): boolean {
    const sent = this.notify(uuid, value);
    this.values.set(normalUuid(uuid), toBytes(value));
    return sent;
  }

  /** Advertises, as it does from the start, after a `switchOff`. */
  switchOn(): void {
    const { advertisedName: name, services } = this.options;
    this.advertise({ name, services: services.slice(0, 1).map(({ uuid }) => uuid) });
  }

  override snapshot(): Record<string, Json | undefined> {
    const values = [...this.values].map(([uuid, value]) => [uuid, [...value]]);
    return { ...super.snapshot(), values: Object.fromEntries(values) };
  }

  private watched(definition: CharacteristicDefinition): CharacteristicDefinition {
    const { uuid } = definition;
    this.values.set(normalUuid(uuid), toBytes(definition.value ?? []));
    return {
      ...definition,
      onWrite: (value, connection) => {
        this.values.set(normalUuid(uuid), value);
        const write = { timeMs: this.clock.now, uuid, bytes: [...value] };
        if (this.writes.push(write) > maxWrites) this.writes.shift();
        definition.onWrite?.(value, connection);
      },
    };
  }
}

/** A Bluetooth device with services of your own, for a config's `devices`. */
export function bleDevice(options: BleDeviceOptions): WorldPart<BleDevicePeer> {
  return (world) => new BleDevicePeer(world, options);
}
