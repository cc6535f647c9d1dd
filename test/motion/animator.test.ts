import assert from "node:assert/strict";
import { dcMotor, servo } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn, started, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const source = exposing({
  helpers: "cancel",
  motion: `Animator, CLIP_VALUES, DCMotor, defineAnimation, Motor, moveServo, moveServos, N20,
    QuadratureEncoder, Servo, softStart`,
  sync: "TimelineFollower, TimelineLeader",
});

// prettier-ignore
const MOVES = {
  version: 1,
  trims: { hip: 0, knee: 5 },
  clips: {
    walk: { lengthTicks: 1000, loop: true, keys: { hip: [[250, 40], [750, -40]], knee: [[0, 10]] } },
    sit: { lengthTicks: 200, keys: { hip: [[0, -60]] } },
    nod: { lengthTicks: 600, smooth: true, keys: { hip: [[100, 20], [500, 60]] } },
    tap: { lengthTicks: 200, keys: { hip: [[0, -60], [100, -20], [200, -60]] } },
  },
};
/** The hip in "walk". */
const walk = (ticks) => (80 / Math.PI) * Math.asin(Math.sin((2 * Math.PI * ticks) / 1000));

const SET_UP = `global.hip = new Servo(4); global.knee = new Servo(18);
  global.moves = defineAnimation(${JSON.stringify(MOVES)});
  global.degrees = function (each) { return each.pulseWidth() ? (each.pulseWidth() - 1500) * 0.18 : null; }`;

const near = (actual, expected, slack = 0.2) =>
  assert.ok(actual !== null && Math.abs(actual - expected) <= slack, `${actual}, not ${expected}`);

const below = (actual, limit) => assert.ok(actual < limit, `${actual} is not below ${limit}`);

async function start(engine, names = ["hub"], devices = {}) {
  const hubs = names.map((name) => [
    name,
    { source, devices: { hip: servo({ pin: 4 }), knee: servo({ pin: 18 }), ...devices } },
  ]);
  const sim = await simulateSource(Object.fromEntries(hubs), { engine });
  sim.run(5);
  sim.run(sim.hubs[0].startupMs);
  for (const hub of sim.hubs) runOn(hub, SET_UP);
  const [hub] = sim.hubs;
  const run = (code) => runOn(hub, code);
  const angles = (of = hub) => of.evaluate<number[]>("[degrees(hip), degrees(knee)]");
  return { sim, hub, run, angles, begin: (promise) => started(hub, promise) };
}

describe("animation on the hub", () => {
  onEachEngine((engine) => {
    it("wakes one servo at a time, plays a clip whole, and says how each clip ended", async () => {
      const { sim, hub, run, angles, begin } = await start(engine);
      run("global.robot = new Animator(moves, { hip: hip, knee: knee }, { softStartMs: 300 })");
      const nod = begin('robot.play("nod")');
      sim.run(250);
      assert.equal(angles()[1], null);
      near(angles()[0], 20);
      sim.run(900);
      assert.deepEqual(nod(), []);
      sim.run(250);
      assert.deepEqual(nod(), ["done"]);
      near(angles()[0], 60);
      near(angles()[1], 5);

      const first = begin('robot.play("nod")');
      const loop = begin('robot.play("walk", { rounds: 0.5 })');
      sim.run(400);
      assert.deepEqual([first(), loop()], [["replaced"], []]);
      sim.run(300);
      assert.deepEqual(loop(), ["done"]);
      const cancelled = begin('global.move = robot.play("walk")');
      run("cancel(move)");
      sim.run(200);
      const held = angles();
      sim.run(200);
      assert.deepEqual([cancelled(), angles()], [["stopped"], held]);

      const stopped = begin('robot.play("walk")');
      run("robot.stop()");
      const halted = begin('robot.play("walk")');
      assert.match(
        thrownBy(hub, 'robot.play("jump")'),
        /clip must be one of walk, sit, nod, tap, not "jump"/,
      );
      assert.match(
        thrownBy(hub, "new Animator(moves, { arm: hip })"),
        /animation's trims, not "arm"/,
      );
      assert.match(
        thrownBy(hub, "moves.clips.sit.keys.hip[0] = [5]; new Animator(moves, { hip: hip })"),
        /in sit must be \[time, angle\]/,
      );
      run("moves.clips.sit.keys = {}");
      assert.match(
        thrownBy(hub, "new Animator(moves, { hip: hip }, { shareClips: true })"),
        /needs a shared timeline/,
      );
      assert.match(thrownBy(hub, "defineAnimation({ version: 2 })"), /version must be 1, not 2/);
      assert.match(
        thrownBy(hub, "moves.clips.nod.keys.hip[0][0] = 500; new Animator(moves, { hip: hip })"),
        /times of hip in nod must rise/,
      );
      run("moves.clips.nod.keys = {}");
      for (const [code, message] of [
        ["new Animator(moves.clips, { hip: hip })", /needs an animation with trims/],
        [
          "moves.trims.knee = NaN; new Animator(moves, { knee: knee })",
          /trim of knee must be a finite/,
        ],
        ["moves.clips.tap = {}; new Animator(moves, { hip: hip })", /lengthTicks of tap must/],
        ['robot.play("sit", { fadeTicks: -1 })', /fadeTicks must be a number from 0 to 10000/],
      ] as const)
        assert.match(thrownBy(hub, code), message);
      assert.deepEqual(sim.faults, []);
      run('setTimeout(function () { throw new Error("slip"); }, 50)');
      sim.run(300);
      assert.deepEqual([stopped(), halted(), angles()], [["stopped"], ["stopped"], [null, null]]);
    });

    it("mixes two moving clips, either way in time, and goes on from a fade that is cut short", async () => {
      const { sim, hub, run, angles } = await start(engine);
      // A joint of one's own is worked out as a motor is.
      run(`global.clock = { time: 0, rate: 1000, paused: true };
        global.own = { follow: function (angle) { this.at = angle; }, stop: function () {} };
        var options = { timeline: clock, softStartMs: 0, maxLag: 999 };
        global.both = [new Animator(moves, { hip: hip, knee: knee }, options), new Animator(moves, { hip: own }, options)]`);
      const play = (name, fadeTicks) =>
        run(`both.forEach(function (each) { each.play("${name}", { fadeTicks: ${fadeTicks} }); })`);
      const hipAt = (ticks, expected) => {
        run(`clock.time = ${ticks}`);
        sim.run(110);
        near(angles()[0], expected);
        near(hub.evaluate("own.at"), expected);
      };
      play("walk", 0);
      for (const ticks of [0, 100, 900, -300, 5150]) hipAt(ticks, walk(ticks));
      near(angles()[1], 15);
      play("nod", 600);
      hipAt(5150, walk(5150));
      hipAt(5250, (5 / 6) * 40 + 20 / 6);
      hipAt(5650, walk(5650) / 6 + (5 / 6) * 60);
      near(angles()[1], 5 + 10 / 6);
      const cutAt = angles()[0];
      play("sit", 400);
      hipAt(5650, cutAt);
      hipAt(5850, (cutAt - 60) / 2);
      hipAt(6100, -60);
      // A fade that is over does not come back when the time does.
      hipAt(5850, -60);
      // The hip is where this clip begins, so the fade takes nothing from it.
      play("tap", 300);
      hipAt(5950, -20);
      hipAt(6150, -60);
      // A short fade goes straight to where a loop will be, and the loop goes on from there.
      play("walk", 400);
      hipAt(6350, (-60 + walk(6550)) / 2);
      hipAt(6600, walk(6600));
      hipAt(6800, walk(6800));
      play("sit", 0);
      hipAt(5850, -60);
      run("clock.rate = -1000");
      play("nod", 100);
      hipAt(5800, 0);
      hipAt(5650, 40 + 20 * Math.SQRT1_2);
      hipAt(5200, 20);
      play("walk", 400);
      hipAt(5100, (3 * 20 + walk(4800)) / 4);
      hipAt(4900, (20 + 3 * walk(4800)) / 4);
      hipAt(4700, walk(4700));
      assert.deepEqual(sim.faults, []);
    });

    it("fades in step on hubs that share a timeline, over a poor radio", async () => {
      const { sim, hub, run, begin } = await start(engine, ["head", "tail"]);
      const tail = sim.hub("tail");
      const robot = (
        timeline,
      ) => `global.clock = new ${timeline}({ name: "cat", values: CLIP_VALUES });
        global.seen = [];
        var own = { ignoresSpeed: true, stop: function () {}, follow: function (angle) {
          if (angle > -59 && angle < -1) seen.push([ticks, angle]); } };
        var watched = { rate: 1000, paused: false, asInputs: function () { return clock.asInputs(); } };
        if (clock.setValue) watched.setValue = function (name, value) { clock.setValue(name, value); };
        Object.defineProperty(watched, "time", { get: function () { return (global.ticks = clock.time); } });
        global.robot = new Animator(moves, { hip: own }, { timeline: watched, shareClips: true, intervalMs: 40 });
        robot.start()`;
      run(robot("TimelineLeader"));
      runOn(tail, robot("TimelineFollower"));
      sim.run(1200);
      sim.radio.loss = 0.3;
      const sit = begin('robot.play("sit", { fadeTicks: 600 })');
      sim.run(800);
      assert.deepEqual(sit(), []);
      sim.run(600);
      assert.deepEqual(sit(), ["done"]);
      // The hip falls by a degree in 10 ticks, so each sample says when its hub's fade began.
      const starts = [hub, tail].map((each) =>
        each.evaluate<number[][]>("seen").map(([ticks, angle]) => ticks + 10 * angle),
      );
      assert.ok(
        starts.every(({ length }) => length >= 12),
        String(starts),
      );
      for (const tick of starts.flat()) near(tick, starts[0][0], 0.001);
      assert.match(thrownBy(tail, 'robot.play("sit")'), /only the leader plays/);
      assert.deepEqual(sim.faults, []);
    });

    it("gives a clip to many joints over a few ticks, each with its whole fade", async () => {
      const { sim, hub, run, begin } = await start(engine);
      run(`var trims = {}, keys = {}, joints = {};
        global.steps = [];
        "abcdefg".split("").forEach(function (name, index) {
          trims[name] = 0;
          keys[name] = [[0, 90]];
          steps[index] = [];
          joints[name] = { ignoresSpeed: true, stop: function () {},
            follow: function (angle) { steps[index].push(angle); } };
        });
        global.robot = new Animator({ trims: trims, clips: { up: { lengthTicks: 1, keys: keys } } },
          joints, { timeline: (global.clock = { time: 0, rate: 1000 }) });
        robot.start()`);
      sim.run(300);
      const up = begin('robot.play("up")');
      run("steps = steps.map(function () { return []; })");
      for (let ticks = 100; ticks <= 500; ticks += 100) run(`robot.updateMotorPwms(${ticks})`);
      run("robot.stop()");
      sim.run(100);
      const steps = hub.evaluate<number[][]>("steps").map((each) => each.map(Math.round).join());
      const [first, second, third] = ["30,60,90,90,90", "0,30,60,90,90", "0,0,30,60,90"];
      assert.deepEqual(steps, [first, first, first, second, second, second, third]);
      assert.deepEqual([up(), sim.faults], [["done"], []]);
    });

    it("fades a motor in from where it is, holds it at a cancel, and frees it at a stop", async () => {
      const wiring = { driver: { forward: 32, reverse: 33 }, encoder: { a: 21, b: 22 } };
      const part = dcMotor({ model: "n20", ...wiring });
      const { sim, run, angles, begin } = await start(engine, ["hub"], { part });
      const shaft = sim.device(part);
      /** Runs on, and gives the shaft's top speed in deg/s. */
      const watch = (ms) => {
        const path = Array.from({ length: ms / 50 }, () => (sim.run(50), shaft.angle));
        return 20 * Math.max(...path.slice(1).map((angle, at) => Math.abs(angle - path[at])));
      };
      run(`global.motor = new Motor(new DCMotor({ forward: 32, reverse: 33 }),
          new QuadratureEncoder(21, 22), { model: N20 });
        global.robot = new Animator(moves, { hip: motor, knee: knee }, { intervalMs: 30 })`);
      const sit = begin('robot.play("sit", { fadeTicks: 1000 })');
      below(watch(700), 170);
      near(shaft.angle, -30, 8);
      const nod = begin('global.move = robot.play("nod", { fadeTicks: 1000 })');
      // The curve does 120 deg/s. The tick that begins a fade is slow, and the motor makes up 4°.
      below(watch(500), 250);
      run("cancel(move)");
      const cancelledAt = shaft.angle;
      sim.run(300);
      near(shaft.angle, cancelledAt, 10);
      assert.deepEqual([sit(), nod()], [["replaced"], ["stopped"]]);

      run("robot.stop()");
      sim.run(50);
      assert.equal(shaft.duty, 0);
      run("motor.trackTarget(60); knee.angle(45)");
      sim.run(400);
      const again = begin('robot.play("sit", { fadeTicks: 800 })');
      below(watch(450), 300);
      near(shaft.angle, 0, 15);
      near(angles()[1], 25, 5);
      sim.run(600);
      assert.deepEqual([again(), sim.faults], [["done"], []]);
      near(shaft.angle, -60, 3);
    });

    it("takes up a clip once the leader is heard, and after a restart or a jump in the time", async () => {
      const { sim, hub, run, angles, begin } = await start(engine, ["head", "tail"]);
      const tail = sim.hub("tail");
      const robot = (timeline, shares = true) =>
        `global.clock = new ${timeline}({ name: "cat", values: CLIP_VALUES });
        global.robot = new Animator(moves, { hip: hip }, { timeline: clock, shareClips: ${shares}, intervalMs: 50 })`;
      const restartTail = () => {
        tail.powerOff();
        tail.powerOn();
        sim.run(5);
        sim.run(tail.startupMs);
        runOn(tail, `${SET_UP}; ${robot("TimelineFollower")}; robot.start()`);
      };
      runOn(tail, robot("TimelineFollower", false));
      const early = started(tail, 'robot.play("sit")');
      sim.run(100);
      assert.deepEqual([early(), angles(tail)[0]], [["stopped"], null]);
      run(`${robot("TimelineLeader")}; clock.time = 60000; robot.play("walk")`);
      sim.run(700);
      near(angles(tail)[0], -60);

      run("robot.hold()");
      restartTail();
      sim.run(1000);
      assert.ok(Math.abs(angles()[0]) > 2);
      near(angles(tail)[0], angles()[0], 0.5);

      const nod = begin('(clock.reset(), robot.play("nod", { fadeTicks: 2000 }))');
      sim.run(900);
      restartTail();
      assert.deepEqual(nod(), []);
      sim.run(1800);
      near(angles()[0], 60);
      near(angles(tail)[0], 60);
      assert.deepEqual([nod(), hub.log, sim.faults], [["done"], [], []]);
    });

    it("plays a shared clip whole though the time is about to turn round", async () => {
      const { sim, run, angles, begin } = await start(engine);
      run(`global.clock = new TimelineLeader({ name: "cat", values: CLIP_VALUES });
        global.robot = new Animator(moves, { hip: hip }, { timeline: clock, shareClips: true, intervalMs: 40 });
        robot.start()`);
      sim.run(500);
      // Each of these clips is played the other way from the last. "tap" begins and ends at -60.
      for (const pauseMs of [0, 0, 150]) {
        run("clock.reverse()");
        sim.run(pauseMs);
        const tap = begin('robot.play("tap", { fadeTicks: 0 })');
        let highest = -90;
        for (let looks = 0; looks < 50 && !tap().length; looks++) {
          sim.run(30);
          if (angles()[0] < -1) highest = Math.max(highest, angles()[0]);
        }
        assert.deepEqual(tap(), ["done"]);
        near(highest, -20, 10);
      }
    });

    it("wakes its servos into a shared clip that begins during the soft start", async () => {
      const { sim, run, angles } = await start(engine);
      run(`global.values = { clip1: 0, clipAt1: 0 };
        global.clock = { time: 0, rate: 1000, asInputs: function () { return values; } };
        new Animator(moves, { hip: hip, knee: knee }, { timeline: clock, shareClips: true, softStartMs: 300 }).start()`);
      sim.run(200);
      near(angles()[0], 0);
      assert.equal(angles()[1], null);
      // The first clip, with a fade of 200 ticks.
      run("values.clip1 = 1 + (10 << 6)");
      sim.run(300);
      near(angles()[1], 15);
      run("clock.time = 200");
      sim.run(100);
      near(angles()[0], walk(200));
      assert.deepEqual(sim.faults, []);
    });

    it("starts servos softly, and moves them in a given time", async () => {
      const { sim, hub, run, angles, begin } = await start(engine);
      const woken = begin("softStart([hip, knee], [-40, 0], 200)");
      sim.run(150);
      assert.deepEqual([angles()[1], woken()], [null, []]);
      sim.run(350);
      assert.deepEqual(woken(), ["done"]);

      const both = begin("moveServos([hip, knee], [40, 200], 1000, { smoothing: 0 })");
      sim.run(540);
      near(angles()[0], 0, 4);
      near(angles()[1], (90 * (angles()[0] + 40)) / 80);
      assert.deepEqual(both(), []);
      sim.run(600);
      assert.deepEqual(both(), ["done"]);
      near(angles()[0], 40);
      near(angles()[1], 90);

      run("moveServo(knee, 0, 1000, { smoothing: 0 })");
      sim.run(100);
      const before = angles()[1];
      sim.hiccup(hub, "busy", { ms: 700 });
      sim.run(760);
      near(angles()[1], before - 15, 10);

      const ends = ["moveServo(hip, 0, 50)", "hip.angle(10)", "cancel(move)", "hip.off()"].map(
        (code) => {
          const move = begin("global.move = moveServos([hip, knee], [-80, -80], 900)");
          sim.run(150);
          run(code);
          sim.run(150);
          const stopped = angles();
          sim.run(100);
          assert.deepEqual(angles(), stopped);
          return move()[0];
        },
      );
      assert.deepEqual(ends, ["replaced", "replaced", "stopped", "stopped"]);
      assert.match(thrownBy(hub, "moveServos([hip], [], 5)"), /one angle for each/);
      assert.match(thrownBy(hub, "moveServo(hip, 5)"), /durationMs must be a number/);
      assert.deepEqual(sim.faults, []);
    });
  });
});
