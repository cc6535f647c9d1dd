import assert from "node:assert/strict";
import { button, neoPixelStrip, potentiometer, serialWire } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";
import { runHub } from "./raw-hub.ts";

/** A user's own device, which knows nothing of hiccups: one register that a power cut clears. */
const register = (hub) => {
  let value = 0;
  hub.onPower(() => (value = 0));
  hub.i2c({ address: 8, write: (bytes) => void (value = bytes[0]), read: () => [value] });
  return { kind: "register", snapshot: () => ({ value, supply: hub.supply }) };
};
const READ = `I2C1.setup({ scl: 22, sda: 21 }); I2C1.writeTo(8, 77);
  function read() { try { return I2C1.readFrom(8, 1)[0]; } catch (e) { return "failed"; } }`;

describe("a hiccup", () => {
  async function withRegister() {
    const { sim, hub } = await runHub("node", READ, 10, { devices: { register } });
    const read = (times = 1) => Array.from({ length: times }, () => hub.evaluate("read()"));
    return { sim, hub, read };
  }

  it("fails or falsifies so many transfers of any I2C device", async () => {
    const { sim, read } = await withRegister();
    sim.hiccup(register, "failedTransfer", { count: 2 });
    assert.deepEqual(read(3), ["failed", "failed", 77]);
    sim.hiccup(register, "wrongReading");
    const [wrong, right] = read(2);
    assert.deepEqual([typeof wrong, wrong === 77, right], ["number", false, 77]);
  });

  it("takes a device off its bus, and with a reset takes its settings too", async () => {
    const { sim, hub, read } = await withRegister();
    for (const [kind, after] of [
      ["unplugged", 77],
      ["reset", 0],
    ] as const) {
      sim.hiccup(register, kind, { ms: 50 });
      sim.run(40);
      assert.deepEqual(read(), ["failed"]);
      sim.run(20);
      assert.deepEqual(read(), [after]);
    }
    assert.equal(hub.starts, 1);
  });

  it("reaches analog lines, digital lines and LEDs", async () => {
    const knob = potentiometer({ pin: 34, position: 0.5 });
    const key = button({ pin: 4 });
    const strip = neoPixelStrip({ pin: 21, count: 1 });
    const { sim, hub } = await runHub(
      "node",
      `var edges = 0; pinMode(4, "input_pullup");
      setWatch(function () { edges++; }, 4, { repeat: true, debounce: 0 });`,
      10,
      { devices: { knob, key, strip } },
    );
    const level = () => hub.evaluate("analogRead(34)");
    const right = level();
    sim.hiccup(knob, "wrongReading");
    assert.deepEqual([level() === right, level()], [false, right]);
    sim.hiccup(knob, "unplugged");
    assert.equal(level(), 0);
    sim.device(key).press();
    sim.hiccup(key, "wrongReading", { count: 2 });
    sim.run(200);
    assert.deepEqual([hub.evaluate("[edges, digitalRead(4)]"), level()], [[5, 0], right]);
    sim.hiccup(strip, "failedTransfer");
    for (const red of [1, 2]) hub.evaluate(`require("neopixel").write(21, [0, ${red}, 0])`);
    assert.equal(sim.device(strip).writes, 1);
  });

  it("loses what passes over a wire between two hubs", async () => {
    const SETUP = "Serial2.setup(9600, { tx: 4, rx: 13 }); Serial2.on('data', print);";
    const wire = serialWire({ hub: "a", tx: 4, rx: 13 }, { hub: "b", tx: 4, rx: 13 });
    const sim = await simulateSource(
      { a: { code: SETUP }, b: { code: SETUP } },
      { devices: { wire } },
    );
    sim.run(50);
    sim.hiccup(wire, "failedTransfer");
    sim.hub("a").evaluate("Serial2.write('lost'), Serial2.write('kept')");
    sim.run(300);
    assert.deepEqual(sim.hub("b").log, ["kept"]);
  });

  it("lowers the supply, and restarts a hub that browns out", async () => {
    const { sim, hub } = await withRegister();
    const supply = () => sim.device(register).snapshot().supply;
    sim.hiccup("hub", "sag", { level: 0.8, ms: 300 });
    assert.deepEqual([supply(), hub.powered], [0.8, true]);
    sim.hiccup(hub, "sag", { level: 0.4, ms: 100 });
    assert.deepEqual([supply(), hub.powered], [0.4, false]);
    sim.run(200);
    assert.deepEqual([supply(), hub.powered], [0.8, true]);
    sim.run(2000);
    assert.deepEqual([supply(), hub.starts], [1, 2]);
  });

  onEachEngine((engine) => {
    it("keeps a busy hub from its timers", async () => {
      const code =
        "var at = []; setInterval(function () { at.push(Math.floor(getTime() * 10)); }, 100);";
      const { sim, hub } = await runHub(engine, code, 150);
      sim.hiccup("hub", "busy", { ms: 300 });
      sim.run(400);
      assert.deepEqual(hub.evaluate("at"), [1, 4, 4, 4, 5]);
    });
  });

  it("cuts a link for a while, and leaves a scenario's own cut alone", async () => {
    const code = `E.setConsole("Serial1", { force: true }); var heard = 0;`;
    const sim = await simulateSource({
      ear: { code: code + "NRF.setScan(function () { heard++; });" },
      voice: { code: code + "NRF.setAdvertising({}, { interval: 20 });" },
    });
    const hears = (ms: number): boolean => {
      sim.run(100);
      sim.hub("ear").evaluate("heard = 0");
      sim.run(ms);
      return sim.hub("ear").evaluate<number>("heard") > 0;
    };
    sim.hiccup("voice", "linkCut", { ms: 1200 });
    assert.deepEqual([hears(1000), hears(1000)], [false, true]);
    sim.hiccup("voice", "linkCut");
    sim.radio.cut("voice");
    assert.equal(hears(1000), false);
  });

  it("is the device's own where it has a hook, and is refused where it cannot happen", async () => {
    const held = [];
    const shaft = () => ({
      kind: "shaft",
      snapshot: () => ({}),
      hiccups: { stall: ({ ms }) => held.push(ms) },
    });
    const { sim } = await runHub("node", "", 1, { devices: { shaft, register } });
    sim.hiccup(shaft, "stall", { ms: 5 });
    assert.deepEqual(held, [5]);
    assert.deepEqual(sim.hiccupsOf("HUB"), ["busy", "linkCut", "reset", "sag"]);
    assert.deepEqual(sim.hiccupsOf(register), [
      "failedTransfer",
      "reset",
      "unplugged",
      "wrongReading",
    ]);
    assert.throws(
      () => sim.hiccup(shaft, "reset"),
      /hub.shaft cannot have the hiccup "reset". Choose from: stall\./,
    );
    assert.throws(() => sim.hiccup(shaft, "stall", { ms: NaN }), /ms must be 0 or more, not NaN/);
    assert.throws(() => sim.hiccup(shaft, "stall", { time: 1 } as never), /has no "time"/);
  });
});
