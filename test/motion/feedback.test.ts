import assert from "node:assert/strict";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents } from "../support/library.ts";
import { peak, startMotionHub, wiredMotor } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

const DRIVER = "new DCMotor({ forward: 13, reverse: 14 })";
/** What the ESP32's converter would read at 0 V and at 3.3 V, if its straight part went that far. */
const ESP32_READINGS = "minReading: -0.043, maxReading: 0.957";
const BUS = "openI2c({ scl: 22, sda: 21 })";

async function startShaft(engine, wiring) {
  const part = wiredMotor(0, { encoder: undefined, ...wiring });
  const hub = await startMotionHub({ engine }, { part });
  return { ...hub, shaft: hub.sim.device(part) };
}

onEachEngine((engine) => {
  describe("QuadratureEncoder", () => {
    const encoder = { a: 18, b: 19, edgesPerTurn: 720 };

    it("counts both ways, even while the program is busy", async () => {
      const { run, ask, sim, hub, shaft } = await startShaft(engine, { encoder });
      run("global.encoder = new QuadratureEncoder(18, 19, { edgesPerTurn: 720 })");
      run("setTimeout(block, 50, 100)");
      for (const speed of [300, -450, 0]) {
        shaft.grip(speed);
        sim.run(200);
      }
      assertClose(ask("encoder.angle()"), -30, 0.5);
      assert.deepEqual(hub.log, []);
    });

    it("reports edges that come too fast, and those that are lost", async () => {
      const { run, sim, hub, shaft } = await startShaft(engine, { encoder });
      run("global.encoder = new QuadratureEncoder(18, 19, { edgesPerTurn: 720, hardware: false })");
      shaft.grip(350);
      sim.run(600);
      assert.equal(hub.log.length, 1);
      assert.match(hub.log[0], /^QuadratureEncoder: [67]\d\d edges a second may be more than/);
      const events = recordEvents(hub, "encoder", ["overrun"]);
      // The firmware's own report comes only once, unless it is reset.
      for (let loss = 0; loss < 2; loss++) {
        shaft.grip(5000);
        sim.run(150);
        shaft.grip(0);
        // The hub works through the flood for most of this.
        sim.run(2000);
        assert.match(events().join(), /the angle may be wrong/);
      }
    });

    it("refuses pins that cannot count, and frees its own", async () => {
      const { thrown, run } = await startMotionHub({ engine });
      assert.match(thrown("new QuadratureEncoder(12, 13)"), /cannot count edges on D6 to D12/);
      assert.match(thrown("new QuadratureEncoder(4, 4)"), /two different pins/);
      run("global.encoder = new QuadratureEncoder(4, 5)");
      assert.match(thrown("new Servo(5)"), /taken by a QuadratureEncoder/);
      run("encoder.close(); encoder.close(); new Servo(5)");
    });
  });

  describe("AS5600", () => {
    it("gives a Motor its zero, and counts turns while that coasts", async () => {
      const wiring = { as5600: { offset: 100, reversed: true }, angle: -250 };
      const { run, ask, finish, sim, shaft } = await startShaft(engine, wiring);
      run(`global.motor = new Motor(${DRIVER}, new AS5600(${BUS}, { zero: -100, reversed: true }),
        { model: TECHNIC_M })`);
      assertClose(ask("motor.angle()"), 110, 0.1);
      shaft.grip(-2000);
      sim.run(500);
      shaft.grip(0);
      sim.run(300);
      shaft.release();
      assertClose(ask("motor.angle()"), shaft.angle + 360, 0.1);
      run("motor.resetAngle(5); motor.resetAngle()");
      assertClose(ask("motor.angle()"), shaft.angle + 1080, 0.1);
      assert.equal(finish("motor.runTarget(600, 10)"), "done");
      assertClose(shaft.angle, -1070, 1.5);
    });

    it("is an error when unplugged, on either kind of bus, and the motor stops", async () => {
      const { run, thrown, start, settled, sim, shaft } = await startShaft(engine, { as5600: {} });
      run(`global.motor = new Motor(${DRIVER}, new AS5600(${BUS}), { model: TECHNIC_M })`);
      const outcome = start("motor.runTime(300, 5000)");
      sim.run(200);
      shaft.feedbackConnected = false;
      assert.match(settled(outcome, 250), /^rejected: AS5600: no reply from I2C 0x36/);
      sim.run(300);
      assert.deepEqual([shaft.duty, sim.faults], [0, []]);
      assert.match(thrown("new AS5600(openI2c({ scl: 4, sda: 5, soft: true }))"), /no reply/);
    });

    it("is an error without its magnet", async () => {
      const { thrown } = await startShaft(engine, { as5600: { magnet: false } });
      assert.match(thrown(`new AS5600(${BUS})`), /no magnet/);
    });
  });

  describe("Potentiometer", () => {
    it("serves a joint that is never sent round, in spite of noise", async () => {
      const potentiometer = { pin: 34, minAngle: 0, maxAngle: 300, noise: 0.001 };
      const wiring = { potentiometer, angle: 250, endStops: [0, 300] };
      const { run, finish, thrown, shaft } = await startShaft(engine, wiring);
      run(`var knob = new Potentiometer(new AnalogInput(34), { minAngle: 0, maxAngle: 300, ${ESP32_READINGS} });
        global.arm = new Mechanism([new Motor(${DRIVER}, knob, { model: TECHNIC_M })], [linear(1)])`);
      assert.equal(finish("arm.shortestPathReset({ ticks: 20, speed: 500 })"), "done");
      assertClose(shaft.angle, 20, 2);
      assert.match(thrown("new Potentiometer(34)"), /needs a source/);
      const silent = "new Potentiometer({ read: function () { return NaN; } }).angle()";
      assert.match(thrown(silent), /the reading must be a finite number/);
    });
  });

  describe("calibrateMotor", () => {
    it("measures and prints the constants of a loaded motor", async () => {
      const wiring = { model: "tt", as5600: {}, load: { inertia: 0.00015 } };
      const { finish, hub, shaft } = await startShaft(engine, wiring);
      const model = finish(`calibrateMotor(${DRIVER}, new AS5600(${BUS}))`);
      assertClose(model.maxSpeed, 1497, 15);
      assertClose([model.deadDuty, model.timeConstantMs / 5], [12.5, 20], 0.6);
      const { maxSpeed, deadDuty, timeConstantMs } = model;
      assert.deepEqual(hub.log, [
        `model: { maxSpeed: ${maxSpeed}, deadDuty: ${deadDuty}, timeConstantMs: ${timeConstantMs} }`,
      ]);
      assert.equal(shaft.duty, 0);
    });
  });
});

describe("a potentiometer with 2.7 degrees of noise", () => {
  const wiring = { potentiometer: { pin: 34, noise: 0.01 }, angle: -50, endStops: [-120, 60] };
  const knob = (options = "") =>
    `new Potentiometer(new AnalogInput(34), { ${[ESP32_READINGS, options]} })`;

  it("can be calibrated, and still shows an end stop", async () => {
    const { run, finish, shaft } = await startShaft("node", wiring);
    run(`global.driver = ${DRIVER}; global.knob = ${knob()}`);
    assertClose(finish("calibrateMotor(driver, knob)").maxSpeed, 951, 250);
    run("global.motor = new Motor(driver, knob, { model: TECHNIC_M })");
    assertClose(finish("motor.runUntilStalled(300, { dutyLimit: 50 })", 2500), 60, 9);
    assert.equal(finish("motor.runTarget(300, 0)"), "done");
    assertClose(shaft.angle, 0, 9);
  });

  it("ends a blocked move even if that noise was not allowed for", async () => {
    const { run, finish, hub, shaft } = await startShaft("node", { ...wiring, angle: 40 });
    run(`global.motor = new Motor(${DRIVER}, ${knob("resolution: 1")}, { model: TECHNIC_M })`);
    assert.equal(finish("motor.runTarget(300, 200)", 7000), "stalled");
    assert.deepEqual([shaft.duty, hub.log.length], [0, 1]);
  });
});

describe("calibrateMotor", () => {
  const calibrate = `calibrateMotor(${DRIVER}, new QuadratureEncoder(18, 19))`;

  it("stays within the travel of a potentiometer", async () => {
    const { start, record, shaft } = await startShaft("node", {
      potentiometer: { pin: 34 },
      angle: -30,
    });
    const outcome = start(`calibrateMotor(${DRIVER}, new Potentiometer(new AnalogInput(34)))`);
    assertClose(peak(record(3000, () => shaft.angle + 30)), 0, 100);
    const [{ maxSpeed, deadDuty, timeConstantMs }] = outcome();
    assertClose([maxSpeed / 25, deadDuty, timeConstantMs / 2], [951 / 25, 13.4, 18], 2);
  });

  it("tells dead feedback from backward feedback", async () => {
    const dead = await startShaft("node", {});
    assert.match(dead.finish(calibrate), /no movement/);
    const backward = await startShaft("node", { encoder: { a: 19, b: 18 } });
    assert.match(backward.finish(calibrate), /wired backwards/);
    assert.deepEqual([dead.shaft.duty, backward.shaft.duty], [0, 0]);
  });

  it("stops when cancelled", async () => {
    const { start, run, sim, shaft } = await startShaft("node", { encoder: { a: 18, b: 19 } });
    const outcome = start(`global.task = ${calibrate}`);
    sim.run(500);
    run("cancel(task)");
    sim.run(1000);
    assert.deepEqual([outcome(), shaft.duty], [[null], 0]);
  });
});
