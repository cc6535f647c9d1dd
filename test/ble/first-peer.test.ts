import assert from "node:assert/strict";
import { uartPeripheral } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents, runOn } from "../support/library.ts";
import { startHubs } from "./support.ts";

describe("two devices of one name", () => {
  onEachEngine((engine) => {
    async function withTwo(board, address?) {
      const parts = {
        far: uartPeripheral({ name: "far" }),
        near: uartPeripheral({ name: "near", address }),
      };
      const sim = await startHubs(engine, { c: "" }, { board, devices: parts });
      sim.radio.setSignal("near", -40);
      runOn(sim.hub("c"), `uart = new UARTCentral({ name: "robot" })`);
      const events = recordEvents(sim.hub("c"), "uart", ["warning"]);
      const linksAfter = (ms) => (sim.run(ms), sim.radio.status("c").connectedTo);
      const loseNear = () => {
        sim.radio.cut("near");
        sim.radio.dropLink("near");
      };
      return { sim, events, linksAfter, loseNear };
    }

    for (const board of ["ESP32", "JOLTJS"]) {
      it(`give a central on ${board} a warning, and it keeps to the nearer until forget()`, async () => {
        const { sim, events, linksAfter, loseNear } = await withTwo(board);
        assert.deepEqual(linksAfter(1500), ["near"]);
        loseNear();
        assert.deepEqual(linksAfter(2500), []);
        assert.match(
          events().join("\n"),
          /^warning,UARTCentral "robot": two devices fit, .*own\.$/,
        );
        sim.radio.restore();
        assert.deepEqual(linksAfter(1500), ["near"]);
        sim.radio.setSignal("far", -30);
        runOn(sim.hub("c"), "uart.forget()");
        assert.deepEqual([linksAfter(2000), sim.faults], [["far"], []]);
      });
    }

    it("are not told apart by a private address, which would soon change", async () => {
      const { linksAfter, loseNear } = await withTwo("ESP32", "5e:01:02:03:04:05 random");
      assert.deepEqual(linksAfter(1500), ["near"]);
      loseNear();
      assert.deepEqual(linksAfter(2500), ["far"]);
    });

    it("give a receiver of broadcasts a warning, and it keeps to the first until forget()", async () => {
      const remote = (value) =>
        `rc = new RCTransmitter({ transport: toBroadcast }); rc.setStick(0, ${value}); rc.transmit()`;
      const sim = await startHubs(engine, {
        car: "rc = new RCReceiver({ transport: fromBroadcast })",
        own: remote(10),
        other: "",
      });
      const stickAfter = (ms) => (sim.run(ms), sim.hub("car").evaluate("rc.controllerState(0)"));
      assert.equal(stickAfter(700), 10);
      runOn(sim.hub("other"), remote(20));
      sim.radio.cut("own");
      assert.equal(stickAfter(2000), 0);
      assert.match(sim.hub("car").log.join("\n"), /^RCReceiver: two devices fit, .*$/);
      sim.radio.restore();
      assert.equal(stickAfter(500), 10);
      sim.radio.cut("own");
      runOn(sim.hub("car"), "rc.forget()");
      assert.equal(stickAfter(500), 20);
    });
  });
});
