import assert from "node:assert/strict";
import { uartPeripheral } from "../../../../tools/sim/index.ts";
import {
  assertFaults,
  CENTRAL,
  CENTRAL_ONLY,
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

const WRITE = `link.rx.writeValue("x")`;
const busy = (task) => `BLE task ${task} is already in progress`;

describe("ESP32 firmware as a BLE central", () => {
  onEachEngine((engine) => {
    async function linked(options = {}, hub: unknown = CENTRAL, devices = {}) {
      const part = uartPeripheral({ name: "robot", ...options });
      const sim = await run(engine, { hub }, { part, ...devices });
      untilOpen(sim, "hub");
      return { sim, hub: sim.hub("hub"), robot: sim.device(part) };
    }

    function assertJam(sim, task, cause) {
      sim.run(100);
      const { jam } = sim.radio.status("hub");
      assert.deepEqual([jam?.task, jam?.cause], [task, cause]);
      assert.equal(thrown(sim, "hub", "NRF.requestDevice({ filters: [] })"), busy(task));
      assertFaults(sim, ...(cause === "program" ? [/will never end/] : []));
    }

    it("talks to another ESP32 both ways", async () => {
      const sim = await run(engine, { robot: PERIPHERAL, hub: CENTRAL });
      untilOpen(sim, "hub");
      assert.deepEqual(settled(sim, "hub", `link.rx.writeValue([200, 0, 65])`), {});
      sim.hub("robot").evaluate(`Bluetooth.write("\\xff".repeat(25))`);
      sim.run(100);
      assert.deepEqual(sim.hub("robot").evaluate("got"), ["\x01\0", "\xc8\0A"]);
      assert.deepEqual(sim.hub("hub").evaluate("link.heard"), [
        "\xff".repeat(20),
        "\xff".repeat(5),
      ]);
      assert.deepEqual(settled(sim, "hub", "link.gatt.disconnect()", "value.connected"), {
        value: false,
      });
      assert.deepEqual(sim.hub("hub").log, ["robot lost 22"]);
      assertFaults(sim);
    });

    it("carries every byte value, and text that looks like UTF-8, unchanged", async () => {
      const { sim, hub, robot } = await linked();
      hub.evaluate(`link.tx.on("characteristicvaluechanged", function (event) {
        link.rx.writeValue(new Uint8Array(event.target.value.buffer));
      })`);
      const bytes = [...Array(256).keys(), ...Buffer.from("é€😀")];
      for (let at = 0; at < bytes.length; at += 20) {
        robot.write(bytes.slice(at, at + 20));
        sim.run(60);
      }
      assert.deepEqual([...robot.received], bytes);
    });

    describe("scanning", () => {
      async function scanning(code, options = {}) {
        const part = peer();
        const sim = await run(
          engine,
          { hub: CENTRAL_ONLY + "var seen = [];" + code },
          { part },
          options,
        );
        return { sim, hub: sim.hub("hub"), beacon: sim.device(part) };
      }
      const scan = (options = "{}") =>
        `NRF.setScan(function (device) { seen.push(device); }, ${options});`;

      it("gives every repeat that is not lost", async () => {
        const { sim, hub, beacon } = await scanning(
          "var count = 0; NRF.setScan(function () { count++; });",
          { loss: 0.5 },
        );
        beacon.advertise({ name: "beacon" }, { intervalMs: 20 });
        sim.run(2500);
        const { packets, lost } = sim.radio.status("hub").scanned;
        assert.ok(Math.abs(hub.evaluate("count") - (packets - lost)) <= 1);
        assert.ok(packets > 90 && lost > 30 && lost < 70, `${lost} of ${packets}`);
      });

      it("gives a packet's fields, and never those of a scan response", async () => {
        const { sim, hub, beacon } = await scanning(scan("{ active: true }"));
        const packet = [
          3, 8, 65, 66, 5, 3, 0x0f, 0x18, 0x0d, 0x18, 4, 0x16, 0x0f, 0x18, 95, 5, 0xff, 0x90, 5, 1,
          2,
        ];
        beacon.advertise(packet, { scanResponse: { name: "hidden" } });
        sim.run(250);
        const fields =
          hub.evaluate(`seen.map(function (d) { return [d.id, d.name || null, d.shortName,
          d.services, new Uint8Array(d.serviceData["180f"])[0], d.manufacturer, new Uint8Array(d.manufacturerData)[1], d.data.byteLength]; })`);
        assert.ok(fields.length >= 2);
        for (const each of fields) {
          assert.deepEqual(each, [beacon.address, null, "AB", ["180f", "180d"], 95, 0x590, 2, 21]);
        }
      });

      it("matches every kind of filter but a 128-bit service", async () => {
        const { sim, beacon } = await scanning("");
        beacon.advertise({ name: "ab", services: [UART], manufacturer: 0x397 }, { intervalMs: 20 });
        const finds = (filter) =>
          settled(
            sim,
            "hub",
            `NRF.requestDevice({ filters: [${filter}], timeout: 100 })`,
            "value.services",
            150,
          );
        const found = { value: [UART] };
        const none = { error: "No device found matching filters" };
        assert.deepEqual(finds(`{ name: "ab" }`), found);
        assert.deepEqual(finds(`{ name: "a" }, { namePrefix: "a" }`), found);
        assert.deepEqual(
          finds(`{ id: "${beacon.address}", manufacturerData: { 0x397: {} } }`),
          found,
        );
        assert.deepEqual(finds(`{ name: "ab", manufacturerData: { 0x590: {} } }`), none);
        assertFaults(sim);
        assert.deepEqual(finds(`{ services: ["${UART}"] }`), none);
        assertFaults(sim, /never matches a 128-bit service/);
        beacon.advertise({ services: ["180f"] }, { intervalMs: 20 });
        assert.deepEqual(finds(`{ services: [0x180f] }`), { value: ["180f"] });
      });

      it("merges packets in findDevices, which ends the scan before it", async () => {
        const { sim, hub, beacon } = await scanning(
          scan() + "NRF.findDevices(function (all) { global.all = all; }, 500);",
        );
        beacon.advertise({ name: "first" });
        sim.run(250);
        beacon.advertise({ services: ["180f"] });
        sim.run(500);
        assert.deepEqual(hub.evaluate("[all.length, all[0].name, all[0].services, seen]"), [
          1,
          "first",
          ["180f"],
          [],
        ]);
        assert.equal(hub.evaluate(`NRF.filterDevices(all, [{ services: ["180f"] }]).length`), 1);
        assert.equal(sim.radio.status("hub").scanning, false);
      });

      it("still delivers reports that were queued when the scan stopped", async () => {
        const { sim, hub, beacon } =
          await scanning(`NRF.setScan(function () { seen.push(1); NRF.setScan(); });
          for (var end = getTime() + 0.2; getTime() < end; );`);
        beacon.advertise({ name: "beacon" }, { intervalMs: 20 });
        sim.run(400);
        assert.ok(hub.evaluate("seen.length") > 3);
      });

      it("is dead after a restart, until it is stopped and started", async () => {
        const { sim, hub, beacon } = await scanning(scan() + "NRF.restart();" + scan());
        beacon.advertise({ name: "beacon" });
        sim.run(300);
        assert.equal(hub.evaluate("seen.length"), 0);
        hub.evaluate("NRF.setScan();" + scan());
        sim.run(300);
        assert.ok(hub.evaluate("seen.length") > 0);
      });
    });

    describe("tasks", () => {
      it("runs one at a time, and names the one in the way", async () => {
        const { sim } = await linked();
        const tasks = {
          CHAR_WR: WRITE,
          CHAR_RD: "link.tx.readValue()",
          BOND: "link.tx.startNotifications()",
          SERVICE: "link.gatt.getPrimaryServices()",
          DISCONNECT: "link.gatt.disconnect()",
          CONNECT: "link.gatt.connect()",
          REQ_DEV: "NRF.requestDevice({ filters: [] })",
        };
        for (const [task, code] of Object.entries(tasks)) {
          assert.equal(thrown(sim, "hub", `${code}; ${WRITE}`), busy(task));
          sim.run(400);
        }
        assertFaults(sim);
      });

      it("gives undefined for what is missing, and rejects only a missing descriptor", async () => {
        const { sim, hub } = await linked();
        assert.deepEqual(settled(sim, "hub", "link.gatt.getPrimaryService(0x180f)"), {});
        assert.deepEqual(settled(sim, "hub", `link.service.getCharacteristic("2a19")`), {});
        assert.deepEqual(settled(sim, "hub", "link.service.getCharacteristics()", "value.length"), {
          value: 2,
        });
        assert.deepEqual(settled(sim, "hub", "link.rx.startNotifications()"), {
          error: "No CCCD handle found",
        });
        assert.equal(
          hub.evaluate("typeof link.tx.service + typeof link.tx.stopNotifications"),
          "undefinedundefined",
        );
      });

      it("takes one to two intervals for a write, and resolves one that the peer refuses", async () => {
        const { sim, hub, robot } = await linked();
        hub.evaluate("global.began = getTime()");
        const { value } = settled(
          sim,
          "hub",
          `link.tx.writeValue("x")`,
          "(getTime() - began) * 1000",
        );
        assert.ok(value >= 15 && value < 33, `${value} ms`);
        assert.equal(robot.text, "");
      });

      it("cuts notifications and reads to 61 bytes, with an event for each packet", async () => {
        const { sim, hub, robot } = await linked({ mtu: 185 });
        robot.write("a".repeat(182) + "b");
        hub.evaluate("for (var end = getTime() + 0.1; getTime() < end; );");
        sim.run(200);
        assert.deepEqual(hub.evaluate("link.heard"), ["a".repeat(61), "b"]);
        robot.serve([
          {
            uuid: UART,
            characteristics: [{ uuid: "2a19", read: true, value: new Uint8Array(100) }],
          },
        ]);
        assert.deepEqual(settled(sim, "hub", "link.rx.readValue()", "value.byteLength"), {
          value: 61,
        });
      });

      it("never completes a write that is too long for the MTU to an ESP32, which is 500", async () => {
        const sim = await run(engine, { robot: PERIPHERAL, hub: CENTRAL });
        assert.equal(sim.radio.esp32Mtu, 500);
        sim.radio.esp32Mtu = 23;
        untilOpen(sim, "hub");
        const write = "link.rx.writeValue(new Uint8Array(21))";
        assert.equal(settled(sim, "hub", write), "pending");
        assertJam(sim, "CHAR_WR", "program");
        sim.radio.esp32Mtu = 500;
        sim.hub("hub").evaluate("load()");
        sim.run(100);
        untilOpen(sim, "hub");
        assert.deepEqual(settled(sim, "hub", write), {});
      });
    });

    describe("jams", () => {
      it("never settles a connect that fails, and only a restart of the program frees the slot", async () => {
        const part = uartPeripheral({ name: "robot" });
        const sim = await run(engine, { hub: CENTRAL_ONLY }, { part });
        sim.radio.cut("robot");
        assert.equal(
          settled(sim, "hub", `NRF.connect("${sim.device(part).address}")`, "1", 29_900),
          "pending",
        );
        assert.equal(sim.radio.phase("hub"), "connect");
        sim.run(200);
        sim.radio.restore();
        sim.hub("hub").evaluate("NRF.restart()");
        assertJam(sim, "CONNECT", "radio");
        assert.equal(sim.hub("hub").evaluate("outcome"), "pending");
        sim.hub("hub").evaluate("reset()");
        sim.run(10);
        assert.equal(sim.radio.status("hub").task, undefined);
      });

      it("does not reach a random address without its suffix", async () => {
        const part = uartPeripheral();
        const sim = await run(engine, { hub: CENTRAL_ONLY }, { part });
        assert.match(
          thrown(sim, "hub", `NRF.connect("robot")`),
          /^Expecting device with a mac address/,
        );
        const bare = sim.device(part).address.replace(" random", "");
        assert.equal(settled(sim, "hub", `NRF.connect("${bare}")`, "1", 30_100), "pending");
        assertJam(sim, "CONNECT", "program");
      });

      it("jams on a disconnect without a link", async () => {
        const { sim } = await linked();
        sim.radio.dropLink("hub");
        sim.run(10);
        assert.equal(settled(sim, "hub", "link.gatt.disconnect()"), "pending");
        assertJam(sim, "DISCONNECT", "program");
      });

      it("throws and jams on a write to a link that the program knows is dead", async () => {
        const { sim } = await linked({}, { code: CENTRAL, board: "ESP32S3_IDF4" });
        sim.radio.dropLink("hub");
        sim.run(60);
        assert.match(thrown(sim, "hub", WRITE), /^BLE: ESP_ERR_INVALID_STATE/);
        assertJam(sim, "CHAR_WR", "program");
      });

      it("blames the radio if the program has not yet been told of the loss", async () => {
        const { sim } = await linked();
        sim.radio.dropLink("hub");
        assert.match(
          thrown(sim, "hub", "if (link.gatt.connected) link.tx.readValue()"),
          /^BLE: ESP_FAIL/,
        );
        assertJam(sim, "CHAR_RD", "radio");
      });

      it("throws and jams on a write to a congested link", async () => {
        const { sim, hub } = await linked({}, PIN + OPEN + `open("robot");`);
        sim.radio.cut("robot");
        hub.evaluate("Bluetooth.write(new Uint8Array(500))");
        sim.run(30);
        assert.match(thrown(sim, "hub", WRITE), /^BLE: ESP_FAIL/);
        assertJam(sim, "CHAR_WR", "radio");
      });

      it("throws and jams on a malformed UUID", async () => {
        const { sim } = await linked();
        assert.equal(
          thrown(sim, "hub", `link.gatt.getPrimaryService("6e400001")`),
          "UUID not the right length (16 or 2 bytes)",
        );
        assertJam(sim, "SERVICE", "program");
      });

      it("jams without an event when the link is lost while the stack reads the table", async () => {
        const sim = await run(engine, { hub: CENTRAL }, { part: uartPeripheral() });
        assert.ok(sim.runUntil(() => sim.radio.phase("hub") === "discovery", 1000));
        sim.run(40);
        sim.radio.dropLink("hub");
        assertJam(sim, "CONNECT", "radio");
        assert.deepEqual(sim.hub("hub").log, []);
      });

      it("jams when the connect request is lost, which a C3 first repeats three times", async () => {
        const requestsUntilJam = async (board) => {
          const part = uartPeripheral({ name: "robot" });
          const sim = await run(engine, { hub: { code: CENTRAL_ONLY, board } }, { part });
          // With no room for a link, the peer passes over each request.
          sim.radio.stations.find(({ name }) => name === "robot").maxLinks = 0;
          sim.hub("hub").evaluate(`NRF.connect("${sim.device(part).address}"); 0`);
          sim.runUntil(() => sim.radio.phase("hub") === "connect", 100);
          let requests = 0;
          sim.radio.onPacket(() => sim.radio.phase("hub") === "connect" && requests++);
          sim.run(1000);
          assertJam(sim, "CONNECT", "radio");
          assert.match(sim.radio.status("hub").jam.reason, /lost on the air/);
          return requests;
        };
        assert.equal(await requestsUntilJam("ESP32"), 1);
        assert.equal(await requestsUntilJam("ESP32C3_IDF4"), 4);
      });

      it("throws, but frees the slot, at a characteristic with a descriptor and no CCCD", async () => {
        const part = uartPeripheral({ described: true });
        const code =
          CENTRAL_ONLY + OPEN + `open("robot").catch(function (e) { print(e.message); });`;
        const sim = await run(engine, { hub: code }, { part });
        sim.run(1000);
        assert.deepEqual(sim.hub("hub").log, ["BLE: ERROR 0xa (:215)"]);
        assert.equal(sim.radio.status("hub").task, undefined);
      });

      it("can be told to jam when the link is lost during a write", async () => {
        const { sim, hub, robot } = await linked();
        sim.radio.taskAtLinkLoss = "jams";
        robot.switchOff();
        assert.equal(settled(sim, "hub", WRITE, "1", 5950), "pending");
        assert.equal(hub.evaluate("link.gatt.connected"), true);
        assertJam(sim, "CHAR_WR", "radio");
        assert.deepEqual(hub.log, ["robot lost 8"]);
      });

      it("finishes a write whose link is lost, 6 s after the peer fell silent", async () => {
        const { sim, robot } = await linked();
        robot.switchOff();
        assert.deepEqual(settled(sim, "hub", WRITE, "link.gatt.connected", 6100), { value: false });
        assert.equal(sim.radio.status("hub").task, undefined);
      });
    });

    it("hears strangers at the rate that is set, unless a filter keeps them out", async () => {
      const scan = (options) =>
        `${CENTRAL_ONLY} var count = 0; NRF.setScan(function () { count++; }, ${options});`;
      const filtered = scan("{ filters: [{ manufacturerData: { 0x590: {} } }] }");
      const sim = await run(engine, { all: scan("{}"), filtered });
      sim.radio.strangers = 100;
      sim.run(2000);
      sim.radio.strangers = 0;
      sim.run(1000);
      const count = sim.hub("all").evaluate("count");
      assert.ok(count > 160 && count < 240, `${count} packets`);
      assert.equal(sim.hub("filtered").evaluate("count"), 0);
    });

    describe("more than one link", () => {
      it("lets a second outgoing link take the place of the first", async () => {
        const second = uartPeripheral({ advertisedName: "second" });
        const { sim, hub, robot } = await linked({}, CENTRAL, { second });
        hub.evaluate(`global.first = link; open("second"); 0`);
        sim.run(1000);
        settled(sim, "hub", `first.rx.writeValue("for the first")`);
        assert.deepEqual([robot.text, sim.device(second).text], ["", "for the first"]);
        assertFaults(sim, /one outgoing link/);
      });

      it("mixes up an outgoing and an incoming link", async () => {
        const phone = peer({ name: "phone" });
        const code =
          PIN + OPEN + `open("robot"); NRF.on("disconnect", function () { print("disconnect"); });`;
        const { sim, hub, robot } = await linked({}, code, { phone });
        const { link } = connectTo(sim, sim.device(phone), "hub");
        let notified = false;
        link.onNotification(() => (notified = true));
        hub.evaluate("Bluetooth.write('for the phone')");
        assert.equal(settled(sim, "hub", WRITE), "pending");
        assertFaults(sim, /cannot be central and peripheral/, /incoming link has taken the place/);
        link.disconnect();
        sim.run(100);
        robot.write("unheard");
        sim.run(100);
        assert.deepEqual(hub.log, ["disconnect", "robot lost 19"]);
        assert.deepEqual(
          [notified, robot.connected, hub.evaluate("link.heard")],
          [false, true, []],
        );
      });
    });
  });
});
