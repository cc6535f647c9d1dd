import assert from "node:assert/strict";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents } from "../support/library.ts";
import { peak, PRESETS, startMotor } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

onEachEngine((engine) => {
  describe("Motor", () => {
    it("makes a trapezoid move in its time, and arrives", async () => {
      const { start, record, shaft } = await startMotor(engine);
      const outcome = start("motor.runTarget(-500, 360)");
      const speeds = record(950, () => shaft.speed);
      assertClose([speeds[29], speeds[99], speeds[169]], [300, 500, 240], 45);
      assert.deepEqual(outcome(), []);
      record(350, () => 0);
      assert.deepEqual(outcome(), ["done"]);
      assertClose(shaft.angle, 360, 1.5);
    });

    it("mirrors angle, speed and duty, and adds up relative moves exactly", async () => {
      const { finish, run, ask, sim, shaft } = await startMotor(engine, {}, "{ direction: -1 }");
      run("motor.resetAngle(90)");
      for (let move = 0; move < 3; move++) finish("motor.runAngle(-400, -20.5)");
      assertClose([ask("motor.angle()"), shaft.angle], [151.5, -61.5], 1.5);
      assert.equal(ask("motor.target()"), 151.5);
      run("motor.dc(40)");
      sim.run(600);
      assertClose(shaft.duty, -40, 0.1);
      assertClose(ask("motor.speed()"), -shaft.speed, 15);
    });

    it("runs for a time, at a speed that a load does not change", async () => {
      const { start, sim, shaft } = await startMotor(engine, { load: { friction: 0.02 } });
      const outcome = start("motor.runTime(-200, 1200)");
      sim.run(1000);
      assertClose(shaft.speed, -200, 20);
      sim.run(260);
      assert.deepEqual(outcome(), ["done"]);
      assertClose(shaft.angle, -220, 4);
    });

    it("ends a move by braking, coasting or holding", async () => {
      const { finish, sim, hub, shaft } = await startMotor(engine);
      const pins = () => [hub.pin(13).duty, hub.pin(14).duty];
      finish("motor.runAngle(300, 20)");
      assert.deepEqual(pins(), [1, 1]);
      finish("motor.runAngle(300, 20, { stop: Stop.COAST })");
      assert.deepEqual(pins(), [0, 0]);
      finish("motor.runAngle(300, 20, { stop: Stop.HOLD })");
      shaft.load.torque = 0.08;
      sim.run(1500);
      assertClose([shaft.angle, shaft.speed], [60, 0], 1.5);
    });

    it("lets each command replace the last, with no jump in speed", async () => {
      const { start, run, record, shaft } = await startMotor(engine);
      const first = start("motor.runTarget(400, 1000)");
      record(400, () => 0);
      const second = start("motor.runTarget(400, -1000)");
      const speeds = record(200, () => shaft.speed);
      assertClose([speeds[3], speeds[19], speeds[39]], [380, 200, 0], 60);
      run("motor.stop()");
      const duties = record(700, () => shaft.duty);
      assert.deepEqual([first(), second(), peak(duties)], [["replaced"], ["stopped"], 0]);
    });

    it("is stopped by cancelling its move, but not by cancelling an older one", async () => {
      const { run, start, sim, shaft } = await startMotor(engine);
      run("global.older = motor.runTime(200, 5000)");
      const outcome = start("global.newer = motor.runUntilStalled(200)");
      run("cancel(older)");
      sim.run(300);
      assertClose(shaft.speed, 200, 30);
      run("cancel(newer)");
      sim.run(200);
      assert.deepEqual([outcome(), shaft.speed], [[null], 0]);
    });

    it("keeps to a target that is given once, or whose calls end", async () => {
      const { run, sim, shaft } = await startMotor(engine);
      run("motor.trackTarget(45)");
      sim.run(800);
      assertClose(shaft.angle, 45, 1);
      run("motor.follow(60, 300)");
      sim.run(1200);
      assertClose(shaft.angle, 60, 1);
    });

    it("neither races nor overshoots after being held", async () => {
      const { start, ask, record, shaft } = await startMotor(engine);
      const outcome = start("motor.runTarget(200, 240)");
      record(300, () => 0);
      shaft.grip();
      record(800, () => 0);
      assert.equal(ask("motor.stalled()"), true);
      shaft.release();
      const motion = record(1400, () => [shaft.angle, shaft.speed]);
      assertClose(motion[60][1], 200, 40);
      assert.ok(peak(motion.map(([angle]) => angle)) < 242);
      assert.deepEqual([outcome(), ask("motor.stalled()")], [["done"], false]);
    });

    it("finds an end stop within its duty limit", async () => {
      const wiring = { endStops: [-50, 50] };
      const { start, record, shaft } = await startMotor(engine, wiring, "{ direction: -1 }");
      const outcome = start("motor.runUntilStalled(100, { dutyLimit: 30 })");
      assertClose(peak(record(1100, () => shaft.duty)), 30, 0.1);
      assert.deepEqual([outcome(), shaft.angle, shaft.duty], [[50], -50, 0]);
    });

    it("stops with a message if its feedback dies, however often it is told to run", async () => {
      const { run, sim, hub, shaft, record } = await startMotor(engine);
      run("setInterval(function () { motor.run(200); }, 50)");
      sim.run(300);
      shaft.feedbackConnected = false;
      sim.run(1600);
      assert.equal(peak(record(300, () => shaft.duty)), 0);
      assert.equal(hub.log.length, 1);
      assert.match(hub.log[0], /^Motor: no movement for 1000 ms.*feedback's wiring/);
    });

    it("stops with an error if its feedback is wired backwards", async () => {
      const { finish, run, sim, shaft } = await startMotor(engine, { encoder: { a: 19, b: 18 } });
      assert.match(finish("motor.runTarget(300, 90)", 350), /^rejected: Motor.*wired backwards/);
      assertClose(shaft.angle, 0, 120);
      sim.run(500);
      run("motor.run(100)");
      sim.run(700);
      assert.match(sim.faults.join(), /Uncaught.*wired backwards/);
      assert.deepEqual([shaft.duty, shaft.speed], [0, 0]);
    });

    it("refuses bad values, and keeps its move", async () => {
      const { thrown, start, settled } = await startMotor(engine);
      const outcome = start("motor.runTarget(300, 30)");
      for (const [script, message] of [
        ["motor.runTarget(0, 90)", /the speed must be above 0/],
        ["motor.runTarget(100, NaN)", /the target must be a finite number/],
        ["motor.runAngle(100, 9, { stop: 'hold' })", /stop must be Stop.BRAKE/],
        ["motor.runTime(100, -1)", /the time must be above 0/],
        ["motor.run('fast')", /the speed must be a finite number/],
        ["motor.dc(NaN)", /the duty must be a number/],
        ["motor.trackTarget(0, { gain: -1 })", /the gain must be above 0/],
        ["new Motor({}, {}, {})", /needs a driver/],
        ["makeMotor(1, { direction: 0 })", /direction 1 or -1/],
      ]) {
        assert.match(thrown(script), message);
      }
      assert.equal(settled(outcome), "done");
    });

    it("obeys nothing after an uncaught error, or once closed", async () => {
      const { run, start, finish, sim, shaft } = await startMotor(engine);
      const outcome = start("motor.runTime(300, 5000)");
      run("setTimeout(function () { throw new Error('bug'); }, 100)");
      sim.run(300);
      assert.deepEqual([outcome(), finish("motor.runAngle(300, 90)")], [["stopped"], "stopped"]);
      run("resumeMotors()");
      assert.equal(finish("motor.runAngle(300, 10)"), "done");
      run("motor.close(); motor.run(300); motor.dc(50); motor.trackTarget(500); motor.brake()");
      sim.run(100);
      assert.equal(shaft.duty, 0);
      run("makeMotor(0)");
    });
  });
});

describe("Motor's regulation", () => {
  for (const [model, preset] of Object.entries(PRESETS)) {
    it(`suits ${model} with its preset`, async () => {
      const { finish, run, record, shaft } = await startMotor(
        "node",
        { model },
        `{ model: ${preset} }`,
      );
      assert.equal(finish("motor.runTarget(500, -200)"), "done");
      assertClose(shaft.angle, -200, 1.5);
      run("motor.trackTarget(-110)");
      assert.ok(Math.max(...record(1000, () => shaft.angle)) < -107);
      assertClose(shaft.angle, -110, 1);
    });
  }

  it("takes a time constant by either name, in a model of its own or a changed preset", async () => {
    const { ask } = await startMotor("node");
    const firstDuty = (model) =>
      ask(`(function () {
        var first, driver = { dc: function (duty) { first = duty; }, stop: Math.abs, brake: Math.abs };
        var probe = new Motor(driver, { angle: function () { return 0; } }, { model: ${model} });
        probe.follow(3, 0);
        probe.close();
        return first;
      })()`);
    const duties = ["timeConstantMs", "timeConstant"].flatMap((name) => [
      firstDuty(`{ maxSpeed: 780, deadDuty: 5.6, ${name}: 90 }`),
      firstDuty(`Object.assign({}, N20, { ${name}: 90 })`),
    ]);
    assert.deepEqual(duties, Array(4).fill(duties[0]));
    assert.ok(duties[0] > 1.5 * firstDuty("N20"));
    assert.deepEqual(ask("[N20.timeConstantMs, N20.timeConstant]"), [30, 30]);
  });

  it("copes with an encoder of 9 degree steps", async () => {
    const wiring = { model: "tt", encoder: { a: 18, b: 19, edgesPerTurn: 40 } };
    const { finish, record, shaft } = await startMotor("node", wiring, "{ model: TT }");
    assert.equal(finish("motor.runTarget(300, 360, { stop: Stop.HOLD })"), "done");
    assert.ok(peak(record(1000, () => shaft.angle - 360)) < 14);
  });

  it("gives up on a blocked move, and can then back off", async () => {
    const { finish, hub, shaft } = await startMotor("node", { endStops: [-50, 50] });
    const events = recordEvents(hub, "motor", ["stall"]);
    assert.equal(finish("motor.runTarget(300, 200)", 2000), "stalled");
    assert.deepEqual([shaft.duty, events().length, hub.log], [0, 1, []]);
    assert.equal(finish("motor.runTarget(300, 0)"), "done");
  });

  it("plans from its true speed when a load keeps it from the planned one", async () => {
    const { run, sim, record, shaft } = await startMotor("node", { load: { friction: 0.08 } });
    run("motor.run(950)");
    sim.run(700);
    const before = shaft.angle;
    run("motor.runAngle(400, 60)");
    assertClose(peak(record(700, () => shaft.angle - before)), 60, 5);
  });

  it("rejects runUntilStalled when nothing stops it", async () => {
    const { finish, shaft } = await startMotor("node");
    assert.match(
      finish("motor.runUntilStalled(200, { timeoutMs: 500 })"),
      /nothing stopped it in 500/,
    );
    assert.equal(shaft.duty, 0);
  });

  for (const command of [
    "motor.trackTarget(4)",
    "motor.trackTarget(40, { gain: 1.2 })",
    "new Mechanism([motor], [sineWave({ amplitude: 60, period: 2000 })]).start()",
  ]) {
    it(`does not run away blind in ${command}`, async () => {
      const { run, sim, hub, record, shaft } = await startMotor("node");
      shaft.feedbackConnected = false;
      run(command);
      sim.run(3000);
      assert.equal(peak(record(2500, () => shaft.duty)), 0);
      assert.match(hub.log.join(), /no movement/);
    });
  }

  it("does not take a weight, a flywheel or a hand for backward feedback", async () => {
    const { finish, run, sim, shaft } = await startMotor("node", { load: { torque: 0.08 } });
    assert.equal(finish("motor.runTarget(400, -720, { stop: Stop.HOLD })"), "done");
    Object.assign(shaft.load, { torque: 0, inertia: 0.002 });
    run("motor.dc(100)");
    sim.run(1500);
    run("motor.trackTarget(motor.angle() - 90)");
    sim.run(4000);
    shaft.grip(200);
    sim.run(600);
    assert.deepEqual(sim.faults, []);
  });
});
