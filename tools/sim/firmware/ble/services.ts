// The arguments of `setServices` and `updateServices`, which both families read alike.
import type {
  CharacteristicDefinition,
  ServedCharacteristic,
  ServiceDefinition,
} from "../../radio/gatt-server.ts";
import { FirmwareError } from "../chip.ts";
import { formatUuid, parseUuidKey } from "./arguments.ts";
import { type BleContext, fromByteString } from "./context.ts";

/** One characteristic of a program. Each callback is the key under which the shim keeps it. */
export interface CharacteristicFields {
  readable?: boolean;
  writable?: boolean;
  notify?: boolean;
  indicate?: boolean;
  broadcast?: boolean;
  value?: string;
  maxLen?: number;
  description?: string;
  onWrite?: string;
  onWriteDesc?: string;
  onRead?: string;
}

/** Characteristics by service, under the keys that the program gave. */
export type ServiceTable = Record<string, Record<string, CharacteristicFields>>;

/** The options of `setServices`. */
export interface ServiceOptions {
  uart?: unknown;
  advertise?: unknown[];
}

/** Throws for an option that is not in `known`. */
export function checkOptions(options: ServiceOptions, known: string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new FirmwareError(`Unknown option "${unknown}"`);
}

/** Calls the program's callback `key` with the bytes that a client wrote. */
export function reportWrite(context: BleContext, key: string | undefined, value: Uint8Array): void {
  context.postValue(value, (bytes) => key && context.chip.invoke("ble.written", key, bytes));
}

/** The program's services. `adapt` adds what its family does with a characteristic. */
export function defineServices(
  context: BleContext,
  table: ServiceTable,
  adapt: (uuid: string, fields: CharacteristicFields) => Partial<CharacteristicDefinition>,
): ServiceDefinition[] {
  return Object.entries(table).map(([serviceKey, characteristics]) => ({
    uuid: parseUuidKey(serviceKey, "Invalid Service UUID: "),
    characteristics: Object.entries(characteristics).map(([key, fields]) => {
      const uuid = parseUuidKey(key, "Invalid Characteristic UUID: ");
      return {
        uuid,
        broadcast: fields.broadcast,
        read: fields.readable,
        write: fields.writable,
        writeWithoutResponse: fields.writable,
        notify: fields.notify,
        indicate: fields.indicate,
        description: fields.description,
        value: fromByteString(fields.value ?? ""),
        onWrite: (value) => reportWrite(context, fields.onWrite, value),
        ...adapt(uuid, fields),
      };
    }),
  }));
}

/** What a family does for `updateServices`. */
export interface ServiceUpdater {
  /** Whether a change of services still waits for a restart. */
  readonly restartPending: boolean;
  find(uuid: string): ServedCharacteristic | undefined;
  update(served: ServedCharacteristic, value: Uint8Array, notify: boolean): void;
}

/** Answers `updateServices`, which goes by a characteristic's UUID whatever the service. */
export function handleUpdates({ chip }: BleContext, updater: ServiceUpdater): void {
  chip.handle("ble.updateServices", (table: ServiceTable) => {
    if (updater.restartPending) throw new FirmwareError("Can't update services until BLE restart");
    for (const [serviceKey, characteristics] of Object.entries(table)) {
      parseUuidKey(serviceKey, "Invalid Service UUID: ");
      for (const [key, { value, notify, indicate }] of Object.entries(characteristics)) {
        const uuid = parseUuidKey(key, "Invalid Characteristic UUID: ");
        const served = updater.find(uuid);
        if (!served)
          throw new FirmwareError(`Unable to find service with UUID ${formatUuid(uuid)}`);
        if (value) updater.update(served, fromByteString(value), Boolean(notify || indicate));
      }
    }
  });
}
