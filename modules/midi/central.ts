import { CentralLink, type CentralOptions } from "../ble/central-link.ts";
import type { PeerKind } from "../ble/peer-kind.ts";
import { MIDI_CHARACTERISTIC, MIDI_SERVICE, readBlePacket, takeBlePacket } from "./ble-codec.ts";
import type { MidiTransport } from "./transport.ts";

/** Settings of {@link midiCentral}. Without a `name`, the nearest device that offers MIDI is taken. */
export type MidiCentralOptions = Pick<
  CentralOptions,
  "name" | "reconnect" | "restartOnJam" | "bleHandler"
>;

const MIDI_PEER: PeerKind = {
  serviceId: MIDI_SERVICE,
  writeId: MIDI_CHARACTERISTIC,
  notifyId: MIDI_CHARACTERISTIC,
  accepts: (device, named) =>
    named || (!!device.services && device.services.indexOf(MIDI_SERVICE) >= 0),
};

/** Connects to a synthesiser, adapter or app that advertises BLE MIDI, and reconnects. */
export function midiCentral(options: MidiCentralOptions = {}): MidiTransport {
  return (owner) => {
    const carrier = new CentralLink(owner, "MidiController", options, MIDI_PEER);
    const flush = (): void => carrier.sendLatest(nextPacket);
    // Asked when the radio is free, so that all that was played meanwhile shares a packet.
    function nextPacket(): string {
      const packet = takeBlePacket(owner.output);
      if (packet) flush();
      else owner.drained();
      return packet;
    }
    carrier.keepSearching();
    return { carrier, flush, decode: (packet) => readBlePacket(owner.parser, packet) };
  };
}
