import type { PeerKind } from "./peer-kind.ts";

/** The most that the firmware puts in one notification. */
export const NOTIFICATION_BYTES = 20;

/** The name that both ends use when none is given. */
export const DEFAULT_NAME = "robot";

/** A peer with the Nordic UART service. */
export const UART_PEER: PeerKind = {
  serviceId: "6e400001-b5a3-f393-e0a9-e50e24dcca9e",
  writeId: "6e400002-b5a3-f393-e0a9-e50e24dcca9e",
  notifyId: "6e400003-b5a3-f393-e0a9-e50e24dcca9e",
  // The UUID is not asked for, as many peers put it in a scan response, which never arrives.
  // A nameless broadcast is no invitation: its sender may have a central already.
  accepts: (device, named) => named && !!(device.name || !device.manufacturerData),
  defaultName: DEFAULT_NAME,
};

/** Flags, the complete name and the service's UUID: the packet that the original's central needs. */
export function uartAdvertisement(name: string): string {
  return (
    "\x02\x01\x06" +
    String.fromCharCode(name.length + 1, 9) +
    name +
    "\x11\x07\x9e\xca\xdc\x24\x0e\xe5\xa9\xe0\x93\xf3\xa3\xb5\x01\x00\x40\x6e"
  );
}
