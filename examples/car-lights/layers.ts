import {
  brakeLights,
  EMERGENCY_1,
  hueShift,
  indicators,
  keyframesDict,
  knightRiderGen,
  ledRange,
  lightSwitch,
  WHITE,
} from "espruino-robot-tools/light";

/** What each of the car's 24 LEDs does. */
export function carLayers() {
  const roofBar = keyframesDict(
    { white: [[0, WHITE]], emergency: EMERGENCY_1, scanner: knightRiderGen() },
    { name: "roof" },
  );
  return [
    [ledRange(0, 5), hueShift({ periodMs: 5000 })],
    [[6, 7, 8, 11, 10, 9], roofBar],
    [[13, 14, 16, 17], lightSwitch({ name: "headlights" })],
    [[12, 23], indicators({ name: "right" })],
    [[15, 20], indicators({ name: "left" })],
    [[18, 19, 21, 22], brakeLights()],
  ] as const;
}
