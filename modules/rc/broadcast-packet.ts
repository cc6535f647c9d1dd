// A broadcast's manufacturer data: "R", the version, the name, a counter and the 11-byte packet.
import { checkName } from "../ble/advertised-name.ts";
import { DEFAULT_NAME } from "../ble/uart-service.ts";

/** The Bluetooth company id under which Espruino lets programs broadcast. */
export const ESPRUINO_COMPANY = 0x0590;

/** Where the manufacturer data starts in the advertising packet. */
export const DATA_OFFSET = 7;

/** What every broadcast for the robot called `name` starts with. */
export function broadcastHead(part: string, name?: string): string {
  return "R\x01" + checkName(part, name ?? DEFAULT_NAME);
}

/** The whole advertising packet: flags, then the manufacturer data with a counter of 0. */
export function broadcastAdvertisement(head: string, packet: string): string {
  const data = head + "\0" + packet;
  return "\x02\x01\x06" + String.fromCharCode(data.length + 3) + "\xff\x90\x05" + data;
}
