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
    [[0, 1, 2, 3, 4, 5], hueShift({ periodMs: 5000 })],
    [[6, 7, 8, 11, 10, 9], keyframesDict(roofShows, { name: "roof" })],
    [[13, 14, 16, 17], lightSwitch({ name: "head" })],
    [[12, 23], indicators({ name: "right" })],
    [[15, 20], indicators({ name: "left" })],
    [[18, 19, 21, 22], brakeLights()],
  ],
  { pin: 4, intervalMs: 50 },
).start(lamps);
