import {
  chassis,
  dcMotor,
  defineRobot,
  huskyLens,
  scenery,
  type Device,
  type Part,
  type Point,
} from "espruino-robot-tools/sim";

/** A closed track of about 5.5 m, with bends to both sides. */
export const track = Array.from({ length: 181 }, (_, index): Point => {
  const angle = (index * Math.PI) / 90;
  const radius = 750 + 220 * Math.cos(2 * angle) + 70 * Math.cos(3 * angle);
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
});

/** A part that is wired one way on the original ESP32, and another way on the C3 and S3. */
function wired<Model extends Device>(make: (classic: boolean) => Part<Model>): Part<Model> {
  return (hub) => make(hub.board === "ESP32")(hub);
}

// No two motors are alike.
const left = wired((classic) =>
  dcMotor({ model: "n20", strength: 0.9, driver: { forward: 4, reverse: classic ? 23 : 5 } }),
);
const right = wired((classic) =>
  dcMotor({ model: "n20", driver: { forward: classic ? 32 : 7, reverse: classic ? 33 : 10 } }),
);
const camera = wired((classic) =>
  huskyLens({ scl: classic ? 22 : 8, sda: classic ? 21 : 9, forward: 30, height: 130, pitch: -45 }),
);

export default defineRobot({
  version: 1,
  seconds: 30,
  hubs: { robot: { program: "robot.ts", devices: { left, right, camera } } },
  devices: {
    floor: scenery({ line: track }),
    chassis: chassis({
      left,
      right,
      mirrored: "left",
      wheelDiameter: 56,
      axleWidth: 112,
      mass: 0.4,
      start: { x: track[0][0], y: 0, heading: 90 },
    }),
  },
});
