// A motor, a base or a joint meets a passing fault, and neither runs away nor stays dead.
import assert from "node:assert/strict";
import { pca9685 } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents } from "../support/library.ts";
import { peak, startMotionHub, startMotor, startRobot, wiredMotor } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

/** The ms of samples from `record` in which the duty was beyond `limit`. */
const msAbove = (limit, duties) => 5 * duties.filter((duty) => Math.abs(duty) > limit).length;
/** `degrees` without its whole turns. */
const inTurn = (degrees) => degrees - 360 * Math.round(degrees / 360);

async function startWinch(engine) {
  const part = wiredMotor(0, { encoder: undefined, as5600: {} });
  const hub = await startMotionHub({ engine }, { part });
  hub.run(`global.motor = new Motor(new DCMotor({ forward: 13, reverse: 14 }),
    new AS5600(openI2c({ scl: 22, sda: 21, bitrate: 400000 })), { model: TECHNIC_M })`);
  return { ...hub, shaft: hub.sim.device(part) };
}

onEachEngine((engine) => {
  describe("after a hiccup", () => {
    it("a crank takes up its phase the short way, at a gentle speed", async () => {
      const { run, sim, record, shaft, time } = await startMotor(engine);
      run(`global.timer = new AMHTimer(); timer.time = 20400;
        new Mechanism([motor], [linear(0.36)], { timeline: timer }).start()`);
      const began = time();
      assert.ok(
        msAbove(
          99,
          record(1000, () => shaft.duty),
        ) < 100,
      );
      run("timer.time = timer.time - 7300");
      sim.run(100);
      const speeds = record(900, () => shaft.speed);
      assert.ok(Math.min(...speeds) > 50 && Math.max(...speeds) < 650, `${speeds}`);
      assertClose(inTurn(shaft.angle - 0.36 * (time() - began + 13100)), 0, 6);
    });

    it("a base eases off both wheels at a wall, and goes on once it is free", async () => {
      const { run, ask, sim, hub, record, wheels } = await startRobot(engine);
      const events = recordEvents(hub, "base", ["stall"]);
      run("setInterval(function () { base.drive(200, 0); }, 100)");
      sim.run(500);
      wheels[0].grip();
      sim.run(13);
      wheels[1].grip();
      sim.run(1400);
      assert.deepEqual([ask("base.stalled()"), events().length], [true, 1]);
      assert.ok(peak(record(1400, () => peak(wheels.map(({ duty }) => duty)))) < 25);
      wheels.forEach((wheel) => wheel.release());
      sim.run(1900);
      assertClose([-wheels[0].speed, wheels[1].speed], [409, 409], 50);
      assert.deepEqual([ask("base.stalled()"), events(), hub.log], [false, [], []]);
    });

    it("an AS5600 gives the right turns, or the move says that they are lost", async () => {
      const { start, settled, finish, run, sim, hub, shaft } = await startWinch(engine);
      const outcome = start("motor.runTarget(700, 720)");
      sim.run(500);
      sim.hiccup(hub, "busy", { ms: 280 });
      assert.equal(settled(outcome), "done");
      assertClose(shaft.angle, 720, 2);
      const next = start("motor.runTarget(700, 0)");
      sim.run(450);
      sim.hiccup(hub, "busy", { ms: 700 });
      assert.equal(settled(next), "lost");
      assert.equal(finish("motor.runTarget(700, motor.angle() + 20)"), "lost");
      run("motor.resetAngle(0)");
      assert.equal(finish("motor.runTarget(700, 20)"), "done");
    });

    it("loops of halted or replaced moves leave the timers their turn", async () => {
      const { run, ask, sim } = await startMotor(engine);
      run(`global.ticks = 0; setInterval(function () { ticks++; }, 50);
        global.loop = function (move, left) {
          if (left) move().then(function () { loop(move, left - 1); });
        };
        loop(function () { return motor.runAngle(300, 90); }, 1000);
        loop(function () { return motor.runAngle(300, -90); }, 1000)`);
      sim.run(500);
      assert.ok(ask("ticks") > 5);
      run(`var base = new DriveBase(idealMotor(), idealMotor(), { wheelDiameter: 56, axleWidth: 99 });
        var arm = new Mechanism([idealMotor()], [linear(1)]);
        motor.close(); base.close(); arm.close();
        loop(function () { return base.straight(90); }, 1000);
        loop(function () { return arm.shortestPathReset(); }, 1000);
        ticks = 0`);
      sim.run(500);
      assert.ok(ask("ticks") > 5);
    });
  });
});

describe("a joint that is far from its curve", () => {
  it("keeps its whole turns if it is a winch, and glides all the way", async () => {
    const { run, sim, record, shaft } = await startMotor("node");
    run("new Mechanism([motor], [function () { return 400; }]).start()");
    assert.ok(peak(record(2000, () => shaft.speed)) < 280);
    sim.run(700);
    assertClose(shaft.angle, 400, 2);
  });

  it("glides in a loop of the user's, but goes straight to a single pose", async () => {
    const { run, sim, record, shaft } = await startMotor("node");
    run(`global.arm = new Mechanism([motor], [linear(0.36)]); arm.updateMotorPwms(250)`);
    sim.run(900);
    assertClose(shaft.angle, 90, 2);
    run("setInterval(function () { arm.updateMotorPwms(60000 + now()); }, 20)");
    assert.ok(
      msAbove(
        99,
        record(1500, () => shaft.duty),
      ) < 200,
    );
    assertClose(shaft.speed, 360, 50);
  });

  for (const options of ["{}", "{ kp: 1.2, feedForward: false }"])
    it(`does not make up the turns for which it was held, with ${options}`, async () => {
      const { run, sim, record, shaft } = await startMotor("node");
      run(`new Mechanism([motor], [linear(0.36)], ${options}).start()`);
      sim.run(500);
      sim.hiccup(shaft, "stall", { ms: 3000 });
      sim.run(3000);
      assert.ok(
        msAbove(
          99,
          record(2500, () => shaft.duty),
        ) < 200,
      );
      assertClose(shaft.speed, 360, 50);
    });

  for (const curve of [
    "linearInterpolation([[0, 0], [1000, 360]])",
    'withInputs(linear(0.36), { scale: "pace" })',
  ])
    it(`does not unwind when an input scales ${curve} to 0`, async () => {
      const { run, sim, shaft } = await startMotor("node");
      run(
        `global.inputs = { scale: 1, pace: 1 }; new Mechanism([motor], [${curve}]).start(inputs)`,
      );
      sim.run(2100);
      run("inputs.scale = 0; inputs.pace = 0");
      sim.run(1400);
      assertClose(shaft.angle, 720, 3);
    });

  it("takes the steps of its own curve at full speed", async () => {
    const { run, sim, shaft } = await startMotor("node");
    run("new Mechanism([motor], [blockWave({ amplitude: 120, periodTicks: 2000 })]).start()");
    sim.run(1600);
    assertClose(shaft.angle, -120, 8);
  });

  it("glides if it is a servo whose timeline has jumped", async () => {
    const part = pca9685({ servos: [0], speed: 5000 });
    const { run, sim } = await startMotionHub({ engine: "node" }, { part });
    run(`global.timer = new AMHTimer({ ticksPerSecond: 0 });
      var sweep = linearInterpolation([[0, -60], [1000, 60], [2000, -60]]);
      var servo = new PCA9685(openI2c({ scl: 22, sda: 21 })).servo(0);
      new Mechanism([servo], [sweep], { timeline: timer }).start()`);
    sim.run(200);
    run("timer.time = 1000");
    const angles = [350, 500].map((ms) => (sim.run(ms), sim.device(part).angle(0)));
    assertClose(angles, [-4, 60], 9);
  });
});

describe("a correctly wired motor", () => {
  it("is not called backwards for a push, either way or back and forth", async () => {
    const { run, sim, shaft } = await startMotor("node");
    run("motor.hold()");
    for (const [speed, ms] of [
      [900, 500],
      [-900, 130],
      [900, 130],
      [-900, 700],
      [0, 100],
      [300, 300],
    ]) {
      shaft.grip(speed);
      sim.run(ms);
    }
    shaft.release();
    sim.run(1000);
    assert.deepEqual(sim.faults, []);
  });

  it("is not called backwards for wild readings", async () => {
    const part = wiredMotor(0, { encoder: undefined, potentiometer: { pin: 34 } });
    const { run, sim } = await startMotionHub({ engine: "node" }, { part });
    run(`new Motor(new DCMotor({ forward: 13, reverse: 14 }), new Potentiometer(new AnalogInput(34)),
      { model: TECHNIC_M }).hold()`);
    for (let spike = 0; spike < 12; spike++) {
      sim.hiccup(part, "wrongReading", { count: 1 + (spike % 2) });
      sim.run(130);
    }
    sim.run(500);
    assertClose(sim.device(part).angle, 0, 4);
    assert.deepEqual(sim.faults, []);
  });

  it("arrives after a long callback, however far it has run on", async () => {
    const { start, settled, sim, hub, pose } = await startRobot("node");
    const outcome = start("base.straight(300)");
    sim.run(800);
    sim.hiccup(hub, "busy", { ms: 800 });
    assert.equal(settled(outcome), "done");
    assertClose(pose().x, 300, 4);
  });

  it("ends a move although every step is a quarter of a second late", async () => {
    const { run, start, sim, shaft } = await startMotor("node");
    const move = start("motor.runAngle(400, 720)");
    sim.run(500);
    run("setInterval(block, 10, 230)");
    sim.run(6000);
    assert.match(move().join(), /^(done|timeout)$/);
    assertClose(shaft.angle, 720, 30);
  });

  it("says that its steps are late, and stays on its curve", async () => {
    const { run, sim, hub, record, shaft, time } = await startMotor("node");
    run(`new Mechanism([motor], [linear(0.1)], { maxLag: 40 }).start();
      setInterval(block, 100, 85)`);
    const began = time();
    sim.run(1500);
    assert.ok(peak(record(500, () => shaft.angle - 0.1 * (time() - began))) < 12);
    assert.match(hub.log.join("|"), /^Motor: its steps come \d+ ms apart[^|]*$/);
  });
});

describe("a shaft that is forced far from its plan", () => {
  for (const [command, forcedSpeed] of [
    ["motor.run(200)", 900],
    ["motor.runTarget(200, 720)", -600],
  ])
    it(`goes on with ${command} from where it is let go`, async () => {
      const { run, sim, record, shaft } = await startMotor("node");
      run(command);
      sim.run(300);
      shaft.grip(forcedSpeed);
      sim.run(1000);
      shaft.release();
      assert.ok(
        msAbove(
          99,
          record(1200, () => shaft.duty),
        ) < 200,
      );
      assertClose(shaft.speed, 200, 40);
    });

  it("does not race back if it is the wheel of a base", async () => {
    const { run, sim, record, wheels } = await startRobot("node");
    run("base.drive(100, 0)");
    sim.run(300);
    wheels[0].grip(-800);
    wheels[1].grip(800);
    sim.run(1500);
    wheels.forEach((wheel) => wheel.release());
    const letGoAt = wheels[1].angle;
    assert.ok(Math.min(...record(4000, () => wheels[1].angle)) > letGoAt - 90);
    assertClose(wheels[1].speed, 205, 50);
  });
});

describe("a motor that is blocked", () => {
  const springyStop = { endStops: [-100, 60] };

  for (const [ms, outcome] of [
    [500, "done"],
    [2000, "stalled"],
  ])
    it(`holds the angle that a timed move has reached, when that is ${outcome}`, async () => {
      const { finish, record, shaft } = await startMotor("node", springyStop);
      assert.equal(finish(`motor.runTime(500, ${ms}, { stop: Stop.HOLD })`), outcome);
      shaft.load.torque = 0.03;
      const samples = record(2000, () => [shaft.angle, shaft.duty]);
      assert.ok(samples.every(([angle, duty]) => angle > 55 && duty < 50));
    });

  it("forgets a load as soon as that has gone and puts it far ahead", async () => {
    const { run, ask, sim, shaft } = await startMotor("node", {}, "{ stiffness: 0.4 }");
    shaft.load.friction = 0.07;
    run("motor.run(100)");
    sim.run(2000);
    shaft.load.friction = 0;
    sim.run(600);
    assertClose(shaft.angle, ask("motor.target()"), 8);
  });

  it("neither lets go of a spring nor cycles at full power", async () => {
    const { run, sim, record, shaft } = await startMotor("node");
    sim.every(1, () => (shaft.load.torque = Math.max(0, 0.01 * (shaft.angle - 40))));
    run("motor.trackTarget(120)");
    sim.run(1800);
    const samples = record(2500, () => [shaft.angle, shaft.duty]);
    assert.ok(samples.every(([angle, duty]) => angle > 38 && duty < 35));
  });

  for (const command of [
    "motor.trackTarget(90)",
    "new Mechanism([motor], [function () { return 90; }]).start()",
  ])
    it(`goes on with ${command.match(/\w+\(/)}) although it was held from the start`, async () => {
      const { run, sim, shaft } = await startMotor("node");
      shaft.grip();
      run(command);
      sim.run(2000);
      assert.equal(shaft.duty, 0);
      shaft.release();
      assert.ok(sim.runUntil(() => shaft.angle > 87, 5500));
    });

  it("runs on once it is free", async () => {
    const { run, sim, record, shaft } = await startMotor("node");
    run("motor.run(300)");
    sim.hiccup(shaft, "stall", { ms: 2000 });
    sim.run(2000);
    assert.ok(peak(record(1800, () => shaft.speed)) < 550);
    assertClose(shaft.speed, 300, 40);
  });
});

describe("a base that is blocked", () => {
  it("heeds its motors' stallMs", async () => {
    const { start, sim, ask, wheels } = await startRobot("node", { motor: "stallMs: 2500" });
    const outcome = start("base.straight(400)");
    wheels[1].grip();
    sim.run(2400);
    assert.deepEqual([outcome(), ask("base.stalled()")], [[], true]);
    sim.run(500);
    assert.deepEqual(outcome(), ["stalled"]);
  });

  it("does not turn round one blocked wheel, and backs away at once", async () => {
    const { run, sim, pose, wheels } = await startRobot("node");
    wheels[1].grip();
    run("base.drive(150, 0)");
    sim.run(5000);
    assertClose(pose().heading, 0, 8);
    wheels[1].release();
    run("base.drive(-150, 0)");
    sim.run(700);
    assertClose(wheels[1].speed, -307, 50);
  });
});

describe("feedback that fails", () => {
  it("is ridden out for a moment, and wrong readings lose no turn", async () => {
    const { start, settled, sim, hub, shaft } = await startWinch("node");
    const outcome = start("motor.runTarget(400, 720)");
    for (let round = 0; round < 10; round++) {
      sim.run(100);
      sim.hiccup(shaft, round % 2 ? "wrongReading" : "failedTransfer", {
        count: round % 2 || round,
      });
    }
    sim.hiccup(shaft, "unplugged", { ms: 80 });
    assert.deepEqual([settled(outcome), hub.log], ["done", []]);
    assertClose(shaft.angle, 720, 2);
  });

  it("makes no command throw, and a move that is begun meanwhile arrives", async () => {
    const { run, finish, sim, hub, shaft } = await startWinch("node");
    sim.hiccup(shaft, "unplugged", { ms: 120 });
    run("motor.hold(); motor.stop(); motor.run(100)");
    assert.deepEqual([finish("motor.runAngle(400, 90)"), hub.log], ["done", []]);
    assertClose(shaft.angle, 90, 2);
  });

  it("neither makes a base's drive throw, nor ends it if only whole turns are lost", async () => {
    const part = wiredMotor(1, { encoder: undefined, as5600: { address: 0x40 } });
    const other = wiredMotor(0, { encoder: undefined, as5600: {} });
    const { run, sim, hub } = await startMotionHub({ engine: "node" }, { part, other });
    run(`var bus = openI2c({ scl: 22, sda: 21, bitrate: 400000 });
      function wheel(forward, reverse, address) {
        return new Motor(new DCMotor({ forward: forward, reverse: reverse }),
          new AS5600(bus, { address: address }), { model: TECHNIC_M });
      }
      global.base = new DriveBase(wheel(13, 14, 0x36), wheel(32, 33, 0x40),
        { wheelDiameter: 56, axleWidth: 99 })`);
    sim.hiccup(part, "unplugged", { ms: 120 });
    run("base.drive(150, 0)");
    sim.run(1200);
    sim.hiccup(part, "unplugged", { ms: 1500 });
    sim.run(2800);
    assert.match(hub.log.join(), /may have lost count/);
    assertClose([sim.device(part).speed, sim.device(other).speed], [307, 307], 60);
    assert.deepEqual(sim.faults, []);
  });

  it("has lost count if the shaft was turned meanwhile", async () => {
    const { finish, sim, shaft } = await startWinch("node");
    sim.hiccup(shaft, "unplugged", { ms: 700 });
    shaft.grip(600);
    sim.run(500);
    shaft.grip();
    sim.run(400);
    shaft.release();
    assert.equal(finish("motor.runTarget(700, 0)"), "lost");
  });

  it("loses no turn unsaid in a long callback while the motor speeds up", async () => {
    const { start, settled, sim, hub, shaft } = await startWinch("node");
    const outcome = start("motor.runTarget(700, 720)");
    sim.run(100);
    sim.hiccup(hub, "busy", { ms: 800 });
    if (settled(outcome) !== "lost") assertClose(shaft.angle, 720, 2);
  });

  it("is an event if it lasts, and the motor waits for it without power", async () => {
    const { run, sim, hub, shaft } = await startWinch("node");
    const events = recordEvents(hub, "motor", ["error"]);
    run("motor.run(200)");
    sim.run(300);
    sim.hiccup(shaft, "unplugged", { ms: 800 });
    sim.run(700);
    assert.deepEqual([shaft.duty, events().map(([, error]) => error.code)], [0, ["unplugged"]]);
    sim.run(900);
    assertClose(shaft.speed, 200, 40);
    assert.deepEqual([events(), sim.faults], [[], []]);
  });

  for (const command of ["base.straight(2000)", "(base.drive(300, 0), Promise.resolve('lost'))"]) {
    it(`stops ${command.match(/base\.\w+/)} on a C3 that loses edges`, async () => {
      const { start, sim, hub, wheels, pose } = await startRobot("node", {
        onC3: true,
        edgesPerTurn: 1400,
      });
      const outcome = start(command);
      assert.ok(sim.runUntil(() => /the angle may be wrong/.test(hub.log.join()), 4000));
      sim.run(150);
      assert.deepEqual([wheels[0].duty, wheels[1].duty], [0, 0]);
      // The flood of edges keeps the hub busy for most of this.
      sim.run(2000);
      assert.deepEqual([outcome(), wheels[0].speed, wheels[1].speed], [["lost"], 0, 0]);
      // A second at full power would take it 400 mm.
      assert.ok(pose().x < 120, `it went ${pose().x} mm`);
    });
  }
});

describe("an encoder without a pulse counter", () => {
  it("takes no backlog that long callbacks leave for a flood", async () => {
    const { run, sim, hub, wheels } = await startRobot("node", { onC3: true });
    run("setInterval(function () { block(100 + 250 * Math.random()); }, 400)");
    wheels[0].grip(50);
    wheels[1].grip(220);
    sim.run(2500);
    assert.deepEqual(hub.log, []);
  });
});

describe("a Motor with stopOnError: false", () => {
  it("runs on after an uncaught error, although its driver has a guard", async () => {
    const { run, sim, shaft } = await startMotor("node", {}, "{ stopOnError: false }");
    run("motor.run(200); setTimeout(function () { throw new Error('bug'); }, 100)");
    sim.run(700);
    assertClose(shaft.speed, 200, 30);
  });
});
