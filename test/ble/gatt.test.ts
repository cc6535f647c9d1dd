import assert from "node:assert/strict";
import fc from "fast-check";
import { checkUuid } from "../../modules/ble/gatt/uuid.ts";
import { bleDevice } from "../../tools/sim/index.ts";
import { normalUuid, uartUuids } from "../../tools/sim/radio/uuid.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn, started, thrownBy } from "../support/library.ts";
import { cancelled } from "../support/link-promises.ts";
import { startHubs } from "./support.ts";

const LONG = "12345678-9abc-def0-1234-56789abcdef0";
const monitor = bleDevice({
  name: "monitor",
  services: [
    {
      uuid: "180d",
      characteristics: [
        { uuid: "2a37", notify: true },
        { uuid: "2a38", read: true, value: [1, 200] },
        { uuid: LONG, write: true },
        { uuid: "2a05", indicate: true },
      ],
    },
    { uuid: "1815", characteristics: [{ uuid: "2a56", read: true, description: "Pins" }] },
  ],
});

const AS_LIST = "function (bytes) { return [].slice.call(bytes); }";

function settledOn(sim, hub) {
  return (promise) => {
    const outcome = started(hub, promise);
    for (let ms = 0; ms < 3000 && !outcome().length; ms += 200) sim.run(200);
    assert.equal(outcome().length, 1, `${promise} did not settle`);
    return outcome()[0];
  };
}

async function start(engine, board) {
  const program = `global.device = new BLEDevice({service: "0x180D"}); global.heard = [];
    global.valueAt = function (uuid, service) { return device.characteristic(service || "180d", uuid); };
    valueAt("2a37").on("data", function (bytes) { heard.push(bytes.join()); }); valueAt("2a37").subscribe()`;
  const sim = await startHubs(engine, { hub: program }, { board, devices: { monitor } });
  const [hub, peer] = [sim.hub("hub"), sim.device(monitor)];
  assert.ok(sim.runUntil(() => peer.isSubscribed("2a37"), 4000));
  return { sim, hub, peer, settled: settledOn(sim, hub) };
}

describe("BLEDevice", () => {
  it("takes any way of writing a UUID, and nothing else", () => {
    const digits = (length) => fc.stringMatching(new RegExp(`^[1-9a-fA-F]{${length}}$`));
    const same = (text) => assert.equal(checkUuid("", text), normalUuid(text));
    fc.assert(fc.property(fc.oneof(digits(4), digits(32)), same), { seed: 7 });
    assert.equal(checkUuid("", "0000180D-0000-1000-8000-00805F9B34FB"), "180d");
    for (const bad of ["", "180", "180g", "0000180d", 0x180d, undefined, LONG + "0"]) {
      assert.throws(() => checkUuid("BLEDevice", bad), /BLEDevice: a UUID must be/);
    }
  });

  onEachEngine((engine) => {
    for (const board of ["ESP32", "JOLTJS"]) {
      it(`discovers, reads, writes and subscribes on ${board}, and again on a new link`, async () => {
        const { sim, hub, peer, settled } = await start(engine, board);
        const found = settled("device.discover()");
        assert.deepEqual(
          found.map(({ uuid, characteristics }) => [uuid, characteristics?.length]),
          [
            ["1800", 2],
            ["1801", 0],
            ["180d", 4],
            ["1815", board === "ESP32" ? undefined : 1],
          ],
        );
        const allows = { read: false, write: true, notify: false, indicate: false };
        const uuid = board === "ESP32" ? LONG : "0000[vendor]";
        assert.deepEqual(found[2].characteristics[2], { uuid, ...allows });
        assert.deepEqual(settled(`valueAt("2a38").read().then(${AS_LIST})`), [1, 200]);
        assert.equal(settled(`valueAt("${LONG}").write([0, 255])`), true);
        assert.deepEqual(
          peer.writes.map(({ uuid, bytes }) => [uuid, bytes]),
          [[LONG, [0, 255]]],
        );
        peer.set("2a37", [0, 72]);
        sim.run(100);
        const cutShort = started(hub, `valueAt("2a38").read()`);
        const waiting = started(hub, `valueAt("${LONG}").write("late")`);
        const wanted = started(hub, `valueAt("2a37").subscribe()`);
        sim.radio.dropLink("hub");
        sim.run(50);
        assert.ok(sim.runUntil(() => peer.isSubscribed("2a37"), 4000));
        assert.match(`${cutShort()} ${waiting()}`, /link was lost.*link was lost/);
        assert.deepEqual(wanted(), [false]);
        peer.set("2a37", [0, 73]);
        sim.run(100);
        assert.deepEqual(hub.evaluate("heard"), ["0,72", "0,73"]);
        assert.equal(settled('valueAt("2a05").subscribe()') === true, board === "JOLTJS");
        assert.deepEqual([peer.writes.length, hub.log, sim.faults], [1, [], []]);
      });
    }

    it("names what it cannot do, bounds its queue, and takes back a cancelled write", async () => {
      const { sim, hub, peer, settled } = await start(engine, "ESP32");
      const refusals: [string, RegExp][] = [
        ['valueAt("2a19", "180f").read()', /has no service 180f/],
        ['valueAt("2a19").read()', /has no characteristic 2a19/],
        ['valueAt("2a05", "1801").read()', /has no characteristic 2a05/],
        ['valueAt("2a56", "1815").read()', /has a description/],
        ['valueAt("2a37").read()', /cannot be read/],
        ['valueAt("2a38").write("x")', /cannot be written/],
        ['valueAt("2a38").subscribe()', /cannot notify\./],
        ['valueAt("2a05").subscribe()', /only indicates/],
      ];
      for (const [call, message] of refusals) assert.match(settled(call), message);
      assert.match(thrownBy(hub, 'valueAt("2a38").write(new Uint8Array(21))'), /1 to 20, not 21/);
      assert.match(thrownBy(hub, "new BLEDevice({})"), /name or service must be given/);
      runOn(hub, `valueAt("${LONG}").write("a")`);
      assert.equal(cancelled(sim, hub, `valueAt("${LONG}").write("b")`), false);
      sim.run(400);
      runOn(hub, `for (var at = 0; at < 16; at++) valueAt("${LONG}").write("c")`);
      assert.match(settled('valueAt("2a38").read()'), /16 calls are waiting/);
      assert.ok(sim.runUntil(() => peer.writes.length === 17, 3000));
      assert.ok(peer.writes.every(({ bytes }) => bytes[0] !== 98));
      sim.run(200);
      runOn(hub, "device.close()");
      assert.match(settled('valueAt("2a38").read()'), /not connected/);
      assert.deepEqual(sim.faults, []);
    });
  });

  for (const board of ["ESP32", "JOLTJS"]) {
    it(`subscribes on ${board} as far behind the value as its firmware looks`, async () => {
      const characteristics = [
        { uuid: "2a37", notify: true, descriptorsBefore: 1 },
        { uuid: "2a38", notify: true, descriptorsBefore: 2 },
      ];
      const wordy = bleDevice({ name: "wordy", services: [{ uuid: "180d", characteristics }] });
      const program = 'global.device = new BLEDevice({service: "180d"})';
      const sim = await startHubs("node", { hub: program }, { board, devices: { wordy } });
      const [hub, peer] = [sim.hub("hub"), sim.device(wordy)];
      assert.ok(sim.runUntil(() => hub.evaluate("device.isConnected()") === true, 4000));
      const [second, third] = characteristics.map(({ uuid }) =>
        settledOn(sim, hub)(`device.characteristic("180d", "${uuid}").subscribe()`),
      );
      assert.deepEqual(
        [second, peer.isSubscribed("2a37"), peer.isSubscribed("2a38"), sim.faults],
        [true, true, board === "ESP32", []],
      );
      assert.match(`${third}`, board === "ESP32" ? /^true$/ : /2902 as its first or second/);
    });
  }

  it("subscribes again after a reset of the device", async () => {
    const { sim, peer } = await start("node", "ESP32");
    sim.hiccup(monitor, "reset", { ms: 500 });
    sim.run(100);
    assert.equal(peer.connected, false);
    assert.ok(sim.runUntil(() => peer.isSubscribed("2a37"), 9000));
    assert.deepEqual(sim.faults, []);
  });

  /** Each of these UUIDs has a base of its own. */
  const longUuids = [..."0123456789"].map((digit) => digit + LONG.slice(1));
  const panel = bleDevice({
    services: [
      {
        uuid: "ffe0",
        characteristics: longUuids.map((uuid) => ({ uuid, notify: true, write: true })),
      },
    ],
  });

  for (const [board, room, message] of [
    ["ESP32", 7, /room for 7 subscriptions/],
    ["JOLTJS", 9, /room for 9 long UUIDs/],
  ] as const) {
    it(`says why ${board} has no room for more than ${room} subscriptions, and works on`, async () => {
      const program = 'global.device = new BLEDevice({service: "ffe0", packetSize: 30})';
      const sim = await startHubs("node", { hub: program }, { board, devices: { panel } });
      const hub = sim.hub("hub");
      const settled = settledOn(sim, hub);
      const valueAt = (index) => `device.characteristic("ffe0", "${longUuids[index]}")`;
      assert.equal(settled("device.connect()"), true);
      for (let index = 0; index < room; index++)
        assert.equal(settled(`${valueAt(index)}.subscribe()`), true);
      assert.match(
        thrownBy(hub, valueAt(room)) ?? settled(`${valueAt(room)}.subscribe()`),
        message,
      );
      if (board === "JOLTJS")
        assert.match(settled(`${valueAt(0)}.write(new Uint8Array(21))`), /lower packetSize/);
      assert.deepEqual([settled(`${valueAt(0)}.write("x")`), sim.faults], [true, []]);
    });
  }
});

describe("BLEService", () => {
  onEachEngine((engine) => {
    it("serves another hub's BLEDevice on nRF52", async () => {
      const sim = await startHubs(
        engine,
        {
          server: `global.service = new BLEService("1815", {name: "tank", characteristics: ["2056", "${LONG}"]});
            service.setValue("2056", [7]);
            service.on("write", function (uuid, bytes) { service.notify("2056", uuid[0] + bytes.length); })`,
          client: `global.device = new BLEDevice({name: "tank"}); global.heard = [];
            global.level = device.characteristic("1815", "2056");
            level.on("data", function (bytes) { heard.push(E.toString(bytes)); })`,
        },
        { board: "JOLTJS" },
      );
      const settled = settledOn(sim, sim.hub("client"));
      assert.equal(settled("device.connect()"), true);
      assert.deepEqual(settled(`level.read().then(${AS_LIST})`), [7]);
      assert.equal(settled("level.subscribe()"), true);
      settled(`device.characteristic("1815", "${LONG}").write("abc")`);
      sim.run(200);
      assert.deepEqual(sim.hub("client").evaluate("heard"), ["13"]);
      const server = sim.hub("server");
      assert.match(thrownBy(server, 'service.notify("2a37", "x")'), /the UUID must be one of 2056/);
      assert.match(thrownBy(server, 'service.setValue("2056", "")'), /1 to 20, not 0/);
      runOn(server, "service.close()");
      sim.run(200);
      assert.deepEqual(
        [sim.hub("client").evaluate("device.isConnected()"), sim.faults],
        [false, []],
      );
    });
  });

  it("fits eight characteristics in the stack, and replaces a service during a link", async () => {
    const ids = JSON.stringify([..."01234567"].map((digit) => "ffe" + digit));
    const publish = `global.service = new BLEService("1815", {name: "tank", characteristics: ${ids}});`;
    const client = 'global.device = new BLEDevice({name: "tank", packetSize: 32})';
    const sim = await startHubs("node", { server: publish, client }, { board: "JOLTJS" });
    const [server, settled] = [sim.hub("server"), settledOn(sim, sim.hub("client"))];
    const last = 'device.characteristic("1815", "ffe7")';
    assert.equal(settled("device.connect()"), true);
    assert.equal(settled(`${last}.write(new Uint8Array(32))`), true);
    assert.equal(settled(`${last}.read().then(${AS_LIST})`).length, 32);
    runOn(server, `service.close(); ${publish} service.setValue("ffe7", [7])`);
    sim.run(200);
    assert.equal(settled("device.connect()"), true);
    assert.deepEqual([settled(`${last}.read().then(${AS_LIST})`), sim.faults], [[7], []]);
    const uart = `new BLEService("1815", {characteristics: ["${uartUuids.tx}"]})`;
    assert.match(thrownBy(server, uart), /firmware's own UART.*UARTPeripheral/);
  });

  it("is refused on an ESP32, with the way round", async () => {
    const sim = await startHubs("node", { hub: "" });
    assert.match(thrownBy(sim.hub("hub"), 'new BLEService("1815", {})'), /Use a UARTPeripheral/);
  });
});
