import { potentiometer } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";

describe("AnalogInput.millivolts", () => {
  onEachEngine((engine) => {
    for (const [board, pin, topMv] of [
      ["ESP32", 34, 3100],
      ["ESP32C3_IDF4", 1, 2700],
      ["JOLTJS", 2, 3290],
    ] as const) {
      it(`undoes the curve of ${board}`, async () => {
        const knob = potentiometer({ pin });
        const source = `import { AnalogInput } from "espruino-robot-tools/board";
          const input = new AnalogInput(${pin});
          Object.assign(globalThis, { read: () => input.millivolts() });`;
        const sim = await simulateSource({ hub: { source, board, devices: { knob } } }, { engine });
        sim.run(100);
        for (const millivolts of [0, 200, 1650, 2600, topMv]) {
          sim.device(knob).set(millivolts / 3300);
          assertClose(sim.hub("hub").evaluate("read()"), millivolts, 10);
        }
      });
    }
  });
});
