// A base with a gyro: steering by it, and measuring the robot.
import assert from "node:assert/strict";
import { chassis, dcMotor, mpu6050, scenery, vl53l0x } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn, started, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";

/* eslint-disable @typescript-eslint/no-explicit-any -- each test has its own settings */

const source = exposing({
  board: "openI2c",
  motion: "DCMotor, DriveBase, measureDriveBase, Motor, QuadratureEncoder, TECHNIC_M",
  sensors: "MPU6050, VL53L0X",
});
const SIZE = { wheelDiameter: 62, axleWidth: 130 };
const PINS = [
  [4, 23, 18, 19],
  [32, 33, 25, 26],
];
const BOTH = "{imu: new MPU6050(bus), rangeSensor: new VL53L0X(bus)}";

/** The left motor of the robot counts down going forward, unless its `direction` is -1. */
async function build({ engine = "node", swapped = false, directions = [1, 1], ...more }: any) {
  const { top = "z", crossed = false, slip = 0, wall = 550 } = more;
  const [left, right] = PINS.map(([forward, reverse, a, b], side) =>
    dcMotor({
      model: "technicM",
      strength: side ? 1 : 0.85,
      driver: { forward, reverse },
      encoder: side && crossed ? { a: b, b: a } : { a, b },
    }),
  );
  const body = chassis({ left, right, mirrored: "left", mass: 0.6, slip, ...SIZE });
  const room = scenery({ walls: [[[wall, -900], [wall, 900]]] }); // prettier-ignore
  const devices = { left, right, imu: mpu6050({ top }), laser: vl53l0x({ forward: 50 }) };
  const sim = await simulateSource(
    { hub: { source, devices } },
    { engine, devices: { body, room } },
  );
  const hub = sim.hub("hub");
  sim.run(1500);
  const motors = PINS.map(
    ([forward, reverse, a, b], side) =>
      `new Motor(new DCMotor({forward: ${forward}, reverse: ${reverse}}),
        new QuadratureEncoder(${a}, ${b}), {model: TECHNIC_M, direction: ${directions[side]}})`,
  );
  runOn(hub, "global.bus = openI2c({scl: 22, sda: 21, bitrate: 400000})");
  const wheels = [left, right].map((part) => sim.device(part));
  const settle = (outcome): any => {
    for (let waits = 0; waits < 200 && !outcome().length; waits++) sim.run(200);
    assert.deepEqual(sim.faults, []);
    return outcome()[0];
  };
  const [chassisModel, imu] = [sim.device(body), sim.device(devices.imu)];
  return {
    sim,
    hub,
    wheels,
    settle,
    body: chassisModel,
    imu,
    motors: swapped ? motors.reverse() : motors,
  };
}

async function start(options) {
  const rig = await build(options);
  const outcome = started(rig.hub, `measureDriveBase(${rig.motors}, ${options.sensors ?? BOTH})`);
  const finish = (): any => {
    const found = rig.settle(outcome);
    assert.deepEqual([rig.wheels[0].duty, rig.wheels[1].duty], [0, 0]);
    return found;
  };
  return { ...rig, finish };
}

/** A robot as `base`, which steers by `imu`. */
async function startSteered(options) {
  const rig = await build({ directions: [-1, 1], wall: 9000, ...options });
  const finish = (promise) => rig.settle(started(rig.hub, promise));
  runOn(
    rig.hub,
    `global.base = new DriveBase(${rig.motors}, ${JSON.stringify(SIZE)});
     base.settings({straightSpeed: 200, turnRate: 120}); global.imu = new MPU6050(bus)`,
  );
  finish("imu.ready().then(function () { base.useGyro(imu); return true; })");
  return { ...rig, finish, run: (code) => runOn(rig.hub, code) };
}

describe("a DriveBase with a gyro", () => {
  onEachEngine((engine) => {
    it("keeps its heading though a wheel slips, and knows where it is", async () => {
      const { sim, hub, body, finish } = await startSteered({ engine, slip: [0.08, 0] });
      assert.deepEqual([finish("base.straight(300)"), finish("base.turn(90)")], ["done", "done"]);
      sim.run(500);
      // By its wheels alone it would face 76 degrees.
      assertClose([body.pose.heading, hub.evaluate("base.pose().heading")], [90, 90], 1.5);
      assertClose(body.pose.y, 0, 12);
    });
  });

  it("turns back when it is twisted, in a drive and while it holds, until it is told not to", async () => {
    const { sim, body, finish, run } = await startSteered({});
    const twist = () => {
      body.place({ heading: body.pose.heading + 25 });
      sim.run(1800);
      return body.pose.heading;
    };
    run("base.drive(100, 0)");
    assertClose(twist(), 0, 1.5);
    finish("base.straight(20)");
    assertClose(twist(), 0, 1.5);
    run("base.stop()");
    assertClose(twist(), 25, 1.5);
    assertClose(sim.hub("hub").evaluate("base.pose().heading"), 25, 1.5);
    run("base.useGyro(false); base.drive(100, 0)");
    assertClose(twist(), 50, 2);
    assert.match(thrownBy(sim.hub("hub"), "base.useGyro()")!, /useGyro needs an MPU6050/);
  });

  it("goes by its wheels while the gyro restarts, and by the gyro again afterwards", async () => {
    const { sim, body, imu, finish } = await startSteered({});
    sim.at(sim.now + 300, () => sim.hiccup(imu, "reset", { ms: 300 }));
    finish("base.turn(180)");
    sim.run(1000);
    body.slip = [0, 0.08];
    finish("base.straight(300)");
    sim.run(500);
    assertClose(body.pose.heading, 180, 2);
  });

  for (const [cause, options] of Object.entries({
    "in the air": { slip: 1 },
    "upside down": { top: "-z" },
  })) {
    it(`stops, and says why, when the gyro is ${cause}`, async () => {
      const { sim, hub, wheels, finish } = await startSteered(options);
      finish("base.turn(90)");
      sim.run(4000);
      assert.match(hub.log.join(), /the wheels and the gyro disagree/);
      assert.deepEqual([wheels[0].speed, wheels[1].speed], [0, 0]);
    });
  }
});

describe("measureDriveBase", () => {
  onEachEngine((engine) => {
    it("finds the size and the wiring from a push and a turn by hand", async () => {
      const { sim, hub, wheels, finish } = await start({ engine, swapped: true, sensors: "{}" });
      const turn = (degrees) => {
        sim.run(300);
        wheels.forEach((wheel, side) => wheel.grip(degrees[side]));
        sim.run(1000);
        wheels.forEach((wheel) => wheel.grip(0));
        sim.run(2300);
      };
      const [ahead, round] = [(500 * 360) / Math.PI / 62, (360 * 130) / 62];
      sim.runUntil(() => hub.log.length > 0, 3000);
      turn([-ahead, ahead]);
      // People often turn a robot round one of its wheels.
      turn([-2 * round, 0]);
      const wiring = { swapped: true, leftReversed: false, rightReversed: true };
      assertClose(finish(), { ...SIZE, ...wiring }, 0.3);
      const printed = hub.log.join("\n");
      assert.match(printed, /^Push.*500 mm.*\nTurn.*\nThe second motor runs back.*\n.*swapped/);
      assert.match(printed, /\n{ wheelDiameter: 6[12][\d.]*, axleWidth: 1[23][\d.]+ }$/);
    });
  });

  for (const [swapped, directions, leftReversed, rightReversed] of [
    [false, [1, 1], true, false],
    [false, [-1, 1], false, false],
    [true, [1, -1], true, true],
  ]) {
    it(`finds them by itself: swapped ${swapped}, directions ${directions}`, async () => {
      const { finish } = await start({ swapped, directions });
      const found = finish();
      assertClose(found, { ...SIZE, swapped, leftReversed, rightReversed }, 4);
      assertClose(found.axleWidth / found.wheelDiameter, 130 / 62, 0.02);
    });
  }

  it("takes no push by hand from an encoder that is backwards, or that counts too little", async () => {
    assert.match(
      (await start({ crossed: true, sensors: "{}" })).finish(),
      /second motor has its feedback wired b/,
    );
    const { sim, hub, wheels, finish } = await start({ sensors: "{}" });
    sim.runUntil(() => hub.log.length > 0, 3000);
    wheels.forEach((wheel, side) => wheel.grip(side ? 300 : -600));
    sim.run(500);
    wheels.forEach((wheel) => wheel.grip(0));
    assert.match(finish(), /one wheel has counted much further.*edgesPerTurn/);
  });

  it("stops, and names a gyro that is upside down or an encoder that is backwards", async () => {
    assert.match((await start({ top: "-z" })).finish(), /the imu is not level/);
    assert.match(
      (await start({ crossed: true })).finish(),
      /second motor has its feedback wired b/,
    );
  });
});
