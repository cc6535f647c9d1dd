import assert from "node:assert/strict";
import { join } from "node:path";
import { aimAtTag, deviceNamed, driveLaps } from "../../bench/vision-trials.ts";
import { Random } from "../../tools/sim/core/random.ts";
import { Floor } from "../../tools/sim/devices/motion/floor.ts";
import { Scenery } from "../../tools/sim/devices/vision/scenery.ts";
import type {
  DCMotorModel,
  HCSR04Model,
  HuskyLensModel,
  SEN0539Model,
} from "../../tools/sim/index.ts";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { buildRobot } from "../../tools/sim/simulate.ts";
import { Simulation, type BuiltRobot } from "../../tools/sim/simulation.ts";

/** Builds an example once, and gives a function that starts it. */
function example(name: string) {
  let robot: BuiltRobot;
  let sim: Simulation;
  before(async () => {
    robot = await buildRobot(await loadRobot(join(import.meta.dirname, "../../examples", name)));
  });
  afterEach(() => {
    sim.close();
    assert.deepEqual(sim.faults, []);
  });
  return (scenario: boolean) => (sim = new Simulation(robot, { scenario }));
}

const isDriving = (sim: Simulation) => deviceNamed<DCMotorModel>(sim, "right").duty !== 0;

describe("the line follower", () => {
  const start = example("line-follower");

  it("drives a lap near the line, with one read in five failing", () => {
    const sim = start(false);
    deviceNamed<HuskyLensModel>(sim, "camera").readFailures = 0.2;
    const { laps, offLineMm } = driveLaps(sim, 30);
    assert.ok(laps > 1 && offLineMm < 40, `${laps} laps, ${offLineMm} mm off`);
  });

  it("stops without the line or the camera, and goes on with them", () => {
    const sim = start(false);
    const camera = deviceNamed<HuskyLensModel>(sim, "camera");
    const changes = [
      () => camera.show({}),
      () => camera.show(),
      () => camera.unplug(),
      () => camera.plug(),
    ];
    sim.run(500);
    const driving = changes.map((change) => {
      change();
      sim.run(500);
      return isDriving(sim);
    });
    assert.deepEqual(driving, [false, true, false, true]);
  });
});

describe("the turret", () => {
  const start = example("turret");

  it("aims at a tag, and comes to rest at its distance", () => {
    const [sim, random] = [start(false), new Random(2)];
    for (let trial = 0; trial < 3; trial++) {
      const { errors, restMm } = aimAtTag(sim, random);
      assert.ok(Math.max(...errors) < 2 && restMm > 685 && restMm < 765, `${errors}, ${restMm}`);
    }
  });

  it("stops short of a wall, backs off and waits", () => {
    const sim = start(true);
    const gaps: number[] = [];
    sim.every(20, () => {
      const { x, y } = sim.shared(Floor).pose;
      // The ultrasonic sensor is 60 mm ahead of the axle.
      gaps.push(sim.shared(Scenery).distanceToWall([x, y]) - 60);
    });
    sim.run(24000);
    const [least, last] = [Math.min(...gaps), gaps.at(-1)!];
    assert.ok(least > 85 && least < 101 && last > 430 && last < 480, `${least}, ${last}`);
    assert.equal(sim.hub("turret").log.at(-1), "waiting at a wall");
  });

  it("does not drive without its ultrasonic sensor", () => {
    const sim = start(false);
    sim.run(900);
    assert.ok(isDriving(sim));
    deviceNamed<HCSR04Model>(sim, "sonar").unplug();
    sim.run(700);
    assert.ok(!isDriving(sim));
  });
});

describe("the voice logger", () => {
  const start = example("voice-logger");
  const rowsOf = (sim: Simulation) => sim.hub("logger").readFile("log.csv")!.split("\n").slice(1);
  const ROW = /^\d+,0\.00,1250\.00,3300\.00,\d+\.\d\d$/;

  it("logs between the two phrases, with empty cells for failed readings", () => {
    const sim = start(true);
    sim.run(10000);
    const kinds = rowsOf(sim).map((row) => (ROW.test(row) ? "read" : row.replace(/^\d+/, "")));
    assert.deepEqual(kinds, ["read", "read", "read", ",,,,", ",,,,", "read", "read", ""]);
  });

  it("stops with a message when Storage is full, and keeps its rows", () => {
    const sim = start(false);
    const [hub, voice] = [sim.hub("logger"), deviceNamed<SEN0539Model>(sim, "voice")];
    hub.writeFile("ballast", "x".repeat(882 * 1024));
    sim.at(100, () => voice.say(2));
    sim.at(300, () => voice.say(92));
    assert.ok(sim.runUntil(() => /stopped: .*Storage is full/.test(hub.log.at(-1)!), 200000));
    const rows = rowsOf(sim);
    sim.run(3000);
    assert.deepEqual(rowsOf(sim), rows);
    assert.equal(rows.pop(), "");
    assert.ok(rows.length > 20 && rows.every((row) => ROW.test(row)));
  });
});
