// Deals out the messages of a LEGO device.
import { hasListener } from "../board/events.ts";
import { now } from "../board/time.ts";
import { portName } from "./checks.ts";
import type { LegoDevice } from "./device.ts";
import { ALERT, ANSWER_MS, ATTACHMENT, ERROR, FEEDBACK, int32At, OUTPUT } from "./messages.ts";
import { PROPERTY, VALUE } from "./messages.ts";
import type { Port } from "./port.ts";
import { takeProperty } from "./properties.ts";

/** The type, the port and a count of degrees. */
const COUNT_MESSAGE_BYTES = 6;

/** Acts on a message's type and body. */
export function receive(device: LegoDevice, bytes: Uint8Array): void {
  if (bytes[0] !== FEEDBACK) return receiveNews(device, bytes);
  for (let at = 2; at < bytes.length; at += 2) {
    const port = device.ports[bytes[at - 1]];
    if (port) port.takeFeedback(bytes[at]);
  }
}

/** The rarer kinds are apart, since the interpreter spends time even on the code that it skips. */
function receiveNews(device: LegoDevice, bytes: Uint8Array): void {
  const type = bytes[0];
  const port: Port | undefined = device.ports[bytes[1]];
  if (type === VALUE) takeValue(bytes, port);
  else if (type === ATTACHMENT) takeAttachment(device, bytes, port);
  else if (type === PROPERTY) takeProperty(device, bytes);
  else if (type === ALERT) device.emit("alert", bytes[1], !!bytes[3]);
  else if (type === ERROR) takeError(device, bytes[1], bytes[2]);
  else if (port?.input) port.input.takeDescription(bytes);
}

function takeValue(bytes: Uint8Array, port?: Port): void {
  if (port?.travel?.returningType && bytes.length === COUNT_MESSAGE_BYTES) {
    port.travel.takeCount(port, int32At(bytes, 2));
  } else if (port?.input) port.input.takeValues(bytes, 2);
}

function takeAttachment(device: LegoDevice, bytes: Uint8Array, port?: Port): void {
  const id = bytes[1];
  const deviceType = bytes[2] && bytes[3] | (bytes[4] << 8);
  if (!deviceType) {
    port?.detach("detached");
    device.deviceTypes[id] = 0;
    device.emit("detach", portName(id));
  } else if (!port?.travel?.askCount(port, deviceType)) device.announce(id, deviceType);
}

function takeError(device: LegoDevice, messageType: number, code: number): void {
  const causes =
    "ACK,MACK,buffer overflow,timeout,not recognised,invalid use,overcurrent,internal error";
  const cause = causes.split(",")[code - 1] || code;
  const message = `${device.part}: message 0x${messageType.toString(16)} failed: ${cause}.`;
  device.emit("error", message, messageType, code);
  if (message !== device.lastError && !hasListener(device, "error")) {
    device.lastError = message;
    console.log(message);
  }
  if (messageType === OUTPUT) blameOldest(device);
}

/** An error names no port, but a hub answers commands in the order in which they came. */
function blameOldest(device: LegoDevice): void {
  let oldest: Port | undefined;
  device.ports.forEach((port) => {
    if (!port.unanswered || now() - port.sentAt >= ANSWER_MS) return;
    if (!oldest || port.sentAt < oldest.sentAt) oldest = port;
  });
  if (!oldest) return;
  oldest.unanswered--;
  if (!oldest.unanswered && !oldest.command?.unsent.length) oldest.finish("error");
}
