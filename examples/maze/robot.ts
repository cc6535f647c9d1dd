import { openI2c } from "espruino-robot-tools/board";
import { wait } from "espruino-robot-tools/helpers";
import {
  DCMotor,
  Direction,
  DriveBase,
  Motor,
  QuadratureEncoder,
} from "espruino-robot-tools/motion";
import { MPU6050, TCS34725, VL53L0X } from "espruino-robot-tools/sensors";

const CELL_MM = 300;
/** What the laser reads to a wall of the cell that the robot is in the middle of. */
const WALL_MM = CELL_MM / 2 - 50;
const GOAL = "red";

// N20 motors that have this robot to push. The left one faces the other way.
const model = { maxSpeed: 780, deadDuty: 5.6, timeConstantMs: 60 };
const encoder = { edgesPerTurn: 1400 };
const left = new Motor(
  new DCMotor({ forward: 4, reverse: 23 }),
  new QuadratureEncoder(18, 19, encoder),
  {
    model,
    direction: Direction.COUNTERCLOCKWISE,
  },
);
const right = new Motor(
  new DCMotor({ forward: 32, reverse: 33 }),
  new QuadratureEncoder(25, 26, encoder),
  {
    model,
  },
);
const robot = new DriveBase(left, right, { wheelDiameter: 56, axleWidth: 112 });
robot.settings({
  straightSpeed: 160,
  straightAcceleration: 400,
  turnRate: 90,
  turnAcceleration: 400,
});

// The laser and the colour sensor have one address, so each needs a bus of its own.
const bus = openI2c({ scl: 22, sda: 21, bitrate: 400000 });
const imu = new MPU6050(bus, { intervalMs: 500 });
const laser = new VL53L0X(bus);
const eye = new TCS34725(openI2c({ scl: 27, sda: 13, bitrate: 400000 }));

/** Where it should face, in degrees. */
let heading = 0;

/** Turns or drives, and then stands still so that the sensors get a steady look. */
async function move(angle: number, distance: number): Promise<void> {
  heading += angle;
  while (true) {
    const missing = heading - robot.pose().heading;
    // Starting and stopping are dear, so they are kept apart from the sensors' work.
    await wait(250);
    const outcome = await (distance ? robot.straight(distance) : robot.turn(missing));
    robot.brake();
    await wait(outcome === "done" ? 250 : 2000);
    if (outcome === "done") return;
    // Something has blocked it. It faces along the maze again, and looks afresh.
    distance = 0;
  }
}

robot.useGyro(imu);
await imu.ready(Infinity);

// With its right hand on the wall, it gets out of any maze that has no islands.
let hasJustArrived = false;
while (true) {
  try {
    if (hasJustArrived) {
      if ((await eye.color()) === GOAL) break;
      await move(90, 0);
      hasJustArrived = false;
    }
    const room = ((await laser.distance()) ?? Infinity) - WALL_MM;
    if (room < CELL_MM / 2) await move(-90, 0);
    else {
      // A wall at the end of the next cell shows just where its middle is.
      await move(0, room < 1.5 * CELL_MM ? room : CELL_MM);
      hasJustArrived = true;
    }
  } catch (error) {
    console.log((error as Error).message);
    await wait(1000);
  }
}
console.log("out of the maze");
