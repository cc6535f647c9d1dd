// Measures one animation. The benchmark sets `lightsJob` and stands in for the firmware's write.
import {
  hueShift,
  knightRider,
  ledRange,
  NPAnimation,
  rainbow,
  type Layer,
} from "espruino-robot-tools/light";
import { carLayers } from "../../examples/car-lights/layers.ts";
import { report, timeTicks } from "./report.ts";

declare const lightsJob: {
  animation: keyof typeof animations;
  leds: number;
  stepMs: number;
  batch: number;
  task: "time" | "blocks" | "frames";
  inputs?: object;
  instants: number[];
};
/** The bytes last written, kept for the task "frames" only. */
declare const lastWritten: Uint8Array;

const leds = lightsJob.leds;
const all = (effect: Layer[1]): Layer[] => [[ledRange(0, leds - 1), effect]];

/** The car's layers, repeated every 30 LEDs. */
function cars(): Layer[] {
  return carLayers().map((layer) => {
    const positions: number[] = [];
    for (let first = 0; first < leds; first += 30) {
      for (let at = 0; at < layer[0].length; at++) positions.push(first + layer[0][at]);
    }
    return [positions, layer[1]];
  });
}

const animations = {
  hue: () => new NPAnimation(all(hueShift())),
  rainbow: () => new NPAnimation(all(rainbow())),
  knightRider: () => new NPAnimation(all(knightRider({ width: leds }))),
  car: () => new NPAnimation(cars(), { nLeds: leds }),
  correctedRainbow: () =>
    new NPAnimation(all(rainbow()), { brightness: 80, gamma: 2.2, maxMilliamps: 10 * leds }),
};

function run(): unknown {
  const { task, inputs, instants, stepMs } = lightsJob;
  const before = process.memory().usage;
  const lights = animations[lightsJob.animation]();
  if (task === "time") {
    // Each batch goes on from the last. Time that went back would have every layer drawn afresh.
    return timeTicks((start, count) => {
      let time = (start * stepMs) / 7;
      while (count--) lights.updateLeds((time += stepMs), inputs);
    }, lightsJob.batch);
  }
  if (task === "frames") {
    return instants.map((time) => {
      lights.updateLeds(time, inputs);
      return lastWritten.join();
    });
  }
  instants.forEach((time) => lights.updateLeds(time, inputs));
  return process.memory().usage - before;
}

report("result", run());
