import { openI2c } from "espruino-robot-tools/board";
import type { Timeline } from "espruino-robot-tools/helpers";
import { NPAnimation, sampled, type Effect } from "espruino-robot-tools/light";
import { Mechanism, PCA9685, sineWave, withInputs, type Curve } from "espruino-robot-tools/motion";
import { ROBOT_NAME } from "./name.ts";

/** What the head and the segments agree on. */
export const SNAKE = { name: ROBOT_NAME, values: ["bend"] } as const;

type SnakeTimeline = Timeline & { asInputs(): { bend: number } };

const PERIOD_TICKS = 2000;
const TICKS_PER_JOINT = 250;
const AMPLITUDE_DEG = 40;
const TICK_MS = 40;
/** The pulses that turn a common servo a quarter turn each way, in µs. */
const SERVO = { minPulseMicros: 600, maxPulseMicros: 2400 };

/** A wave that reaches each joint later, and a little smaller, about the steering's bend. */
function wave(joint: number): Curve<{ bend: number }> {
  const amplitude = AMPLITUDE_DEG * (1 - 0.02 * joint);
  const delayTicks = TICKS_PER_JOINT * joint;
  return withInputs(sineWave({ amplitude, periodTicks: PERIOD_TICKS, delayTicks }), {
    add: "bend",
  });
}

/** A green glow that runs down the joints with the wave, and so from hub to hub. */
function glow(firstJoint: number): Effect {
  const colorAt = (ticks: number): number => {
    const turns = (ticks - TICKS_PER_JOINT * firstJoint) / PERIOD_TICKS;
    const green = Math.floor(64 + 63 * Math.sin(2 * Math.PI * turns));
    return green << 8;
  };
  return sampled(colorAt, { periodMs: PERIOD_TICKS, lagMs: TICKS_PER_JOINT, steps: 24 });
}

/** Moves and lights this hub's four joints, of which the first is the snake's `firstJoint`. */
export function slither(timeline: SnakeTimeline, firstJoint: number): void {
  const board = new PCA9685(openI2c({ scl: 4, sda: 5, bitrate: 400000 }), { keepTrying: true });
  const channels = [0, 1, 2, 3];
  const joints = new Mechanism(
    channels.map((channel) => board.servo(channel, SERVO)),
    channels.map((channel) => wave(firstJoint + channel)),
    { timeline, intervalMs: TICK_MS },
  );
  const lights = new NPAnimation([[channels, glow(firstJoint)]], {
    pin: 2,
    timeline,
    intervalMs: 2 * TICK_MS,
  });
  joints.start(timeline.asInputs());
  lights.start();

  // For the console, and for the simulator, which compares the hubs' times.
  (globalThis as { timeline?: Timeline }).timeline = timeline;
}
