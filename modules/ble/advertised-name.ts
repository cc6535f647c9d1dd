import { robotError } from "../support/errors.ts";

/** A name to advertise: 1 to 8 bytes, all that fits beside the service's UUID. The build checks it. */
export type AdvertisedName = string;

const MAX_NAME_BYTES = 8;

/** Why `name`, with one byte in each character, cannot be advertised; undefined if it can. */
export function nameProblem(name: string): string | undefined {
  if (name.length > 0 && name.length <= MAX_NAME_BYTES) return undefined;
  return `the name has ${name.length} bytes, but only 1 to 8 can be advertised. Choose another.`;
}

/** Returns `name`, or throws if it cannot be advertised. */
export function checkName(part: string, name: string): string {
  const problem = nameProblem(name);
  if (problem) throw robotError("argument", part + ": " + problem);
  return name;
}
