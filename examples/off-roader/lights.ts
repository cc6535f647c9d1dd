import {
  BLUE,
  brakeLights,
  hueShift,
  indicators,
  keyframesDict,
  lightSwitch,
  NPAnimation,
  OFF,
  RED,
  WHITE,
  type LightKeyframe,
} from "espruino-robot-tools/light";

/** How many things the roof bar can show: nothing, floodlights and police lights. */
export const ROOF_SHOWS = 3;

/** What the lights show. They follow any change. */
export const lamps = { roof: 0, head: false, left: true, right: true, speed: 0 };

const roofShows: Record<number, readonly LightKeyframe[]> = {
  1: [[0, WHITE]],
  2: [
    [0, [RED, RED, RED, OFF, OFF, OFF]],
    [300, [OFF, OFF, OFF, BLUE, BLUE, BLUE]],
    [600, OFF],
  ],
};

new NPAnimation(
  [
    [[18, 19, 20, 21, 22, 23], hueShift({ periodMs: 5000 })],
    [[0, 1, 2, 3, 4, 5], keyframesDict(roofShows, { name: "roof" })],
    [[7, 8, 9, 10], lightSwitch({ name: "head" })],
    [[11, 12], indicators({ name: "right" })],
    [[6, 17], indicators({ name: "left" })],
    [[13, 14, 15, 16], brakeLights()],
  ],
  { pin: 4, intervalMs: 50 },
).start(lamps);
