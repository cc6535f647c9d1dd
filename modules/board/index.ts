import type { BoardName } from "./names.ts";

export { AnalogInput } from "./analog.ts";
export type { Bytes } from "./bytes.ts";
export { DigitalInput, DigitalOutput, type DigitalInputOptions } from "./digital.ts";
export { openI2c, type I2cBus, type I2cOptions } from "./i2c.ts";
export { Joystick, type JoystickInput, type JoystickOptions } from "./joystick.ts";
export type { BoardName };
export type {
  AnalogPin,
  InputPin,
  MotorDirectionPin,
  MotorPin,
  OutputPin,
  PwmPin,
} from "./pins.ts";
export { PwmOutput, type PwmOptions } from "./pwm.ts";
export { setRemoteAccess, type RemoteAccessOptions } from "./remote-access.ts";
export { resumeMotors, type SafetyOptions } from "./safety.ts";
export { openSerial, type ByteStream, type SerialOptions } from "./serial.ts";
export { LogFile } from "./storage.ts";
export { now } from "./time.ts";

/** The board that this bundle is built for. Branches for other boards are left out of it. */
export const BOARD: BoardName = __BOARD__;
