import assert from "node:assert/strict";
import { potentiometer } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const source = exposing({ board: "AnalogInput, Joystick" });

describe("Joystick", () => {
  onEachEngine((engine) => {
    async function start(board, pin, position, make) {
      const knob = potentiometer({ pin, position });
      const sim = await simulateSource({ hub: { source, board, devices: { knob } } }, { engine });
      sim.run(200);
      const hub = sim.hub("hub");
      runOn(hub, `stick = ${make}`);
      const at = (...positions) =>
        positions.map((each) => (sim.device(knob).set(each), hub.evaluate("stick.read()")));
      return { hub, at };
    }

    for (const [board, pin, input] of [
      ["ESP32", 34, "D34"],
      ["ESP32C3_IDF4", 1, "new AnalogInput(1)"],
      ["JOLTJS", 48, "48"],
    ]) {
      for (const rest of [0.45, 0.55]) {
        it(`rests at 0 and reaches both ends on ${board}, with its centre at ${rest}`, async () => {
          const { hub, at } = await start(board, pin, rest, `new Joystick(${input})`);
          assert.deepEqual(at(rest - 0.03, rest, rest + 0.03, 0.02, 0.98), [0, 0, 0, -100, 100]);
          const sweep = at(...Array.from({ length: 21 }, (_, index) => index / 20));
          assert.deepEqual(
            sweep,
            sweep.toSorted((a, b) => a - b),
          );
          assert.ok(new Set(sweep).size >= 12 && sweep.every(Number.isInteger), sweep.join());
          assert.deepEqual(hub.log, []);
        });
      }
    }

    it("reads 0 while it is held from the start, and works once it is let go", async () => {
      const { hub, at } = await start("ESP32", 34, 1, "new Joystick(34)");
      assert.deepEqual(at(1, 0.8, 0.53, 1, 0, 0.47), [0, 0, 0, 100, -100, 0]);
      assert.match(hub.log.join(), /not centred/);
    });

    it("comes to rest at 0 after it was only touched at the start", async () => {
      const { at } = await start("ESP32", 34, 0.58, "new Joystick(34)");
      assert.deepEqual(at(0.58, 0.5), [0, 0]);
    });

    it("takes any input, a step and a direction, and refuses bad settings", async () => {
      const input = "{ read: function () { return level; } }";
      const make = `(level = 0.5, new Joystick(${input}, { step: 30, reversed: true }))`;
      const { hub } = await start("ESP32", 34, 0, make);
      const read = (level) => hub.evaluate(`level = ${level}, stick.read()`);
      assert.deepEqual([0, 0.35, 0.5, 0.73, 1].map(read), [100, 30, 0, -60, -100]);
      assert.match(thrownBy(hub, "new Joystick(34, { deadZone: 50 })"), /from 0 to 40, not 50/);
      assert.match(thrownBy(hub, "new Joystick(null)"), /Joystick: null is not a pin/);
    });
  });
});
