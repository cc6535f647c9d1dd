import assert from "node:assert/strict";
import { rcApp, uartPeripheral } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { startHubs } from "./support.ts";

const head = `
  import { BLEHandler, UARTCentral } from "espruino-robot-tools/ble";
  import { R_STICK_VER, RCReceiver } from "espruino-robot-tools/rc";

  const bleHandler = new BLEHandler();
  const first = new UARTCentral({ bleHandler });
  const second = new UARTCentral({ bleHandler });
  const remote = new RCReceiver({ name: "snake", bleHandler });

  first.connect("snakes1");
  second.connect("snakes2");
  setInterval(() => {
    first.fastWrite("" + remote.controllerState(R_STICK_VER));
    second.fastWrite("" + -remote.controllerState(R_STICK_VER));
  }, 40);`;

const segment = (name) => `
  import { UARTPeripheral } from "espruino-robot-tools/ble";
  const uart = new UARTPeripheral({ name: "${name}", additiveBuffer: false });
  Object.assign(globalThis, { read: () => uart.read() });`;

describe("one handler with a receiver and two centrals", () => {
  onEachEngine((engine) => {
    for (const board of ["JOLTJS", "PUCKJS"]) {
      it(`runs on ${board}, and mends one link while the others work`, async () => {
        const phone = rcApp({ connectTo: "snake" });
        const sim = await simulateSource(
          { head: { source: head, board }, one: segment("snakes1"), two: segment("snakes2") },
          { engine, devices: { phone } },
        );
        const heard = () => ["one", "two"].map((name) => sim.hub(name).evaluate("read()"));
        sim.device(phone).set({ rightY: 70 });
        sim.run(3000);
        assert.deepEqual(heard(), ["70", "-70"]);
        sim.radio.cut("one");
        sim.device(phone).set({ rightY: 30 });
        sim.run(9000);
        assert.deepEqual(heard(), ["", "-30"]);
        sim.radio.restore();
        sim.run(3000);
        assert.deepEqual(heard(), ["30", "-30"]);
        assert.deepEqual([sim.faults, sim.hub("head").log], [[], []]);
      });
    }

    it("rides out the loss of one link while the other connects, on a Jolt.js that advertises", async () => {
      const [one, two] = ["one", "two"].map((name) =>
        uartPeripheral({ name, advertisedName: name }),
      );
      const sim = await startHubs(
        engine,
        { hub: 'new RCReceiver(); global.one = new UARTCentral({name: "one"})' },
        { board: "JOLTJS", devices: { one, two } },
      );
      assert.ok(sim.runUntil(() => sim.device(one).connected, 3000));
      runOn(sim.hub("hub"), 'global.two = new UARTCentral({name: "two"})');
      assert.ok(sim.runUntil(() => sim.radio.phase("hub") === "connect", 3000));
      sim.radio.dropLink("hub", "one");
      sim.run(7000);
      assert.deepEqual(sim.faults, []);
      assert.deepEqual(sim.hub("hub").evaluate("[one.isConnected(), two.isConnected()]"), [
        true,
        true,
      ]);
      assert.ok(sim.radio.status("hub").advertising, "the receiver advertises again");
    });

    it("rides out a link that drops while its MTU is agreed, which keeps the stack busy", async () => {
      const one = uartPeripheral({ name: "one", advertisedName: "one" });
      const sim = await startHubs(
        engine,
        { hub: 'global.one = new UARTCentral({name: "one"})' },
        { board: "JOLTJS", devices: { one } },
      );
      assert.ok(sim.runUntil(() => sim.radio.phase("hub") === "discovery", 3000));
      sim.radio.cut("one");
      sim.run(100);
      sim.radio.dropLink("hub");
      sim.radio.restore();
      sim.run(1500);
      assert.deepEqual([sim.faults, sim.hub("hub").evaluate("one.isConnected()")], [[], true]);
    });

    it("goes on after five seconds if no event tells that the MTU is agreed", async () => {
      const one = uartPeripheral({ name: "one", advertisedName: "one" });
      const sim = await startHubs(
        engine,
        { hub: "global.one = new UARTCentral()" },
        { board: "JOLTJS", devices: { one } },
      );
      const hub = sim.hub("hub");
      hub.evaluate(`var listen = new BluetoothDevice().on;
        BluetoothDevice.prototype.on = function (name, listener) {
          if (name !== "mtu") listen.call(this, name, listener);
        }; 0`);
      runOn(hub, 'one.connect("one", {timeoutMs: 20000})');
      sim.run(5000);
      assert.equal(hub.evaluate("one.isConnected()"), false);
      sim.run(1500);
      assert.deepEqual([sim.faults, hub.evaluate("one.isConnected()")], [[], true]);
    });

    it("has no room for a third central", async () => {
      const sim = await startHubs(
        engine,
        { hub: "new UARTCentral(); new UARTCentral()" },
        { board: "JOLTJS" },
      );
      assert.match(thrownBy(sim.hub("hub"), "new UARTCentral()"), /central to two peers/);
    });
  });

  for (const [kind, program] of [
    ["a receiver", "new RCReceiver()"],
    ["its remote console", "new BLEHandler({remoteConsole: true})"],
  ]) {
    it(`lets a Puck.js advertise ${kind} for three minutes, to the middle of a connect`, async () => {
      const one = uartPeripheral({ name: "one", advertisedName: "one" });
      const sim = await startHubs(
        "node",
        { hub: program + "; global.one = new UARTCentral()" },
        { board: "PUCKJS", devices: { one } },
      );
      sim.run(177_500);
      runOn(sim.hub("hub"), 'one.connect("one", {timeoutMs: 20000})');
      assert.ok(sim.runUntil(() => sim.radio.phase("hub") === "connect", 1000));
      sim.radio.cut("one");
      sim.run(3000);
      sim.radio.restore();
      sim.run(6000);
      assert.deepEqual([sim.faults, sim.hub("hub").evaluate("one.isConnected()")], [[], true]);
      assert.ok(sim.radio.status("hub").advertising);
    });
  }

  it("is refused on ESP32, with the way round", async () => {
    await assert.rejects(simulateSource({ head }), /program\.ts:7:.*shared timeline/);
  });
});
