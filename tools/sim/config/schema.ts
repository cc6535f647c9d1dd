import { z } from "zod";
import type { RobotDefinition } from "../robot.ts";
import { cpuNames } from "../cost/speed.ts";
import { boardNames } from "../../support/boards.ts";
import { UserError } from "../../support/user-error.ts";
import { findBoard } from "../../support/words.ts";
import { BREAKAGES, UNITS } from "../firmware/registers/register-map.ts";

const isFunction = (value: unknown): boolean => typeof value === "function";
const asBoardName = (value: unknown): unknown =>
  (typeof value === "string" && findBoard(value)) || value;
const devices = z
  .record(z.string(), z.custom(isFunction, "expected a device, such as servo({ pin: 13 })"))
  .optional();

const hub = z.strictObject({
  program: z.string("expected the name of a .ts or .js file"),
  board: z.preprocess(asBoardName, z.enum(boardNames)).optional(),
  devices,
  clockPpm: z.number().min(-100_000).max(100_000).optional(),
  startMs: z.number().min(0).optional(),
  coldStart: z.boolean().optional(),
  brokenUnits: z.partialRecord(z.enum(UNITS), z.enum(BREAKAGES)).optional(),
  uptimeMs: z.number().min(0).optional(),
  cpu: z
    .union(
      [z.enum(cpuNames), z.number().positive()],
      `expected ${cpuNames.join(", ")}, or the µs that 1000 instructions take`,
    )
    .optional(),
  blocks: z.int().min(1).optional(),
  storageBytes: z.int().min(0).optional(),
  files: z.record(z.string(), z.string()).optional(),
});

/** Each hub has an interpreter of its own in the simulator, and a USB port in an upload. */
const MAX_HUBS = 64;
// A hub's name becomes a file name. Many scripts need marks and joiners between their letters.
const HUB_NAME = /^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_ .・·-]|\u200c|\u200d)*$/u;
const namesOf = (hubs: object): string[] => Object.keys(hubs);

const robot = z.strictObject(
  {
    version: z.literal(
      1,
      "expected 1. Write `version: 1`, the only format that this robot-tools reads",
    ),
    hubs: z
      .record(z.string(), hub, 'expected hubs by name, such as { car: { program: "car.ts" } }')
      .refine((hubs) => namesOf(hubs).length > 0, "expected at least one hub")
      .refine((hubs) => namesOf(hubs).length <= MAX_HUBS, `expected at most ${MAX_HUBS} hubs`)
      .refine(
        (hubs) => namesOf(hubs).every((name) => HUB_NAME.test(name)),
        "a hub's name may hold only letters, digits, spaces, dots, _ and -",
      )
      .refine(
        (hubs) =>
          new Set(namesOf(hubs).map((name) => name.normalize().toLowerCase())).size ===
          namesOf(hubs).length,
        "two names differ only in case",
      ),
    devices,
    seconds: z.number().positive().optional(),
    scenario: z.custom(isFunction, "expected a function").optional(),
  },
  {
    error: (issue) =>
      issue.code === "invalid_type" ? "expected `export default defineRobot({ ... })`" : undefined,
  },
);

/** Returns `value` as a robot's definition, with its boards' full names, or throws its first mistake. */
export function checkDefinition(value: unknown, origin: string): RobotDefinition {
  const { data, error } = robot.safeParse(value);
  if (!error) return data as RobotDefinition;
  // A misspelt key also leaves a right one missing, and is the better clue.
  const { path, message } =
    error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0];
  const text = message.replace(/^Invalid (input|option): /, "");
  throw new UserError([origin, path.join("."), text].filter(Boolean).join(": ") + ".");
}
