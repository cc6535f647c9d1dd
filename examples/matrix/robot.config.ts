import { defineRobot, neoPixelMatrix } from "espruino-robot-tools/sim";

const panel = neoPixelMatrix({ pin: 4, width: 8, serpentine: true, supplyMilliamps: 500 });

export default defineRobot({
  version: 1,
  seconds: 8.5,
  hubs: { matrix: { program: "matrix.ts", devices: { panel } } },
});
