import { linearInterpolation, withInputs, type Curve } from "espruino-robot-tools/motion";

/** How far each side strides, from -1 (backwards) to 1. The remote sets these. */
export interface Strides {
  left: number;
  right: number;
}

/** One step of every leg, in ticks. A leg pushes for 2000 of them, and swings forward in 500. */
const CYCLE = 2500;
const STRIDE_DEG = 35;
const LIFT_DEG = 50;

/** The hip of the leg that steps in `turn` 0 to 3. It swings about `restAngle`; forward is positive. */
export function hip(turn: number, side: keyof Strides, restAngle: number): Curve<Strides> {
  const swing = linearInterpolation(
    [
      [0, STRIDE_DEG],
      [2000, -STRIDE_DEG],
      [CYCLE, STRIDE_DEG],
    ],
    // With no smoothing, the three feet on the ground move at one speed, and none skids.
    { delayTicks: (turn * CYCLE) / 4 },
  );
  return withInputs(swing, { scale: side, add: restAngle });
}

/** The knee of that leg. It lifts the foot while the hip swings forward. */
export function knee(turn: number): Curve<Strides> {
  return linearInterpolation(
    [
      [0, 0],
      [2000, 0],
      [2250, LIFT_DEG],
      [CYCLE, 0],
    ],
    { smoothing: 1, delayTicks: (turn * CYCLE) / 4 },
  );
}
