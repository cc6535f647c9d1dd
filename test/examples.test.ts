import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadRobot } from "../tools/sim/config/robot.ts";
import { buildRobot } from "../tools/sim/simulate.ts";
import { Simulation } from "../tools/sim/simulation.ts";
import { packageRoot } from "../tools/support/package-root.ts";
import { onInterpreter } from "./support/engines.ts";

/** Longer scenarios are cut short: each example's own tests and benchmarks go further. */
const MAX_SECONDS = 20;

for (const name of readdirSync(join(packageRoot, "examples"))) {
  describe(`examples/${name}`, () => {
    const folder = join(packageRoot, "examples", name);
    let robot;
    before(async () => (robot = await buildRobot(await loadRobot(folder))));

    function logsOn(engine) {
      const sim = new Simulation(robot, { engine });
      try {
        sim.run(Math.min(sim.seconds, MAX_SECONDS) * 1000);
      } finally {
        sim.close();
      }
      assert.deepEqual([sim.faults, sim.warnings], [[], []]);
      return sim.hubs.map((hub) => hub.log);
    }

    it("has its wiring in its README", () => {
      assert.match(readFileSync(join(folder, "README.md"), "utf8"), /^#+ Wiring\n[^]*\bD\d+\b/m);
    });

    it("runs without a fault, and the same way each time", () => {
      assert.deepEqual(logsOn("node"), logsOn("node"));
    });

    onInterpreter(() => {
      it("gives the same log", () => assert.deepEqual(logsOn("espruino"), logsOn("node")));
    });
  });
}
