import assert from "node:assert/strict";
import type { EngineName, Hub, Simulation } from "../../tools/sim/index.ts";
import { simulateSource, type SourceHub, type SourceOptions } from "../support/sim.ts";

type Settings = Omit<Exclude<SourceHub, string>, "code" | "source">;

/** Runs Espruino code, as it stands, on one hub with a true clock and a free processor for `ms`. */
export async function runHub(
  engine: EngineName,
  code: string,
  ms = 10,
  settings: Settings = {},
  options: SourceOptions = {},
): Promise<{ sim: Simulation; hub: Hub }> {
  const sim = await simulateSource(
    { hub: { code, clockPpm: 0, ...settings } },
    { engine, cpu: "free", ...options },
  );
  sim.run(ms);
  return { sim, hub: sim.hub("hub") };
}

/** Defines `attempt(f)` in a hub, which logs what `f` returns or the message that it throws. */
export const ATTEMPT = `function attempt(f) { try { console.log(f()); } catch (e) { console.log(e.message); } }\n`;

export function assertNear(actual: number, expected: number, tolerance: number): void {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected} ± ${tolerance}`,
  );
}

/** Asserts that a hub has these faults and no others. */
export function assertFaults(hub: Hub, ...patterns: RegExp[]): void {
  assert.equal(hub.faults.length, patterns.length, hub.faults.join("\n"));
  patterns.forEach((pattern, index) => assert.match(hub.faults[index], pattern));
}
