import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadRobot } from "../tools/sim/config/robot.ts";
import { buildRobot } from "../tools/sim/simulate.ts";
import { Simulation } from "../tools/sim/simulation.ts";
import { Storms } from "../tools/sim/storm/storm.ts";
import { packageRoot } from "../tools/support/package-root.ts";
import { onInterpreter } from "./support/engines.ts";

/** Longer scenarios are cut short: each example's own tests and benchmarks go further. */
const MAX_SECONDS = 20;
/** The real interpreter is slower, and on the other boards only the start differs much. */
const INTERPRETER_SECONDS = { ESP32: 8, others: 3 };

/** An example supports the ESP32, and each board that has a column in its README's wiring. */
function boardsOf(readme: string) {
  const heading = /^\|.*\bESP32\b.*\|$/m.exec(readme)?.[0] ?? "";
  const others = { C3: "ESP32C3_IDF4", S3: "ESP32S3_IDF4" } as const;
  const named = Object.entries(others).filter(([word]) => heading.includes(word));
  return ["ESP32" as const, ...named.map(([, board]) => board)];
}

/** Runs a robot without a fault, and gives its warnings, logs and unwired pins at each of `times`. */
function outcomesAt(times: number[], robot, options = {}) {
  const sim = new Simulation(robot, options);
  try {
    return times.map((seconds, index) => {
      const [from, to] = [times[index - 1] ?? 0, seconds].map((at) => Math.min(at, sim.seconds));
      sim.run((to - from) * 1000);
      assert.deepEqual(sim.faults, []);
      return {
        warnings: sim.warnings,
        logs: sim.hubs.map((hub) => [...hub.log]),
        unwiredPins: sim.hubs.flatMap((hub) => hub.unwiredPins),
      };
    });
  } finally {
    sim.close();
  }
}

for (const name of readdirSync(join(packageRoot, "examples"))) {
  const folder = join(packageRoot, "examples", name);
  const readme = readFileSync(join(folder, "README.md"), "utf8");

  describe(`examples/${name}`, () => {
    it("has its wiring in its README", () => {
      assert.match(readme, /^#+ Wiring\n[^]*\bD\d+\b/m);
    });

    for (const board of boardsOf(readme)) {
      describe(`on ${board}`, () => {
        const seconds = INTERPRETER_SECONDS[board] ?? INTERPRETER_SECONDS.others;
        let robot, outcomes;
        before(async () => (robot = await buildRobot(await loadRobot(folder, { board }))));
        const onNode = () => (outcomes ??= outcomesAt([seconds, MAX_SECONDS], robot));

        it("runs without a fault or a warning, and drives only what is wired", () => {
          const { warnings, unwiredPins } = onNode()[1];
          assert.deepEqual([warnings, unwiredPins], [[], []]);
        });

        onInterpreter(() => {
          it("gives the same log", () => {
            assert.deepEqual(outcomesAt([seconds], robot, { engine: "espruino" })[0], onNode()[0]);
          });
        });

        if (board !== "ESP32") return;

        it("runs without a fault on a slow processor, and starts the same way each time", () => {
          const [first, second] = [[3, 8], [3]].map((times) =>
            outcomesAt(times, robot, { cpu: "slow" }),
          );
          assert.deepEqual(first[0], second[0]);
        });

        it("comes through a storm", () => {
          const { hiccups, violations } = new Storms(robot).run(2);
          assert.deepEqual(violations, [], [...hiccups, ...violations].join("\n"));
        });
      });
    }
  });
}
