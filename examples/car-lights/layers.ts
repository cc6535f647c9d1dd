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
    [ledRange(18, 23), hueShift({ periodMs: 5000 })],
    [ledRange(0, 5), roofBar],
    [[7, 8, 9, 10], lightSwitch({ name: "headlights" })],
    [[11, 12], indicators({ name: "right" })],
    [[6, 17], indicators({ name: "left" })],
    [[13, 14, 15, 16], brakeLights()],
  ] as const;
}
