// A service of the hub's own, with 128-bit UUIDs. Only nRF52 firmware can publish one.
import { toByteString } from "./bytes.ts";

/** A service with one characteristic that can be read, written and subscribed to. */
export interface GattService {
  /** @internal */
  serviceId: string;
  /** @internal */
  characteristicId: string;
}

/** Hears what a central does with a {@link GattService}. */
export interface GattListener {
  /** @internal With the central's address while it is subscribed, and with none otherwise. */
  onSubscriber(address?: string): void;
  /** @internal */
  onPacket(bytes: string): void;
}

/** What the largest MTU of any nRF52 board leaves for a write. */
const MAX_WRITE_BYTES = 128;

/** Publishes `service`. Returns a function that drops its link and ignores it from then on. */
export function publishService(service: GattService, listener: GattListener): () => void {
  let address: string | undefined;
  let published = true;
  const onConnect = (central: string): void => {
    address = central.split(" ")[0];
  };
  const onDisconnect = (): void => {
    address = undefined;
    listener.onSubscriber();
  };
  const characteristic: Espruino.CharacteristicDefinition = {
    readable: true,
    writable: true,
    notify: true,
    maxLen: MAX_WRITE_BYTES,
    onWrite: (event) => {
      if (published) listener.onPacket(toByteString(event.data));
    },
    onWriteDesc: (event) => {
      if (published) listener.onSubscriber(event.data[0] & 1 ? address || "" : undefined);
    },
  };
  NRF.on("connect", onConnect);
  NRF.on("disconnect", onDisconnect);
  NRF.setServices({ [service.serviceId]: { [service.characteristicId]: characteristic } });
  NRF.setConnectionInterval({ minInterval: 7.5, maxInterval: 15 });
  return () => {
    published = false;
    NRF.removeListener("connect", onConnect);
    NRF.removeListener("disconnect", onDisconnect);
    if (address) NRF.disconnect();
  };
}

/** Sets the characteristic's value, and if `notify`, sends it. A full stack drops it silently. */
export function updateService(service: GattService, value: string, notify: boolean): void {
  NRF.updateServices({ [service.serviceId]: { [service.characteristicId]: { value, notify } } });
}
