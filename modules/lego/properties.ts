// What a LEGO device tells of itself: its button, its battery, and whatever it is asked.
import { robotError } from "../support/errors.ts";
import type { LegoDevice } from "./device.ts";
import { ANSWER_MS, BATTERY, BUTTON, frame, PROPERTY, REQUEST, UPDATE } from "./messages.ts";
import { bytesFrom, DETAIL_AT, SUBJECT_AT } from "./messages.ts";
import { poll } from "./poll.ts";

export const LAST_PROPERTY = 15;
const VALUE_AT = DETAIL_AT + 1;

/** Keeps the value in a message about a property, and emits its event. */
export function takeProperty(device: LegoDevice, bytes: Uint8Array, length: number): void {
  const property = bytes[SUBJECT_AT];
  if (bytes[DETAIL_AT] !== UPDATE || length <= VALUE_AT || property > LAST_PROPERTY) return;
  const value = bytes[VALUE_AT];
  if (property === BUTTON) setButton(device, value !== 0);
  if (property === BATTERY) {
    device.batteryPercent = value;
    device.emit("battery", value);
  }
  if (device.answers) device.answers[property] = bytes;
}

/** Notes the state of the green button, and emits a change. */
export function setButton(device: LegoDevice, pressed: boolean): void {
  if (pressed !== device.buttonDown) device.emit("button", pressed);
  device.buttonDown = pressed;
}

/** Asks for a property, and resolves with what `decode` makes of its value. */
export function askProperty<Value>(
  device: LegoDevice,
  property: number,
  decode: (value: Uint8Array) => Value,
): Promise<Value> {
  device.answers ||= [];
  const answers = device.answers;
  answers[property] = undefined;
  device.outbox.addMessage(frame([PROPERTY, property, REQUEST]));
  const read = (): Value | undefined => {
    const answer = answers[property];
    return answer && decode(bytesFrom(answer, VALUE_AT));
  };
  const silence = (): Error =>
    robotError("timeout", `${device.part}: no answer about property ${property}.`);
  return poll(device, read, 4 * ANSWER_MS, silence);
}

/** A version such as `"1.1.00.0000"`, from its four bytes of decimal digits. */
export function versionText(bytes: Uint8Array): string {
  const digits = (at: number): string => (256 + bytes[at]).toString(16).substr(1);
  return `${digits(3)[0]}.${digits(3)[1]}.${digits(2)}.${digits(1)}${digits(0)}`;
}
