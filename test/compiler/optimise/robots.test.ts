// All examples: ROBOTS=all npx mocha test/compiler/optimise/robots.test.ts
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { loadRobot } from "../../../tools/sim/config/robot.ts";
import { buildRobot } from "../../../tools/sim/simulate.ts";
import { Simulation } from "../../../tools/sim/simulation.ts";
import { findInterpreter } from "../../../tools/support/interpreter.ts";

const WANTED = process.env.ROBOTS ?? "line-follower,rc-car";
const NAMES = WANTED === "all" ? readdirSync("examples") : WANTED.split(",");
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

/** Even then a reading of the clock takes 0.05 ms, and the optimiser drops one that nothing uses. */
const SLACK = 0.06;

function assertAlike(actual: unknown, expected: unknown, path: string): void {
  if (typeof actual === "number" && Math.abs(actual - Number(expected)) <= SLACK) return;
  if (!(actual instanceof Object && expected instanceof Object)) {
    return assert.equal(actual, expected, `${path} is ${actual}, not ${expected}`);
  }
  assert.deepEqual(Object.keys(actual), Object.keys(expected), path);
  for (const [key, part] of Object.entries(actual)) {
    assertAlike(part, Reflect.get(expected, key), `${path}.${key}`);
  }
}

describe("a robot does the same with and without the optimiser", () => {
  for (const name of NAMES) {
    it(name, async () => {
      const expected = await record(name, false);
      assert.ok(expected.length >= STEPS);
      assertAlike(await record(name, true), expected, name);
    });
  }
});
