import { robotError } from "../support/errors.ts";

/** The contents of an advertising packet. */
export interface AdvertisingOptions {
  /** The complete local name. */
  name?: string;
  /** Service UUIDs of 4, 8 or 32 hex digits; dashes are ignored. */
  services?: string[];
  /** The Bluetooth appearance code. Default 0, which is left out. */
  appearance?: number;
  /** Sets the "limited discoverable" flag instead of "general". */
  limitedDisc?: boolean;
  /** Announces support for classic Bluetooth. */
  brEdr?: boolean;
}

const MAX_BYTES = 31;

function uuidEntry(uuid: string): number[] {
  const digits = uuid.split("-").join("").toLowerCase();
  const length = digits.length;
  const size = [4, 8, 32].indexOf(length);
  // The complete lists of 16-, 32- and 128-bit UUIDs are the fields 3, 5 and 7.
  const entry = [length / 2 + 1, 3 + 2 * size];
  let valid = size >= 0;
  for (let at = length - 2; valid && at >= 0; at -= 2) {
    const pair = digits.substr(at, 2);
    const byte = parseInt(pair, 16);
    valid = (byte + 256).toString(16) === "1" + pair;
    entry.push(byte);
  }
  if (!valid) throw robotError("argument", `advertisingPayload: "${uuid}" is not a UUID.`);
  return entry;
}

/** Builds an advertising packet for `BLEHandler.advertise`. Throws if it exceeds 31 bytes. */
export function advertisingPayload(options: AdvertisingOptions = {}): Uint8Array {
  const name = options.name;
  const services = options.services || [];
  const appearance = options.appearance;
  let bytes = [2, 1, (options.limitedDisc ? 1 : 2) + (options.brEdr ? 0x18 : 4)];
  if (name) {
    bytes.push(name.length + 1, 9);
    for (let at = 0; at < name.length; at++) bytes.push(name.charCodeAt(at));
  }
  for (let at = 0; at < services.length; at++) bytes = bytes.concat(uuidEntry(services[at]));
  if (appearance) bytes.push(3, 0x19, appearance & 255, appearance >> 8);
  if (bytes.length > MAX_BYTES) {
    throw robotError(
      "argument",
      `advertisingPayload: ${bytes.length} bytes do not fit in 31. Shorten the name or drop a service.`,
    );
  }
  return new Uint8Array(bytes);
}
