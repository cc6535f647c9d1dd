import { robotError } from "../support/errors.ts";

/** The length of an address such as `aa:bb:cc:dd:ee:ff`. */
export const ADDRESS_LENGTH = 17;

/** The address in `id`, which may have its kind behind it as a scan gives it; undefined if none. */
export function addressIn(id: string): string | undefined {
  const address = id.split(" ")[0].toLowerCase();
  return address.length === ADDRESS_LENGTH && address.split(":").length === 6 ? address : undefined;
}

/** Checks an `allow` option, and gives its addresses in the form that events have. */
export function allowList(part: string, ids: string[]): string[] {
  return ids.map((id) => {
    const address = addressIn(id);
    if (address) return address;
    throw robotError("argument", `${part}: "${id}" is not an address such as aa:bb:cc:dd:ee:ff.`);
  });
}
