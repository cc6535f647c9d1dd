import {
  chassis,
  dcMotor,
  defineRobot,
  hcSr04,
  huskyLens,
  scenery,
  servo,
  type Device,
  type Part,
} from "espruino-robot-tools/sim";

/** A part that is wired one way on the original ESP32, and another way on the C3 and S3. */
function wired<Model extends Device>(
  make: (classic: boolean, c3: boolean) => Part<Model>,
): Part<Model> {
  return (hub) => make(hub.board === "ESP32", hub.board === "ESP32C3_IDF4")(hub);
}

// No two motors are alike.
const left = wired((classic) =>
  dcMotor({ model: "n20", strength: 0.9, driver: { forward: 4, reverse: classic ? 23 : 5 } }),
);
const right = wired((classic) =>
  dcMotor({ model: "n20", driver: { forward: classic ? 32 : 7, reverse: classic ? 33 : 10 } }),
);
// The head is over the axle, 160 mm above the floor.
const pan = wired((classic) => servo({ pin: classic ? 18 : 1, model: "common" }));
const tilt = wired((classic) => servo({ pin: classic ? 19 : 3, model: "common" }));
const camera = wired((classic) =>
  huskyLens({ scl: classic ? 22 : 8, sda: classic ? 21 : 9, forward: 50, height: 100 }),
);
const sonar = wired((classic, c3) =>
  hcSr04(
    classic
      ? { trigger: 13, echo: 27, forward: 60 }
      : { trigger: 6, echo: c3 ? 0 : 2, forward: 60 },
  ),
);

const room = scenery({
  objects: [{ algorithm: "tag", id: 1, x: 1300, y: 350, z: 300 }],
  // Low enough to see over.
  walls: [
    [
      [1700, -1500],
      [1700, 1500],
    ],
  ],
  wallHeight: 90,
});

export default defineRobot({
  version: 1,
  seconds: 24,
  hubs: { turret: { program: "turret.ts", devices: { left, right, pan, tilt, camera, sonar } } },
  devices: {
    room,
    chassis: chassis({
      left,
      right,
      mirrored: "left",
      wheelDiameter: 56,
      axleWidth: 112,
      mass: 0.6,
    }),
  },
  scenario(sim) {
    const [tag] = sim.device(room).objects;
    sim.at(6000, () => {
      sim.note("the tag comes nearer and sinks");
      Object.assign(tag, { x: 1100, y: 150, z: 60 });
    });
    sim.at(10000, () => {
      sim.note("the tag goes behind the wall");
      Object.assign(tag, { x: 2900, y: 0, z: 400 });
    });
  },
});
