// The two tables of Nordic's stack that a program can fill.
import type { ServiceDefinition, ServiceInfo } from "../../../radio/gatt-server.ts";
import { isShortUuid, uartUuids } from "../../../radio/uuid.ts";
import { FirmwareError } from "../../chip.ts";
import { unknownUuid } from "../arguments.ts";
import { stackError } from "./profile.ts";

const maxBases = 10;

const tableBytes = 1408;
/** The smallest table that the stack accepts, which holds its own two services. */
const builtInBytes = 248;
/** The stack's source is not public, so these two are generous estimates. */
const serviceBytes = 24;
const characteristicBytes = 56;

/** Long UUIDs share a base if they differ only in their fifth to eighth digits. */
const baseOf = (uuid: string): string => uuid.slice(0, 4) + uuid.slice(8);

/** The bases of the long UUIDs that the stack has been given since it started. */
export class UuidBases {
  private readonly bases = new Set<string>();

  /** The stack has started, with the UART service. */
  restart(): void {
    this.bases.clear();
    this.learn(uartUuids.service);
  }

  learn(uuid: string): void {
    if (this.knows(uuid)) return;
    if (this.bases.size === maxBases) throw new FirmwareError("Too many custom UUIDs");
    this.bases.add(baseOf(uuid));
  }

  /** A peer's table as a search reports it. */
  report(table: readonly ServiceInfo[]): ServiceInfo[] {
    const named = <Item extends { uuid: string }>(item: Item): Item =>
      this.knows(item.uuid) ? item : { ...item, uuid: unknownUuid };
    return table.map((service) => ({
      ...named(service),
      characteristics: service.characteristics.map(named),
    }));
  }

  private knows(uuid: string): boolean {
    return isShortUuid(uuid) || this.bases.has(baseOf(uuid));
  }
}

/** Throws unless the stack's attribute table holds these services, with each value at its longest. */
export function checkTableRoom(services: ServiceDefinition[]): void {
  let bytes = builtInBytes + services.length * serviceBytes;
  for (const { maxLength = 1 } of services.flatMap(({ characteristics }) => characteristics))
    bytes += characteristicBytes + 4 * Math.ceil(maxLength / 4);
  if (bytes > tableBytes) throw stackError("NO_MEM");
}
