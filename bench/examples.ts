// The example robots, for the benchmarks that go through all of them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadRobot } from "../tools/sim/config/robot.ts";
import { buildRobot } from "../tools/sim/simulate.ts";
import type { BuiltRobot } from "../tools/sim/simulation.ts";

const EXAMPLES = fileURLToPath(new URL("../examples", import.meta.url));

/** The name of each example. */
export const exampleNames = readdirSync(EXAMPLES, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

/** An example, with its programs built. */
export async function buildExample(name: string): Promise<BuiltRobot> {
  return buildRobot(await loadRobot(join(EXAMPLES, name)));
}
