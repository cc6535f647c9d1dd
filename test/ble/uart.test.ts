import assert from "node:assert/strict";
import {
  microPythonCentral,
  microPythonPeripheral,
  uartCentral,
  uartPeripheral,
} from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents, runOn, started, thrownBy } from "../support/library.ts";
import { startHubs } from "./support.ts";

const peripheral = (options = "") => `uart = new UARTPeripheral({ ${options} })`;
const central = (options = "") => `uart = new UARTCentral({ name: "robot", ${options} })`;
const allBytes = Array.from({ length: 256 }, (_, byte) => byte);
const readBytes = (hub) => hub.evaluate("[].slice.call(E.toUint8Array(uart.read()))");

describe("BLE UART", () => {
  onEachEngine((engine) => {
    async function linked(peripheralOptions = "", centralOptions = "", setting = {}) {
      const programs = { p: peripheral(peripheralOptions), c: central(centralOptions) };
      const sim = await startHubs(engine, programs, setting);
      sim.run(1500);
      const [p, c] = sim.hubs;
      assert.ok(p.evaluate("uart.isConnected()") && c.evaluate("uart.isConnected()"));
      return { sim, p, c };
    }

    for (const board of ["ESP32", "ESP32C3_IDF4", "JOLTJS"]) {
      it(`carries every byte value both ways between two ${board}s, at 20 % loss`, async () => {
        const { sim, p, c } = await linked("", "", { board });
        sim.radio.loss = 0.2;
        const sent = [p, c].map((hub) => started(hub, `uart.write(${JSON.stringify(allBytes)})`));
        sim.run(2000);
        assert.deepEqual([readBytes(p), readBytes(c)], [allBytes, allBytes]);
        assert.deepEqual([sent[0](), sent[1]()], [[true], [true]]);
        assert.deepEqual(sim.faults, []);
      });
    }

    it("sends what a buffer held when it was written", async () => {
      const { sim, p, c } = await linked();
      runOn(c, "var b = new Uint8Array(40).fill(7); uart.write(b); b.fill(9); uart.write(b)");
      sim.run(500);
      assert.deepEqual(readBytes(p), [...Array(40).fill(7), ...Array(40).fill(9)]);
    });

    it("does not take a write of two zeros for an unsubscribe", async () => {
      const { sim, p, c } = await linked();
      runOn(c, "uart.write([0, 0]); uart.write(new Uint8Array(21))");
      sim.run(500);
      assert.equal(p.evaluate("uart.any()"), 23);
    });

    it("settles a waiting write and readline when the link drops, and links again", async () => {
      const { sim, p, c } = await linked();
      const events = recordEvents(c, "uart", ["connect", "disconnect"]);
      const written = started(p, "uart.write(new Uint8Array(500))");
      const line = started(p, "uart.readline()");
      sim.radio.dropLink("c");
      sim.run(1500);
      assert.deepEqual([written(), line()], [[false], [""]]);
      assert.deepEqual(events(), [["disconnect"], ["connect", "24:0a:c4:00:00:01"]]);
    });

    it("bounds both buffers and reports the overflow", async () => {
      const { sim, p, c } = await linked("bufferSize: 8", "sendBufferSize: 20");
      const events = recordEvents(p, "uart", ["overflow"]);
      const writes = ["0123456789ab", "refused here"].map((text) =>
        started(c, `uart.write("${text}")`),
      );
      sim.run(300);
      assert.deepEqual([writes[0](), writes[1]()], [[true], [false]]);
      assert.equal(p.evaluate("uart.read()"), "01234567");
      assert.deepEqual(events(), [["overflow", "receive", 4]]);
      assert.deepEqual(c.log, ["UARTCentral: the send buffer is full, so data was dropped."]);
    });

    it("keeps only the newest fast write, cut to one packet", async () => {
      const { sim, p, c } = await linked();
      runOn(c, `uart.fastWrite("old")`);
      assert.equal(c.evaluate(`uart.fastWrite("old"), uart.fastWrite("x".repeat(30))`), 19);
      sim.run(200);
      assert.match(p.evaluate("uart.read()"), /^(old)?x{19}$/);
    });

    it("times out a connect, and stays away after disconnect()", async () => {
      const sim = await startHubs(engine, { p: peripheral(), c: "uart = new UARTCentral()" });
      const c = sim.hub("c");
      const absent = started(c, `uart.connect("other", { timeoutMs: 500 })`);
      sim.run(600);
      assert.deepEqual([absent(), sim.radio.phase("c")], [[false], "idle"]);
      const found = started(c, `uart.connect("24:0A:C4:00:00:01")`);
      sim.run(1000);
      assert.deepEqual(found(), [true]);
      runOn(c, "uart.disconnect(); uart.disconnect()");
      sim.run(2000);
      assert.deepEqual(sim.radio.status("p").connectedTo, []);
      assert.deepEqual(sim.faults, []);
    });

    for (const [name, peer] of [
      ["a stock central", uartCentral()],
      ["the MicroPython central", microPythonCentral()],
    ]) {
      it(`serves ${name}`, async () => {
        const echo = `${peripheral()}; uart.on("data", function (d) { uart.write(d); })`;
        const sim = await startHubs(engine, { p: echo }, { devices: { peer } });
        assert.ok(sim.runUntil(() => sim.device(peer).connected, 3000));
        sim.device(peer).write("a line that needs two packets\n");
        sim.run(500);
        assert.equal(sim.device(peer).text, "a line that needs two packets\n");
      });
    }

    for (const [name, peer] of [
      ["a stock peripheral", uartPeripheral()],
      ["one with its UUID in the scan response", uartPeripheral({ inScanResponse: "service" })],
      ["the MicroPython peripheral", microPythonPeripheral()],
    ]) {
      it(`connects to ${name}`, async () => {
        const sim = await startHubs(engine, { c: central() }, { devices: { peer } });
        sim.run(1500);
        runOn(sim.hub("c"), `uart.writeline("a line that needs two packets")`);
        const line = started(sim.hub("c"), "uart.readline()");
        sim.device(peer).write("reply\n");
        sim.run(500);
        assert.equal(sim.device(peer).text, "a line that needs two packets\n");
        assert.deepEqual(line(), ["reply"]);
      });
    }

    it("warns when the firmware cuts a long notification", async () => {
      const peer = microPythonPeripheral();
      const sim = await startHubs(engine, { c: central() }, { devices: { peer } });
      sim.run(1500);
      sim.device(peer).write("x".repeat(100));
      sim.run(300);
      assert.match(sim.hub("c").log.join(), /cuts notifications to 61 bytes/);
    });

    it("warns when the firmware cuts a long write of the MicroPython central", async () => {
      const peer = microPythonCentral();
      const sim = await startHubs(engine, { p: peripheral() }, { devices: { peer } });
      assert.ok(sim.runUntil(() => sim.device(peer).connected, 3000));
      sim.device(peer).write("x".repeat(100));
      sim.run(300);
      assert.equal(sim.hub("p").evaluate("uart.any()"), 64);
      assert.match(sim.hub("p").log.join(), /ble_handler\.mtu = 19/);
    });

    it("gives a stranger no REPL, and ignores one who is not allowed", async () => {
      const peer = uartCentral({ address: "c0:01:02:03:04:05 random" });
      const allow = `allow: ["C0:01:02:03:04:99 random"]`;
      const sim = await startHubs(engine, { p: peripheral(allow) }, { devices: { peer } });
      const p = sim.hub("p");
      const events = recordEvents(p, "uart", ["rejected", "connect", "data"]);
      assert.ok(sim.runUntil(() => sim.device(peer).connected, 3000));
      sim.device(peer).write("\x03reset()\n");
      sim.run(300);
      assert.deepEqual(events(), [["rejected", "c0:01:02:03:04:05"]]);
      assert.equal(sim.radio.status("p").console, "Serial1");
    });

    it("advertises again after a link, but not after close()", async () => {
      const { sim, p, c } = await linked();
      assert.equal(sim.radio.status("c").advertising, undefined);
      runOn(c, "uart.close()");
      sim.run(300);
      assert.match(sim.radio.status("p").advertising, /^0201060609726f626f74/);
      runOn(c, central());
      sim.run(1500);
      runOn(p, "uart.close()");
      runOn(c, "uart.close()");
      sim.run(300);
      assert.equal(sim.radio.status("p").advertising, undefined);
      assert.deepEqual(sim.faults, []);
    });

    it("refuses bad options, and what an ESP32 cannot do", async () => {
      const hub = (await startHubs(engine, { hub: "" })).hub("hub");
      assert.match(thrownBy(hub, peripheral(`name: "123456789"`)), /has 9 bytes/);
      assert.match(thrownBy(hub, peripheral(`allow: ["phone"]`)), /"phone" is not an address/);
      assert.match(thrownBy(hub, central("packetSize: 500")), /3 to 180, not 500/);
      runOn(hub, central());
      assert.match(thrownBy(hub, central()), /already a central.*shared timeline/);
      assert.match(thrownBy(hub, `uart.close(); ${peripheral()}`), /already a central/);
    });

    it("gives the hub its name for those that connect, on every board", async () => {
      for (const board of ["ESP32", "JOLTJS"]) {
        const sim = await startHubs(engine, { p: peripheral(`name: "12345678"`) }, { board });
        sim.run(100);
        assert.equal(sim.radio.status("p").deviceName, "12345678");
      }
    });

    it("leaves an nRF52 open to the Web IDE after reset()", async () => {
      const sim = await startHubs(engine, { c: central() }, { board: "JOLTJS" });
      sim.run(100);
      assert.equal(sim.radio.status("c").advertising, undefined);
      runOn(sim.hub("c"), "reset()");
      sim.run(500);
      assert.ok(sim.radio.status("c").advertising);
    });

    it("keeps a central that declines pairing with keepAlive, and otherwise says why it left", async () => {
      const outcome = async (options) => {
        const peer = uartCentral({ pairing: "decline" });
        const sim = await startHubs(engine, { p: peripheral(options) }, { devices: { peer } });
        sim.run(7000);
        return [sim.hub("p").log.join(), sim.device(peer).text];
      };
      const [kept, dropped] = [await outcome(`keepAlive: "."`), await outcome("")];
      assert.match(kept.join("|"), /^\|\.+$/);
      assert.match(dropped.join("|"), /did not pair\. Accept pairing, or set keepAlive\.\|$/);
    });

    it("finds a peer by a shortened name, which no filter matches", async () => {
      const peer = uartPeripheral();
      const sim = await startHubs(engine, { c: central() }, { devices: { peer } });
      sim.device(peer).switchOff();
      sim.run(500);
      sim.device(peer).advertise([6, 8, ...Buffer.from("robot")]);
      assert.ok(sim.runUntil(() => sim.device(peer).connected, 2500));
    });

    it("keeps a bounded debug log", async () => {
      const programs = {
        p: `ble = new BLEHandler({ debug: true }); ${peripheral()}`,
        c: central(),
      };
      const sim = await startHubs(engine, programs);
      sim.run(1500);
      const p = sim.hub("p");
      runOn(p, `ble.info("battery", 7); ble.printLog(); ble.printLog()`);
      assert.deepEqual(p.log, ["connect 24:0a:c4:00:00:02", "battery 7"]);
      runOn(p, `ble.info("x".repeat(300)); ble.printLog()`);
      assert.equal(p.log[2].length, 199);
    });
  });
});
