import type { BoardName } from "../../support/boards.ts";
import { UserError } from "../../support/user-error.ts";

/** The names of the processor's speeds. */
export const cpuNames = ["free", "typical", "slow"] as const;

/**
 * How fast a hub's processor is: `typical` for its chip, 2.5 times as `slow`, `free` of any charge
 * for statements, or a number of µs for 1000 of the interpreter's instructions.
 */
export type CpuSpeed = (typeof cpuNames)[number] | number;

/** In µs for 1000 instructions. Nothing is known of the S3, so it has the ESP32's figure. */
const TYPICAL: Record<BoardName, number> = {
  ESP32: 19,
  ESP32C3_IDF4: 23.75,
  ESP32S3_IDF4: 19,
  JOLTJS: 23,
  PUCKJS: 23,
};
const SLOW_FACTOR = 2.5;

function checkSpeed(cpu: CpuSpeed | undefined): void {
  if (cpu === undefined) return;
  if (typeof cpu === "number" ? cpu > 0 && cpu < Infinity : cpuNames.includes(cpu)) return;
  throw new UserError(
    `There is no cpu "${cpu}". Choose from: ${cpuNames.join(", ")}, or give the µs that 1000 ` +
      "instructions take.",
  );
}

/**
 * The µs that 1000 instructions take on a hub, or 0 if they are free. The run's speed goes before
 * the hub's own, but a hub's own number is what `typical` and `slow` start from.
 */
export function microsPerThousand(board: BoardName, ofHub?: CpuSpeed, ofRun?: CpuSpeed): number {
  checkSpeed(ofHub);
  checkSpeed(ofRun);
  const cpu = ofRun ?? ofHub ?? "typical";
  if (typeof cpu === "number") return cpu;
  const typical = typeof ofHub === "number" ? ofHub : TYPICAL[board];
  return { free: 0, typical, slow: SLOW_FACTOR * typical }[cpu];
}
