import { L_STICK_HOR, R_STICK_VER, RCTransmitter } from "espruino-robot-tools/rc";
import { steering, throttle } from "./joystick.ts";
import { ROBOT_NAME } from "./name.ts";

const remote = new RCTransmitter({ name: ROBOT_NAME });

remote.on("connect", () => console.log("connected to the car"));
remote.on("disconnect", () => console.log("lost the car"));

setInterval(() => {
  remote.setStick(L_STICK_HOR, steering.read());
  remote.setStick(R_STICK_VER, throttle.read());
  remote.transmit();
}, 33);

console.log("looking for the car");
