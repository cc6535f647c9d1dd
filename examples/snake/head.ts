import { L_STICK_HOR, R_STICK_VER, RCReceiver } from "espruino-robot-tools/rc";
import { TimelineLeader } from "espruino-robot-tools/sync";
import { slither, SNAKE } from "./body.ts";

const TICKS_PER_SECOND_PER_PERCENT = 15;
const BEND_DEG_PER_PERCENT = 0.15;

const remote = new RCReceiver({ name: SNAKE.name });
const timeline = new TimelineLeader({ name: SNAKE.name, values: SNAKE.values, ticksPerSecond: 0 });

// A lost link makes the state neutral, so this also stops the whole snake.
remote.on("state", () => {
  timeline.rate = TICKS_PER_SECOND_PER_PERCENT * remote.controllerState(R_STICK_VER);
  timeline.setValue("bend", BEND_DEG_PER_PERCENT * remote.controllerState(L_STICK_HOR));
});

remote.on("active", () => console.log("under remote control"));
remote.on("failsafe", () => console.log("no remote: standing still"));

slither(timeline, 0);
