import { robotError } from "../support/errors.ts";
import { FIRST_ANALOG_PAD, reclaimPad } from "./analog-pads.ts";
import { pinProblem, type PinUse } from "./chips.ts";
import { closeRemoteAccess } from "./remote-access.ts";
import { withoutPin } from "./sets.ts";

// The build checks constants that are passed where one of these types is declared.

/** A GPIO number, or a pin such as `D4`, that can be read. */
export type InputPin = number | Pin;
/** A GPIO number, or a pin such as `D4`, whose edges can be counted. */
export type EdgePin = number | Pin;
/** A GPIO number, or a pin such as `D4`, that can be driven. */
export type OutputPin = number | Pin;
/** A GPIO number, or a pin such as `D4`, that can give PWM. */
export type PwmPin = number | Pin;
/** A GPIO number, or a pin such as `D34`, that can measure a voltage. */
export type AnalogPin = number | Pin;
/** A {@link PwmPin} that drives a motor. The build warns if the pin is high while the hub starts. */
export type MotorPin = number | Pin;
/** An {@link OutputPin} that sets a motor's direction, with the warning of a {@link MotorPin}. */
export type MotorDirectionPin = number | Pin;

/** The name of the part that holds each GPIO number. */
const holders: (string | undefined)[] = [];
/** The GPIO numbers that are driven, one in each character. */
let outputs = "";
let hasDriven = false;

/** Checks that `pin` is free and fit for `use`, readies its pad, and returns its GPIO number. */
export function checkPin(part: string, pin: number | Pin, use: PinUse): number {
  // Multiplying turns Espruino's Pin, which cannot index an array, into a plain number.
  const number = (pin as number) * 1;
  if (pin === null || isNaN(number)) {
    throw robotError("argument", `${part}: ${pin} is not a pin. Give a GPIO number.`);
  }
  const problem = pinProblem(__BOARD__, number, use);
  if (problem) throw robotError("unsupported", part + ": " + problem);
  // The firmware refuses a whole number that it holds as a fraction, such as 8 / 2.
  const gpio = number | 0;
  if (holders[gpio]) {
    throw robotError("busy", `${part}: D${gpio} is taken by a ${holders[gpio]}. Use another pin.`);
  }
  if (__BOARD__ === "ESP32" && gpio >= FIRST_ANALOG_PAD && use !== "analog input") reclaimPad(gpio);
  return gpio;
}

/** Whether the firmware turns round a pin's level and resistors, as it does for an ESP32's BOOT button. */
export function isInverted(gpio: number): boolean {
  return __BOARD__ === "ESP32" && gpio === 0;
}

/** Whether an input is truly high. */
export function isPinHigh(gpio: number): boolean {
  return !digitalRead(gpio) === isInverted(gpio);
}

/** Makes a GPIO an input that the chip's own resistor pulls up or down. */
export function pullPin(gpio: number, isUp: boolean): void {
  pinMode(gpio, isUp !== isInverted(gpio) ? "input_pullup" : "input_pulldown");
}

/** Records which part holds a GPIO; with no part, frees it. */
export function holdPin(gpio: number, part?: string): void {
  holders[gpio] = part;
  if (!part) outputs = withoutPin(outputs, gpio);
}

/** Holds a GPIO for `part` and drives it low, now and when the program ends. */
export function holdLow(gpio: number, part: string): void {
  holders[gpio] = part;
  // A mode that was set by hand, as an earlier input does, would keep the pin from being driven.
  pinMode(gpio, "auto");
  digitalWrite(gpio, 0);
  if (!hasDriven) {
    hasDriven = true;
    closeRemoteAccess();
    E.on("kill", lowerOutputs);
  }
  outputs += String.fromCharCode(gpio);
}

/**
 * Drives every output low, which also parts it from its PWM channel. A reboot does neither, so the
 * pin would copy whatever the next program gives that channel.
 */
export function lowerOutputs(): void {
  for (let index = 0; index < outputs.length; index++) digitalWrite(outputs.charCodeAt(index), 0);
}
