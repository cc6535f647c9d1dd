import { DigitalInput, Joystick } from "espruino-robot-tools/board";
import { L_STICK_HOR, R_STICK_VER, RCTransmitter, toBroadcast } from "espruino-robot-tools/rc";
import { ROBOT_NAME } from "./name.ts";

// Steps this coarse hide a stick's jitter, so that the LEGO hub is not sent a command for each.
const steering = new Joystick(34, { step: 10 });
const throttle = new Joystick(35, { step: 10 });
const lightSwitch = new DigitalInput(4, { pull: "up" });
const roofButton = new DigitalInput(23, { pull: "up" });
const remote = new RCTransmitter({ name: ROBOT_NAME, transport: toBroadcast });

setInterval(() => {
  remote.setStick(L_STICK_HOR, steering.read());
  remote.setStick(R_STICK_VER, throttle.read());
  remote.setButton(1, !lightSwitch.read());
  remote.setButton(2, !roofButton.read());
  remote.transmit();
}, 40);
