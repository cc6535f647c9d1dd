import type { AdvertisedName } from "../ble/advertised-name.ts";
import type { LinkOptions } from "../ble/link.ts";
import { ServiceLink } from "../ble/service-link.ts";
import { IS_NRF52 } from "../board/family.ts";
import { robotError } from "../support/errors.ts";
import { MIDI_CHARACTERISTIC, MIDI_SERVICE, readBlePacket, takeBlePacket } from "./ble-codec.ts";
import { ESP32_MIDI_PROBLEM } from "./peripheral-limit.ts";
import { DEFAULT_MIDI_NAME, pacedFlush, type MidiTransport } from "./transport.ts";

/** Settings of {@link midiPeripheral}. */
export interface MidiPeripheralOptions extends Pick<LinkOptions, "bleHandler"> {
  /** The name to advertise, at most 8 bytes. Default "amh-midi". */
  name?: AdvertisedName;
}

/** Advertises as a standard BLE MIDI instrument. For nRF52 boards only. */
export function midiPeripheral(options: MidiPeripheralOptions = {}): MidiTransport {
  if (!IS_NRF52) throw robotError("unsupported", "midiPeripheral: " + ESP32_MIDI_PROBLEM);
  return (owner) => {
    const carrier: ServiceLink = new ServiceLink(owner, "MidiController", options, {
      advertisedName: options.name ?? DEFAULT_MIDI_NAME,
      serviceId: MIDI_SERVICE,
      characteristicIds: [MIDI_CHARACTERISTIC],
      needsSubscriber: true,
      onPacket: (bytes) => owner.takeBytes(bytes),
      send: (packet) => {
        carrier.update(0, packet, true);
        // A read should give no MIDI. The firmware cannot empty a value, so it gets a bare header.
        carrier.update(0, "\x80", false);
      },
    });
    return {
      carrier,
      flush: pacedFlush(owner, (next) => carrier.enqueue(takeBlePacket(owner.output)).then(next)),
      decode: (packet) => readBlePacket(owner.parser, packet),
    };
  };
}
