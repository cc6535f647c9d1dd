import assert from "node:assert/strict";
import { uartCentral } from "../../../../tools/sim/index.ts";
import {
  assertFaults,
  CENTRAL,
  connectTo,
  OPEN,
  peer,
  PERIPHERAL,
  PIN,
  run,
  RX,
  thrown,
  TX,
  untilOpen,
} from "../../../support/ble.ts";
import { onEachEngine } from "../../../support/engines.ts";

const MIDI = "03b80e5a-ede8-4b33-a751-6ce34ec4c700";
const MIDI_IO = "7772e5db-3868-4112-a1a9-f2669d106bf3";
const UNPINNED = PERIPHERAL.replace(PIN, "");
const EVENTS = `
  NRF.on("connect", function (address) { print("connect", address); });
  NRF.on("disconnect", function (reason) { print("disconnect", reason); });`;
const CUSTOM = `var written = [];
  NRF.setServices({ 0xabcd: { 0xab01: {
    readable: true, writable: true, notify: true, maxLen: 2, value: "first",
    onWrite: function (event) { written.push(event.data.byteLength); },
  }, 0xab02: { readable: true, onRead: function () { return [7, 8]; } } } });`;

describe("ESP32 firmware as a BLE peripheral", () => {
  onEachEngine((engine) => {
    async function withPhone(code, options = {}) {
      const part = uartCentral({ connectTo: "robot", name: "phone", ...options });
      const sim = await run(engine, { hub: code }, { part });
      const phone = sim.device(part);
      assert.ok(sim.runUntil(() => phone.connected, 2000));
      return { sim, phone, hub: sim.hub("hub") };
    }

    async function withClient(code, mtu?) {
      const part = peer({ mtu });
      const sim = await run(engine, { hub: code }, { part });
      return { sim, hub: sim.hub("hub"), ...connectTo(sim, sim.device(part), "hub", mtu) };
    }

    describe("pairing", () => {
      const dropsAtMs = async (options, code = PERIPHERAL) => {
        const { sim, phone } = await withPhone(code, options);
        return sim.runUntil(() => !phone.connected, 35_000) && Math.round(sim.now / 1000);
      };

      it("drops a quiet link 3 s after it is declined, or ignored for 30 s", async () => {
        assert.equal(await dropsAtMs({ pairing: "decline", declineAfterMs: 2000 }), 5);
        assert.equal(await dropsAtMs({ pairing: "ignore" }), 33);
        assert.equal(await dropsAtMs({ pairing: "accept" }), false);
      });

      it("keeps it for good if the hub sends a packet in those 3 s", async () => {
        const code = PERIPHERAL + `setTimeout(function () { Bluetooth.write("x"); }, 4000);`;
        assert.equal(await dropsAtMs({ pairing: "decline" }, code), false);
      });
    });

    it("is called ESP32 on a link until it is given a name, which it does not end", async () => {
      const { sim, hub, link, byUuid } = await withClient(PERIPHERAL);
      const nameAfter = (code) => {
        let name;
        hub.evaluate(code);
        sim.run(10);
        link.read(byUuid["2a00"].handle, ({ value }) => (name = Buffer.from(value).toString()));
        sim.run(150);
        return name;
      };
      assert.equal(nameAfter("0"), "ESP32");
      assert.equal(nameAfter(`NRF.setAdvertising({}, { name: "a long name" })`), "a long name?");
      assert.equal(nameAfter(`NRF.setAdvertising({}, { name: "a long name\\0" })`), "a long name");
    });

    describe("the console", () => {
      it("jumps to an incoming link, swallows its data, and stays after it", async () => {
        const { sim, phone, hub } = await withPhone(UNPINNED);
        phone.write("hello");
        sim.run(100);
        assert.deepEqual(hub.evaluate("got"), []);
        assertFaults(sim, /data went to the REPL/);
        phone.disconnect();
        sim.run(100);
        assert.equal(sim.radio.status("hub").console, "Bluetooth");
      });

      it("mixes what is printed into the UART's output, unless it is pinned", async () => {
        for (const [code, expected] of [
          [UNPINNED, "a1\r\nb"],
          [PERIPHERAL, "ab"],
        ]) {
          const { sim, phone, hub } = await withPhone(code);
          hub.evaluate(`Bluetooth.write("a"); print(1); Bluetooth.write("b");`);
          sim.run(100);
          assert.equal(phone.text, expected);
        }
      });

      it("comes back after the link if there is a second service", async () => {
        const { sim, phone } = await withPhone(UNPINNED + CUSTOM, { subscribe: false });
        assert.equal(sim.radio.status("hub").console, "Bluetooth");
        phone.disconnect();
        sim.run(100);
        assert.equal(sim.radio.status("hub").console, "Serial1");
      });

      it("jumps to an outgoing link too", async () => {
        const sim = await run(engine, { robot: PERIPHERAL, hub: OPEN + `open("robot");` });
        untilOpen(sim, "hub");
        assert.deepEqual(sim.hub("hub").log, ["-> Bluetooth"]);
        assert.equal(sim.radio.status("robot").console, "Serial1");
      });

      it("is unpinned by reset()", async () => {
        const part = peer();
        const sim = await run(engine, { hub: PERIPHERAL }, { part });
        sim.hub("hub").evaluate("reset()");
        sim.run(10);
        connectTo(sim, sim.device(part), "hub");
        assert.equal(sim.radio.status("hub").console, "Bluetooth");
      });
    });

    it("opens a Wi-Fi access point at each boot, until the program stops it", async () => {
      const sim = await run(engine, { hub: "" });
      const open = () => sim.radio.status("hub").accessPoint;
      assert.equal(open(), true);
      sim.hub("hub").evaluate(`require("Wifi").stopAP(); reset();`);
      sim.run(10);
      assert.equal(open(), false);
      sim.hub("hub").reboot();
      sim.run(1100);
      assert.equal(open(), true);
    });

    describe("services", () => {
      it("cuts a characteristic's UUID to 16 bits, and cannot update it by the long one", async () => {
        const define = `NRF.setServices({ "${MIDI}": { "${MIDI_IO}": { notify: true } } });`;
        const { sim, services } = await withClient(PIN + define);
        const midi = services.find((service) => service.uuid === MIDI);
        assert.deepEqual(
          midi.characteristics.map((each) => each.uuid),
          ["e5db"],
        );
        const update = (key) => `NRF.updateServices({ "${MIDI}": { "${key}": { value: [1] } } })`;
        assert.equal(
          thrown(sim, "hub", update(MIDI_IO)),
          `Unable to find service with UUID ${MIDI_IO}`,
        );
        assert.equal(thrown(sim, "hub", update("0xE5DB")), undefined);
        assertFaults(sim, /as 0xe5db/);
      });

      it("has room for five, so a fifth of the program's costs it the UART", async () => {
        const { sim, services, byUuid } = await withClient(
          PIN + "NRF.setServices({ 0xa1: {}, 0xa2: {}, 0xa3: {}, 0xa4: {}, 0xa5: {} });",
        );
        assert.equal(services.length, 2 + 5);
        assert.equal(byUuid[RX], undefined);
        assertFaults(sim, /room for 5 services/);
      });

      it("never applies a change made during a link", async () => {
        const part = peer();
        const sim = await run(engine, { hub: PERIPHERAL }, { part });
        const { link } = connectTo(sim, sim.device(part), "hub");
        sim.hub("hub").evaluate(CUSTOM);
        link.disconnect();
        sim.run(200);
        assert.equal(connectTo(sim, sim.device(part), "hub").byUuid.ab01, undefined);
        assert.deepEqual(sim.hub("hub").log, ["WARNING: Skip jsble_set_services as connected"]);
        assertFaults(sim, /never applies/);
      });

      it("refuses updates after a restart that had to wait, until the program restarts it", async () => {
        const { sim, hub, link } = await withClient(PIN);
        hub.evaluate("NRF.setServices({ 0xabcd: { 0xab01: {} } }, { uart: false })");
        assert.deepEqual(hub.log, ["BLE Connected, queueing BLE restart for later"]);
        link.disconnect();
        sim.run(200);
        const update = "NRF.updateServices({ 0xabcd: { 0xab01: { value: 'x' } } })";
        assert.equal(thrown(sim, "hub", update), "Can't update services until BLE restart");
        assert.equal(thrown(sim, "hub", "NRF.restart();" + update), undefined);
      });

      it("faults a second setServices in one power-up, and throws for an unknown option", async () => {
        const sim = await run(engine, { hub: CUSTOM });
        sim.hub("hub").reboot();
        sim.run(1100);
        assert.equal(
          thrown(sim, "hub", "NRF.setServices({}, { hid: [] })"),
          'Unknown option "hid"',
        );
        assertFaults(sim);
        sim.hub("hub").evaluate(CUSTOM);
        assertFaults(sim, /second setServices/);
      });

      it("lets a central remove the services again after load()", async () => {
        const sim = await run(engine, { hub: "NRF.setServices(undefined, { uart: false });" });
        sim.hub("hub").evaluate("load()");
        sim.run(100);
        assert.equal(sim.hub("hub").starts, 2);
        assertFaults(sim);
      });

      it("cuts a write to 61 bytes, ignores maxLen, and answers reads", async () => {
        const { sim, hub, link, byUuid } = await withClient(PIN + CUSTOM, 185);
        const read = [];
        link.read(byUuid.ab01.handle, ({ value }) => read.push(Buffer.from(value).toString()));
        link.read(byUuid.ab02.handle, ({ value }) => read.push([...value]));
        link.write(byUuid.ab01.handle, new Uint8Array(100));
        sim.run(400);
        assert.deepEqual(hub.evaluate("written"), [61]);
        assert.deepEqual(read, ["first", [7, 8]]);
      });

      it("notifies unasked, cut to the MTU, and only prints when congested or alone", async () => {
        const { sim, hub, link } = await withClient(PIN + CUSTOM);
        const sizes = [];
        link.onNotification((value) => sizes.push(value.length));
        const notify =
          "NRF.updateServices({ 0xabcd: { 0xab01: { value: new Uint8Array(30), notify: true } } });";
        hub.evaluate("for (var i = 0; i < 30; i++) " + notify);
        sim.run(1000);
        assert.ok(sizes.length >= 20 && sizes.length < 30);
        assert.ok(sizes.every((size) => size === 20));
        assert.equal(hub.log.length, 30 - sizes.length);
        sim.radio.dropLink("hub");
        hub.evaluate(notify);
        sim.run(1);
        assert.equal(hub.log.length, 31 - sizes.length);
        assert.equal(
          hub.log.at(-1),
          "NRF.updateServices esp_ble_gatts_send_indicate failed with -1",
        );
        assertFaults(sim);
      });
    });

    describe("links", () => {
      it("tells of a link once for each service, and cannot drop it", async () => {
        const { sim, phone, hub } = await withPhone(PERIPHERAL + CUSTOM + EVENTS);
        hub.evaluate("NRF.disconnect(); NRF.sleep();");
        sim.run(500);
        assert.ok(phone.connected && hub.evaluate("Bluetooth.isConnected()"));
        phone.disconnect();
        sim.run(100);
        const connect = "connect " + phone.address.replace(" random", "");
        assert.deepEqual(hub.log, [connect, connect, "disconnect 19", "disconnect 19"]);
        assert.equal(hub.evaluate("Bluetooth.isConnected()"), false);
        assert.ok(sim.radio.status("hub").advertising, "even after sleep()");
      });

      it("tells of an outgoing link too, unless there are no services", async () => {
        const hubs = { robot: PERIPHERAL + EVENTS, hub: PIN + EVENTS + OPEN + `open("robot");` };
        const sim = await run(engine, hubs);
        untilOpen(sim, "hub");
        assert.deepEqual(sim.hub("hub").log, ["connect 24:0a:c4:00:00:01"]);
        const quiet = await run(engine, { robot: PERIPHERAL, hub: EVENTS + CENTRAL });
        untilOpen(quiet, "hub");
        assert.deepEqual(quiet.hub("hub").log, []);
      });

      it("lets a program emit its own events on NRF", async () => {
        const code = `NRF.on("mine", function (a, b) { print(a, b); }); NRF.emit("mine", 1, 2); print("first");`;
        assert.deepEqual((await run(engine, { hub: code })).hub("hub").log, ["first", "1 2"]);
      });
    });

    describe("the UART", () => {
      it("puts a subscription's two bytes in the stream", async () => {
        const { sim, hub, link, byUuid } = await withClient(PERIPHERAL);
        link.setNotifications(byUuid[TX], true);
        link.write(byUuid[RX].handle, [0, 255, 3]);
        link.setNotifications(byUuid[TX], false);
        sim.run(400);
        assert.deepEqual(hub.evaluate("got"), ["\x01\0", "\0\xff\x03", "\0\0"]);
      });

      it("joins the writes of a pass and cuts them at 20 bytes, whatever the MTU", async () => {
        const { sim, phone, hub } = await withPhone(PERIPHERAL, { mtu: 185 });
        hub.evaluate(`Bluetooth.write("a".repeat(15)); Bluetooth.print("b".repeat(10));`);
        hub.evaluate(`Bluetooth.write([99])`);
        sim.run(100);
        assert.deepEqual(
          phone.packets.map((packet) => packet.length),
          [20, 5, 1],
        );
        assert.equal(phone.text, "a".repeat(15) + "b".repeat(10) + "c");
      });

      it("loses output silently before the link, before a subscription and when congested", async () => {
        const early = `Bluetooth.write("alone"); NRF.on("connect", function () { Bluetooth.write("hi"); });`;
        const { sim, phone, hub } = await withPhone(PERIPHERAL + early);
        assert.equal(phone.text, "");
        hub.evaluate(`Bluetooth.write("x".repeat(1000))`);
        sim.run(2000);
        assert.equal(phone.text, "x".repeat(400));
        assert.deepEqual([hub.log, sim.faults], [[], []]);
      });

      it("loses what follows a packet of 20 bytes while the program is busy", async () => {
        const { sim, phone, hub } = await withPhone(PERIPHERAL);
        sim.run(50);
        hub.evaluate("got = []; for (var end = getTime() + 0.2; getTime() < end; );");
        phone.write("a".repeat(20) + "lost");
        sim.run(400);
        assert.deepEqual(hub.evaluate("got"), ["a".repeat(20)]);
      });

      it("sends XOFF into the stream when the queue is three quarters full, then XON", async () => {
        const { sim, phone, hub } = await withPhone(PERIPHERAL, {
          mtu: 67,
          withResponse: false,
          connectionIntervalMs: 7.5,
        });
        hub.evaluate("for (var end = getTime() + 0.4; getTime() < end; );");
        phone.write(new Uint8Array(64 * 52));
        sim.run(600);
        assert.deepEqual([...phone.received], [0x13, 0x11]);
      });
    });

    describe("advertising", () => {
      const hex = (text) => Buffer.from(text).toString("hex");

      it("sends raw bytes as they are, up to 31", async () => {
        const sim = await run(engine, { hub: "NRF.setAdvertising(new Uint8Array(31).fill(7))" });
        assert.match(
          thrown(sim, "hub", "NRF.setAdvertising(new Uint8Array(32))"),
          /^BLE: ESP_ERR_INVALID_ARG/,
        );
        sim.run(1);
        assert.equal(sim.radio.status("hub").advertising, "07".repeat(31));
      });

      it("leaves services and manufacturer data out of the object form, and cuts the name", async () => {
        const sim = await run(engine, {
          hub: `NRF.setAdvertising({ 0x180f: [95], 0x180d: undefined },
            { name: "a name that is too long to fit", manufacturerData: [1], connectable: false });`,
        });
        const packet = "020106" + "04160f185f" + "1608" + hex("a name that is too lo");
        assert.equal(sim.radio.status("hub").advertising, packet);
        assertFaults(sim, /leaves out manufacturerData/, /leaves out a list of services/);
        sim.hub("hub").evaluate("NRF.setAdvertising({})");
        sim.run(1);
        assert.equal(sim.radio.status("hub").advertising, "0201060e09" + hex("Espruino 0001"));
      });

      it("has no scan response, no address of its own and no security calls", async () => {
        const sim = await run(engine, { hub: "" });
        const hub = sim.hub("hub");
        assert.match(thrown(sim, "hub", "NRF.setScanResponse([2, 9, 65])"), /^BLE: ERROR 0xdead/);
        assert.match(thrown(sim, "hub", "NRF.restart()"), /^BLE: ERROR 0xdead/);
        assert.equal(
          thrown(sim, "hub", "NRF.setScanResponse(undefined); NRF.restart()"),
          undefined,
        );
        assert.equal(hub.evaluate("NRF.getAddress()"), "de:ad:de:ad:de:ad");
        assert.equal(hub.evaluate("typeof NRF.setConnectionInterval"), "undefined");
        hub.evaluate("NRF.setTxPower(4)");
        assertFaults(sim, /setTxPower does nothing/);
      });

      it("stops for a link, and starts again at setAdvertising, which lets a second central in", async () => {
        const [first, second] = [peer(), peer()];
        const sim = await run(engine, { hub: PERIPHERAL }, { first, second });
        const { link } = connectTo(sim, sim.device(first), "hub");
        assert.equal(sim.radio.status("hub").advertising, undefined);
        sim.hub("hub").evaluate("NRF.setAdvertising([2, 1, 6])");
        const other = connectTo(sim, sim.device(second), "hub").link;
        const heard = [];
        link.onNotification(() => heard.push("first"));
        other.onNotification(() => heard.push("second"));
        sim.hub("hub").evaluate("Bluetooth.write('x')");
        sim.run(100);
        other.disconnect();
        sim.run(100);
        sim.hub("hub").evaluate("Bluetooth.write('mute')");
        sim.run(100);
        assert.deepEqual(heard, ["first"]);
      });

      it("throws at wake() unless it sleeps, as from boot it does not", async () => {
        const sim = await run(engine, { hub: PIN });
        assert.match(thrown(sim, "hub", "NRF.wake()"), /^BLE: ERROR 0x\w+ \(:774\)$/);
        assert.equal(thrown(sim, "hub", "NRF.sleep(); NRF.wake()"), undefined);
        assert.match(thrown(sim, "hub", "NRF.wake()"), /:774/);
      });

      it("sleeps and wakes, but setServices after sleep() starts it behind the program's back", async () => {
        const sim = await run(engine, { hub: "NRF.sleep(); NRF.setAdvertising([2, 1, 4]);" });
        const after = (code) => {
          sim.hub("hub").evaluate(code);
          sim.run(1);
          return sim.radio.status("hub").advertising;
        };
        assert.equal(after(""), undefined);
        assert.equal(after("NRF.wake()"), "020104");
        assert.equal(after("NRF.sleep()"), undefined);
        assert.equal(after("NRF.setServices(undefined, { uart: false }); NRF.sleep()"), "020104");
      });
    });
  });
});
