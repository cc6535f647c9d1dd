import assert from "node:assert/strict";
import { uartPeripheral } from "../../tools/sim/index.ts";
import { CENTRAL_ONLY, OPEN, run } from "../support/ble.ts";
import { onInterpreter } from "../support/engines.ts";
import { runOn } from "../support/library.ts";
import { startHubs } from "./support.ts";

const peer = uartPeripheral();
const RECONNECTIONS = 8;

/** The blocks that hub `c` gains over the reconnections that follow the first two. */
function growth(sim, reconnect) {
  const cycle = () => {
    reconnect();
    sim.run(100);
    assert.ok(
      sim.runUntil(() => sim.device(peer).connected, 3000),
      sim.faults.join(),
    );
    sim.run(1200);
    return sim.hub("c").blocksUsed();
  };
  const blocks = Array.from({ length: RECONNECTIONS + 2 }, cycle);
  return blocks.at(-1) - blocks[1];
}

describe("the memory of a central that reconnects", () => {
  onInterpreter(() => {
    for (const board of ["ESP32", "JOLTJS"]) {
      it(`grows on ${board} with each new device object, which the firmware locks`, async () => {
        const code = (board === "ESP32" ? CENTRAL_ONLY : "") + OPEN;
        const sim = await run("espruino", { c: { code, board } }, { peer });
        const gained = growth(sim, () => {
          sim.radio.dropLink("c");
          sim.run(100);
          runOn(sim.hub("c"), `open("robot")`);
        });
        assert.ok(gained > 20 * RECONNECTIONS, `${gained} blocks`);
      });

      it(`does not grow on ${board} with the library`, async () => {
        const c = `uart = new UARTCentral({ name: "robot" });
          uart.on("connect", function () { uart.write("hello"); })`;
        const sim = await startHubs("espruino", { c }, { board, devices: { peer } });
        const gained = growth(sim, () => sim.radio.dropLink("c"));
        assert.ok(gained <= 2, `${gained} blocks`);
      });
    }

    it("does not grow with centrals that are closed and made anew", async () => {
      const sim = await startHubs(
        "espruino",
        { c: "uart = new UARTCentral()" },
        { devices: { peer } },
      );
      const anew = `uart.close(); uart = new UARTCentral({ name: "robot" })`;
      const gained = growth(sim, () => runOn(sim.hub("c"), anew));
      assert.ok(gained <= 2, `${gained} blocks`);
    });
  });
});
