import { FirstPeer } from "../ble/first-peer.ts";
import {
  addScanListener,
  companyFilter,
  removeScanListener,
  type ScanListener,
} from "../ble/scanner.ts";
import { toByteString } from "../board/bytes.ts";
import type { Emit, Listen } from "../board/events.ts";
import { stayAwake } from "../board/radio.ts";
import { now } from "../board/time.ts";
import { stopTimer } from "../support/timers.ts";
import { openChannel, type PybricksOptions } from "./pybricks-channel.ts";
import { CHANNEL_AT, decodeBroadcast, LEGO_COMPANY, type PybricksData } from "./pybricks-packet.ts";

/** The events of a {@link PybricksObserver}, with their arguments. */
export interface PybricksObserverEvents {
  /** The data has changed, or has begun to come. */
  data: [data: PybricksData];
  /** Nothing was heard for a second. */
  silence: [];
  /** Two hubs broadcast on this channel. With no listener, printed. */
  warning: [message: string];
}

/** Pybricks' own limit. */
const SILENCE_MS = 1000;
/** How many other senders on its channel an observer remembers. */
const MAX_RIVALS = 4;

/** Hears what a LEGO hub on Pybricks sends with `hub.ble.broadcast(data)`. It keeps to the first. */
export class PybricksObserver {
  /** Adds a listener. */
  declare readonly on: Listen<PybricksObserverEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<PybricksObserverEvents>;
  /** @internal */
  declare readonly emit: Emit<PybricksObserverEvents>;
  private senderId?: string;
  private packet?: string;
  private latest?: PybricksData;
  private strength?: number;
  private heardAt = 0;
  /** Those that were heard beside the sender, and so cannot be it under a new address. */
  private rivalIds: string[] = [];
  private suspectId?: string;
  private suspectAt = -Infinity;
  private silenceTimer = 0;
  private awakeTimer: number;
  private closed = false;
  private readonly firstPeer: FirstPeer;
  private readonly onPacket: ScanListener;

  constructor(options: PybricksOptions) {
    const channel = openChannel("PybricksObserver", options);
    this.firstPeer = new FirstPeer(this, "PybricksObserver " + channel);
    this.senderId = this.firstPeer.id;
    this.awakeTimer = stayAwake();
    this.onPacket = (device) => {
      // The firmware lets a program index a packet's buffer directly.
      if ((device.data as Uint8Array & ArrayBuffer)[CHANNEL_AT] !== channel) return;
      const packet = toByteString(device.data);
      const isRepeat = packet === this.packet && device.id === this.senderId;
      if (!isRepeat && !this.takePacket(packet, device.id)) return;
      this.strength = device.rssi;
      this.heardAt = now();
    };
    addScanListener(this.onPacket, [companyFilter(LEGO_COMPANY)]);
  }

  /** The newest data, or undefined if nothing was heard in the last second. */
  observe(): PybricksData | undefined {
    return this.latest;
  }

  /** The newest packet's strength in dBm, or undefined if nothing was heard in the last second. */
  signalStrength(): number | undefined {
    return this.strength;
  }

  /** Lets go of the sender and its data, and takes the next one that is heard. */
  forget(): void {
    this.firstPeer.forget();
    this.rivalIds = [];
    this.silenceTimer = stopTimer(this.silenceTimer);
    this.dropData();
  }

  /** Stops listening. */
  close(): void {
    removeScanListener(this.onPacket);
    this.closed = true;
    this.awakeTimer = stopTimer(this.awakeTimer);
    this.forget();
  }

  /** Returns whether the packet is the sender's, and makes sense. */
  private takePacket(packet: string, id: string): boolean {
    if (this.closed || this.rivalIds.indexOf(id) >= 0) return false;
    const data = decodeBroadcast(packet);
    if (data === undefined) return false;
    if (this.senderId && id !== this.senderId) {
      this.noteRival(id);
      return false;
    }
    if (!this.silenceTimer) {
      this.firstPeer.keep(id);
      this.watchForSilence(SILENCE_MS);
    }
    this.senderId = id;
    this.packet = packet;
    this.latest = data;
    this.emit("data", data);
    return true;
  }

  /** A new address may be the sender after a restart, unless the sender is heard again after it. */
  private noteRival(id: string): void {
    const isOther = this.firstPeer.id || (id === this.suspectId && this.heardAt > this.suspectAt);
    if (isOther) {
      if (this.rivalIds.push(id) > MAX_RIVALS) this.rivalIds.shift();
      this.firstPeer.warnOfTwo(this.senderId!, id);
    } else if (id !== this.suspectId && now() - this.suspectAt > SILENCE_MS / 2) {
      this.suspectId = id;
      this.suspectAt = now();
    }
  }

  /** One timer that looks again when it is due costs far less than a new one for each packet. */
  private watchForSilence(ms: number): void {
    this.silenceTimer = setTimeout(() => {
      this.silenceTimer = 0;
      const leftMs = this.heardAt + SILENCE_MS - now();
      if (leftMs >= 1) return this.watchForSilence(leftMs);
      this.dropData();
      this.emit("silence");
    }, ms);
  }

  private dropData(): void {
    // A Pybricks hub has a private address, which cannot be kept as it changes at each start.
    this.senderId = this.firstPeer.id;
    this.packet = undefined;
    this.latest = undefined;
    this.strength = undefined;
  }
}
