import { IS_NRF52 } from "../../board/family.ts";
import { robotError } from "../../support/errors.ts";

/** An nRF52's stack has ten places, and its UART takes one. A call that finds none jams the client. */
const MAX_BASES = 9;

const bases: string[] = [];

/** Checks that the firmware has room for a UUID from `checkUuid`, and returns it. */
export function reserveUuid(part: string, uuid: string): string {
  if (!IS_NRF52 || uuid.length === 4) return uuid;
  const base = uuid.substr(0, 4) + uuid.substr(8);
  if (bases.indexOf(base) >= 0) return uuid;
  if (bases.length === MAX_BASES) {
    throw robotError(
      "overflow",
      `${part}: the firmware has room for 9 long UUIDs, and ${uuid} is one more. ` +
        "Those that differ only in their 5th to 8th digits count as one.",
    );
  }
  bases.push(base);
  return uuid;
}
