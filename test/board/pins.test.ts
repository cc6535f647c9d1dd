import assert from "node:assert/strict";
import { button, potentiometer, serialWire } from "../../tools/sim/index.ts";
import { boardNames } from "../../tools/support/boards.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const source = exposing({
  board: "AnalogInput, DigitalInput, DigitalOutput, PwmOutput, openI2c, openSerial",
});

describe("board", () => {
  onEachEngine((engine) => {
    async function start(board = "ESP32", devices = {}) {
      const sim = await simulateSource({ hub: { source, board, devices } }, { engine });
      sim.run(1);
      return { sim, hub: sim.hub("hub") };
    }

    it("reads and drives pins, by number or by name", async () => {
      const [knob, key] = [potentiometer({ pin: 34, position: 0.25 }), button({ pin: 13 })];
      const { sim, hub } = await start("ESP32", { knob, key });
      runOn(hub, `key = new DigitalInput(13, { pull: "up" }); led = new DigitalOutput(D18)`);
      // By Espressif's nominal calibration, 825 mV is (825 - 142) / 0.8056 of 4096 counts.
      assert.ok(Math.abs(hub.evaluate("new AnalogInput(34).read()") - 0.207) < 0.001);
      assert.equal(hub.evaluate("key.read()"), true);
      sim.device(key).press();
      assert.equal(hub.evaluate("key.read()"), false);
      assert.equal(hub.pin(18).duty, 0);
      runOn(hub, "led.write(true)");
      assert.equal(hub.pin(18).duty, 1);
      runOn(hub, "led.close(); led.write(true)");
      assert.equal(hub.pin(18).duty, 0);
    });

    it("gives the true level and resistor of D0, which the firmware inverts", async () => {
      const key = button({ pin: 0 });
      const { sim, hub } = await start("ESP32", { key });
      const resistors = () => [hub.pin(0).pullUp, hub.pin(0).pullDown];
      runOn(hub, `new DigitalInput(0, { pull: "down" })`);
      assert.deepEqual(resistors(), [false, true]);
      runOn(hub, `key = new DigitalInput(0, { pull: "up" })`);
      assert.deepEqual(resistors(), [true, false]);
      assert.equal(hub.evaluate("key.read()"), true);
      sim.device(key).press();
      assert.equal(hub.evaluate("key.read()"), false);
    });

    it("refuses a pin that is unfit or taken, and names others", async () => {
      const { hub } = await start();
      runOn(hub, "first = new DigitalOutput(4)");
      for (const [code, message] of [
        ["new PwmOutput(25)", /^PwmOutput: D25 has no PWM on this board\. Use D4, /],
        ["new DigitalOutput(34)", /D34 has no output/],
        ["new DigitalOutput(6)", /D6 belongs to the flash memory/],
        ["new DigitalOutput(1)", /D1 carries the console/],
        ["new DigitalInput(24)", /D24 does not exist/],
        ["new DigitalInput(-1)", /D-1 does not exist/],
        ["new DigitalInput(undefined)", /undefined is not a pin/],
        ["new DigitalInput(35, { pull: 'up' })", /D35 has no pull resistor/],
        ["new AnalogInput(13)", /Use D32-D39/],
        ["new PwmOutput(4)", /D4 is taken by a DigitalOutput/],
      ]) {
        assert.match(thrownBy(hub, code), message);
      }
      assert.equal(thrownBy(hub, "first.close(); new PwmOutput(4)"), undefined);
    });

    it("counts the PWM pools before the firmware has to complain", async () => {
      const { sim, hub } = await start();
      const take = (pin, options) => thrownBy(hub, `new PwmOutput(${pin}, ${options}).duty(50)`);
      for (const pin of [4, 13, 14, 18, 19]) assert.equal(take(pin, "{}"), undefined);
      assert.match(
        take(21, "{}"),
        /no 5000 Hz PWM is left for D21, after D4, D13, .*driver with one PWM pin/,
      );
      for (const pin of [21, 22, 23]) assert.equal(take(pin, "{ frequency: 50 }"), undefined);
      assert.match(take(27, "{ frequency: 20000 }"), /no 20000 Hz PWM is left/);
      assert.match(take(27, "{ frequency: 10 }"), /40 to 78000 Hz, not 10/);
      for (const pin of [27, 32, 33, 2, 5, 12, 15]) {
        assert.equal(take(pin, "{ soft: true }"), undefined);
      }
      assert.match(take(16, "{ soft: true }"), /no software PWM is left/);
      assert.deepEqual([hub.pin(19).frequency, hub.pin(23).frequency], [5000, 50]);
      assert.deepEqual([hub.pin(19).duty, hub.pin(23).duty, hub.pin(15).duty], [0.5, 0.5, 0.5]);
      assert.deepEqual(sim.faults, []);
    });

    it("knows that an ESP32 never takes a channel back", async () => {
      const { hub } = await start();
      for (const pin of [4, 13, 14]) runOn(hub, `new PwmOutput(${pin}, { frequency: 50 }).close()`);
      assert.match(thrownBy(hub, "new PwmOutput(18, { frequency: 50 })"), /no 50 Hz PWM is left/);
      assert.equal(thrownBy(hub, "new PwmOutput(4, { frequency: 50 })"), undefined);
    });

    it("knows the PWM of the other chips", async () => {
      const pwm = (hub, pin, hz) => thrownBy(hub, `new PwmOutput(${pin}, { frequency: ${hz} })`);
      const c3 = (await start("ESP32C3_IDF4")).hub;
      assert.equal(pwm(c3, 4, 50), undefined);
      assert.match(pwm(c3, 5, 50), /no 50 Hz PWM is left/);
      const s3 = (await start("ESP32S3_IDF4")).hub;
      assert.equal(pwm(s3, 4, 50), undefined);
      assert.match(pwm(s3, 5, 20000), /cannot mix PWM below and above 77 Hz/);
      const jolt = (await start("JOLTJS")).hub;
      for (const pin of [48, 49, 50, 51, 52]) assert.equal(pwm(jolt, pin, 50), undefined);
      assert.equal(pwm(jolt, 53, 5000), undefined);
      assert.match(pwm(jolt, 54, 1000), /no 1000 Hz PWM is left/);
      assert.equal(pwm(jolt, 54, 50), undefined);
    });

    it("refuses a Jolt.js's motor outputs as inputs, which cannot see their terminals", async () => {
      const { hub } = await start("JOLTJS");
      hub.pin(49).drive(true);
      assert.equal(Number(hub.evaluate("digitalRead(H1)")), 0);
      for (const code of ["new DigitalInput(H1)", "openI2c({ scl: 2, sda: H1 })"])
        assert.match(thrownBy(hub, code), /H1 is a motor output.* Use D2, /);
    });

    it("keeps the other pins of an nRF52's timer going when one is closed", async () => {
      const { hub } = await start("JOLTJS");
      runOn(hub, "outputs = [48, 49, 50].map(function (pin) { return new PwmOutput(pin); })");
      runOn(hub, "outputs.forEach(function (output) { output.duty(25); }); outputs[1].close()");
      assert.deepEqual(
        [48, 49, 50].map((pin) => hub.pin(pin).duty),
        [0.25, 0, 0.25],
      );
      runOn(hub, "outputs[2].duty(50)");
      assert.deepEqual([hub.pin(50).duty, hub.warnings], [0.5, []]);
    });

    for (const board of boardNames) {
      it(`lets through no pin of ${board} that the firmware would refuse`, async () => {
        const { sim, hub } = await start(board);
        let outputs = 0;
        for (let pin = 0; pin < 60; pin++) {
          thrownBy(hub, `new DigitalInput(${pin}).read()`);
          const analog = `if (isNaN(new AnalogInput(${pin}).read())) throw new Error("NaN")`;
          assert.notEqual(thrownBy(hub, analog), "NaN", `D${pin}`);
          if (thrownBy(hub, `out = new DigitalOutput(${pin}); out.write(true)`)) continue;
          assert.ok(hub.pin(pin).driven, `D${pin}`);
          outputs++;
        }
        assert.ok(outputs >= 4);
        assert.deepEqual(sim.faults, []);
      });
    }

    it("hands out I2C buses until none is left", async () => {
      const target = { address: 0x48, write: () => true, read: () => [7, 9] };
      const chip = (hub) => {
        hub.i2c(target, { scl: 18, sda: 19 });
        return { kind: "chip", snapshot: () => ({}) };
      };
      const { hub } = await start("ESP32", { chip });
      runOn(hub, "openI2c({ scl: 22, sda: 21 }); bus = openI2c({ scl: 18, sda: 19 })");
      assert.equal(hub.evaluate("bus.readFrom(0x48, 2).join()"), "7,9");
      assert.match(thrownBy(hub, "openI2c({ scl: 4, sda: 21 })"), /D21 is taken by a bus/);
      assert.match(thrownBy(hub, "openI2c({ scl: 4, sda: 4 })"), /two different pins/);
      assert.match(thrownBy(hub, "openI2c({ scl: 4, sda: 13 })"), /no hardware bus is left/);
      assert.equal(thrownBy(hub, "openI2c({ scl: 4, sda: 13, soft: true })"), undefined);
    });

    it("hands out serial ports until none is left", async () => {
      const wire = serialWire({ hub: "a", tx: 18, rx: 19 }, { hub: "b", tx: 4, rx: 5 });
      const sim = await simulateSource(
        { a: source, b: { source, board: "ESP32C3_IDF4" } },
        { engine, devices: { wire } },
      );
      sim.run(1);
      const [a, b] = sim.hubs;
      runOn(b, `openSerial({ tx: 4, rx: 5 }).on("data", function (d) { console.log(d); })`);
      runOn(a, `openSerial({ tx: 4, rx: 13 }); openSerial({ tx: 18, rx: 19 }).write("hi")`);
      sim.run(200);
      assert.deepEqual(b.log, ["hi"]);
      assert.match(thrownBy(a, "openSerial({ tx: 21, rx: 22 })"), /has 2 beside the console/);
      assert.match(thrownBy(b, "openSerial({ tx: 6, rx: 7 })"), /has 1 beside the console/);
    });
  });
});
