// All examples: ROBOTS=all npx mocha test/compiler/optimise/robots.test.ts
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { loadRobot } from "../../../tools/sim/config/robot.ts";
import { buildRobot } from "../../../tools/sim/simulate.ts";
import { Simulation } from "../../../tools/sim/simulation.ts";
import { findInterpreter } from "../../../tools/support/interpreter.ts";

const NAMES = process.env.ROBOTS === "all" ? readdirSync("examples") : ["line-follower", "rc-car"];
const STEPS = 16;
const STEP_MS = 250;

/** All that a robot prints and all that its parts do, when its code takes no time. */
async function record(name: string, optimise: boolean): Promise<unknown[]> {
  const robot = await buildRobot(await loadRobot("examples/" + name, { optimise }));
  const engine = findInterpreter() ? "espruino" : "node";
  const simulation = new Simulation(robot, { engine, cpu: "free", stuckSeconds: 60 });
  const events: unknown[] = [];
  simulation.onEntry((entry) => events.push(entry));
  try {
    for (let step = 0; step < STEPS; step++) {
      simulation.run(STEP_MS);
      events.push(...structuredClone(simulation.snapshot()));
    }
  } finally {
    simulation.close();
  }
  return events;
}

describe("a robot does exactly the same with and without the optimiser", () => {
  for (const name of NAMES) {
    it(name, async () => {
      const expected = await record(name, false);
      assert.ok(expected.length >= STEPS);
      (await record(name, true)).forEach((event, index) =>
        assert.deepEqual(event, expected[index]),
      );
    });
  }
});
