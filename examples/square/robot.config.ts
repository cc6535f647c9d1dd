import { chassis, dcMotor, defineRobot, type Device, type Part } from "espruino-robot-tools/sim";

/** A part that is wired one way on the original ESP32, and another way on the C3 and S3. */
function wired<Model extends Device>(
  make: (classic: boolean, c3: boolean) => Part<Model>,
): Part<Model> {
  return (hub) => make(hub.board === "ESP32", hub.board === "ESP32C3_IDF4")(hub);
}

// No two motors are alike.
const left = wired((classic, c3) =>
  dcMotor({
    model: "n20",
    strength: 0.85,
    driver: { forward: 4, reverse: classic ? 23 : 5 },
    encoder: { a: classic ? 18 : 1, b: classic ? 19 : 3, edgesPerTurn: c3 ? 600 : 1400 },
  }),
);
const right = wired((classic, c3) =>
  dcMotor({
    model: "n20",
    driver: { forward: classic ? 32 : 7, reverse: classic ? 33 : 10 },
    encoder: {
      ...(classic ? { a: 21, b: 22 } : { a: c3 ? 0 : 2, b: 6 }),
      edgesPerTurn: c3 ? 600 : 1400,
    },
  }),
);

export default defineRobot({
  version: 1,
  seconds: 24,
  hubs: { robot: { program: "robot.ts", devices: { left, right } } },
  devices: {
    chassis: chassis({
      left,
      right,
      mirrored: "left",
      wheelDiameter: 56,
      axleWidth: 112,
      mass: 0.4,
    }),
  },
});
