// Feedback that is wired backwards is caught quickly, and nothing else is taken for it.
import assert from "node:assert/strict";
import { startMotionHub, startMotor, wiredMotor } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

const CROSSED = { encoder: { a: 19, b: 18 } };
const MAGNETIC = `new Motor(new DCMotor({ forward: 13, reverse: 14 }),
  new AS5600(openI2c({ scl: 22, sda: 21, bitrate: 400000 })), { model: TECHNIC_M })`;

describe("feedback that is wired backwards", () => {
  const magnet = { encoder: undefined, as5600: { reversed: true } };
  // A free processor leaves only the steps that the check needs, which come 20 ms apart.
  for (const [command, steps, wiring, motor] of [
    ["motor.runTarget(300, 90)", 8, CROSSED, "makeMotor(0)"],
    ["motor.run(-100)", 9, CROSSED, "makeMotor(0)"],
    ["motor.trackTarget(90)", 6, CROSSED, "makeMotor(0)"],
    ["motor.runAngle(300, 360)", 8, magnet, MAGNETIC],
  ])
    it(`ends ${command} within ${steps} steps and 60 degrees`, async () => {
      const part = wiredMotor(0, wiring);
      const { run, start, sim } = await startMotionHub({ engine: "node", cpu: "free" }, { part });
      run(`global.motor = ${motor}`);
      const outcome = start(`Promise.resolve(${command})`);
      sim.run(20 * steps + 10);
      assert.match(outcome().join() + sim.faults.join(), /wired backwards/);
      assert.equal(sim.device(part).duty, 0);
      sim.run(200);
      assertClose(sim.device(part).angle, 0, 60);
    });

  it("is caught as quickly at the next move, and after a nudge while it holds", async () => {
    const { finish, run, sim, shaft } = await startMotor("node", CROSSED);
    for (const angle of [90, -90]) {
      assert.match(finish(`motor.runAngle(300, ${angle})`, 300), /wired backwards/);
      sim.run(200);
    }
    run("motor.hold()");
    const heldAt = shaft.angle;
    shaft.grip(100);
    sim.run(80);
    shaft.release();
    sim.run(700);
    assert.match(sim.faults.join(), /wired backwards/);
    assert.equal(shaft.duty, 0);
    assertClose(shaft.angle, heldAt, 270);
  });

  it("is caught with a load of ten times the motor's inertia", async () => {
    const { finish } = await startMotor("node", { ...CROSSED, load: { inertia: 0.003 } });
    assert.match(finish("motor.runTarget(300, 720)", 3000), /wired backwards/);
  });
});

describe("correct wiring", () => {
  it("is not called backwards for a hand that shakes the shaft", async () => {
    const { run, sim, shaft } = await startMotor("node");
    run("motor.hold()");
    for (const ms of [70, 110, 150, 220])
      for (const speed of [700, -700, 700, -700]) {
        shaft.grip(speed);
        sim.run(ms);
      }
    shaft.release();
    sim.run(600);
    assert.deepEqual(sim.faults, []);
    assertClose(shaft.angle, 0, 4);
  });

  for (const [trouble, begin] of Object.entries({
    "a push": ({ shaft }) => shaft.grip(-400),
    "a load that drags it back": ({ shaft }) => (shaft.load.torque = 0.25),
    "a shaft that still coasts": ({ run, sim }) => (run("motor.dc(-100)"), sim.run(200)),
    "a push and a late tick": ({ shaft, sim, hub }) => {
      shaft.grip(-400);
      sim.at(sim.now + 150, () => sim.hiccup(hub, "busy", { ms: 150 }));
    },
  }))
    it(`makes its first move in spite of ${trouble}`, async () => {
      const motor = await startMotor("node");
      const { start, settled, sim, shaft } = motor;
      begin(motor);
      const outcome = start("motor.runTarget(700, 90)");
      sim.run(500);
      shaft.release();
      shaft.load.torque = 0;
      assert.equal(settled(outcome), "done");
    });

  it("never drives a shaft along with a load that drags it, once it has run", async () => {
    const { run, sim, record, shaft } = await startMotor("node");
    run("motor.run(200)");
    sim.run(400);
    shaft.load.torque = 0.25;
    assert.ok(Math.min(...record(900, () => shaft.duty)) >= 0);
    assert.deepEqual(sim.faults, []);
  });
});
