import { buzzer, chassis, dcMotor, defineRobot, huskyLens } from "espruino-robot-tools/sim";
import { neoPixelStrip, rcApp, scenery } from "espruino-robot-tools/sim";
import { ROBOT_NAME } from "./name.ts";

// No two motors are alike.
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
const camera = huskyLens({ scl: 22, sda: 21, forward: 60, height: 100, algorithm: "tag" });
const strip = neoPixelStrip({ pin: 27, count: 4 });
const horn = buzzer({ pin: 13 });
const phone = rcApp({ connectTo: ROBOT_NAME });
const room = scenery({ objects: [{ algorithm: "tag", id: 1, x: 1700, y: 500, z: 100 }] });

export default defineRobot({
  version: 1,
  seconds: 16,
  hubs: { rover: { program: "rover.ts", devices: { left, right, camera, strip, horn } } },
  devices: {
    room,
    phone,
    chassis: chassis({
      left,
      right,
      mirrored: "left",
      wheelDiameter: 56,
      axleWidth: 150,
      mass: 0.4,
      slip: [0.02, 0],
    }),
  },
  scenario(sim) {
    const app = sim.device(phone);
    const [tag] = sim.device(room).objects;
    function step(timeMs: number, what: string, action: () => void): void {
      sim.at(timeMs, () => {
        sim.note(what);
        action();
      });
    }

    step(1500, "forward", () => app.set({ rightY: 100 }));
    step(2500, "curve to the right, and hoot", () => {
      app.set({ leftX: 30 });
      app.press(2);
    });
    step(3500, "follow the tag", () => {
      app.set({ rightY: 0, leftX: 0 });
      app.release(2);
      app.press(1);
    });
    step(9000, "the tag moves away", () => Object.assign(tag, { x: 2300, y: 500 }));
    step(13000, "backwards", () => {
      app.release(1);
      app.set({ rightY: -60 });
    });
    step(14500, "the phone goes out of range", () => sim.radio.cut("rover"));
  },
});
