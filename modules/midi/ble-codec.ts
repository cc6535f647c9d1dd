// BLE-MIDI 1.0. A packet opens with the top 6 bits of a 13-bit time in ms, and each status byte
// follows a byte with the low 7 bits. Both have their top bit set, so only position tells them apart.
import { END_OF_SYSEX, REAL_TIME, SYSEX, type MidiQueue } from "./message.ts";
import type { MidiParser } from "./parser.ts";

export const MIDI_SERVICE = "03b80e5a-ede8-4b33-a751-6ce34ec4c700";
export const MIDI_CHARACTERISTIC = "7772e5db-3868-4112-a1a9-f2669d106bf3";

/** What every link carries. A hub cannot tell if its link has a larger MTU. */
const PACKET_BYTES = 20;

/** Takes as much from the queue as one packet holds. Gives nothing if the queue is empty. */
export function takeBlePacket(queue: MidiQueue): string {
  const messages = queue.messages;
  const first = queue.stamps[0];
  if (!messages.length) return "";
  let packet = String.fromCharCode(0x80 | ((first >> 7) & 63));
  let previous = first;
  let running = 0;
  while (messages.length) {
    const message = messages[0];
    const time = queue.stamps[0];
    const status = message.charCodeAt(0);
    const stamp = String.fromCharCode(0x80 | (time & 127));
    const last = message.length - 1;
    const isSysex = message.charCodeAt(last) === END_OF_SYSEX;
    let bytes;
    if (isSysex) {
      bytes = (status === SYSEX ? stamp : "") + message.substr(0, last) + stamp + "\xf7";
    } else if (status === running) {
      bytes = (time === previous ? "" : stamp) + message.substr(1);
    } else {
      bytes = stamp + message;
    }
    // A receiver can follow the low bits over one wrap only.
    if (((time - first) & 8191) > 127) break;
    if (packet.length + bytes.length > PACKET_BYTES) {
      if (packet.length > 1) break;
      // The end keeps its timestamp, even if that leaves a byte of this packet unused.
      const count = Math.min(PACKET_BYTES - 1, bytes.length - 2);
      messages[0] = message.substr(status === SYSEX ? count - 1 : count);
      return packet + bytes.substr(0, count);
    }
    packet += bytes;
    previous = time;
    running = !isSysex && status < SYSEX ? status : 0;
    messages.shift();
    queue.stamps.shift();
  }
  return packet;
}

/** Gives `parser` one packet. At a fault it keeps what was complete and drops the rest. */
export function readBlePacket(parser: MidiParser, packet: string): void {
  const length = packet.length;
  const header = packet.charCodeAt(0);
  if (!length) return;
  if ((header & 0xc0) !== 0x80) return parser.forget();
  let time = -1;
  let running = 0;
  let at = 1;
  while (at < length) {
    let byte = packet.charCodeAt(at);
    if (byte >= 0x80) {
      at++;
      if (at === length) break;
      // The next time from the last one that has these low bits.
      time = time < 0 ? ((header & 63) << 7) | (byte & 127) : (time + ((byte - time) & 127)) & 8191;
      byte = packet.charCodeAt(at);
      if (parser.partial && !parser.sysexLength && byte < REAL_TIME) break;
    }
    // Unlike on a wire, a system common message does not end the running status.
    if (byte >= 0x80 && byte <= SYSEX) running = byte < SYSEX ? byte : 0;
    parser.running = running;
    const taken = parser.feed(packet, at, time);
    if (!taken) break;
    at += taken;
  }
  if (!parser.sysexLength) parser.forget();
}
