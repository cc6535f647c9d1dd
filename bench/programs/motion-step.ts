// A loop at 50 Hz that works out a sine, for bench/motion-step.ts. From 2 s on, a motor follows it.
import { now } from "espruino-robot-tools/board";
import { DCMotor, Motor, QuadratureEncoder, TECHNIC_M } from "espruino-robot-tools/motion";

const AMPLITUDE = 60;
const RADIANS_PER_MS = Math.PI / 1000;

// The hub feeds its watchdog while anything is driven. That is no part of a motor's step.
const driver = new DCMotor({ forward: 4, reverse: 23 });
driver.dc(1);
let motor: Motor | undefined;

setInterval(() => {
  const radians = now() * RADIANS_PER_MS;
  const angle = AMPLITUDE * Math.sin(radians);
  const speed = AMPLITUDE * Math.PI * Math.cos(radians);
  // Both branches use both values, so that neither can be left out.
  if (motor) motor.follow(angle, speed);
  else if (angle === speed) console.log("level");
}, 20);

setTimeout(() => {
  motor = new Motor(driver, new QuadratureEncoder(18, 19), { model: TECHNIC_M });
}, 2000);
