import type { AdvertisedName } from "../ble/advertised-name.ts";
import { PeripheralLink, type PeripheralOptions } from "../ble/peripheral-link.ts";
import { NOTIFICATION_BYTES } from "../ble/uart-service.ts";
import { now } from "../board/time.ts";
import { readStream, takeStreamPacket, UART_GREETING } from "./stream-codec.ts";
import { DEFAULT_MIDI_NAME, pacedFlush, type MidiTransport } from "./transport.ts";

/** A status that MIDI leaves undefined. It may come between any two bytes, and receivers ignore it. */
const KEEP_ALIVE = "\xfd";

/** Settings of {@link midiOverUart}. */
export interface MidiOverUartOptions extends Pick<PeripheralOptions, "allow" | "bleHandler"> {
  /** The name to advertise, at most 8 bytes. Default "amh-midi". */
  name?: AdvertisedName;
}

/** Advertises a Nordic UART that carries MIDI, which the remote page passes on to Web MIDI. */
export function midiOverUart(options: MidiOverUartOptions = {}): MidiTransport {
  return (owner) => {
    /** How much of the central's greeting has come. Until all has, its bytes may be anything. */
    let greeted = 0;
    const settings = {
      name: options.name ?? DEFAULT_MIDI_NAME,
      allow: options.allow,
      bleHandler: options.bleHandler,
    };
    const carrier = new PeripheralLink(owner, "MidiController", settings, {
      keepAlive: KEEP_ALIVE,
    });
    return {
      carrier,
      greet: () => {
        greeted = 0;
        carrier.enqueue(UART_GREETING);
      },
      flush: pacedFlush(owner, (next) =>
        carrier.enqueue(takeStreamPacket(owner.output, NOTIFICATION_BYTES)).then(next),
      ),
      decode: (bytes) => {
        let at = 0;
        while (greeted < UART_GREETING.length && at < bytes.length) {
          const byte = bytes.charCodeAt(at);
          at++;
          if (byte !== UART_GREETING.charCodeAt(greeted)) greeted = 0;
          if (byte === UART_GREETING.charCodeAt(greeted)) greeted++;
        }
        readStream(owner.parser, bytes.substr(at), now());
      },
    };
  };
}
