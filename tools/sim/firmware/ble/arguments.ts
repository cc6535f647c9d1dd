// How the firmware reads UUIDs and addresses.
import { isShortUuid, normalUuid } from "../../radio/uuid.ts";
import { FirmwareError } from "../chip.ts";

/**
 * Reads a UUID argument, or throws as the firmware does.
 * @param prefix Goes before the message.
 */
export function parseUuid(value: unknown, prefix = ""): string {
  const fail = (problem: string): never => {
    throw new FirmwareError(prefix + problem);
  };
  if (Number.isInteger(value)) {
    const number = value as number;
    if (number < 0 || number > 0xffff) fail("UUID Integer out of range");
    return number.toString(16).padStart(4, "0");
  }
  if (typeof value !== "string") return fail("UUID not String or Integer");
  const short = value.startsWith("0x") || value.length === 4;
  const digits = short ? value.replace(/^0x/, "") : value.replace(/-?(..?)/gs, "$1");
  const length = short ? 4 : 32;
  if (!/^([0-9a-f]{2})*$/i.test(digits.slice(0, length))) {
    fail("UUID string should only contain hex characters and dashes");
  }
  if (digits.length !== length) fail("UUID not the right length (16 or 2 bytes)");
  return normalUuid(digits);
}

/** Reads a UUID that is the key of an object, where digits alone are a decimal number. */
export function parseUuidKey(key: string, prefix: string): string {
  return parseUuid(/^(0|[1-9]\d{0,8})$/.test(key) ? Number(key) : key, prefix);
}

/** What an nRF52 reports in place of a long UUID that it has not been told of. */
export const unknownUuid = "0000[vendor]";

/** As the `uuid` of a discovered service or characteristic. */
export function formatUuid(uuid: string): string {
  return isShortUuid(uuid) || uuid === unknownUuid ? `0x${uuid}` : uuid;
}

/** An address with its type, which is public unless given. Undefined if it is malformed. */
export function parseAddress(id: unknown): string | undefined {
  const pattern = /^((?:..:){5}..)( public| random| private-resolvable| private-nonresolvable)?$/;
  const match = typeof id === "string" ? pattern.exec(id) : null;
  return match ? match[1].toLowerCase() + (match[2] ?? " public") : undefined;
}
