import assert from "node:assert/strict";
import { chassis, legoHub, legoMotor } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn, started } from "../support/library.ts";
import { assertYields, cancelled } from "../support/link-promises.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";
import { startHub } from "./support.ts";

const PROGRAM = `
  import { LegoMotor, SmartHub } from "espruino-robot-tools/lego";
  import { DriveBase, Mechanism } from "espruino-robot-tools/motion";
  const hub = new SmartHub();
  const left = new LegoMotor(hub, "A", { direction: -1 });
  const right = new LegoMotor(hub, "B");
  await hub.connect();
  await left.ready();
  await right.ready();`;

describe("LegoMotor", () => {
  it("joins a Mechanism once and for all, if that has started before the link", async () => {
    const ports = { A: legoMotor(), B: legoMotor() };
    const source = `${PROGRAM.replace(/await .*/g, "")}
      const crank = (ms: number) => 0.6 * ms;
      new Mechanism([left, right], [crank, crank], { intervalMs: 50 }).start();`;
    const devices = { ...ports, hub: legoHub({ ports }) };
    const sim = await simulateSource({ esp: source }, { devices });
    const [A, B] = [sim.device(ports.A), sim.device(ports.B)];
    sim.run(3500);
    for (let step = 0; step < 30; step++) {
      sim.run(100);
      assertClose([A.speed, B.speed], [-600, 600], 150);
    }
    const turnsApart = (A.angle + B.angle) / 360;
    assertClose(turnsApart, Math.round(turnsApart), 0.15);
  });

  onEachEngine((engine) => {
    // These two are whole programs, since a hub that exposes the library runs it more slowly.
    it("follows a Mechanism's curves, and stops with it", async () => {
      const ports = { A: legoMotor(), B: legoMotor() };
      const source = `${PROGRAM}
        const wave = (ms: number) => 30 + 60 * Math.sin(ms / 800);
        const arm = new Mechanism([left, right], [wave, wave], { intervalMs: 50, maxLag: 20 });
        console.log(await arm.shortestPathReset());
        arm.start();
        setTimeout(() => arm.stop(), 5000);`;
      const sim = await simulateSource(
        { esp: source },
        { engine, devices: { ...ports, hub: legoHub({ ports }) } },
      );
      const [A, B] = [sim.device(ports.A), sim.device(ports.B)];
      assert.ok(sim.runUntil(() => sim.hub("esp").log.length > 0, 4000));
      assertClose([A.angle, B.angle], [-30, 30], 2);
      const began = sim.now;
      sim.run(1000);
      for (let step = 0; step < 37; step++) {
        sim.run(100);
        const wanted = 30 + 60 * Math.sin((sim.now - began) / 800);
        assertClose([A.angle, B.angle], [-wanted, wanted], 10);
      }
      sim.run(700);
      assert.deepEqual(
        [A.state, B.state, sim.hub("esp").log, sim.faults],
        ["float", "float", ["done"], []],
      );
    });

    for (const maxSpeed of [1500, 1100]) {
      it(`drives a DriveBase, with motors whose top speed is ${maxSpeed} deg/s`, async () => {
        const ports = { A: legoMotor({ maxSpeed }), B: legoMotor({ maxSpeed }) };
        const size = { wheelDiameter: 56, axleWidth: 120 };
        const body = chassis({ left: ports.A, right: ports.B, mirrored: "left", ...size });
        const source = `${PROGRAM}
          const base = new DriveBase(left, right, ${JSON.stringify(size)});
          base.settings({ straightSpeed: 150, straightAcceleration: 200, turnRate: 90, turnAcceleration: 150 });
          console.log(await base.straight(300), await base.turn(90), await base.straight(200));`;
        const devices = { ...ports, body, hub: legoHub({ ports }) };
        const sim = await simulateSource({ esp: source }, { engine, devices });
        sim.runUntil(() => sim.hub("esp").log.length > 0, 13_000);
        assert.deepEqual([sim.hub("esp").log, sim.faults], [["done done done"], []]);
        assertClose(sim.device(body).pose, { x: 300, y: 200, heading: 90 }, 15);
      });
    }

    it("keeps its angle over a lost link, and stops when it is no longer steered or is blocked", async () => {
      const { sim, esp, settled, A } = await startHub(engine);
      assert.equal(
        settled(
          `(motor = new LegoMotor(hub, "A"), motor.resetAngle(1000), motor.runTarget(500, 1090))`,
        ),
        "done",
      );
      sim.run(200);
      sim.radio.dropLink("esp");
      sim.run(30);
      assert.equal(settled("motor.runTarget(500, 0)"), "stopped");
      settled("motor.ready()");
      assertClose([esp.evaluate("motor.angle()"), A.angle], [1090, 90], 2);
      runOn(esp, "motor.follow(1200, 300)");
      sim.run(600);
      assert.equal(A.state, "brake");
      A.blocked = true;
      assert.equal(settled("motor.runTarget(1500, motor.angle() + 30)"), "stalled");
      sim.run(100);
      assert.equal(A.state, "float");
      assert.equal(settled("motor.close(), motor.dc(50), motor.runTarget(500, 0)"), "stopped");
      sim.run(100);
      assert.equal(A.state, "float");
    });

    async function startMotor(options = "{}", motor = legoMotor()) {
      const running = await startHub(engine, { ports: { A: motor } });
      running.settled(`(motor = new LegoMotor(hub, "A", ${options})).ready()`);
      return running;
    }

    it("has a Motor's verbs, outcomes and units", async () => {
      const { sim, esp, settled, A } = await startMotor("{ direction: -1 }");
      assert.equal(settled("motor.runAngle(600, 180, { stop: Stop.BRAKE })"), "done");
      assertClose(
        [A.angle, A.state, esp.evaluate("[motor.angle(), motor.target()]")],
        [-180, "brake", [180, 180]],
        3,
      );
      assert.equal(settled("motor.runTime(-300, 500)"), "done");
      assertClose([A.angle, -esp.evaluate("motor.angle()")], [-30, -30], 6);
      runOn(esp, "motor.run(450)");
      sim.run(2500);
      assertClose([A.speed, esp.evaluate("motor.speed()")], [-450, 450], 90);
      for (const [command, outcome, state] of [
        ["stop()", "stopped", "float"],
        ["brake()", "stopped", "brake"],
        ["hold()", "stopped", "hold"],
        ["dc(20)", "replaced", "power"],
      ]) {
        const move = started(esp, "motor.runAngle(300, 720)");
        sim.run(150);
        runOn(esp, "motor." + command);
        sim.run(200);
        assert.deepEqual([move(), A.state], [[outcome], state], command);
      }
      assert.deepEqual([esp.log, sim.faults], [[], []]);
    });

    it("finds an end stop, and holds what a timed move has reached", async () => {
      const { sim, esp, settled, A } = await startMotor("{}", legoMotor({ endStops: [-100, 60] }));
      assertClose(settled("motor.runUntilStalled(-300, { dutyLimit: 40 })"), -100, 1);
      assert.match(settled("motor.runUntilStalled(50, { timeoutMs: 300 })"), /nothing stopped it/);
      assert.equal(settled("motor.runTime(500, 600, { stop: Stop.HOLD })"), "done");
      for (let step = 0; step < 20; step++) {
        sim.run(100);
        assert.deepEqual([A.angle, A.state, A.duty], [60, "hold", 0]);
      }
      assert.deepEqual(esp.log, []);
      assert.equal(settled("motor.runTime(500, 3000, { stop: Stop.HOLD })"), "stalled");
      sim.run(300);
      assert.deepEqual([A.angle, A.state], [60, "hold"]);
    });

    it("eases off when it is blocked, tries again gently, and goes on once it is free", async () => {
      const { sim, esp, A } = await startMotor();
      A.blocked = true;
      runOn(esp, "motor.run(1500)");
      sim.run(1400);
      const duties = Array.from({ length: 25 }, () => (sim.run(100), A.duty));
      assert.deepEqual([Math.min(...duties), Math.max(...duties)], [0, 40]);
      assert.equal(esp.evaluate("motor.stalled()"), true);
      assert.match(esp.log.join("|"), /^LegoMotor: the motor at port A does not turn[^|]*$/);
      A.blocked = false;
      assert.ok(sim.runUntil(() => A.duty === 100, 2500));
    });

    it("counts the turns made out of touch, or says that its angle is lost", async () => {
      const { sim, esp, settled, lego, A } = await startMotor();
      runOn(esp, "motor.run(900)");
      sim.run(500);
      sim.radio.cut("esp");
      assert.ok(
        sim.runUntil(() => A.state === "float", 1100),
        "a speed that is not renewed ends",
      );
      sim.run(6000);
      sim.radio.restore();
      sim.run(2000);
      assert.equal(settled("motor.runTarget(1500, 0)"), "done");
      assertClose(A.angle, 0, 3);

      runOn(esp, "motor.run(900)");
      sim.run(600);
      sim.hiccup(lego, "reset", { ms: 500 });
      sim.run(8500);
      assert.equal(settled("motor.runTarget(500, 0)"), "lost");
      assert.equal(settled("motor.resetAngle(0), motor.runTarget(500, 90)"), "done");
    });

    it("takes up its phase the short way after a lost link", async () => {
      const { sim, esp, A } = await startMotor();
      runOn(
        esp,
        "new Mechanism([motor], [function (ms) { return 0.36 * ms; }], { intervalMs: 50 }).start()",
      );
      sim.run(1500);
      const phase = A.angle - 0.36 * sim.now;
      sim.radio.dropLink("esp");
      sim.radio.cut("esp");
      sim.run(5300);
      sim.radio.restore();
      const speeds = Array.from({ length: 50 }, () => (sim.run(100), Math.abs(A.speed)));
      const travel = speeds.reduce((sum, speed) => sum + speed / 10, 0);
      assert.ok(Math.max(...speeds) < 1200, `at up to ${Math.max(...speeds)} deg/s`);
      assert.ok(travel < 5 * 360 + 180, `it turned by ${travel} degrees in 5 s`);
      const turns = (A.angle - 0.36 * sim.now - phase) / 360;
      assertClose(turns, Math.round(turns), 0.1);
    });

    it("has no promise that starves the timers, or cannot be cancelled", async () => {
      const { sim, esp, A } = await startMotor();
      const moves = [
        "runTime(300, 900)",
        "runAngle(300, 900)",
        "runTarget(300, 900)",
        "runUntilStalled(300)",
      ];
      for (const move of moves) {
        cancelled(sim, esp, "motor." + move);
        sim.run(100);
        assert.equal(A.state, "brake", move);
      }
      cancelled(sim, esp, `(absent = new LegoMotor(hub, "B")).ready()`);
      for (const closing of ["", "motor.close()"]) {
        runOn(esp, closing);
        for (const move of moves) assertYields(sim, esp, "motor." + move);
      }
    });

    it("names a port that has no motor, unless its LegoMotor is closed", async () => {
      const { sim, esp } = await startHub(engine, { ports: {} });
      runOn(esp, `new LegoMotor(hub, "A").close()`);
      runOn(esp, `new Mechanism([new LegoMotor(hub, "B")], [Math.sin]).start()`);
      sim.run(5200);
      assert.match(sim.faults.join(), /no device at port B/);
      assert.doesNotMatch(sim.faults.join(), /port A/);
    });
  });
});
