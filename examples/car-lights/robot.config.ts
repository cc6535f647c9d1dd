import { defineRobot, neoPixelStrip, rcApp } from "espruino-robot-tools/sim";
import { ROBOT_NAME } from "./name.ts";

const strip = neoPixelStrip({ pin: 4, count: 24, supplyMilliamps: 500 });
const phone = rcApp({ connectTo: ROBOT_NAME });

export default defineRobot({
  version: 1,
  seconds: 8,
  hubs: { car: { program: "car.ts", devices: { strip } } },
  devices: { phone },
  scenario(sim) {
    const app = sim.device(phone);
    function step(timeMs: number, what: string, action: () => void): void {
      sim.at(timeMs, () => {
        sim.note(what);
        action();
      });
    }
    function tap(button: number): void {
      app.press(button);
      sim.at(sim.now + 100, () => app.release(button));
    }

    step(1000, "headlights on", () => tap(1));
    step(2000, "drive, turning left", () => app.set({ rightY: 60, leftX: -80 }));
    step(3000, "reverse, turning right", () => app.set({ rightY: -40, leftX: 80 }));
    step(4000, "straight on, with the emergency lights", () => {
      app.set({ rightY: 100, leftX: 0 });
      tap(5);
    });
    step(5500, "the scanner instead", () => tap(6));
    step(6500, "the phone falls silent", () => (app.sending = false));
  },
});
