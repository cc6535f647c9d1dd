import assert from "node:assert/strict";
import { hBridge, servo } from "../../../tools/sim/index.ts";
import { onEachEngine } from "../../support/engines.ts";
import { assertFaults, assertNear, runHub } from "../raw-hub.ts";

const C3 = "ESP32C3_IDF4";

onEachEngine((engine) => {
  describe("a boot", () => {
    it("takes a second with coldStart, and turns a motor on pulled-up pins", async () => {
      const bare = hBridge({ pwm: 18, direction: 4 });
      const pulledDown = hBridge({ pwm: 19, direction: 23, pullDowns: true });
      const settings = { coldStart: true, devices: { bare, pulledDown } };
      const { sim, hub } = await runHub(engine, "digitalWrite(18, 0);", 790, settings);
      const after = (ms: number) => (sim.run(ms), [sim.device(bare).duty, hub.starts]);
      assert.deepEqual([0, 200].map(after), [
        [0, 0],
        [-100, 0],
      ]);
      assert.deepEqual([after(20), sim.device(pulledDown).duty], [[0, 1], 0]);
      assert.match(hub.warnings.join(), /^A motor turns while the hub boots, as D18 of ESP32 is/);
    });

    it("that takes no time still warns of each pin that would turn a motor, or light a strip", async () => {
      const highAtBoot = {
        ESP32: [5, 12, 13, 14, 15, 18, 19, 21, 22, 25, 26, 27],
        [C3]: [0, 6, 9, 20, 21],
        ESP32S3_IDF4: [0, 12, 13, 14, 15, 18, 21, 34, 35, 36, 37, 38, 39],
      };
      for (const [board, pins] of Object.entries(highAtBoot)) {
        const devices = Object.fromEntries(
          [...pins, 2].map((forward) => ["on" + forward, hBridge({ forward, reverse: 4 })]),
        );
        const strip = (hub) => (
          hub.pin(21).onNeoPixels(() => {}),
          { kind: "strip", snapshot: () => ({}) }
        );
        const code = `[${pins}].forEach(function (pin) { digitalWrite(pin, 0); });`;
        const { hub } = await runHub(engine, code, 1, { board, devices: { ...devices, strip } });
        const warned = hub.warnings.flatMap(
          (text) => /motor turns.* as D(\d+)/.exec(text)?.[1] ?? [],
        );
        assert.deepEqual(new Set(warned.map(Number)), new Set(pins), board);
        assert.equal(/NeoPixels on D21 light up/.test(hub.warnings.join()), board === C3);
      }
    });

    it("of a C3 drives D21 and logs on it, and pulls D0 and D6 up", async () => {
      let log = "";
      const wheel = hBridge({ forward: 10, reverse: 21, pullDowns: true });
      const listener = (hub) => {
        hub.serial({ tx: 21 }).onData((bytes) => (log += Buffer.from(bytes)));
        return { kind: "listener", snapshot: () => ({}) };
      };
      const { sim, hub } = await runHub(engine, "", 10, {
        board: C3,
        devices: { wheel, listener },
      });
      assert.deepEqual(
        [sim.device(wheel).duty, ...[0, 1, 6].map((gpio) => hub.pin(gpio).duty)],
        [-100, 1, 0, 1],
      );
      assert.match(hub.warnings.join(), /D21 of ESP32C3_IDF4 is high .* Use other pins\.$/);
      hub.reboot();
      sim.run(1010);
      assert.match(log, /2nd stage bootloader/);
      hub.evaluate("digitalWrite(21, 0)");
      assert.equal(sim.device(wheel).duty, 0);
    });

    it("leaves PWM running, and a pin copies the next user of its channel", async () => {
      const { sim, hub } = await runHub(engine, "");
      hub.evaluate("analogWrite(23, 0.75); analogWrite(13, 0.25);");
      hub.reboot();
      const after = (ms: number) => (sim.run(ms), [hub.pin(23).duty, hub.pin(13).duty]);
      assert.deepEqual([700, 310].map(after), [
        [0.75, 0.25],
        [0.75, 1],
      ]);
      hub.evaluate("analogWrite(4, 0.5)");
      assert.equal(hub.pin(23).duty, 0.5);
      assertFaults(hub, /D23 copies the PWM of D4/);
      hub.powerOff();
      assert.deepEqual(after(1), [0, 0]);
    });

    it("of an nRF52 frees every pin", async () => {
      const { hub } = await runHub(engine, "analogWrite(H0, 0.5);", 10, { board: "JOLTJS" });
      hub.reboot();
      assert.equal(hub.pin(48).driven, false);
    });

    it("leaves the access point and the console open, which a moving robot is warned of", async () => {
      const warnings = async (code: string) => {
        const devices = { arm: servo({ pin: 4 }) };
        return (await runHub(engine, code, 600, { devices })).hub.warnings.join("\n");
      };
      const move = "analogWrite(4, 0.075, {freq: 50});";
      const close = `require("Wifi").stopAP(); E.setConsole("Serial1", {force: true});`;
      assert.match(await warnings(move), /Wi-Fi open to all.*\n.*take its console/);
      assert.equal(await warnings(move + close), "");
    });
  });

  describe("load()", () => {
    for (const [board, expected] of [
      ["ESP32", 2],
      [C3, 1],
    ] as const) {
      it(`lets ${expected} of 2 programs light a strip on an ${board}, if each sets its pin first`, async () => {
        const code = `digitalWrite(4, 0); require("neopixel").write(4, [1, 2, 3]);`;
        const { sim, hub } = await runHub(engine, code, 0, { board, startMs: 1 });
        let frames = 0;
        hub.pin(4).onNeoPixels(() => frames++);
        sim.run(10);
        hub.evaluate("load()");
        sim.run(100);
        assert.deepEqual([frames, hub.faults.length], [expected, 2 - expected]);
      });
    }

    it("leaves the watchdog on, with nothing to feed it", async () => {
      const { sim, hub } = await runHub(engine, "");
      hub.evaluate("E.enableWatchdog(1)");
      sim.run(5000);
      assertFaults(hub);
      hub.evaluate("load()");
      sim.run(1100);
      assertFaults(hub, /watchdog rebooted/);
    });
  });

  describe("parts as they are sold", () => {
    it("turn a common servo 50 degrees with a pulse of 2 ms", async () => {
      const arm = servo({ pin: 4, model: "common" });
      const code = "analogWrite(4, 0.1, {soft: true});";
      const { sim } = await runHub(engine, code, 200, { devices: { arm } });
      assertNear(sim.device(arm).angle, 50, 0.01);
    });

    it("let a servo's horn lag by its gear play, and slow down as the battery sags", async () => {
      const arm = servo({ pin: 4 });
      const { sim, hub } = await runHub(engine, "", 10, { devices: { arm } });
      sim.hiccup(arm, "gearPlay", { degrees: 4 });
      sim.hiccup(hub, "sag", { level: 0.5, ms: 1000 });
      hub.evaluate("analogWrite(4, 0.1, {soft: true})");
      sim.run(100);
      assertNear(sim.device(arm).angle, 28, 0.5);
      sim.run(300);
      assertNear(sim.device(arm).angle, 88, 0.01);
    });

    it("keep a motor driver off until its STBY pin is high", async () => {
      const switched = hBridge({ forward: 4, reverse: 23, standby: 32 });
      const forgotten = hBridge({ forward: 4, reverse: 23, standby: "nothing" });
      const devices = { switched, forgotten };
      const { sim, hub } = await runHub(engine, "analogWrite(4, 0.5);", 10, { devices });
      assert.equal(sim.device(switched).state, "coast");
      hub.evaluate("digitalWrite(32, 1)");
      assert.deepEqual([sim.device(switched).duty, sim.device(forgotten).duty], [50, 0]);
      assert.match(hub.warnings.join(), /STBY pin is not wired/);
    });
  });
});
