// What a robot can tell the MINDSTORMS BLE RC app. Each message is one notification.
import { NOTIFICATION_BYTES } from "../ble/uart-service.ts";
import { robotError } from "../support/errors.ts";

/** Keeps the link to a phone that does not pair. It is XON, which the firmware may send by itself. */
export const KEEP_ALIVE = "\x11";

/** A letter and text, cut to one notification: the app would take the rest for another command. */
export function textMessage(letter: string, text: string | number): string {
  const message = letter + text;
  let end = NOTIFICATION_BYTES;
  // Back off to the start of a UTF-8 character.
  while (end > 1 && (message.charCodeAt(end) & 0xc0) === 0x80) end--;
  return message.substr(0, end);
}

/** The message for five rows of five digits, joined by colons. */
export function imageMessage(image: string): string {
  let valid = image.length === 29;
  for (let at = 0; valid && at < 29; at++) {
    valid = (at % 6 === 5 ? ":" : "0123456789").indexOf(image[at]) >= 0;
  }
  if (valid) return `Image('${image}')`;
  throw robotError(
    "argument",
    `RCReceiver: an image is five rows like "09090", joined by ":", not "${image}".`,
  );
}
