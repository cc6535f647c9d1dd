import assert from "node:assert/strict";
import { onEachEngine } from "../support/engines.ts";
import { peak, startRobot } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

onEachEngine((engine) => {
  describe("DriveBase", () => {
    it("drives straight, turns and curves, and knows where it is", async () => {
      const { finish, ask, run, pose } = await startRobot(engine);
      for (const [command, expected] of [
        ["straight(100)", { x: 100, y: 0, heading: 0 }],
        ["turn(-90)", { x: 100, y: 0, heading: -90 }],
        ["curve(80, 90)", { x: 180, y: -80, heading: 0 }],
        ["curve(-56, 90)", { x: 124, y: -24, heading: -90 }],
        ["curve(100, 0)", { x: 124, y: -24, heading: -90 }],
      ]) {
        assert.equal(finish(`base.${command}`), "done");
        assertClose(pose(), expected, 2, command);
        // One step of an encoder is 0.5 mm, and turns the end of an 80 mm arc by 0.7 mm more.
        assertClose(ask("base.pose()"), pose(), 1.5, command);
      }
      assertClose(ask("base.distance()"), 100 + 12 * Math.PI, 1.5);
      run("base.reset({ heading: 45 })");
      assert.deepEqual(ask("[base.distance(), base.pose()]"), [0, { x: 0, y: 0, heading: 45 }]);
    });

    it("drives at a speed and turn rate until a move replaces that, or it is cancelled", async () => {
      const { run, start, sim, pose, leftWheel, rightWheel } = await startRobot(engine);
      run("setTimeout(function () { base.drive(100, 30); }, 30); base.drive(-100, 0)");
      sim.run(500);
      const before = pose().heading;
      sim.run(500);
      assertClose(pose().heading - before, 15, 1);
      assertClose([-leftWheel.speed, rightWheel.speed], [265, 145], 25);
      const first = start("base.straight(500)");
      const second = start("global.move = base.straight(900)");
      sim.run(200);
      run("cancel(move)");
      sim.run(300);
      assert.deepEqual([first(), second()], [["replaced"], ["stopped"]]);
      assert.deepEqual([leftWheel.speed, rightWheel.speed], [0, 0]);
    });

    it("keeps its settings, and refuses bad ones", async () => {
      const { ask, thrown } = await startRobot(engine);
      const expected = {
        straightSpeed: 120,
        straightAcceleration: 700,
        turnRate: 306.9,
        turnAcceleration: 716.2,
      };
      assertClose(ask("base.settings({ straightSpeed: 120 })"), expected, 0.1);
      assert.match(
        thrown("base.settings({ turnRate: 9, straightSpeed: 0 })"),
        /straightSpeed must/,
      );
      assert.match(thrown("base.settings({ speed: 9 })"), /speed is not a setting/);
      assertClose(ask("base.settings()"), expected, 0.1);
      assert.match(thrown("base.straight()"), /the distance must be a finite number/);
      assert.match(thrown("base.drive(100)"), /the turn rate must be a finite number/);
      assert.match(thrown("new DriveBase(idealMotor(), idealMotor(), {})"), /wheelDiameter/);
    });
  });
});

describe("the wheels of a DriveBase", () => {
  it("keep the heading when one is too weak for the speed", async () => {
    const { start, settled, record, pose } = await startRobot("node", { strength: 0.6 });
    const outcome = start("base.straight(800)");
    assert.ok(peak(record(3000, () => pose().heading)) < 4);
    assert.equal(settled(outcome), "done");
    assertClose(pose(), { x: 800, y: 0, heading: 0 }, 12);
  });

  it("keep to their path on a slow hub, without a complaint", async () => {
    const { finish, pose, hub } = await startRobot("node", { cpu: 47.5 });
    for (const command of ["straight(300)", "turn(90)"]) {
      // What a test evaluates takes no time, so the hub has to give the command.
      const later = `new Promise(function (go) { setTimeout(go, 0); })`;
      assert.equal(finish(`${later}.then(function () { return base.${command}; })`, 3000), "done");
    }
    assertClose(pose(), { x: 300, y: 0, heading: 90 }, 6);
    assert.deepEqual(hub.log, []);
  });

  it("cost no more after a long callback than before it", async () => {
    const { run, sim, hub } = await startRobot("node");
    const costOf = (ms) => -hub.instructions + (sim.run(ms), hub.instructions);
    run("base.drive(250, 0)");
    sim.run(1000);
    const steady = costOf(600);
    sim.hiccup(hub, "busy", { ms: 120 });
    assert.ok(costOf(720) < 1.3 * steady);
  });

  it("soften, and say so, on a hub that stays busy", async () => {
    const { run, sim, hub, record, pose, rightWheel } = await startRobot("node");
    run("base.drive(100, 0); setInterval(block, 110, 85)");
    sim.run(2500);
    assert.ok(peak(record(500, () => rightWheel.speed - 205)) < 50);
    assertClose(pose().heading, 0, 3);
    assert.match(hub.log[0], /^Motor: its steps come \d+ ms apart/);
  });

  it("come to a stop although every tick is a quarter of a second late", async () => {
    const { run, start, sim, pose, rightWheel } = await startRobot("node");
    const move = start("base.straight(400)");
    sim.run(600);
    run("global.hog = setInterval(block, 10, 230)");
    sim.run(6000);
    assert.match(move().join(), /^(done|timeout)$/);
    assertClose(pose().x, 400, 25);
    run("clearInterval(hog); base.drive(200, 0)");
    sim.run(800);
    run("setInterval(block, 10, 230); base.drive(0, 0)");
    sim.run(2500);
    assertClose(rightWheel.speed, 0, 60);
  });

  it("set off although each tick is followed by another speed", async () => {
    const { run, sim, pose } = await startRobot("node");
    run("setInterval(function () { base.drive(100 + 20 * Math.random(), 0); }, 20)");
    sim.run(900);
    assert.ok(pose().x > 40, `it went ${pose().x} mm`);
  });

  it("hold their place against a push just after a move", async () => {
    const { finish, sim, wheels, rightWheel } = await startRobot("node");
    assert.equal(finish("base.straight(30)"), "done");
    const { angle } = rightWheel;
    rightWheel.grip(150);
    sim.run(120);
    wheels.forEach((wheel) => wheel.release());
    sim.run(700);
    assertClose(rightWheel.angle, angle, 3);
  });

  it("stop as soon from a speed that they could not reach as from their own", async () => {
    const { run, sim, pose } = await startRobot("node");
    run("base.drive(2000, 0)");
    sim.run(1800);
    const before = pose().x;
    run("base.drive(0, 0)");
    sim.run(1000);
    // From about 390 mm/s at 700 mm/s².
    assertClose(pose().x - before, 110, 35);
  });

  it("wait for one that is held, and go on when it is free", async () => {
    // On a hub that this overloads, the heading strays by some degrees while the wheels catch up.
    const { start, settled, sim, pose, leftWheel, rightWheel } = await startRobot("node", {
      cpu: 8,
    });
    const outcome = start("base.straight(400)");
    sim.run(600);
    leftWheel.grip();
    sim.run(700);
    assertClose([pose().heading, rightWheel.speed / 20], [0, 0], 2);
    leftWheel.release();
    assert.equal(settled(outcome), "done");
    assertClose([pose().x, pose().heading], [400, 0], 4);
    // It keeps a heading, not a line, so catching up leaves it 1 to 6 mm aside, by where the ticks fall.
    assertClose(pose().y, 0, 8);
  });

  it("go on straight after any hold that is shorter than stallMs", async () => {
    const { start, settled, sim, wheels, pose, hub } = await startRobot("node");
    for (const [index, ms] of [200, 450, 700, 930].entries()) {
      const { x, y } = pose();
      const outcome = start("base.straight(250)");
      sim.run(400);
      sim.hiccup(wheels[index % 2], "stall", { ms });
      assert.equal(settled(outcome), "done", `held for ${ms} ms`);
      assertClose(pose(), { x: x + 250, y, heading: 0 }, 8);
    }
    assert.doesNotMatch(hub.log.join(), /no movement/);
  });

  it("do not call a move done that has spun far off its path while the hub was busy", async () => {
    const { start, settled, sim, rightWheel, hub } = await startRobot("node");
    const outcome = start("base.straight(500)");
    sim.run(500);
    sim.hiccup(rightWheel, "stall", { ms: 700 });
    sim.run(600);
    sim.hiccup(hub, "busy", { ms: 400 });
    assert.equal(settled(outcome), "lost");
  });

  it("count neither two long holds as one, nor a hold at the very end as late", async () => {
    const { start, settled, sim, rightWheel, pose } = await startRobot("node", {
      motor: "stallMs: 2500",
    });
    const outcome = start("base.straight(200)");
    sim.run(300);
    for (const ms of [1500, 1500]) {
      sim.hiccup(rightWheel, "stall", { ms });
      sim.run(ms + 350);
    }
    assert.ok(sim.runUntil(() => pose().x > 197, 2000));
    sim.hiccup(rightWheel, "stall", { ms: 2300 });
    assert.equal(settled(outcome), "done");
  });

  it("stall at a wall that lets one of them slip, without swinging round", async () => {
    const { start, run, sim, record, wheels, pose } = await startRobot("node");
    run("base.settings({ straightSpeed: 200 })");
    const outcome = start("base.straight(600)");
    sim.run(500);
    // That is more than the left motor can turn, and a little less than the right one can.
    for (const wheel of wheels) wheel.load.friction = 0.125;
    assert.ok(peak(record(1700, () => pose().heading)) < 15);
    assert.deepEqual(outcome(), ["stalled"]);
  });

  it("end a move as lost if an encoder has dropped out meanwhile", async () => {
    const { start, settled, sim, wheels } = await startRobot("node", { cpu: 8, strength: 1 });
    for (const [index, ms] of [500, 700].entries()) {
      const outcome = start(`base.straight(${index ? -400 : 400})`);
      sim.run(500);
      sim.hiccup(wheels[index], "unplugged", { ms });
      assert.equal(settled(outcome), "lost", `unplugged for ${ms} ms`);
      sim.run(300);
    }
  });

  it("name an encoder that is backwards, although their ticks are late", async () => {
    const { finish, sim } = await startRobot("node", { cpu: 28, crossed: true });
    for (let tries = 0; tries < 4; tries++) {
      assert.match(finish("base.straight(500)", 2000), /wired backwards/);
      sim.run(700);
    }
  });

  it("both stop if one stays blocked, and can drive again later", async () => {
    const { finish, pose, leftWheel, rightWheel } = await startRobot("node");
    rightWheel.grip();
    assert.equal(finish("base.straight(400)", 2500), "stalled");
    assert.deepEqual([leftWheel.duty, rightWheel.duty], [0, 0]);
    rightWheel.release();
    assert.equal(finish("base.straight(100)"), "done");
    assertClose(pose().x, 100, 5);
  });

  it("count the way when the robot is pushed", async () => {
    const { sim, ask, pose, leftWheel, rightWheel } = await startRobot("node");
    leftWheel.grip(-300);
    rightWheel.grip(100);
    sim.run(1000);
    assertClose(ask("base.pose()"), pose(), 1);
  });
});
