import { defineRobot, hBridge, potentiometer, servo } from "espruino-robot-tools/sim";

const steering = servo({ pin: 4, model: "common" });
const drive = hBridge({ pwm: 23, direction: 32 });
const steeringStick = potentiometer({ pin: 34 });
const throttleStick = potentiometer({ pin: 35 });

export default defineRobot({
  version: 1,
  seconds: 15,
  hubs: {
    car: { program: "car.ts", devices: { steering, drive } },
    transmitter: { program: "transmitter.ts", devices: { steeringStick, throttleStick } },
  },
  scenario(sim) {
    /** Does something, and half a second later says what the car is doing. */
    function step(timeMs: number, what: string, action: () => void): void {
      sim.at(timeMs, () => {
        sim.note(what);
        action();
      });
      sim.at(timeMs + 500, () => {
        const [angle, duty] = [sim.device(steering).angle, sim.device(drive).duty].map(Math.round);
        sim.note(`  the car steers ${angle} degrees, with its motor at ${duty} %`);
      });
    }

    step(1000, "full throttle", () => sim.device(throttleStick).set(1));
    step(2000, "steer right", () => sim.device(steeringStick).set(1));
    step(3000, "steer left", () => sim.device(steeringStick).set(0.25));
    step(4000, "the car drives out of range", () => sim.radio.cut("car"));
    sim.at(12000, () => {
      sim.note("the car is in range again");
      sim.radio.restore();
    });
    step(14000, "steer straight on", () => sim.device(steeringStick).set(0.5));
  },
});
