import type { Timer } from "../core/scheduler.ts";
import type { Air, LossCount } from "./air.ts";
import { attHeaderBytes, type AttPacket, defaultMtu, noBytes } from "./att.ts";
import type { Station } from "./station.ts";

/** Why a link ended, in the codes of the Bluetooth controller. */
export const disconnectReason = {
  timeout: 0x08,
  byPeer: 0x13,
  bySelf: 0x16,
  notEstablished: 0x3e,
} as const;

/** The pace of a link. */
export interface LinkTiming {
  /** From one connection event to the next. */
  intervalMs: number;
  /** How long an end goes without hearing the other before it gives the link up. */
  supervisionMs: number;
}

const fragmentBytes = 27;
const channelHeaderBytes = 4;
const exchangesPerEvent = 4;
/** An end that hears nothing in this many connection events of a new link gives it up. */
const eventsToEstablish = 6;

interface Outgoing {
  packet: AttPacket;
  fragmentsLeft: number;
  onSent?: () => void;
}

/** One station's half of a link: what it has yet to send, and when it last heard the other. */
export class LinkEnd {
  readonly queue: Outgoing[] = [];
  open = true;
  /** Whether the fragment at the head of the queue has arrived and only awaits its receipt. */
  headArrived = false;
  /** Whether it has heard the other end at all. */
  established = false;
  /** How many packets it has been given to send. */
  packetsQueued = 0;
  onPacket: (packet: AttPacket) => void = () => {};
  onClose: (reason: number) => void = () => {};

  constructor(
    readonly link: Link,
    readonly station: Station,
    public heardAtMs: number,
  ) {}

  get other(): LinkEnd {
    return this.link.central === this ? this.link.peripheral : this.link.central;
  }

  /** Queues a packet. `onSent` runs once the other end has acknowledged all of it. */
  send(packet: AttPacket, onSent?: () => void): void {
    if (!this.open) return;
    this.packetsQueued++;
    const bytes = channelHeaderBytes + attHeaderBytes + (packet.value?.length ?? 0);
    this.queue.push({ packet, fragmentsLeft: Math.ceil(bytes / fragmentBytes), onSent });
  }

  /** Ends this half. The other learns of it only through silence. */
  close(reason: number): void {
    if (!this.open) return;
    this.open = false;
    this.queue.length = 0;
    this.link.endClosed();
    this.onClose(reason);
  }
}

/**
 * The link layer between two stations. At each connection event the central sends and the
 * peripheral answers, a few times over if there is data. A loss ends the event, and whatever is
 * unacknowledged goes again in the next, so a link delays packets but never drops or repeats one.
 */
export class Link {
  readonly central: LinkEnd;
  readonly peripheral: LinkEnd;
  readonly count: LossCount = { packets: 0, lost: 0 };
  mtu = defaultMtu;
  private nextEvent: Timer;
  private lastDeliveryMs = 0;

  constructor(
    private readonly air: Air,
    central: Station,
    peripheral: Station,
    public timing: LinkTiming,
  ) {
    this.central = new LinkEnd(this, central, air.clock.now);
    this.peripheral = new LinkEnd(this, peripheral, air.clock.now);
    const firstEventMs = central.random.between(1.25, timing.intervalMs);
    this.nextEvent = air.clock.after(firstEventMs, () => this.runEvent());
    air.links.add(this);
  }

  /** Whether this link is between these two, in either role. */
  joins(a: Station, b?: Station): boolean {
    const ends = [this.central.station, this.peripheral.station];
    return ends.includes(a) && (!b || ends.includes(b));
  }

  /** For {@link LinkEnd.close}. */
  endClosed(): void {
    if (this.central.open || this.peripheral.open) return;
    this.nextEvent.cancel();
    this.air.links.delete(this);
  }

  private runEvent(): void {
    const { air, central, peripheral, timing } = this;
    this.nextEvent = air.clock.after(timing.intervalMs, () => this.runEvent());
    for (let exchange = 0; exchange < exchangesPerEvent; exchange++) {
      if (!this.transmit(central, peripheral) || !this.transmit(peripheral, central)) break;
      if (!central.queue.length && peripheral.queue.length <= Number(peripheral.headArrived)) break;
    }
    for (const end of [central, peripheral]) {
      const silentMs = air.clock.now - end.heardAtMs;
      if (!end.established && silentMs >= eventsToEstablish * timing.intervalMs) {
        end.close(disconnectReason.notEstablished);
      } else if (silentMs >= timing.supervisionMs) end.close(disconnectReason.timeout);
    }
  }

  /** Sends one fragment, or an empty packet, which also acknowledges what came the other way. */
  private transmit(from: LinkEnd, to: LinkEnd): boolean {
    if (!from.open || !to.open) return false;
    if (!this.air.carries(from.station, to.station, this.count)) return false;
    to.heardAtMs = this.air.clock.now;
    to.established = true;
    if (to.headArrived) this.acknowledge(to);
    const head = from.queue[0];
    if (head && !from.headArrived) {
      from.headArrived = true;
      if (head.fragmentsLeft === 1) this.deliver(head.packet, from, to);
    }
    return true;
  }

  private acknowledge(end: LinkEnd): void {
    end.headArrived = false;
    if (--end.queue[0].fragmentsLeft) return;
    const { onSent } = end.queue.shift()!;
    if (onSent) this.afterLatency(() => end.open && onSent());
  }

  private deliver(packet: AttPacket, from: LinkEnd, to: LinkEnd): void {
    const { kind, handle, value = noBytes } = packet;
    this.air.show({ kind, from: from.station.name, to: to.station.name, handle, value });
    this.afterLatency(() => {
      if (kind === "disconnect") {
        to.close(disconnectReason.byPeer);
        from.close(disconnectReason.bySelf);
      } else if (to.open) to.onPacket(packet);
    });
  }

  /** Keeps the order even if the latency is lowered meanwhile. */
  private afterLatency(action: () => void): void {
    const { clock, latencyMs } = this.air;
    this.lastDeliveryMs = Math.max(this.lastDeliveryMs, clock.now + latencyMs);
    clock.at(this.lastDeliveryMs, action);
  }
}
