// The attribute protocol, as objects rather than bytes.
import type { ServiceInfo } from "./gatt-server.ts";

/** The MTU of every link until its ends agree on more. */
export const defaultMtu = 23;

/** The MTU that an ESP32's firmware offers. */
export const esp32Mtu = 500;

/** The bytes of each packet that go to the opcode and the handle. */
export const attHeaderBytes = 3;

/** The protocol's error codes. */
export const attError = {
  invalidHandle: 0x01,
  readNotPermitted: 0x02,
  writeNotPermitted: 0x03,
  notSupported: 0x06,
  invalidLength: 0x0d,
} as const;

/** How a request ended. */
export interface GattResult {
  /** Absent on success. A number is the server's error code, such as 3, "write not permitted". */
  error?: number | "disconnected";
  /** What a read gave; otherwise empty. */
  value: Uint8Array;
}

/** One packet of a link. */
export interface AttPacket {
  kind:
    | "mtu"
    | "discover"
    | "read"
    | "write"
    | "writeWithoutResponse"
    | "prepareWrite"
    | "executeWrite"
    | "response"
    | "notification"
    | "disconnect";
  handle?: number;
  value?: Uint8Array;
  mtu?: number;
  error?: GattResult["error"];
  services?: readonly ServiceInfo[];
}

/** The payload of a packet that has none. */
export const noBytes = new Uint8Array();
