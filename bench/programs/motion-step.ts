// A loop at 50 Hz in which a motor follows a sine of 60 degrees and 2 s, for bench/motion-step.ts.
import { now } from "espruino-robot-tools/board";
import { DCMotor, Motor, QuadratureEncoder, TECHNIC_M } from "espruino-robot-tools/motion";

const driver = new DCMotor({ forward: 4, reverse: 23 });
const motor = new Motor(driver, new QuadratureEncoder(18, 19), { model: TECHNIC_M });

setInterval(() => {
  const radians = (now() * Math.PI) / 1000;
  motor.follow(60 * Math.sin(radians), 188.5 * Math.cos(radians));
}, 20);
