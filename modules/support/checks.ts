// Each check returns its value. `what` names the part and the argument, as in "Motor: the speed".
import { robotError } from "./errors.ts";

/** Throws an error such as "pulse: period must be above 0, not -1." */
export function refuse(what: string, rule: string, value: unknown): never {
  // JSON shows the difference between 5 and "5", but would turn NaN into null.
  const shown = value && typeof value !== "number" ? JSON.stringify(value) : value;
  throw robotError("argument", `${what} must be ${rule}, not ${shown}.`);
}

/** Accepts any number but NaN. Infinity is a number. */
export function checkNumber(what: string, value: number): number {
  if (typeof value !== "number" || isNaN(value)) refuse(what, "a number", value);
  return value;
}

/** Accepts a finite number. */
export function checkFinite(what: string, value: number): number {
  if (typeof value !== "number" || !isFinite(value)) refuse(what, "a finite number", value);
  return value;
}

/** Accepts a finite number above 0. */
export function checkPositive(what: string, value: number): number {
  if (checkFinite(what, value) <= 0) refuse(what, "above 0", value);
  return value;
}

/** Accepts a number from `least` to `most`. */
export function checkRange(what: string, value: number, least: number, most: number): number {
  if (typeof value !== "number" || !(value >= least && value <= most)) {
    refuse(what, `a number from ${least} to ${most}`, value);
  }
  return value;
}

/** Accepts a number from `least` to `most`, and rounds it. */
export function roundInRange(what: string, value: number, least: number, most: number): number {
  return Math.round(checkRange(what, value, least, most));
}

/** Accepts a whole number from `least` to `most`. */
export function checkWhole(what: string, value: number, least: number, most: number): number {
  if (typeof value !== "number" || value % 1 !== 0 || value < least || value > most) {
    refuse(what, `a whole number from ${least} to ${most}`, value);
  }
  return value;
}
