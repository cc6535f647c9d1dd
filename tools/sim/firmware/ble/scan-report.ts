// What the firmware makes of an advertising packet, and how its filters match.
import { fieldType, listedUuids, readFields } from "../../radio/advertising-data.ts";
import type { RawReport } from "../../radio/station.ts";
import { isShortUuid, uuidFromBytes } from "../../radio/uuid.ts";
import { parseUuid } from "./arguments.ts";
import { toByteString } from "./context.ts";

/** The fields of a `BluetoothDevice`, with byte strings for its buffers. */
export type ScannedDevice = {
  id: string;
  rssi?: number;
  data?: string;
  name?: string;
  shortName?: string;
  manufacturer?: number;
  manufacturerData?: string;
  services?: string[];
  serviceData?: Record<string, string>;
};

/** A filter of `setScan`, with only the keys of its two objects. */
export interface ScanFilter {
  services?: unknown[];
  name?: unknown;
  namePrefix?: unknown;
  id?: unknown;
  serviceData?: string[];
  manufacturerData?: string[];
}

function describe({ address, data, rssi }: RawReport): ScannedDevice {
  const device: ScannedDevice = { id: address, rssi, data: toByteString(data) };
  for (const field of readFields(data)) {
    const { type, value } = field;
    const uuidBytes = type === fieldType.longServiceData ? 16 : 2;
    if (type === fieldType.name) device.name = toByteString(value);
    else if (type === fieldType.shortName) device.shortName = toByteString(value);
    else if (value.length < uuidBytes) continue;
    else if (type === fieldType.manufacturerData) {
      device.manufacturer = value[0] | (value[1] << 8);
      device.manufacturerData = toByteString(value.subarray(2));
    } else if (type === fieldType.shortServiceData || type === fieldType.longServiceData) {
      const uuid = uuidFromBytes(value.subarray(0, uuidBytes));
      (device.serviceData ??= {})[uuid] = toByteString(value.subarray(uuidBytes));
    }
    // Of a list of 128-bit UUIDs the firmware reads only the first.
    const uuids = listedUuids(field).filter((uuid, index) => !index || isShortUuid(uuid));
    if (uuids.length) (device.services ??= []).push(...uuids);
  }
  return device;
}

const described = new WeakMap<Uint8Array, ScannedDevice>();

/** The device for a report. Every repeat and every scanner gets the same one: do not change it. */
export function scannedDevice(report: RawReport): ScannedDevice {
  let device = described.get(report.data);
  if (device?.id !== report.address || device.rssi !== report.rssi) {
    device = describe(report);
    described.set(report.data, device);
  }
  return device;
}

/** The UUID that a filter asks for. A malformed one matches nothing. */
export function filterUuid(service: unknown): string {
  try {
    return parseUuid(service);
  } catch {
    return "";
  }
}

/** Whether any one filter matches in full. Without `longUuids`, no 128-bit service ever does. */
export function matchesFilters(
  device: ScannedDevice,
  filters: readonly ScanFilter[],
  longUuids: boolean,
): boolean {
  const offers = (uuid: string): boolean =>
    (longUuids || isShortUuid(uuid)) && Boolean(device.services?.includes(uuid));
  return filters.some(
    ({ services = [], name, namePrefix, id, serviceData = [], manufacturerData = [] }) =>
      services.every((service) => offers(filterUuid(service))) &&
      (name === undefined || name === device.name) &&
      (namePrefix === undefined ||
        (typeof namePrefix === "string" && device.name?.startsWith(namePrefix))) &&
      (id === undefined || id === device.id) &&
      serviceData.every((key) => device.serviceData?.[key] !== undefined) &&
      manufacturerData.every((key) => key === String(device.manufacturer)),
  );
}

/** What `findDevices` keeps of two packets from one device. */
export function mergeDevices(old: ScannedDevice | undefined, fresh: ScannedDevice): ScannedDevice {
  const merged = { ...old, ...fresh };
  if (old?.services) merged.services = [...new Set([...old.services, ...(fresh.services ?? [])])];
  if (old?.serviceData) merged.serviceData = { ...old.serviceData, ...fresh.serviceData };
  return merged;
}
