import assert from "node:assert/strict";
import { uartCentral, uartPeripheral } from "../../../../tools/sim/index.ts";
import {
  assertFaults,
  connectTo,
  OPEN,
  peer,
  PERIPHERAL,
  PIN,
  run,
  settled,
  thrown,
  UART,
  untilOpen,
} from "../../../support/ble.ts";
import { onEachEngine } from "../../../support/engines.ts";

const SERVICE = "03b80e5a-ede8-4b33-a751-6ce34ec4c700";
const VALUE = "7772e5db-3868-4112-a1a9-f2669d106bf3";
const CUSTOM = `NRF.setServices({ "${SERVICE}": { "${VALUE}": {
  writable: true, notify: true, maxLen: 4,
  onWrite: function (event) { print("write", event.data.byteLength); },
  onWriteDesc: function (event) { print("descriptor", new Uint8Array(event.data)[0]); },
} } });`;
const notify = (value) =>
  `NRF.updateServices({ "${SERVICE}": { "${VALUE}": { value: ${value}, notify: true } } });`;
const jolt = (code) => ({ code, board: "JOLTJS" });
const puck = (code) => ({ code, board: "PUCKJS" });
const hex = (text) => Buffer.from(text).toString("hex");

describe("nRF52 BLE firmware", () => {
  onEachEngine((engine) => {
    async function linked(options = {}) {
      const part = uartPeripheral({ name: "robot", ...options });
      const sim = await run(engine, { hub: puck(OPEN + `open("robot");`) }, { part });
      untilOpen(sim, "hub");
      return { sim, hub: sim.hub("hub"), robot: sim.device(part) };
    }

    it("keeps two outgoing links and an incoming one apart, and refuses a third", async () => {
      const devices = {
        a: uartPeripheral({ name: "a", advertisedName: "a" }),
        b: uartPeripheral({ name: "b", advertisedName: "b" }),
        phone: uartCentral({ connectTo: "robot" }),
      };
      const code = `${PERIPHERAL} ${OPEN} var a, b;
        NRF.on("connect", print); NRF.on("disconnect", print);
        open("a").then(function (uart) { a = uart; return open("b"); }).then(function (uart) { b = uart; });`;
      const sim = await run(engine, { hub: jolt(code) }, devices);
      const [a, b, phone] = Object.values(devices).map((part) => sim.device(part));
      const hub = sim.hub("hub");
      assert.ok(sim.runUntil(() => a.connected && b.connected && phone.connected, 6000));
      sim.run(200);
      assert.deepEqual(settled(sim, "hub", `NRF.connect("01:02:03:04:05:06")`), {
        error: "ERR 0x12 (CONN_COUNT)",
      });
      settled(sim, "hub", `a.rx.writeValue("to a")`);
      a.disconnect();
      sim.run(100);
      settled(sim, "hub", `(Bluetooth.write("to phone"), b.rx.writeValue("to b"))`);
      b.write("from b");
      phone.write("from phone");
      sim.run(100);
      assert.deepEqual([a.text, b.text, phone.text], ["to a", "to b", "to phone"]);
      assert.deepEqual(hub.evaluate("[a.heard, b.heard, got]"), [[], ["from b"], ["from phone"]]);
      assert.deepEqual(hub.log, [phone.address, "a lost 19"]);
      assertFaults(sim);
    });

    it("finds another board's UART by a 128-bit filter, but only in an active scan", async () => {
      const sim = await run(engine, { hub: jolt(""), other: puck("") });
      const find = (active) =>
        settled(
          sim,
          "hub",
          `NRF.requestDevice({ filters: [{ services: ["${UART}"] }], active: ${active}, timeout: 500 })`,
          "value.id",
        );
      assert.deepEqual(find(false), { error: "No device found matching filters" });
      assert.deepEqual(find(true), {
        value: sim.hub("other").evaluate("NRF.getAddress()") + " random",
      });
    });

    it("honours the advertising options, and lets nested packets take turns", async () => {
      const sim = await run(engine, { hub: puck("") });
      assert.equal(sim.radio.status("hub").advertising, "02010603ff90050d09" + hex("Puck.js 0001"));
      sim.hub("hub").evaluate(`NRF.setAdvertising([{ 0x180f: [95], 0x180d: undefined }, [2, 1, 4]],
        { interval: 50, showName: false, manufacturer: 0x397, manufacturerData: [1] })`);
      const sent = [];
      sim.radio.onPacket(({ value }) => sent.push(hex(value)));
      sim.run(1000);
      assert.ok(sent.length >= 17 && sent.length <= 20, `${sent.length} packets`);
      assert.deepEqual(
        new Set(sent),
        new Set(["020106" + "03030d18" + "04ff970301" + "04160f185f", "020104"]),
      );
      assert.match(thrown(sim, "hub", "NRF.setAdvertising(new Uint8Array(32))"), /INVALID_LENGTH/);
      assert.match(
        thrown(sim, "hub", "NRF.setAdvertising({}, { connectable: false })"),
        /INVALID_PARAM/,
      );
    });

    it("advertises during a link only if asked, and then unconnectably", async () => {
      const part = peer();
      const sim = await run(engine, { hub: jolt(PIN) }, { part });
      connectTo(sim, sim.device(part), "hub");
      const heard = new Set();
      sim.device(part).scan(({ connectable }) => heard.add(connectable));
      sim.hub("hub").evaluate("NRF.setAdvertising([2, 1, 6], { interval: 20 })");
      sim.run(200);
      assert.equal(heard.size, 0);
      sim.hub("hub").evaluate("NRF.setAdvertising([2, 1, 6], { whenConnected: true })");
      sim.run(200);
      assert.deepEqual([...heard], [false]);
    });

    it("keeps a scan response only until advertising next starts", async () => {
      const part = peer();
      const sim = await run(engine, { hub: puck("NRF.setScanResponse([2, 9, 65])") }, { part });
      let response;
      sim
        .device(part)
        .scan((report) => report.isScanResponse && (response = report), { active: true });
      sim.run(400);
      assert.equal(response.name, "A");
      sim.hub("hub").evaluate("NRF.setAdvertising({})");
      sim.run(400);
      assert.deepEqual([response.name, response.services], [undefined, [UART]]);
    });

    it("serves 128-bit characteristics within maxLen, and notifies only subscribers", async () => {
      const part = peer();
      const sim = await run(engine, { hub: jolt(PIN + CUSTOM) }, { part });
      const hub = sim.hub("hub");
      const { link, byUuid } = connectTo(sim, sim.device(part), "hub");
      const [errors, heard] = [[], []];
      link.onNotification((value) => heard.push(value[0]));
      hub.evaluate(notify("[1]"));
      for (const size of [4, 5])
        link.write(byUuid[VALUE].handle, new Uint8Array(size), ({ error }) => errors.push(error));
      link.setNotifications(byUuid[VALUE], true);
      sim.run(200);
      hub.evaluate(notify("[2]") + notify("[3]"));
      sim.run(100);
      assert.deepEqual(
        [errors, hub.log],
        [
          [undefined, 13],
          ["write 4", "descriptor 1"],
        ],
      );
      assert.deepEqual(heard, [2], "the second finds the stack's queue full");
      assert.match(thrown(sim, "hub", notify("'12345'")), /DATA_SIZE/);
    });

    it("applies a change of services when the link ends, which NRF.disconnect() can bring about", async () => {
      const part = peer();
      const sim = await run(
        engine,
        { hub: puck(PIN + "NRF.setServices({ 0xabcd: { 0xab01: {} } })") },
        { part },
      );
      const { link } = connectTo(sim, sim.device(part), "hub");
      sim.hub("hub").evaluate(CUSTOM);
      assert.equal(thrown(sim, "hub", notify("[1]")), "Can't update services until BLE restart");
      sim.hub("hub").evaluate("NRF.disconnect()");
      sim.run(100);
      assert.equal(link.open, false);
      const { byUuid } = connectTo(sim, sim.device(part), "hub");
      assert.ok(byUuid[VALUE] && !byUuid.ab01);
      assertFaults(sim);
    });

    it("has 1408 bytes for its attributes, and ten bases for long UUIDs", async () => {
      const sim = await run(engine, { hub: jolt("") });
      const define = (uuids, maxLen) => {
        const service = Object.fromEntries(uuids.map((uuid) => [uuid, { maxLen }]));
        return thrown(sim, "hub", `NRF.setServices({ 0xabcd: ${JSON.stringify(service)} })`);
      };
      const uuids = [..."0123456789"].map((digit) => digit + VALUE.slice(1));
      assert.match(define(uuids.slice(2), 128), /NO_MEM/);
      assert.equal(define(uuids.slice(1), 1), undefined);
      assert.match(define(uuids, 1), /Too many custom UUIDs/);
    });

    it("throws from its own timer if the link drops while a search waits for the stack", async () => {
      const part = uartPeripheral();
      const sim = await run(engine, { hub: jolt("") }, { part });
      sim.hub("hub").evaluate(`NRF.connect("${sim.device(part).address}").then(function (gatt) {
        return gatt.getPrimaryServices(); }).catch(print); 0`);
      assert.ok(sim.runUntil(() => sim.radio.phase("hub") === "discovery", 1000));
      sim.run(5);
      sim.radio.dropLink("hub");
      sim.run(500);
      assert.equal(sim.hub("hub").log[0], "Disconnected");
      assertFaults(sim, /wasn't scheduled \(SERVICE\/NONE\)/);
    });

    it("sends UART output in packets of its MTU, blocking rather than losing it", async () => {
      const part = uartCentral({ connectTo: "robot", mtu: 185 });
      const sim = await run(engine, { hub: puck(PERIPHERAL) }, { part });
      assert.ok(sim.runUntil(() => sim.device(part).connected, 2000));
      const seconds = sim
        .hub("hub")
        .evaluate(`var began = getTime(); Bluetooth.write("x".repeat(2000)); getTime() - began`);
      sim.run(1000);
      assert.ok(seconds > 0.2);
      assert.deepEqual(
        sim.device(part).packets.map(({ length }) => length),
        Array(40).fill(50),
      );
      assert.deepEqual(sim.hub("hub").evaluate("got"), [], "a subscription adds no bytes");
      assert.equal(sim.radio.snapshot().links[0].intervalMs, 7.5);
      sim.hub("hub").evaluate("NRF.setConnectionInterval(50)");
      sim.run(1);
      assert.equal(sim.radio.snapshot().links[0].intervalMs, 50);
    });

    it("lends an unpinned console to an incoming link, and stays asleep after one", async () => {
      const part = peer();
      const sim = await run(engine, { hub: puck("") }, { part });
      connectTo(sim, sim.device(part), "hub");
      assert.equal(sim.radio.status("hub").console, "Bluetooth");
      const address = sim.hub("hub").evaluate("NRF.getSecurityStatus().connected_addr");
      assert.equal(address, sim.device(part).address);
      sim.hub("hub").evaluate("NRF.sleep()");
      sim.run(100);
      const { console, advertising, connectedTo } = sim.radio.status("hub");
      assert.deepEqual([console, advertising, connectedTo], ["Serial1", undefined, []]);
    });

    it("writes without response where it can, and no more than a packet", async () => {
      const { sim, hub, robot } = await linked({ mtu: 185 });
      const kinds = [];
      sim.radio.onPacket(({ kind, to }) => to && kinds.push(kind));
      assert.deepEqual(settled(sim, "hub", "link.rx.writeValue(new Uint8Array(50))"), {});
      assert.deepEqual(settled(sim, "hub", "link.rx.writeValue(new Uint8Array(51))"), {
        error: "ERR 0xc (DATA_SIZE)",
      });
      assert.deepEqual(kinds, ["writeWithoutResponse"]);
      hub.evaluate("link.tx.stopNotifications()");
      sim.run(100);
      assert.equal(robot.connected, false);
    });

    it("rejects a task whose link is lost, and every task after it", async () => {
      const { sim, hub, robot } = await linked();
      robot.switchOff();
      assert.deepEqual(settled(sim, "hub", `link.rx.writeValue("x")`, "1", 10_100), {
        error: "Disconnected",
      });
      assert.deepEqual(settled(sim, "hub", "link.tx.readValue()"), { error: "Not connected" });
      assert.equal(thrown(sim, "hub", "link.gatt.disconnect()"), "Not connected");
      assert.deepEqual(hub.log, ["robot lost 8"]);
      assertFaults(sim);
    });

    it("gives up a connect after 4 s, or when it is cancelled", async () => {
      const { sim, robot } = await linked();
      robot.switchOff();
      sim.radio.dropLink("hub");
      sim.run(10);
      assert.deepEqual(settled(sim, "hub", "link.gatt.connect()", "1", 4010), {
        error: "Connection Timeout (3)",
      });
      assert.equal(settled(sim, "hub", "link.gatt.connect()"), "pending");
      sim.hub("hub").evaluate("link.gatt.disconnect(); 0");
      sim.run(10);
      assert.deepEqual(sim.hub("hub").evaluate("outcome"), { error: "Connection cancelled" });
      robot.switchOn();
      assert.deepEqual(settled(sim, "hub", "link.gatt.connect()", "value.connected"), {
        value: true,
      });
    });

    it("ends a scan behind the program's back when it connects", async () => {
      const part = uartPeripheral();
      const sim = await run(engine, { hub: jolt("NRF.setScan(function () {});") }, { part });
      settled(sim, "hub", `NRF.connect("${sim.device(part).address}")`, "1");
      assert.equal(sim.radio.status("hub").scanning, false);
      assert.match(thrown(sim, "hub", "NRF.setScan()"), /INVALID_STATE/);
    });
  });
});
