// The loop of motion-step.ts without its Motor, for bench/motion-step.ts to take off.
import { now } from "espruino-robot-tools/board";
import { DCMotor } from "espruino-robot-tools/motion";

// The hub feeds its watchdog while anything is driven. That is no part of a motor's step.
new DCMotor({ forward: 4, reverse: 23 }).dc(1);

setInterval(() => {
  const radians = (now() * Math.PI) / 1000;
  // Using both values keeps the build from leaving them out.
  if (60 * Math.sin(radians) === 188.5 * Math.cos(radians)) console.log(0);
}, 20);
