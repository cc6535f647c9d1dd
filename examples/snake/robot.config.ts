import {
  clockErrors,
  defineRobot,
  jointChain,
  neoPixelStrip,
  pca9685,
  potentiometer,
  type Part,
  type Simulation,
} from "espruino-robot-tools/sim";

const SHOW_SECONDS = 20;

const channels = [0, 1, 2, 3];
const boards = [1, 2, 3].map(() => pca9685({ servos: channels, layout: "chain", model: "common" }));
const leds = (): Part => neoPixelStrip({ pin: 2, count: 4 });
const steering = potentiometer({ pin: 34 });
const throttle = potentiometer({ pin: 35 });
const body = jointChain({ sections: boards.map((board) => ({ board, channels })) });
const clocks = clockErrors({ leader: "head", followers: ["middle", "tail"] });

/** Plans one round of the show, and then the next. */
function show(sim: Simulation): void {
  const start = sim.now;
  const at = (seconds: number, action: () => void): void => {
    sim.at(start + 1000 * seconds, action);
  };
  const drive = (text: string, speed: number, turn: number): void => {
    sim.note(text);
    sim.device(throttle).set(0.5 + speed / 200);
    sim.device(steering).set(0.5 + turn / 200);
  };
  const look = (): void => {
    for (const row of sim.device(body).draw().split("\n")) sim.note(row);
    sim.note("clock errors: " + sim.device(clocks).draw());
  };

  at(1.5, () => drive("forward", 70, 0));
  at(4.9, look);
  at(5, () => drive("steer left", 70, -80));
  at(7.4, look);
  at(7.5, () => drive("steer right, at full speed", 100, 80));
  at(9.9, look);
  at(10, () => {
    drive("straight on, out of radio range", 70, 0);
    sim.radio.cut("head");
  });
  at(12.9, look);
  at(13, () => {
    sim.note("back in range");
    sim.radio.restore();
  });
  at(16, () => drive("reverse", -70, 0));
  at(SHOW_SECONDS, () => show(sim));
}

export default defineRobot({
  version: 1,
  seconds: SHOW_SECONDS,
  hubs: {
    remote: { program: "remote.ts", devices: { steering, throttle } },
    head: { program: "head.ts", devices: { servos: boards[0], leds: leds() } },
    middle: { program: "middle.ts", devices: { servos: boards[1], leds: leds() } },
    tail: { program: "tail.ts", devices: { servos: boards[2], leds: leds() } },
  },
  devices: { body, clocks },
  scenario: show,
});
