import { BOARD, DigitalInput, Joystick } from "espruino-robot-tools/board";

/** Two buttons to ground stand in for a stick on the S3, where Espruino has no analog input. */
function buttonPair(minusPin: number, plusPin: number): { read(): number } {
  const minus = new DigitalInput(minusPin, { pull: "up" });
  const plus = new DigitalInput(plusPin, { pull: "up" });
  return { read: () => (plus.read() ? 0 : 100) - (minus.read() ? 0 : 100) };
}

export const steering =
  BOARD === "ESP32S3_IDF4" ? buttonPair(4, 5) : new Joystick(BOARD === "ESP32" ? 34 : 3);

export const throttle =
  BOARD === "ESP32S3_IDF4" ? buttonPair(6, 7) : new Joystick(BOARD === "ESP32" ? 35 : 1);
