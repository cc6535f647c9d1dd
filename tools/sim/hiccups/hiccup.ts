// The passing faults that a device or a hub can be given.
import { UserError } from "../../support/user-error.ts";

/**
 * What can go wrong.
 * - `failedTransfer`: the next `count` I2C transfers are not acknowledged, or as many serial writes
 *   or LED frames are lost.
 * - `wrongReading`: the next `count` readings or messages are wrong. A digital line gets spikes.
 * - `unplugged`: for `ms`, nothing passes over a device's bus, and it drives no pin.
 * - `reset`: a device alone, or a hub with its devices, loses power for `ms`.
 * - `gearPlay`: from now on a motor or servo has `degrees` of slack. 0 takes it away.
 * - `stall`: a motor's shaft is held for `ms`.
 * - `sag`: a hub's battery falls to `level` for `ms`. Below 0.5 the hub browns out.
 * - `busy`: a hub's program does nothing else for `ms`, as in one long callback.
 * - `linkCut`: a hub or a Bluetooth device is out of range for `ms`.
 */
export type HiccupKind =
  | "failedTransfer"
  | "wrongReading"
  | "unplugged"
  | "reset"
  | "gearPlay"
  | "stall"
  | "sag"
  | "busy"
  | "linkCut";

/** How bad a hiccup is. Each kind heeds only what it needs. */
export interface HiccupSize {
  /** How many transfers or readings it hits. Default 1. */
  count: number;
  /** How long it lasts, in ms. Default 100. */
  ms: number;
  /** The slack from one side to the other, in degrees. Default 3. */
  degrees: number;
  /** The battery's share of its full voltage, from 0 to 1. Default 0.7. */
  level: number;
}

/** What brings about each kind of hiccup that something can have. */
export type HiccupHooks = Partial<Record<HiccupKind, (size: HiccupSize) => void>>;

const DEFAULT_SIZE: HiccupSize = { count: 1, ms: 100, degrees: 3, level: 0.7 };

const RULES: Record<keyof HiccupSize, [isValid: (value: number) => boolean, expected: string]> = {
  count: [(value) => Number.isInteger(value) && value >= 0, "a whole number from 0"],
  ms: [(value) => value >= 0 && value < Infinity, "0 or more"],
  degrees: [(value) => value >= 0 && value <= 360, "from 0 to 360"],
  level: [(value) => value >= 0 && value <= 1, "from 0 to 1"],
};

/** `given` with its defaults. Throws if it has a mistake. */
export function checkSize(given: Partial<HiccupSize>): HiccupSize {
  const size = { ...DEFAULT_SIZE };
  for (const [name, value] of Object.entries(given) as [keyof HiccupSize, number | undefined][]) {
    if (!Object.hasOwn(RULES, name)) {
      throw new UserError(
        `A hiccup has no "${name}". Choose from: ${Object.keys(RULES).join(", ")}.`,
      );
    }
    if (value === undefined) continue;
    const [isValid, expected] = RULES[name];
    if (typeof value !== "number" || !isValid(value)) {
      throw new UserError(`A hiccup's ${name} must be ${expected}, not ${value}.`);
    }
    size[name] = value;
  }
  return size;
}
