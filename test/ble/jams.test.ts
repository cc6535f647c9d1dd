import assert from "node:assert/strict";
import { uartPeripheral } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents, runOn, started } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { startHubs } from "./support.ts";

const peer = uartPeripheral();
const central = `ble = new BLEHandler(); uart = new UARTCentral({ name: "robot" })`;

describe("the central's task slot", () => {
  onEachEngine((engine) => {
    const start = () => startHubs(engine, { c: central }, { devices: { peer } });

    it("reports a connection that never comes, and refuses later ones at once", async () => {
      const sim = await start();
      const c = sim.hub("c");
      const events = recordEvents(c, "ble", ["jam"]);
      assert.ok(sim.runUntil(() => sim.radio.phase("c") === "connect", 2000));
      sim.device(peer).switchOff();
      sim.run(32_000);
      assert.match(events()[0][1], /jammed \(the peer never answered\)\. Restart the hub/);
      const again = started(c, "uart.connect()");
      sim.run(100);
      assert.deepEqual([again(), sim.faults], [[false], []]);
    });

    for (const reading of ["jams", "finishes"]) {
      it(`copes with a link lost in mid-write, if the firmware then ${reading}`, async () => {
        const sim = await start();
        const c = sim.hub("c");
        sim.radio.taskAtLinkLoss = reading;
        sim.run(1500);
        const written = started(c, "uart.write(new Uint8Array(400))");
        assert.ok(sim.runUntil(() => !!sim.radio.status("c").task, 100));
        sim.radio.dropLink("c");
        sim.run(2000);
        assert.deepEqual(written(), [false]);
        assert.equal(c.evaluate("uart.isConnected()"), reading === "finishes");
        assert.equal(/jammed/.test(c.log.join()), reading === "jams");
        assert.deepEqual(sim.faults, []);
      });
    }

    it("is never jammed by calls at awkward moments", async () => {
      const sim = await start();
      const c = sim.hub("c");
      for (let delayMs = 0; delayMs < 400; delayMs += 23) {
        runOn(c, `uart.connect(); uart.write("a"); uart.fastWrite("b")`);
        sim.run(delayMs);
        runOn(c, `uart.write("c"); uart.disconnect(); uart.write("d")`);
        sim.run(delayMs % 50);
      }
      const linked = started(c, "uart.connect()");
      sim.run(2000);
      assert.deepEqual([linked(), sim.radio.status("c").jam, sim.faults], [[true], undefined, []]);
    });

    it("is freed by a restart, if that was asked for", async () => {
      const c = `import { BLEHandler, UARTCentral } from "espruino-robot-tools/ble";
        new BLEHandler({ restartOnJam: true });
        new UARTCentral({ name: "robot" }).on("connect", () => console.log("linked"));`;
      const sim = await simulateSource({ c }, { engine, devices: { peer } });
      assert.ok(sim.runUntil(() => sim.radio.phase("c") === "discovery", 2000));
      sim.radio.dropLink("c");
      sim.run(8000);
      assert.equal(sim.hub("c").starts, 2);
      assert.match(sim.hub("c").log.join("\n"), /jammed .* Restarting\.\nlinked$/);
    });
  });
});
