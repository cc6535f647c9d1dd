import { chassis, dcMotor, defineRobot, mpu6050, scenery } from "espruino-robot-tools/sim";
import { tcs34725, vl53l0x, type Point } from "espruino-robot-tools/sim";

const CELL_MM = 300;

/** The robot starts in the top left cell, facing right. The way out is marked with a star. */
const PLAN = [
  "+-+-+-+", //
  "|     |",
  "+-+ + +",
  "|   | |",
  "+-+-+ +",
  "     * ",
];

const placeOf = (column: number, row: number): Point => [
  ((column - 1) * CELL_MM) / 2,
  ((row - 1) * CELL_MM) / 2,
];
const marked = (mark: string): Point[] =>
  PLAN.flatMap((text, row) =>
    [...text].flatMap((letter, column): Point[] => (letter === mark ? [[column, row]] : [])),
  );
const walls = [
  ...marked("-").map(([column, row]) => [placeOf(column - 1, row), placeOf(column + 1, row)]),
  ...marked("|").map(([column, row]) => [placeOf(column, row - 1), placeOf(column, row + 1)]),
];
const [x, y] = placeOf(...marked("*")[0]);

// No two motors are alike, and no gyro is exact.
const left = dcMotor({
  model: "n20",
  strength: 0.9,
  driver: { forward: 4, reverse: 23 },
  encoder: { a: 18, b: 19, edgesPerTurn: 1400 },
});
const right = dcMotor({
  model: "n20",
  driver: { forward: 32, reverse: 33 },
  encoder: { a: 25, b: 26, edgesPerTurn: 1400 },
});
const imu = mpu6050({ scl: 22, sda: 21, gainError: 0.005 });
const laser = vl53l0x({ scl: 22, sda: 21, forward: 50 });
const eye = tcs34725({ scl: 27, sda: 13, forward: 40 });

export default defineRobot({
  version: 1,
  seconds: 92,
  hubs: { robot: { program: "robot.ts", devices: { left, right, imu, laser, eye } } },
  devices: {
    maze: scenery({ walls, patches: [{ x, y, width: CELL_MM, color: "red" }] }),
    chassis: chassis({
      left,
      right,
      mirrored: "left",
      wheelDiameter: 56,
      axleWidth: 112,
      mass: 0.4,
      slip: [0.05, 0],
    }),
  },
});
