// One motor on a sine, for bench/motion-tracking.ts, which calls these from the console.
import { now } from "espruino-robot-tools/board";
import {
  DCMotor,
  Mechanism,
  Motor,
  QuadratureEncoder,
  sineWave,
} from "espruino-robot-tools/motion";
import { N20, TECHNIC_L, TECHNIC_M, TT } from "espruino-robot-tools/motion";

const presets = { technicM: TECHNIC_M, technicL: TECHNIC_L, n20: N20, tt: TT };

let mechanism: Mechanism;

/** With `kp` the control is that of the original. */
function prepare(
  preset: keyof typeof presets,
  amplitude: number,
  period: number,
  kp?: number,
): void {
  const driver = new DCMotor({ forward: 4, reverse: 23 });
  const motor = new Motor(driver, new QuadratureEncoder(18, 19), { model: presets[preset] });
  const settings = kp ? { kp, feedForward: false } : {};
  mechanism = new Mechanism([motor], [sineWave({ amplitude, periodTicks: period })], settings);
}

/** Starts the motion, and returns when, in ms. */
function begin(): number {
  const began = now();
  mechanism.start();
  return began;
}

Object.assign(globalThis, { prepare, begin });
