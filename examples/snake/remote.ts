import { Joystick } from "espruino-robot-tools/board";
import { L_STICK_HOR, R_STICK_VER, RCTransmitter } from "espruino-robot-tools/rc";
import { ROBOT_NAME } from "./name.ts";

// Steps of 5 keep the converter's noise from changing the timeline with every packet.
const steering = new Joystick(34, { step: 5 });
const throttle = new Joystick(35, { step: 5 });
const remote = new RCTransmitter({ name: ROBOT_NAME });

remote.on("connect", () => console.log("connected to the snake"));
remote.on("disconnect", () => console.log("lost the snake"));

setInterval(() => {
  remote.setStick(L_STICK_HOR, steering.read());
  remote.setStick(R_STICK_VER, throttle.read());
  remote.transmit();
}, 40);
