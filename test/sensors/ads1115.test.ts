import assert from "node:assert/strict";
import type { ADS1115Options } from "../../tools/sim/devices/sensors/ads1115.ts";
import { ads1115, dcMotor, type EngineName } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { startRig } from "../support/sensor-rig.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";

const inputs = [0, 1000, 2000, 3000];

async function start(engine: EngineName, options: ADS1115Options = {}, soft = false) {
  const part = ads1115({ inputs, ...options });
  const rig = await startRig(
    engine,
    [part],
    `global.bus=i2c(${soft}); global.adc=new ADS1115(bus)`,
    [],
    // These tests ask for more readings a second than an ESP32 can take.
    "free",
  );
  return { rig, chip: rig.sim.device(part) };
}

const ALL = "Promise.all([0,1,2,3].map(function(input){return adc.read(input)}))";

const JOINT = `
  import { openI2c } from "espruino-robot-tools/board";
  import { DCMotor, Motor, N20, Potentiometer } from "espruino-robot-tools/motion";
  import { ADS1115 } from "espruino-robot-tools/sensors";
  const adc = new ADS1115(openI2c({ scl: 22, sda: 21 }));
  const feedback = new Potentiometer(await adc.channel(0, { intervalMs: 10 }));
  const joint = new Motor(new DCMotor({ forward: 13, reverse: 14 }), feedback, { model: N20 });
  setTimeout(() => joint.runTarget(100, -90), 2000);
  console.log(await joint.runTarget(200, 45));`;

describe("ADS1115", () => {
  onEachEngine((engine) => {
    it("goes on converting after the chip has restarted, and says so", async () => {
      const part = ads1115({ inputs: [1000] });
      const setup = "global.adc=new ADS1115(i2c()); record(adc,'reading'); record(adc,'reset')";
      const rig = await startRig(
        engine,
        [part],
        setup + "; adc.startContinuous(0,{intervalMs:100})",
      );
      rig.events(550);
      rig.sim.hiccup(part, "reset", { ms: 1 });
      const [reset, ...readings] = rig.events(600);
      assert.match(reset.value, /ADS1115: it has restarted/);
      assert.ok(readings.length >= 4 && readings.every(({ value }) => Math.abs(value - 1000) < 1));
    });

    it("gives each queued reading its own input, range and rate", async () => {
      const { rig } = await start(engine);
      assert.deepEqual(rig.value(ALL), inputs);
      assert.equal(rig.value("adc.read('1-3',{rangeMv:2048,rate:860})"), -2000);
      assert.equal(rig.value("adc.readRaw(3,{rangeMv:256})"), 32767);
      assert.ok(rig.longestDelay("adc.read(1,{samplesPerSecond:8})") < 2);
    });

    it("converts continuously, with single readings of other inputs in between", async () => {
      const { rig, chip } = await start(engine);
      rig.run("record(adc,'reading'); adc.startContinuous(1,{rate:8})");
      for (let turn = 0; turn < 3; turn++) {
        rig.sim.run(400);
        assert.equal(rig.value("adc.read(3,{rate:860})"), 3000);
      }
      const readings = rig.events(0).map(({ value }) => value);
      assert.deepEqual([...new Set(readings)], [1000]);
      rig.run("adc.startContinuous(2,{rate:250,intervalMs:10})");
      assertClose(rig.events(1000).filter(({ value }) => value === 2000).length, 95, 6);
      rig.run("adc.stopContinuous()");
      assert.deepEqual(rig.events(300), []);
      rig.run("adc.close()");
      rig.sim.run(10);
      assert.equal(chip.converting, false);
      rig.fails("adc.read(0)", "closed");
    });

    it("waits for a conversion that an earlier program left running", async () => {
      const { rig } = await start(engine);
      rig.run("bus.writeTo(0x48,[1,0xf2,0x03])");
      assert.equal(rig.value("adc.read(1,{rate:860})"), 1000);
    });

    it("keeps several channels fresh, and makes them throw during a fault", async () => {
      const { rig, chip } = await start(engine);
      rig.run("record(adc,'error')");
      rig.value(`Promise.all([adc.channel(1),adc.channel(2,{fullScaleMv:4000})])
        .then(function(all){global.both=all})`);
      const both = "[both[0].read(),both[1].read()]";
      assertClose(rig.value(both), [1000 / 3300, 0.5], 1e-6);
      chip.set(1, 1650);
      chip.set(2, 1000);
      rig.sim.run(30);
      assertClose(rig.value(both), [0.5, 0.25], 1e-6);
      rig.run("global.more=true; (function again(){if(more) adc.read(3).then(again)})()");
      chip.set(2, 3000);
      rig.sim.run(50);
      assert.equal(rig.value("both[1].read()"), 0.75, "endless readings starve the channels");
      rig.run("more=false");
      chip.set(2, 1000);
      rig.sim.run(30);
      chip.unplug();
      assert.deepEqual(
        rig.events(200).map(({ value }) => value.code),
        ["unplugged"],
      );
      rig.fails("both[1].read()", "unplugged");
      chip.plug();
      rig.sim.run(60);
      assertClose(rig.value(both), [0.5, 0.25], 1e-6);
      rig.run("both[0].close()");
      rig.sim.run(60);
      rig.fails("both[0].read()", "closed");
      assert.equal(rig.value("both[1].read()"), 0.25);
    });

    it("is the feedback of a motor, which stops when the chip is unplugged", async () => {
      const [motor, chip] = [
        dcMotor({ model: "n20", driver: { forward: 13, reverse: 14 } }),
        ads1115(),
      ];
      const sim = await simulateSource(
        { hub: { source: JOINT, devices: { motor, chip } } },
        { engine, cpu: "free" },
      );
      const shaft = sim.device(motor);
      sim.device(chip).set(0, () => 1650 + (3300 * shaft.angle) / 270);
      sim.run(1500);
      assert.deepEqual([sim.hub("hub").log, sim.faults], [["done"], []]);
      assertClose(shaft.angle, 45, 2);
      sim.run(700);
      assert.ok(shaft.duty < 0);
      sim.device(chip).unplug();
      sim.run(100);
      assert.equal(shaft.duty, 0);
      assert.match(sim.hub("hub").log.join(), /ADS1115: no reply from I2C/);
    });

    it("notices a chip that has restarted in continuous mode", async () => {
      const { rig, chip } = await start(engine);
      rig.run("record(adc,'reading'); adc.startContinuous(3)");
      rig.sim.run(100);
      chip.unplug();
      chip.plug();
      assert.deepEqual([...new Set(rig.events(200).map(({ value }) => value))], [3000]);
    });

    for (const soft of [false, true]) {
      const bus = soft ? "a soft bus" : "a hardware bus";
      it(`tells absent, unplugged and slow apart on ${bus}`, async () => {
        const { rig, chip } = await start(engine, { absent: true }, soft);
        rig.fails("adc.read(0)", "absent", /ADS1115: no reply from I2C 0x48/);
        rig.fails("adc.channel(0)", "absent");
        chip.plug();
        chip.set(0, -0.125);
        assert.equal(rig.value("adc.readRaw(0)"), -1);
        chip.unplug();
        rig.fails("adc.read(0)", "unplugged");
        chip.plug();
        chip.delayMs = 500;
        rig.fails("adc.read(1)", "timeout");
        chip.delayMs = 0;
        assert.equal(rig.value("adc.read(2)"), 2000);
      });

      it(`gives no false reading with one read in five failing on ${bus}`, async () => {
        const { rig } = await start(engine, { readFailures: 0.2 }, soft);
        rig.run("record(adc,'reading'); adc.startContinuous(2)");
        const rounds = engine === "node" ? 100 : 5;
        for (let round = 0; round < rounds; round++) {
          assert.deepEqual(rig.value(ALL), inputs);
          rig.sim.run(100);
        }
        const readings = rig.events(0).map(({ value }) => value);
        assert.ok(readings.length > 3 * rounds);
        assert.deepEqual([...new Set(readings)], [2000]);
      });
    }

    it("reads a single shot twice against noise", async () => {
      const { rig } = await start(engine, { noise: 0.02 });
      for (let round = 0; round < 10; round++) assert.deepEqual(rig.value(ALL), inputs);
    });

    it("refuses what the chip lacks", async () => {
      const { rig } = await start(engine);
      rig.fails("adc.read(4)", /the input must be/);
      rig.fails("adc.read(0,{rate:100})", /samplesPerSecond must be 8, 16/);
      rig.fails("adc.startContinuous(0,{rangeMv:5000})", /rangeMv must be/);
      rig.fails("new ADS1115(bus,{address:0x50})", /0x48 to 0x4b/);
    });
  });

  it("has a model that reports an input above its supply", async () => {
    const { rig } = await start("node", { inputs: [5000] });
    rig.run("adc.read(0)");
    rig.sim.run(50);
    assert.match(rig.sim.faults.join(), /5000 mV on input 0/);
  });
});
