import type { Random } from "../core/random.ts";
import type { Timer } from "../core/scheduler.ts";
import type { Air, LossCount } from "./air.ts";
import { defaultMtu, noBytes } from "./att.ts";
import { BleConnection } from "./connection.ts";
import { GattServer } from "./gatt-server.ts";
import { disconnectReason, Link, type LinkTiming } from "./link.ts";

/** Every advertiser adds up to this much to each interval, so that two never collide for long. */
const advertisingJitterMs = 10;

/** What a station advertises, and how. */
export interface Advertising {
  /** Sent in turn. */
  packets: Uint8Array[];
  /** Absent if the station does not answer active scanners. */
  scanResponse?: Uint8Array;
  /** The least and the most, before jitter. */
  intervalMs: [number, number];
  connectable: boolean;
  /** Sent in place of the station's own. */
  address?: string;
}

/** One packet that a scanner heard. */
export interface RawReport {
  /** The sender's. */
  address: string;
  /** The whole packet. */
  data: Uint8Array;
  /** The strength of the signal, in dBm. */
  rssi: number;
  /** Whether the sender takes a link. */
  connectable: boolean;
  /** Whether it answers a scan request. */
  isScanResponse: boolean;
}

/** A scan in progress. */
export interface Scan {
  /** Whether to ask advertisers for their scan response. */
  active: boolean;
  /** The share of the time that it listens. Default 1. */
  duty?: number;
  onReport(report: RawReport): void;
}

/** An attempt to connect. */
export interface Initiation extends LinkTiming {
  address: string;
  timeoutMs: number;
  /**
   * How often a request that is lost is sent again. After that the caller gets a link that nobody
   * answers, as a request has no receipt. Default: without end.
   */
  retries?: number;
  /** Gets no connection if the time ran out. */
  done(connection?: BleConnection): void;
}

/** What a device does when it is asked to pair. */
export type PairingAnswer = "accept" | "decline" | "ignore";

/** Who a station is. */
export interface StationIdentity {
  name: string;
  /** Such as `24:0a:c4:00:00:01 public`. */
  address: string;
  kind: "esp32" | "nrf52" | "peer";
}

/** An address whose last two bytes are a serial number. */
export function numberedAddress(prefix: string, serial: number, type: "public" | "random"): string {
  return `${prefix}:${serial.toString(16).padStart(4, "0").replace(/^../, "$&:")} ${type}`;
}

/** One Bluetooth controller: it advertises, scans and holds links, with no opinions of its own. */
export class Station {
  readonly name: string;
  readonly address: string;
  readonly kind: StationIdentity["kind"];
  readonly random: Random;
  readonly server = new GattServer();
  readonly connections = new Set<BleConnection>();
  /** Of the advertisements sent while it scanned. */
  readonly scanCount: LossCount = { packets: 0, lost: 0 };
  outOfRange = false;
  /** How strongly others hear it, in dBm. */
  signalDbm = -60;
  pairing: { answer: PairingAnswer; afterMs: number } = { answer: "accept", afterMs: 0 };
  /** The largest MTU that it agrees to. */
  mtu = defaultMtu;
  maxLinks = 8;
  sendQueuePackets = 20;
  advertising?: Advertising;
  scanning?: Scan;
  initiating?: Initiation;
  /** Told of each new link, in either role. */
  onConnection: (connection: BleConnection) => void = () => {};
  private nextAdvertisement?: Timer;
  private giveUp?: Timer;
  private retriesLeft = 0;
  private turn = 0;
  private lastReportMs = 0;

  constructor(
    readonly air: Air,
    identity: StationIdentity,
  ) {
    ({ name: this.name, address: this.address, kind: this.kind } = identity);
    this.random = air.random.fork(identity.name);
    air.stations.push(this);
  }

  /** Starts afresh, or with undefined stops. The first packet leaves within one interval. */
  advertise(advertising: Advertising | undefined): void {
    this.nextAdvertisement?.cancel();
    this.advertising = advertising;
    if (advertising) this.bookAdvertisement(advertising, this.random.next());
  }

  /** Starts a scan, or with undefined stops. */
  scan(scan: Scan | undefined): void {
    this.scanning = scan;
    this.updateListening();
  }

  /** Waits for an advertiser and connects to it, or with undefined stops waiting. */
  initiate(initiation: Initiation | undefined): void {
    this.giveUp?.cancel();
    this.initiating = initiation;
    this.updateListening();
    if (!initiation) return;
    this.retriesLeft = initiation.retries ?? Infinity;
    this.giveUp = this.air.clock.after(initiation.timeoutMs, () => {
      this.initiate(undefined);
      initiation.done();
    });
  }

  /** Falls silent without a word to anyone. */
  switchOff(): void {
    this.initiate(undefined);
    for (const connection of this.connections) connection.end.close(disconnectReason.bySelf);
    this.advertise(undefined);
    this.scan(undefined);
  }

  private updateListening(): void {
    if (this.scanning || this.initiating) this.air.listeners.add(this);
    else this.air.listeners.delete(this);
  }

  private bookAdvertisement(advertising: Advertising, share: number): void {
    const { random } = this;
    const gapMs = random.between(...advertising.intervalMs) + random.next() * advertisingJitterMs;
    this.nextAdvertisement = this.air.clock.after(gapMs * share, () => {
      this.bookAdvertisement(advertising, 1);
      this.sendAdvertisement(advertising);
    });
  }

  private sendAdvertisement(advertising: Advertising): void {
    const { air } = this;
    const { packets, connectable, scanResponse, address = this.address } = advertising;
    const data = packets[this.turn++ % packets.length];
    air.show({ kind: "advertisement", from: this.name, value: data });
    const report = { address, data, rssi: this.signalDbm, connectable, isScanResponse: false };
    const callers: Station[] = [];
    for (const listener of air.listeners) {
      if (listener === this) continue;
      const scan = listener.scanning;
      const calling = listener.initiating?.address === address;
      if (!calling && (!scan || listener.random.chance(1 - (scan.duty ?? 1)))) continue;
      if (!air.carries(this, listener, scan && listener.scanCount)) continue;
      if (calling && connectable && listener.hasRoom()) callers.push(listener);
      if (!scan) continue;
      listener.report(scan, report);
      if (!scan.active || !scanResponse || !air.carries(listener, this)) continue;
      air.show({ kind: "scanResponse", from: this.name, to: listener.name, value: scanResponse });
      if (!air.carries(this, listener)) continue;
      listener.report(scan, { ...report, data: scanResponse, isScanResponse: true });
    }
    const admitted = callers.find((caller) => this.admits(caller));
    for (const caller of callers) {
      if (caller === admitted || caller.retriesLeft-- === 0) this.link(caller, caller === admitted);
    }
  }

  /** Reports wait in a queue, so they are late by differing amounts but stay in order. */
  report(scan: Scan, report: RawReport): void {
    const { clock, latencyMs, scanDelayMs } = this.air;
    const dueMs = clock.now + latencyMs + this.random.next() * scanDelayMs;
    this.lastReportMs = Math.max(this.lastReportMs, dueMs);
    clock.at(this.lastReportMs, () => this.scanning === scan && scan.onReport(report));
  }

  private hasRoom(): boolean {
    return this.connections.size < this.maxLinks;
  }

  /** Two stations have one link at most, and it counts for as long as either believes in it. */
  private admits(caller: Station): boolean {
    if (!this.hasRoom() || [...this.air.links].some((link) => link.joins(this, caller)))
      return false;
    return this.air.carries(caller, this);
  }

  /** The caller takes the link to be up once its request has left, `heard` or not. */
  private link(caller: Station, heard: boolean): void {
    const { done, intervalMs, supervisionMs } = caller.initiating!;
    caller.initiate(undefined);
    const link = new Link(this.air, caller, this, { intervalMs, supervisionMs });
    const outgoing = new BleConnection(link.central);
    caller.connections.add(outgoing);
    if (heard) {
      this.advertise(undefined);
      this.air.show({ kind: "connect", from: caller.name, to: this.name, value: noBytes });
      const incoming = new BleConnection(link.peripheral);
      this.connections.add(incoming);
      this.onConnection(incoming);
    } else link.peripheral.close(disconnectReason.notEstablished);
    caller.onConnection(outgoing);
    done(outgoing);
  }
}
