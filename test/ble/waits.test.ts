import assert from "node:assert/strict";
import { uartCentral, uartPeripheral } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn, started } from "../support/library.ts";
import { startHubs } from "./support.ts";

const uartCalls = ["readline()", `write("")`, `write("x")`, `writeline("x")`];
const messages = [`showText("x")`, `speak("x")`, "setSlider(6, 1)", `write("")`];
/** Every public method of both libraries that returns a promise. */
const parts = {
  "new UARTPeripheral({ bufferSize: 0 })": [uartCentral(), uartCalls],
  [`new UARTCentral({ name: "robot" })`]: [uartPeripheral(), [...uartCalls, "connect()"]],
  "new RCReceiver()": [uartCentral(), [...messages, `showImage("00000${":00000".repeat(4)}")`]],
  [`new RCTransmitter({ name: "robot" })`]: [uartPeripheral(), ["connect()"]],
  "new RCTransmitter({ transport: toBroadcast })": [uartPeripheral(), ["connect()"]],
};

describe("the waits of the Bluetooth libraries", () => {
  onEachEngine((engine) => {
    async function linked(part, peer) {
      const sim = await startHubs(engine, { hub: `part = ${part}` }, { devices: { peer } });
      sim.run(1200);
      return { sim, hub: sim.hub("hub"), peer: sim.device(peer) };
    }

    for (const [part, [peer, calls]] of Object.entries(parts)) {
      it(`of ${part} leave timers their turn, and end when cancelled`, async () => {
        const { sim, hub } = await linked(part, peer);
        for (const state of ["linked", "closed"]) {
          if (state === "closed") runOn(hub, "part.close()");
          for (const call of calls) {
            runOn(
              hub,
              `looping = true;
               setTimeout(function () { looping = false; cancel(latest); }, 100);
               (function again() { if (looping) (latest = part.${call}).then(again); })()`,
            );
            sim.run(250);
            const last = started(hub, "latest");
            sim.run(30);
            assert.deepEqual(
              [hub.evaluate("looping"), last().length],
              [false, 1],
              `${state} ${call}`,
            );
          }
        }
        assert.deepEqual(sim.faults, []);
      });
    }

    it("lose no line to a reader that loses a race, however close", async () => {
      const { sim, hub, peer } = await linked("new UARTPeripheral()", uartCentral());
      runOn(
        hub,
        `lines = [];
         (function again() {
           race(wait(20), part.readline()).then(function (line) {
             if (line) lines.push(line);
             again();
           });
         })()`,
      );
      const sent = Array.from({ length: 20 }, (_, index) => `line ${index}`);
      for (const line of sent) {
        peer.write(line + "\n");
        sim.run(97);
      }
      sim.run(500);
      assert.deepEqual(hub.evaluate("lines"), sent);
    });

    it("put back a line that was taken but not yet passed on, and only such a one", async () => {
      const { sim, hub, peer } = await linked("new UARTPeripheral()", uartCentral());
      peer.write("a\nb\n");
      sim.run(200);
      runOn(hub, "cancel(part.readline()); reading = part.readline()");
      sim.run(50);
      runOn(hub, "cancel(reading)");
      const line = started(hub, "reading");
      sim.run(50);
      assert.deepEqual([line(), hub.evaluate("part.read()")], [["a"], "b\n"]);
    });

    it("take back a write that has not begun, and finish one that has", async () => {
      const { sim, hub, peer } = await linked("new UARTPeripheral()", uartCentral());
      runOn(hub, `cancel(part.write("a".repeat(30))); cancel(part.write("b")); part.write("c")`);
      sim.run(300);
      assert.equal(peer.text, "a".repeat(30) + "c");
    });

    it("end a search when the last call of connect() is cancelled", async () => {
      const { sim, hub } = await linked("new UARTCentral()", uartCentral());
      runOn(hub, "first = part.connect(); second = part.connect(); cancel(first)");
      const [first, second] = ["first", "second"].map((name) => started(hub, name));
      sim.run(200);
      assert.deepEqual([first(), second(), sim.radio.phase("hub")], [[false], [], "scan"]);
      runOn(hub, "cancel(second)");
      sim.run(100);
      assert.deepEqual([second(), sim.radio.phase("hub")], [[false], "idle"]);
    });
  });
});
