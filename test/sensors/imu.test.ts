import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Random } from "../../tools/sim/core/random.ts";
import { lsm6ds3, mpu6050, qmc5883l } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, recordEvents, runOn, started, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";

/* eslint-disable @typescript-eslint/no-explicit-any -- each test has its own kind of model */

const vendors = JSON.parse(readFileSync(new URL("imu-vendors.json", import.meta.url), "utf8"));
const source = exposing({ board: "openI2c", sensors: "LSM6DS3, MPU6050, QMC5883L" });
const CHIPS = { MPU6050: mpu6050, LSM6DS3: lsm6ds3 };
const DEGREES = 180 / Math.PI;

async function start(devices, { engine = "node", seed = 1, soft = false }: any = {}) {
  const sim = await simulateSource({ hub: { source, devices } }, { engine, seed });
  const hub = sim.hub("hub");
  sim.run(300);
  runOn(hub, `global.bus = openI2c({scl: 22, sda: 21, bitrate: 400000, soft: ${soft}})`);
  const finish = (promise) => {
    const outcome = started(hub, promise);
    for (let waits = 0; waits < 100 && !outcome().length; waits++) sim.run(200);
    return outcome()[0] as any;
  };
  const models = Object.values<any>(devices).map((part) => sim.device<any>(part));
  return { sim, hub, finish, models, model: models[0], ask: (code) => hub.evaluate<any>(code) };
}

/** A gyro that has found its bias, as `imu`. */
async function startImu(chip, { model = {}, driver = {}, ...options }: any = {}) {
  const rig = await start({ imu: CHIPS[chip](model) }, options);
  runOn(rig.hub, `global.imu = new ${chip}(bus, ${JSON.stringify(driver)})`);
  const events = recordEvents(rig.hub, "imu", ["error", "reset"]);
  assert.equal(rig.finish("imu.ready().then(function () { return 'ready'; })"), "ready");
  return { ...rig, events: () => events().map(([name]) => name) };
}

/** The last value that a vendor's driver gave each register. */
const finalValues = (writes, registers) =>
  registers.map((at) => parseInt(writes.findLast((hex) => hex.startsWith(at)).slice(2), 16));

describe("a gyro", () => {
  for (const chip of Object.keys(CHIPS)) {
    describe(chip, () => {
      onEachEngine((engine) => {
        it("counts whole turns and tilts, despite its bias and a clock that is off", async () => {
          const clockError = chip === "MPU6050" ? 0.01 : -0.05;
          const { sim, model, ask } = await startImu(chip, {
            engine,
            model: { clockError, forceError: 0 },
          });
          sim.run(1000);
          model.turnTo({ heading: 450 }, 300);
          sim.run(1000);
          assertClose(ask("imu.turnRate()"), 300, 1);
          sim.run(1000);
          assertClose(ask("[imu.heading(), imu.pitch(), imu.roll()]"), [450, 0, 0], 2.5);
          model.turnTo({ pitch: 30, roll: -50 }, 100);
          sim.run(900);
          assertClose(ask("[imu.pitch(), imu.roll()]"), [30, -50], 3);
          assert.deepEqual(sim.faults, []);
        });
      });

      it("rides out failed transfers, wrong bytes and a busy hub in the middle of a turn", async () => {
        const { sim, model, ask, events } = await startImu(chip);
        sim.run(5000);
        model.turnTo({ heading: -360 }, 60);
        for (let count = 1; count <= 4; count++) {
          sim.hiccup(model, "failedTransfer", { count });
          sim.run(400);
          sim.hiccup(model, "wrongReading", { count });
          sim.run(400);
        }
        sim.hiccup("hub", "busy", { ms: 1000 });
        sim.run(1300);
        sim.hiccup(model, "unplugged", { ms: 1500 });
        sim.run(1000);
        assert.match(thrownBy(sim.hub("hub"), "imu.heading()")!, /no reply from I2C 0x6/);
        sim.run(1500);
        assertClose(ask("imu.heading()"), -360, 1);
        assert.deepEqual(events(), ["error"]);
      });

      it("is set up again after a restart, on either kind of bus", async () => {
        for (const soft of [false, true]) {
          const { sim, model, ask, events } = await startImu(chip, { soft });
          sim.run(2000);
          sim.hiccup(model, "reset", { ms: 0 });
          sim.run(700);
          model.turnTo({ heading: 90 });
          sim.run(1500);
          assertClose(ask("imu.heading()"), 90, 1.5);
          assert.deepEqual(events().slice(-1), ["reset"]);
        }
      });

      it("tracks a pitch 50 times a second, through wrong bytes, an outage and a restart", async () => {
        const { sim, hub, model, ask, events } = await startImu(chip, { model: { forceError: 0 } });
        runOn(
          hub,
          "global.calls = 0; imu.trackPitch(function (a, b) { calls++; global.last = [a, b]; })",
        );
        assert.match(thrownBy(hub, "imu.heading()")!, /trackPitch has taken it over/);
        sim.run(300);
        const before = ask("calls");
        model.turnTo({ pitch: -120 }, 50);
        for (let turn = 0; turn < 20; turn++) {
          sim.hiccup(model, turn % 2 ? "wrongReading" : "failedTransfer");
          sim.run(100);
        }
        assertClose(ask("calls") - before, 100, 1);
        assertClose(ask("last"), [model.attitude.pitch, -50], 3);
        for (const [kind, pitch] of [
          ["unplugged", 20],
          ["reset", -30],
        ] as const) {
          sim.hiccup(model, kind, { ms: 900 });
          model.turnTo({ pitch }, 400);
          sim.run(1400);
          assertClose(ask("last"), [pitch, 0], 1);
        }
        assert.deepEqual(events(), ["error", "error", "reset"]);
      });
    });
  }

  for (const [name, chip, registers, force, rates] of [
    ["mpu6050", "MPU6050", ["19", "1a", "1b", "1c", "23", "6a", "6b"], 0x3b, 0x43],
    ["lsm6ds3", "LSM6DS3", ["08", "0a", "10", "11", "12"], 0x28, 0x22],
    ["lsm6ds3trC", "LSM6DS3", ["08", "0a", "10", "11", "12"], 0x28, 0x22],
  ] as const) {
    it(`sets up and reads an ${name} as its vendor's driver does`, async () => {
      const { setUp, samples, id } = vendors[name];
      const ideal = { bias: 0, drift: 0, trC: name.endsWith("trC") };
      const { model } = await startImu(chip, { model: ideal });
      const ours = registers.map((at) => model.registers[parseInt(at, 16)]);
      assert.deepEqual(ours, finalValues(setUp, registers));
      if (id) assert.equal(model.registers[0x0f], id);
      for (const sample of samples) {
        const rig = await startImu(chip, { model: ideal });
        // From here on each sample that the chip stores is these bytes.
        rig.model.registers.writeInt16BE = rig.model.registers.writeInt16LE = () => {};
        rig.model.registers.write(sample.bytes, force, "hex");
        const [x, y, z] = sample.force;
        const tilt = [Math.atan2(x, Math.hypot(y, z)) * DEGREES, Math.atan2(y, z) * DEGREES];
        assertClose(rig.ask("[imu.pitch(), imu.roll()]"), tilt, 0.1);
        rig.model.registers.write(sample.bytes, rates, "hex");
        rig.sim.run(300);
        const read = rig.ask("[imu.rollRate(), -imu.pitchRate(), -imu.turnRate()]");
        assertClose(read, sample.rates, 0.05);
      }
    });
  }

  it("gives the robot's own angles however it is mounted", async () => {
    // prettier-ignore
    for (const mount of [{ top: "-z", front: "y" }, { top: "x", front: "-y" }, { top: [0, 1, 1], front: [1, 1, -1] }]) {
      const { sim, model, ask } = await startImu("MPU6050", { model: { ...mount, forceError: 0 }, driver: mount });
      model.turnTo({ heading: 70 });
      sim.run(1200);
      assertClose(ask("imu.heading()"), 70, 1);
      ask("imu.pitch()");
      model.turnTo({ pitch: -20, roll: 35 });
      sim.run(700);
      assertClose(ask("[imu.pitch(), imu.roll()]"), [-20, 35], 2);
    }
  });

  it("finds no bias while it is moved, tracks one that drifts, and keeps a slow turn", async () => {
    const { sim, hub, model, ask, finish } = await start({ imu: mpu6050({ drift: 1 }) });
    const shaking = sim.every(300, () => model.turnTo({ roll: 5 - model.attitude.roll }, 10));
    model.turnTo({ roll: 5 }, 10);
    runOn(hub, "global.imu = new MPU6050(bus)");
    assert.match(finish("imu.ready(2000)"), /rejected: MPU6050: its bias is not known yet/);
    assert.match(thrownBy(hub, "imu.heading()")!, /await ready/);
    shaking.cancel();
    finish("imu.ready()");
    sim.run(20_000);
    // Without tracking, this drift would have added up to 3.3 degrees.
    assertClose(ask("imu.heading()"), 0, 1);
    ask("imu.resetHeading(100)");
    model.turnTo({ heading: 5 }, 1);
    sim.run(5500);
    assertClose(ask("imu.heading()"), 105, 0.6);
  });

  it("takes out a wrong byte wherever it falls among the samples", async () => {
    const { sim, model, ask } = await startImu("MPU6050", { model: { drift: 0 } });
    const random = new Random(7);
    for (let trial = 0; trial < 30; trial++) {
      const take = model.take;
      model.take = (rates, force) => {
        model.take = take;
        const queued = model.fifo.length;
        model.take(rates, force);
        model.fifo[queued + 4] ^= random.integer(8, 127);
      };
      sim.run(random.integer(200, 300));
    }
    assertClose(ask("imu.heading()"), 0, 0.3);
  });

  it("does not take the jerks of a shaking robot for wrong bytes", async () => {
    const { sim, model, ask } = await startImu("MPU6050", { model: { drift: 0 } });
    const take = model.take.bind(model);
    let samples = 0;
    // Each jerk is undone by the two samples after it. Cutting off every jerk would turn it by 75 degrees.
    model.take = ([x, y, z], force) => {
      const jerk = samples % 3 ? -25 : 50;
      take([x, y, samples++ < 150 ? z + jerk : z], force);
    };
    sim.run(3500);
    assertClose(ask("imu.heading()"), 0, 7);
  });

  it("does not take one failed reading for a fault, however seldom it reads", async () => {
    const { sim, model, events } = await startImu("MPU6050", { driver: { intervalMs: 500 } });
    sim.hiccup(model, "failedTransfer", { count: 3 });
    sim.run(1200);
    assert.deepEqual(events(), []);
  });

  it("knows the error of its clock after a few seconds, however small that is", async () => {
    for (const clockError of [-0.003, 0.002]) {
      const ideal = { clockError, bias: 0, drift: 0 };
      const { sim, model, ask } = await startImu("MPU6050", { model: ideal });
      sim.run(3000);
      model.turnTo({ heading: 360 }, 300);
      sim.run(1600);
      assertClose(ask("imu.heading()"), 360, 0.5);
    }
  });

  it("says once that the steps of trackPitch take too long", async () => {
    const { sim, hub } = await startImu("MPU6050");
    runOn(hub, "imu.trackPitch(function () { for (var t = getTime(); getTime() < t + 0.02; ); })");
    sim.run(1500);
    assert.match(hub.log.join("|"), /^MPU6050: a step of trackPitch takes up to \d+ ms[^|]*$/);
  });

  it("corrects its gain by degreesPerTurn", async () => {
    const gain = { model: { gainError: 0.03, clockError: 0 }, driver: { degreesPerTurn: 370.8 } };
    const { sim, model, ask } = await startImu("MPU6050", gain);
    sim.run(2000);
    model.turnTo({ heading: 360 }, 180);
    sim.run(2500);
    assertClose(ask("imu.heading()"), 360, 1.5);
  });

  it("names what is wrong: no chip, another chip, bad options, or being closed", async () => {
    const { hub, finish } = await start({ other: lsm6ds3({ address: 0x69 }) });
    assert.match(finish("new MPU6050(bus).ready(600)"), /no reply from I2C 0x68.*0x69.*LSM6DS3/);
    assert.match(finish("new MPU6050(bus, {address: 0x69}).ready(600)"), /of another kind/);
    assert.match(thrownBy(hub, "new MPU6050(bus, {top: 'up'})")!, /an axis must be "x"/);
    assert.match(thrownBy(hub, "new MPU6050(bus, {front: '-z'})")!, /at an angle to top/);
    assert.match(thrownBy(hub, "new LSM6DS3(bus, {intervalMs: 0})")!, /from 40 to 500/);
    runOn(hub, "global.imu = new LSM6DS3(bus, {address: 0x69}); imu.close()");
    assert.match(finish("imu.ready()"), /it is closed/);
    assert.match(thrownBy(hub, "imu.pitch()")!, /it is closed/);
  });
});

describe("a QMC5883L compass", () => {
  const PURE = { ownField: [0, 0, 0], gains: [1, 1, 1] } as any;

  onEachEngine((engine) => {
    it("is right all round once it has been calibrated by turning", async () => {
      const mount = { top: "-z", front: "y" } as const;
      const part = qmc5883l({ ...mount, north: 30, ownField: [25, -12, 8], gains: [1.1, 0.9, 1] });
      const { sim, hub, model, finish } = await start({ part }, { engine });
      runOn(hub, `global.compass = new QMC5883L(bus, ${JSON.stringify(mount)})`);
      model.turnTo({ heading: -720 }, 180);
      const found = finish("compass.calibrate()");
      assertClose(found, { ahead: -12, right: -25, stretch: 1.22 }, 0.7);
      assertClose(found.stretch, 1.22, 0.05);
      assert.match(
        hub.log.at(-1)!,
        /^calibration: { ahead: -1[\d.]+, right: -2[\d.]+, stretch: 1.2\d* }$/,
      );
      for (const heading of [-710, -600, -480]) {
        model.turnTo({ heading }, 2000);
        sim.run(500);
        assertClose(finish("compass.heading()"), model.bearing, 2.5);
      }
      assert.deepEqual([...sim.faults, ...sim.warnings.filter((text) => /QMC/.test(text))], []);
    });
  });

  it("sets up and reads the chip as DFRobot's driver does", async () => {
    const { setUp, samples, declination } = vendors.qmc5883l;
    const { hub, model, finish } = await start({ part: qmc5883l() });
    runOn(hub, `global.compass = new QMC5883L(bus, {declination: ${declination}})`);
    finish("compass.heading()");
    assert.deepEqual([model.registers[9], model.registers[11]], finalValues(setUp, ["09", "0b"]));
    model.sample = () => {};
    for (const { bytes, heading } of samples) {
      model.registers.write(bytes, "hex");
      assertClose(finish("compass.heading()"), heading, 0.001);
    }
  });

  it("takes no part of a turn for a calibration", async () => {
    const { sim, hub, model, finish } = await start({ part: qmc5883l() });
    runOn(hub, "global.compass = new QMC5883L(bus)");
    model.turnTo({ heading: 250 }, 200);
    sim.every(1500, () => model.turnTo({ heading: 250 - model.bearing }, 200));
    assert.match(finish("compass.calibrate(6000)"), /seen no whole turn/);
  });

  it("polls through wrong bytes, a restart and a magnet, and says what happened", async () => {
    const { sim, hub, model } = await start({ part: qmc5883l({ ...PURE, north: -90 }) });
    runOn(hub, "global.compass = new QMC5883L(bus); compass.startPolling({intervalMs: 50})");
    const events = recordEvents(hub, "compass", ["heading", "reset"]);
    for (let turn = 0; turn < 24; turn++) {
      sim.run(120);
      sim.hiccup(model, turn % 2 ? "wrongReading" : "failedTransfer", { count: 1 + (turn % 3) });
    }
    sim.hiccup(model, "reset", { ms: 0 });
    sim.run(300);
    const heard = events();
    assert.equal(heard.filter(([name]) => name === "reset").length, 1);
    assert.equal(heard.at(-1)![0], "heading");
    for (const [name, value] of heard) if (name === "heading") assertClose(value, 90, 6);
    model.ownField = [2000, 0, 0];
    sim.run(300);
    sim.hiccup(model, "unplugged", { ms: 500 });
    sim.run(400);
    assert.match(hub.log.join("\n"), /field is too strong.*\n.*no reply from I2C 0xd/);
  });

  it("keeps a gyro's heading from drifting", async () => {
    const devices = { imu: mpu6050({ gainError: 0.03 }), part: qmc5883l(PURE) };
    const { sim, hub, models, ask, finish } = await start(devices);
    runOn(
      hub,
      `global.imu = new MPU6050(bus); var compass = new QMC5883L(bus);
       compass.startPolling({intervalMs: 100}); imu.useCompass(compass)`,
    );
    finish("imu.ready()");
    sim.run(500);
    for (const model of models) model.turnTo({ heading: 400 }, 200);
    sim.run(2300);
    assertClose(ask("imu.heading()"), 412, 3);
    sim.run(15_000);
    assertClose(ask("imu.heading()"), 400, 2);
  });
});
