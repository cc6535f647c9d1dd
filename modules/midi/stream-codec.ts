// MIDI as a plain stream of bytes: on a serial line, and over BLE UART. Browsers can import this.
import { REAL_TIME, SYSEX, type MidiQueue } from "./message.ts";
import type { MidiParser } from "./parser.ts";

/** Opens MIDI over BLE UART in each direction: a non-commercial SysEx of "M" and the version. */
export const UART_GREETING = "\xf0\x7dM\x01\xf7";

/** Takes up to `size` bytes from the queue. Only a SysEx is split, and running status starts anew. */
export function takeStreamPacket(queue: MidiQueue, size: number): string {
  const messages = queue.messages;
  let packet = "";
  let running = 0;
  while (messages.length) {
    const status = messages[0].charCodeAt(0);
    const bytes = messages[0].substr(running && status === running ? 1 : 0);
    if (packet.length + bytes.length > size) {
      if (packet) break;
      messages[0] = bytes.substr(size);
      return bytes.substr(0, size);
    }
    packet += bytes;
    if (status < REAL_TIME) running = status >= 0x80 && status < SYSEX ? status : 0;
    messages.shift();
    queue.stamps.shift();
  }
  return packet;
}

/** Gives `parser` the next piece of a stream, which came at `timeMs`. */
export function readStream(parser: MidiParser, bytes: string, timeMs: number): void {
  let at = 0;
  while (at < bytes.length) at += parser.feed(bytes, at, timeMs) || 1;
}
