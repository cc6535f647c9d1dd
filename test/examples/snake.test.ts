import assert from "node:assert/strict";
import { simulate, type JointChainModel } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe("examples/snake", () => {
  onEachEngine((engine) => {
    it("slithers as one, steers, stops without its head's signal, and goes on", async () => {
      const sim = await simulate("examples/snake", { engine });
      const model = (name) => sim.devices.find((device) => device.name === name)!.model;
      const body = model("body") as JointChainModel;
      /** The joints' angles every 10 ms between two times. */
      const record = (fromMs, toMs) => {
        sim.run(fromMs - sim.now);
        return Array.from({ length: (toMs - fromMs) / 10 }, () => (sim.run(10), body.angles));
      };
      /** At the rate of 1050, each joint does what the one before it did 238 ms earlier. */
      function assertOneWave(frames) {
        for (let joint = 1; joint < 12; joint++) {
          const gaps = frames.slice(24).map((frame, at) => frame[joint] - frames[at][joint - 1]);
          assert.ok(mean(gaps.map(Math.abs)) < 3.5, `joint ${joint}: ${mean(gaps.map(Math.abs))}`);
          const angles = frames.map((frame) => frame[joint]);
          assert.ok(Math.max(...angles) - Math.min(...angles) > 50, `joint ${joint} hardly moves`);
        }
      }
      try {
        // A lost request to connect would take a restart of the remote, and so the whole first part.
        sim.run(1400);
        sim.radio.loss = 0.1;
        assertOneWave(record(2800, 4900));
        assert.ok(mean(record(5500, 7400).flat()) < -10, "bent left");
        assert.ok(mean(record(8500, 9830).flat()) > 10, "bent right");
        for (const error of Object.values(model("clocks").snapshot().errorsMs!)) {
          assert.ok(typeof error === "number" && Math.abs(error) < 8, `off by ${error} ms`);
        }

        const still = record(11_000, 13_000);
        assert.deepEqual(body.driven, [...Array(4).fill(true), ...Array(8).fill(false)]);
        assert.deepEqual(still.at(-1), still[0]);
        assert.match(body.draw().replace(/[^@Ox]/g, ""), /^(?=.*@)(?=(.*O){4})(.*x){8}/);

        assertOneWave(record(14_000, 16_000));
        const [inStep, off] = ["in step with the head", "no head: servos off"];
        assert.deepEqual([sim.hub("tail").log, sim.faults], [[inStep, off, inStep], []]);
        const lengths = body.points.slice(1).map(([x, y], at) => {
          const [fromX, fromY] = body.points[at];
          return Math.round(Math.hypot(x - fromX, y - fromY));
        });
        assert.deepEqual(lengths, Array(13).fill(60));
      } finally {
        sim.close();
      }
    });
  });
});
