import assert from "node:assert/strict";
import { trackingError } from "../../bench/motion-tracking.ts";
import { motorConstants, servo } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents } from "../support/library.ts";
import { peak, startMotionHub, startMotor, wiredMotor } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

const SINE = "sineWave({ amplitude: 60, period: 1000 })";
const TRIANGLE = "[[0, 0], [500, 100], [1000, 0]]";

onEachEngine((engine) => {
  describe("Mechanism", () => {
    it("gives each kind of curve its angle, and its slope times the rate", async () => {
      const { ask } = await startMotionHub({ engine });
      const follow = (curves, inputs?, options = "") =>
        ask(`(function (joints) {
          var timeline = { time: 0, rate: -2000, paused: false };
          var mechanism = new Mechanism(joints, [${curves}], { timeline: timeline, ${options} });
          mechanism.updateMotorPwms(900, ${inputs});
          mechanism.updateMotorPwms(1250, ${inputs});
          return joints.map(function (joint) { return joint.calls[1]; });
        })([idealMotor(), idealMotor()])`);
      const straight = `linearInterpolation(${TRIANGLE})`;
      const eased = `linearInterpolation(${TRIANGLE}, { smoothing: 1 })`;
      const own = "function (ticks, inputs) { return inputs.lift + ticks / 10; }";
      assertClose(follow([straight]), [[50, -400], null], 1e-6);
      assertClose(follow([straight, eased]).flat(), [50, -400, 50, -200 * Math.PI], 1e-6);
      assertClose(
        follow([straight, own], "{ scale: 2, lift: 5 }").flat(),
        [100, -800, 130, -200],
        1e-6,
      );
      assertClose(follow([straight], undefined, "feedForward: false")[0], [50, 0], 1e-6);
    });

    it("moves a motor and a servo together, from a loop of the user's", async () => {
      const [part, horn] = [wiredMotor(), servo({ pin: 4 })];
      const { run, sim, record, time } = await startMotionHub({ engine }, { part, horn });
      run(`var timer = new AMHTimer({ rate: 500 });
        var mechanism = new Mechanism([makeMotor(0), new Servo(4)], [${SINE}, ${SINE}]);
        setInterval(function () { mechanism.updateMotorPwms(timer.time); }, 20)`);
      const began = time();
      const target = () => 60 * Math.sin((Math.PI * (time() - began)) / 1000);
      sim.run(700);
      const errors = record(1300, () =>
        [part, horn].map((each) => sim.device(each).angle - target()),
      );
      assertClose(peak(errors.map(([motor]) => motor)), 0, 3);
      assertClose(peak(errors.map(([, servo]) => servo)), 0, 10);
    });

    it("skips the ticks that bunch up after a block, and is soon back on its curve", async () => {
      const { run, ask, sim, record, shaft, time } = await startMotor(engine);
      run(`global.joint = idealMotor();
        new Mechanism([motor, joint], [linear(0.2), linear(1)]).start();
        setTimeout(block, 490, 120)`);
      const began = time();
      sim.run(720);
      assertClose(peak(record(400, () => shaft.angle - 0.2 * (time() - began))), 0, 2.5);
      const times = ask("joint.calls").map(([ticks]) => ticks);
      assert.ok(times.every((time, index) => !index || time - times[index - 1] >= 9.9));
    });

    it("stays stopped, and stops all joints when a curve fails", async () => {
      const { run, sim, record, shaft } = await startMotor(engine, {}, "{ stopOnError: false }");
      run("global.mechanism = new Mechanism([motor], [linear(0.2)]); mechanism.start()");
      sim.run(200);
      run("mechanism.stop()");
      assert.equal(peak(record(600, () => shaft.duty)), 0);
      run("new Mechanism([motor], [function (ticks) { if (ticks < 100) return 99; }]).start()");
      sim.run(300);
      assert.match(sim.faults.join(), /Motor: the target.* must be a finite number/);
      assert.equal(shaft.duty, 0);
    });

    it("takes the short way to its pose, and waits for every chosen motor", async () => {
      const parts = { first: wiredMotor(0), second: wiredMotor(1) };
      const { run, ask, finish, sim } = await startMotionHub({ engine }, parts);
      const angles = () => Object.values(parts).map((part) => sim.device(part).angle);
      run(`global.motors = [makeMotor(0), makeMotor(1)];
        global.mechanism = new Mechanism(motors, [linear(0), linear(1, { offset: 650 })])`);
      assert.equal(finish("mechanism.shortestPathReset({ motorsToReset: [true, false] })"), "done");
      assertClose(angles(), [0, 0], 0.1);
      assert.equal(finish("mechanism.shortestPathReset({ ticks: 10, speed: 300 })"), "done");
      assertClose([...angles(), ask("motors[1].angle()")], [0, -60, 660], 1.5);
      const cancelled = "(function (reset) { cancel(reset); return reset; })";
      assert.equal(finish(`${cancelled}(mechanism.shortestPathReset({ ticks: 99 }))`), "stopped");
    });

    it("takes no start from afar for a lag, and obeys nothing once closed", async () => {
      const { run, finish, record, sim, hub, shaft } = await startMotor(engine);
      run("global.arm = new Mechanism([motor], [linear(0, { offset: 40 })]); arm.start()");
      sim.run(550);
      assert.deepEqual(hub.log, []);
      run("arm.close(); motor.resetAngle(0); arm.start(); arm.updateMotorPwms(0)");
      assert.equal(peak(record(50, () => shaft.duty)), 0);
      assert.equal(finish("arm.shortestPathReset()"), "stopped");
    });

    it("refuses what it cannot use", async () => {
      const { thrown } = await startMotionHub({ engine });
      assert.match(thrown("new Mechanism([], [])"), /joint 0 needs a Motor or a servo/);
      assert.match(thrown("new Mechanism([idealMotor()], [90])"), /a function as its curve/);
      const withOptions = (options) =>
        thrown(`new Mechanism([idealMotor()], [linear(1)], ${options})`);
      assert.match(withOptions("{ slowDown: true }"), /slowDown needs a timeline/);
      assert.match(withOptions("{ intervalMs: 0 }"), /intervalMs must be above 0/);
    });
  });
});

describe("a Mechanism with a joint that cannot keep up", () => {
  async function startLegs(slowDown) {
    const parts = { weak: wiredMotor(0, { strength: 0.5 }), strong: wiredMotor(1) };
    const hub = await startMotionHub({ engine: "node" }, parts);
    hub.run(`global.timer = new AMHTimer();
      var curve = sineWave({ amplitude: 100, period: 1000 });
      global.legs = new Mechanism([makeMotor(1), makeMotor(0)], [curve, curve],
        { timeline: timer, slowDown: ${slowDown} });
      legs.start()`);
    const [weak, strong] = [parts.weak, parts.strong].map((part) => hub.sim.device(part));
    return { ...hub, weak, gap: () => weak.angle - strong.angle };
  }

  it("reports the joint, at most once a second", async () => {
    const { hub, record, gap, ask } = await startLegs(false);
    const events = recordEvents(hub, "legs", ["lag"]);
    assert.ok(peak(record(2900, gap)) > 40);
    const [, ...later] = events();
    assert.equal(later.length, 2);
    assert.match(later[0][1], /joint 1 is \d+ degrees behind/);
    assert.deepEqual([later[0][2], ask("timer.pace")], [1, 1]);
  });

  it("slows the timeline to keep the phase, and gives the pace back", async () => {
    const { sim, run, record, gap, ask, weak, hub } = await startLegs(true);
    sim.run(500);
    assertClose(peak(record(3500, gap)), 0, 28);
    assertClose(ask("timer.time"), 2600, 800);
    weak.grip();
    sim.run(520);
    const held = ask("timer.time");
    sim.run(300);
    assertClose(ask("timer.time"), held, 5);
    weak.release();
    run("timer.rate = 300");
    sim.run(2600);
    assert.deepEqual([ask("[timer.pace, timer.rate]"), hub.log], [[1, 300], []]);
  });

  it("knows a servo's lag from its top speed", async () => {
    const { run, ask, sim } = await startMotionHub({ engine: "node" });
    run(
      `global.arm = new Mechanism([new Servo(4, { maxSpeed: 100 })], [linear(0.3)]); arm.start()`,
    );
    sim.run(210);
    assertClose(ask("arm.lag()"), 40, 3);
  });
});

describe("tracking a sine", () => {
  it("is within a degree, where the original's control is 19 off", async () => {
    assert.ok((await trackingError({ motor: "technicM" })) < 1);
    assertClose(await trackingError({ motor: "technicM", kp: 1.2, cpu: "free" }), 19.1, 0.3);
  });

  it("is within 2 degrees at the slowest tick that motors allow", async () => {
    const { run, sim, record, shaft, time } = await startMotor("node");
    run(`new Mechanism([motor], [sineWave({ amplitude: 60, period: 2000 })], { intervalMs: 50 })
      .start()`);
    const began = time();
    sim.run(2000);
    const error = () => shaft.angle - 60 * Math.sin((Math.PI * (time() - began)) / 1000);
    assertClose(peak(record(2000, error)), 0, 2);
  });

  for (const share of [0.8, 1.2]) {
    it(`is within 3 degrees with a late duty and ${share} times each constant`, async () => {
      const entries = Object.entries(motorConstants.technicM);
      const motor = Object.fromEntries(entries.map(([name, value]) => [name, value * share]));
      assert.ok((await trackingError({ motor, delayMs: 20 })) < 3);
    });
  }
});
