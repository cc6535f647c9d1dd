// A service of the hub's own. Only nRF52 firmware can publish one safely, and with 128-bit UUIDs.
import { toByteString } from "./bytes.ts";

/** Hears what a central does with a published service. */
export interface GattListener {
  /** @internal With a central's address when it connects, and with none when it has left. */
  onCentral?(address?: string): void;
  /** @internal With the central's address while it is subscribed, and with none otherwise. */
  onSubscriber?(address?: string): void;
  /** @internal With the index of the characteristic. */
  onPacket(bytes: string, index: number): void;
}

/** Jolt.js is sure of room for one notification, so each gets two connection events to leave. */
export const NOTIFICATION_GAP_MS = __BOARD__ === "JOLTJS" ? 32 : 16;
/** What the largest MTU of any nRF52 board leaves for a write. */
const MAX_WRITE_BYTES = 128;
/** The stack has 1408 bytes for all attributes. A Jolt.js leaves about this much for eight values. */
const ALL_VALUES_BYTES = 256;

/** The firmware keeps this object, and reads it again whenever its stack restarts. */
let characteristics: Record<string, Espruino.CharacteristicDefinition> = {};

/**
 * Publishes a service whose characteristics can be read, written and subscribed to.
 * @returns A function that drops its link and ignores it from then on.
 */
export function publishService(
  serviceId: string,
  ids: string[],
  listener: GattListener,
): () => void {
  let address: string | undefined;
  let published = true;
  const onConnect = (central: string): void => {
    address = central.split(" ")[0];
    listener.onCentral?.(address);
  };
  const onDisconnect = (): void => {
    address = undefined;
    listener.onCentral?.();
    listener.onSubscriber?.();
  };
  const maxLen = Math.min(MAX_WRITE_BYTES, (ALL_VALUES_BYTES / ids.length) | 0);
  characteristics = {};
  ids.forEach((id, index) => {
    characteristics[keyOf(id)] = {
      readable: true,
      writable: true,
      notify: true,
      maxLen,
      onWrite: (event) => {
        if (published) listener.onPacket(toByteString(event.data), index);
      },
      onWriteDesc: (event) => {
        if (published) listener.onSubscriber?.(event.data[0] & 1 ? address || "" : undefined);
      },
    };
  });
  NRF.on("connect", onConnect);
  NRF.on("disconnect", onDisconnect);
  NRF.setServices({ [keyOf(serviceId)]: characteristics });
  NRF.setConnectionInterval({ minInterval: 7.5, maxInterval: 15 });
  return () => {
    published = false;
    NRF.removeListener("connect", onConnect);
    NRF.removeListener("disconnect", onDisconnect);
    if (address) NRF.disconnect();
  };
}

/** Sets a characteristic's value, and if `notify`, sends it. A full stack drops it silently. */
export function updateService(serviceId: string, id: string, value: string, notify: boolean): void {
  try {
    NRF.updateServices({ [keyOf(serviceId)]: { [keyOf(id)]: { value, notify } } });
  } catch {
    // A service that replaces another waits for a restart of the stack, and that for every link's end.
    characteristics[keyOf(id)].value = value;
  }
}

/** As a key, a short UUID such as "1815" would turn into a decimal number. */
function keyOf(uuid: string): string | number {
  return uuid.length === 4 ? parseInt(uuid, 16) : uuid;
}
