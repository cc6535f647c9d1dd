import { openI2c } from "espruino-robot-tools/board";
import type { Timeline } from "espruino-robot-tools/helpers";
import { NPAnimation } from "espruino-robot-tools/light";
import { Mechanism, PCA9685 } from "espruino-robot-tools/motion";
import { ROBOT_NAME } from "./name.ts";

/** What the head and the segments agree on. */
export const SNAKE = { name: ROBOT_NAME, values: ["bend"] } as const;

type SnakeTimeline = Timeline & { value(name: "bend"): number };

const RADIANS_PER_TICK = (2 * Math.PI) / 2000;
const TICKS_PER_JOINT = 250;
const AMPLITUDE_DEG = 40;
const TICK_MS = 40;

/** A wave that reaches each joint later, and a little smaller, about the steering's bend. */
function wave(joint: number): (ticks: number, bend: number) => number {
  const amplitude = AMPLITUDE_DEG * (1 - 0.02 * joint);
  const delay = TICKS_PER_JOINT * joint;
  return (ticks, bend) => bend + amplitude * Math.sin((ticks - delay) * RADIANS_PER_TICK);
}

/** A green glow that runs down the joints with the wave, and so from hub to hub. */
function glow(firstJoint: number): (ticks: number) => Uint32Array {
  const colors = new Uint32Array(4);
  return (ticks) => {
    ticks -= TICKS_PER_JOINT * firstJoint;
    for (let led = 0; led < 4; led++, ticks -= TICKS_PER_JOINT) {
      colors[led] = (64 + 63 * Math.sin(ticks * RADIANS_PER_TICK)) << 8;
    }
    return colors;
  };
}

/** Moves and lights this hub's four joints, of which the first is the snake's `firstJoint`. */
export function slither(timeline: SnakeTimeline, firstJoint: number): void {
  const board = new PCA9685(openI2c({ scl: 4, sda: 5, bitrate: 400000 }));
  const channels = [0, 1, 2, 3];
  const joints = new Mechanism(
    channels.map((channel) => board.servo(channel)),
    channels.map((channel) => wave(firstJoint + channel)),
    { timeline },
  );
  setInterval(() => joints.updateMotorPwms(timeline.time, timeline.value("bend")), TICK_MS);
  new NPAnimation([[channels, glow(firstJoint)]], {
    pin: 21,
    timeline,
    intervalMs: 2 * TICK_MS,
  }).start();

  // For the console, and for the simulator, which compares the hubs' times.
  Object.assign(globalThis, { timeline });
}
