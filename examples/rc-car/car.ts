import { BOARD } from "espruino-robot-tools/board";
import { DCMotor, Servo } from "espruino-robot-tools/motion";
import { L_STICK_HOR, R_STICK_VER, RCReceiver } from "espruino-robot-tools/rc";
import { ROBOT_NAME } from "./name.ts";

const MAX_STEERING_DEG = 45;

// Common servos turn half a circle over pulses of this length, in µs.
const steering = new Servo(4, { minPulseMicros: 600, maxPulseMicros: 2400 });
const drive = new DCMotor({
  pwm: BOARD === "ESP32" ? 23 : 5,
  direction: BOARD === "ESP32" ? 32 : 7,
});
const remote = new RCReceiver({ name: ROBOT_NAME });

// A lost link makes the state neutral, so this also stops the car.
remote.on("state", () => {
  drive.dc(remote.controllerState(R_STICK_VER));
  steering.angle((remote.controllerState(L_STICK_HOR) * MAX_STEERING_DEG) / 100);
});

remote.on("active", () => console.log("under remote control"));
remote.on("failsafe", (cause) => console.log(`failsafe (${cause}): stopped`));

steering.angle(0);
console.log("waiting for a remote");
