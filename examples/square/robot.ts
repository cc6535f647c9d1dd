import { BOARD } from "espruino-robot-tools/board";
import { plot, wait } from "espruino-robot-tools/helpers";
import {
  DCMotor,
  Direction,
  DriveBase,
  Motor,
  N20,
  QuadratureEncoder,
} from "espruino-robot-tools/motion";

const SIDE_MM = 500;
const CLASSIC = BOARD === "ESP32";
const C3 = BOARD === "ESP32C3_IDF4";
const SMALL_BOARD_RIGHT_A = C3 ? 0 : 2;

// A motor that has the robot to push takes longer to change its speed than the preset says.
const model = { maxSpeed: N20.maxSpeed, deadDuty: N20.deadDuty, timeConstantMs: 60 };
const encoder = { edgesPerTurn: C3 ? 600 : 1400 };

// The left motor faces the other way.
const left = new Motor(
  new DCMotor({ forward: 4, reverse: CLASSIC ? 23 : 5 }),
  new QuadratureEncoder(CLASSIC ? 18 : 1, CLASSIC ? 19 : 3, encoder),
  { model, direction: Direction.COUNTERCLOCKWISE },
);
const right = new Motor(
  new DCMotor({ forward: CLASSIC ? 32 : 7, reverse: CLASSIC ? 33 : 10 }),
  new QuadratureEncoder(CLASSIC ? 21 : SMALL_BOARD_RIGHT_A, CLASSIC ? 22 : 6, encoder),
  { model },
);
// The C3 has no pulse counter. Each edge takes it a ms, so it goes slowly and steps less often.
const robot = new DriveBase(left, right, {
  wheelDiameter: 56,
  axleWidth: 112,
  intervalMs: C3 ? 40 : 20,
});

robot.settings({ straightSpeed: C3 ? 20 : 200, turnRate: C3 ? 20 : 120 });

// Studio draws "left target" as the dashed line of "left".
setInterval(() => {
  plot("left", left.angle());
  plot("left target", left.target());
  plot("right", right.angle());
  plot("right target", right.target());
}, 200);

// Time to put the robot down.
await wait(1000);

for (let side = 1; side <= 4; side++) {
  // If something blocks a move, the motors rest. Then another move makes up what is missing.
  let distance = SIDE_MM;
  while ((await robot.straight(distance)) !== "done") {
    await wait(2000);
    distance = side * SIDE_MM - robot.distance();
  }
  let angle = 90;
  while ((await robot.turn(angle)) !== "done") {
    await wait(2000);
    angle = side * 90 - robot.pose().heading;
  }
  const { x, y, heading } = robot.pose();
  console.log(
    `corner ${side}: x ${Math.round(x)}, y ${Math.round(y)}, heading ${Math.round(heading)}`,
  );
}
console.log("back at the start");
robot.stop();
