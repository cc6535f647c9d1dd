import { openSerial, type ByteStream, type SerialOptions } from "../board/serial.ts";
import { now } from "../board/time.ts";
import { readStream, takeStreamPacket } from "./stream-codec.ts";
import type { MidiTransport } from "./transport.ts";

const MIDI_BAUD = 31250;

/**
 * MIDI on a cable, at 31250 baud.
 * @param port The pins; or a port that is open already, which can outlast the controller.
 */
export function midiSerial(port: Pick<SerialOptions, "tx" | "rx"> | ByteStream): MidiTransport {
  return (owner) => {
    const pins = port as SerialOptions;
    const stream = (port as Partial<ByteStream>).write
      ? (port as ByteStream)
      : openSerial({ tx: pins.tx, rx: pins.rx, baud: MIDI_BAUD });
    const decode = (bytes: string): void => readStream(owner.parser, bytes, now());
    const carrier = {
      connected: true,
      shut: (): void => {
        carrier.connected = false;
        stream.removeListener("data", decode);
      },
    };
    stream.on("data", decode);
    return {
      carrier,
      flush: () => {
        if (owner.output.messages.length) stream.write(takeStreamPacket(owner.output, Infinity));
        owner.drained();
      },
      decode,
    };
  };
}
