import { broadcastNow, stopBroadcast, type Broadcast } from "../ble/advertiser.ts";
import { sharedHandler } from "../ble/handler.ts";
import { toByteArray } from "../board/bytes.ts";
import { resolveLater } from "../support/later.ts";
import { broadcastHead } from "./broadcast-packet.ts";
import { NEUTRAL } from "./packet.ts";
import type { TransmitterTransport } from "./transport.ts";

/** Each new packet restarts the advertising, so they come no faster than the firmware repeats. */
const TURN_MS = 40;

/**
 * The `transport` of an `RCTransmitter` that broadcasts to receivers with `fromBroadcast`. It starts
 * at once, and counts as connected whether or not anything listens.
 */
export const toBroadcast: TransmitterTransport = (owner, options) => {
  let head = broadcastHead("RCTransmitter", options.name);
  let latest = NEUTRAL;
  let payload = toByteArray(head + "\0" + latest);
  let counter = 0;
  let countsNext = true;
  let closed = false;

  const source: Broadcast = {
    buildPacket: () => {
      // A receiver drops a repeated counter cheaply, so a state that stays counts at half the pace.
      if (countsNext) counter = (counter + 1) & 255;
      countsNext = !countsNext;
      payload[head.length] = counter;
      return payload;
    },
    turnMs: TURN_MS,
  };

  const link = {
    connected: true,
    open: (name?: string): Promise<boolean> => {
      if (name) head = broadcastHead("RCTransmitter", name);
      payload = toByteArray(head + "\0" + latest);
      link.connected = !closed;
      owner.linkChanged(link.connected);
      if (!closed) broadcastNow(source);
      return resolveLater(!closed);
    },
    hangUp: (): void => {
      link.connected = false;
      owner.linkChanged(false);
      stopBroadcast(source);
    },
    sendLatest: (packet: string): void => {
      if (packet === latest) return;
      latest = packet;
      countsNext = true;
      payload = toByteArray(head + "\0" + packet);
    },
    shut: (): void => {
      closed = true;
      link.hangUp();
    },
  };

  if (!options.bleHandler) sharedHandler();
  broadcastNow(source);
  return link;
};
