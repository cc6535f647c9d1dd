// A broadcast's manufacturer data: "R", the version, the name, a counter and the 11-byte packet.
import { checkName } from "../ble/advertised-name.ts";
import { DEFAULT_NAME } from "../ble/uart-service.ts";
import { PACKET_BYTES } from "./packet.ts";

/** The Bluetooth company id under which Espruino lets programs broadcast. */
export const ESPRUINO_COMPANY = 0x0590;

/** All that comes before the counter in a broadcast for the robot called `name`, from the flags on. */
export function broadcastHead(part: string, name?: string): string {
  const data = "\xff\x90\x05R\x01" + checkName(part, name ?? DEFAULT_NAME);
  return "\x02\x01\x06" + String.fromCharCode(data.length + 1 + PACKET_BYTES) + data;
}
