// Ticks of four servos on keyframed curves, for bench/motion-speed.ts.
import { linearInterpolation, Mechanism, Servo, type Keyframe } from "espruino-robot-tools/motion";
import { report, timeTicks } from "./report.ts";

/** The benchmark puts this ahead of the bundle. */
declare const motionJob: { task: "time" | "growth"; curves: Keyframe[][]; smoothing: number };

const servos = [4, 18, 19, 23].map((pin) => new Servo(pin, { stopOnHang: false }));
const mechanism = new Mechanism(
  servos,
  motionJob.curves.map((points) => linearInterpolation(points, { smoothing: motionJob.smoothing })),
  { stopOnHang: false },
);

function runTicks(time: number, count: number): void {
  while (count--) mechanism.updateMotorPwms((time += 7));
}

if (motionJob.task === "time") {
  report("micros", timeTicks(runTicks, 250));
  // A time in the middle of a segment, for the benchmark to compare both sides at.
  runTicks(800, 3);
  report("ticks", 821);
  report(
    "pulses",
    servos.map((servo) => servo.pulseWidth()),
  );
} else {
  const blocks = new Uint32Array(2);
  runTicks(0, 7_000);
  blocks[0] = process.memory().usage;
  runTicks(49_000, 35_000);
  blocks[1] = process.memory().usage;
  report("growth", blocks[1] - blocks[0]);
}
