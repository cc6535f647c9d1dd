import { attError, type AttPacket, noBytes } from "./att.ts";
import { type Bytes, joinBytes, toBytes } from "./bytes.ts";
import type { BleConnection } from "./connection.ts";
import { normalUuid } from "./uuid.ts";

/** What a characteristic can allow. */
const propertyNames = [
  "broadcast",
  "read",
  "writeWithoutResponse",
  "write",
  "notify",
  "indicate",
  "authenticatedSignedWrites",
] as const;

/** What a characteristic offers. */
export type CharacteristicProperties = Record<(typeof propertyNames)[number], boolean>;

/** A characteristic that a peer serves. Every property is off unless given. */
export interface CharacteristicDefinition extends Partial<CharacteristicProperties> {
  /** The UUID that names it. */
  uuid: string;
  /** What reads give until a write or a notification replaces it. Default: nothing. */
  value?: Bytes;
  /** Text for people, which takes a descriptor of its own. */
  description?: string;
  /** How many other descriptors lie before the one that switches notifications on. Default 0. */
  descriptorsBefore?: number;
  /** A longer write is refused. Default 512. */
  maxLength?: number;
  /** Takes each write. */
  onWrite?(value: Uint8Array, connection: BleConnection): void;
  /** Answers each read in place of `value`, at once or later. */
  onRead?(answer: (value: Bytes) => void, connection: BleConnection): void;
  /** Takes each write to the descriptor that switches notifications on and off. */
  onSubscribe?(subscribed: boolean, connection: BleConnection, written: Uint8Array): void;
}

/** A service that a peer serves. */
export interface ServiceDefinition {
  /** The UUID that names it. */
  uuid: string;
  /** Its characteristics. */
  characteristics: CharacteristicDefinition[];
}

/** A characteristic as discovery shows it. */
export interface CharacteristicInfo {
  /** The UUID that names it. */
  readonly uuid: string;
  /** What it allows. */
  readonly properties: CharacteristicProperties;
  /** The handle of its value. */
  readonly handle: number;
  /** The handle of the descriptor that switches notifications on, if it has one. */
  readonly cccdHandle?: number;
  /** The handle of the descriptor that describes it to people, if it has one. */
  readonly descriptionHandle?: number;
}

/** A service as discovery shows it. */
export interface ServiceInfo {
  /** The UUID that names it. */
  readonly uuid: string;
  /** The first of its attribute handles. */
  readonly startHandle: number;
  /** The last of its attribute handles. */
  readonly endHandle: number;
  /** Its characteristics. */
  readonly characteristics: readonly CharacteristicInfo[];
}

/** A characteristic in a server's table. */
export interface ServedCharacteristic {
  readonly info: CharacteristicInfo;
  readonly definition: CharacteristicDefinition;
  readonly maxLength: number;
  value: Uint8Array;
}

/** Generic Access and Generic Attribute, which every server has. */
function standardServices(server: GattServer): ServiceDefinition[] {
  const characteristics: CharacteristicDefinition[] = [
    { uuid: "2a00", read: true, onRead: (answer) => answer(server.deviceName) },
    { uuid: "2a01", read: true, value: [0, 0] },
  ];
  return [
    { uuid: "1800", characteristics },
    { uuid: "1801", characteristics: [] },
  ];
}

type Respond = (response?: Omit<AttPacket, "kind">) => void;

/** A table of services, and the answers that it gives to a client. */
export class GattServer {
  /** The name in Generic Access. */
  deviceName = "";
  services: ServiceInfo[] = [];
  characteristics: ServedCharacteristic[] = [];
  /** What becomes of a write that comes in pieces. `unfinished` takes each piece for a write. */
  longWrites: "joined" | "refused" | "unfinished" = "joined";
  private nextHandle = 1;
  private readonly pieces = new WeakMap<BleConnection, Uint8Array[]>();

  constructor() {
    this.clear();
  }

  /** Leaves only the standard services. Those added next start at `firstHandle`, if it is free. */
  clear(firstHandle = 0): void {
    this.services = [];
    this.characteristics = [];
    this.nextHandle = 1;
    this.add(standardServices(this));
    this.nextHandle = Math.max(this.nextHandle, firstHandle);
  }

  add(definitions: readonly ServiceDefinition[]): void {
    for (const definition of definitions) {
      const startHandle = this.nextHandle++;
      const characteristics = definition.characteristics.map((each) => this.place(each));
      const endHandle = this.nextHandle - 1;
      const uuid = normalUuid(definition.uuid);
      this.services = [...this.services, { uuid, startHandle, endHandle, characteristics }];
    }
  }

  /** The first characteristic with this UUID, whatever its service. */
  find(uuid: string): ServedCharacteristic | undefined {
    return this.characteristics.find(({ info }) => info.uuid === uuid);
  }

  /** Acts on a client's packet. */
  answer(packet: AttPacket, connection: BleConnection, respond: Respond): void {
    const { kind, handle, value = noBytes } = packet;
    if (kind === "discover") return respond({ services: this.services });
    const described = this.characteristics.find(({ info }) => info.descriptionHandle === handle);
    if (described) {
      const text = toBytes(described.definition.description!);
      return respond(kind === "read" ? { value: text } : { error: attError.writeNotPermitted });
    }
    const served = this.characteristics.find(
      ({ info }) => info.handle === handle || info.cccdHandle === handle,
    );
    if (!served) return respond({ error: attError.invalidHandle });
    if (handle !== served.info.handle) return this.configure(served, packet, connection, respond);
    if (kind === "read") return this.read(served, connection, respond);
    const { properties } = served.info;
    if (!properties.write && !properties.writeWithoutResponse) {
      return respond({ error: attError.writeNotPermitted });
    }
    if (kind === "prepareWrite" || kind === "executeWrite") {
      return this.writePiece(served, packet, connection, respond);
    }
    this.write(served, value, connection, respond);
  }

  private place(definition: CharacteristicDefinition): CharacteristicInfo {
    const properties = Object.fromEntries(
      propertyNames.map((name) => [name, Boolean(definition[name])]),
    ) as CharacteristicProperties;
    // The declaration takes the handle before the value's.
    const handle = this.nextHandle + 1;
    const notifies = properties.notify || properties.indicate;
    const cccdHandle = notifies ? handle + 1 + (definition.descriptorsBefore ?? 0) : undefined;
    this.nextHandle = (cccdHandle ?? handle) + 1;
    const descriptionHandle = definition.description ? this.nextHandle++ : undefined;
    const uuid = normalUuid(definition.uuid);
    const info = { uuid, properties, handle, cccdHandle, descriptionHandle };
    const { maxLength = 512, value = noBytes } = definition;
    this.characteristics.push({ info, definition, maxLength, value: toBytes(value) });
    return info;
  }

  private configure(
    { info, definition }: ServedCharacteristic,
    { kind, value = noBytes }: AttPacket,
    connection: BleConnection,
    respond: Respond,
  ): void {
    const { subscriptions } = connection;
    if (kind === "read") {
      return respond({ value: Uint8Array.of(Number(subscriptions.has(info.handle)), 0) });
    }
    if (value[0]) subscriptions.add(info.handle);
    else subscriptions.delete(info.handle);
    respond();
    definition.onSubscribe?.(Boolean(value[0]), connection, value);
  }

  private read(served: ServedCharacteristic, connection: BleConnection, respond: Respond): void {
    if (!served.info.properties.read) return respond({ error: attError.readNotPermitted });
    const answer = (value: Bytes): void => respond({ value: toBytes(value) });
    if (served.definition.onRead) served.definition.onRead(answer, connection);
    else answer(served.value);
  }

  private write(
    served: ServedCharacteristic,
    value: Uint8Array,
    connection: BleConnection,
    respond: Respond,
  ): void {
    if (value.length > served.maxLength) return respond({ error: attError.invalidLength });
    served.value = value;
    respond();
    served.definition.onWrite?.(value.slice(), connection);
  }

  private writePiece(
    served: ServedCharacteristic,
    { kind, value = noBytes }: AttPacket,
    connection: BleConnection,
    respond: Respond,
  ): void {
    if (this.longWrites === "refused") return respond({ error: attError.notSupported });
    if (this.longWrites === "unfinished") {
      if (kind === "prepareWrite") this.write(served, value, connection, respond);
      return;
    }
    const pieces = this.pieces.get(connection) ?? [];
    if (kind === "prepareWrite") {
      this.pieces.set(connection, [...pieces, value]);
      return respond();
    }
    this.pieces.delete(connection);
    this.write(served, joinBytes(pieces), connection, respond);
  }
}
