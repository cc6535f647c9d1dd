import { UserError } from "../../support/user-error.ts";
import type { World } from "../device.ts";
import { Air, type AirPacket, type LossCount } from "./air.ts";
import { defaultMtu, esp32Mtu } from "./att.ts";
import { toHex } from "./bytes.ts";
import { checkRange } from "./check-range.ts";
import { disconnectReason } from "./link.ts";
import { Station, type StationIdentity } from "./station.ts";
import { Strangers } from "./strangers.ts";

/** How far a central has come. With several links, it is the phase of the one that lags. */
export type CentralPhase = "idle" | "scan" | "connect" | "discovery" | "traffic";

/** A hub's BLE task that will never end, so that no other can start. */
export type BleJam = {
  /** The firmware's name for it, such as `CONNECT`. */
  task: string;
  /** Only a jam that the program caused is also a fault. */
  cause: "radio" | "program";
  /** How it came about, in words. */
  reason: string;
};

/** What only the firmware of a hub knows. */
export type FirmwareStatus = {
  /** The BLE task in progress, by the firmware's name for it. */
  task?: string;
  /** Set while that task can never end. */
  jam?: BleJam;
  /** The stream that has the REPL, such as `Serial1` or `Bluetooth`; null for none. */
  console?: string | null;
  /** Whether the REPL is kept from moving to a link. */
  consolePinned?: boolean;
  /** Whether the open Wi-Fi access point that an ESP32 starts is up. */
  accessPoint?: boolean;
};

/** The state of one hub or peer. */
export type RadioStatus = FirmwareStatus & {
  name: string;
  /** As a scan gives it, such as `24:0a:c4:00:00:01 public`. */
  address: string;
  /** The name that a connected device reads, which need not be the advertised one. */
  deviceName: string;
  phase: CentralPhase;
  inRange: boolean;
  /** The packet in hex, while it advertises. */
  advertising?: string;
  scanning: boolean;
  /** Of the advertisements sent while it scanned. */
  scanned: LossCount;
  /** The names of those that it takes itself to be connected to. */
  connectedTo: string[];
};

/** The state of one link. Its counts include empty packets and retransmissions. */
export type LinkStatus = LossCount & {
  central: string;
  peripheral: string;
  /** False once an end is gone or out of range, until the link times out. */
  up: boolean;
  intervalMs: number;
  mtu: number;
};

/** Everything on the air, as plain data. */
export type RadioSnapshot = { loss: number; stations: RadioStatus[]; links: LinkStatus[] };

/** The air between all hubs and peers of a simulation. Its settings may change at any time. */
export class Radio {
  private readonly air: Air;
  private readonly firmware = new Map<Station, () => FirmwareStatus>();
  private crowd?: Strangers;
  private mtuBetweenEsp32s = esp32Mtu;
  private lostTask: "jams" | "finishes" = "finishes";

  /** @internal */
  constructor(world: Pick<World, "clock" | "random">) {
    this.air = new Air(world.clock, world.random);
  }

  /** The chance that a receiver misses a packet, from 0 (the default) to 1. */
  get loss(): number {
    return this.air.loss;
  }
  set loss(chance: number) {
    this.air.loss = checkRange("loss", chance, 0, 1);
  }

  /** From a packet's arrival to its event, in ms. Default 1. */
  get latencyMs(): number {
    return this.air.latencyMs;
  }
  set latencyMs(ms: number) {
    this.air.latencyMs = checkRange("latencyMs", ms, 0, 10_000);
  }

  /** Each scan report is later still, by a random time of up to this many ms. Default 0. */
  get scanDelayMs(): number {
    return this.air.scanDelayMs;
  }
  set scanDelayMs(ms: number) {
    this.air.scanDelayMs = checkRange("scanDelayMs", ms, 0, 10_000);
  }

  /**
   * How many advertisements a second come from other people's devices. Every scan hears them, and
   * no `loss` or `cut` holds them back. Default 0; a classroom full of phones sends about 100.
   */
  get strangers(): number {
    return this.crowd?.perSecond ?? 0;
  }
  set strangers(perSecond: number) {
    (this.crowd ??= new Strangers(this.air)).perSecond = checkRange(
      "strangers",
      perSecond,
      0,
      2000,
    );
  }

  /** The MTU of new links between two ESP32s. Default 500, which both offer. */
  get esp32Mtu(): number {
    return this.mtuBetweenEsp32s;
  }
  set esp32Mtu(mtu: number) {
    this.mtuBetweenEsp32s = Math.floor(checkRange("esp32Mtu", mtu, defaultMtu, esp32Mtu));
  }

  /**
   * What becomes of an ESP32's read, write or subscription when its link is lost. It `"finishes"`
   * as if it had worked, which is the default and what the firmware does. `"jams"` is for testing
   * how a program gets over a jam.
   */
  get taskAtLinkLoss(): "jams" | "finishes" {
    return this.lostTask;
  }
  set taskAtLinkLoss(reading: "jams" | "finishes") {
    if (reading !== "jams" && reading !== "finishes") {
      throw new UserError(`Radio: taskAtLinkLoss must be "jams" or "finishes", not ${reading}.`);
    }
    this.lostTask = reading;
  }

  /** Sets how strongly others hear a hub or peer, in dBm. Default -60. It causes no loss. */
  setSignal(name: string, dBm: number): void {
    this.station(name).signalDbm = Math.round(checkRange("the signal", dBm, -127, 0));
  }

  /** Takes a hub or peer out of everyone's range, or only out of `other`'s. Links then time out. */
  cut(name: string, other?: string): void {
    const station = this.station(name);
    if (other === undefined) station.outOfRange = true;
    else if (other === name) throw new UserError(`Radio: cannot cut "${name}" off from itself.`);
    else this.air.cutPairs.push([station, this.station(other)]);
  }

  /** Undoes the cut between two, or all cuts of one, or with no names every cut. */
  restore(name?: string, other?: string): void {
    const named = [name, other].flatMap((each) => (each === undefined ? [] : this.station(each)));
    const { cutPairs, stations } = this.air;
    const kept = cutPairs.filter((pair) => !named.every((station) => pair.includes(station)));
    cutPairs.splice(0, Infinity, ...kept);
    if (other !== undefined) return;
    for (const station of named.length ? named : stations) station.outOfRange = false;
  }

  /** Ends a hub's or peer's links, or only that to `other`. Both ends are told at once. */
  dropLink(name: string, other?: string): void {
    const first = this.station(name);
    const second = other === undefined ? undefined : this.station(other);
    for (const link of [...this.air.links].filter((each) => each.joins(first, second))) {
      link.peripheral.close(disconnectReason.byPeer);
      link.central.close(disconnectReason.byPeer);
    }
  }

  /** The state of a hub or peer. */
  status(name: string): RadioStatus {
    const station = this.station(name);
    return {
      name,
      address: station.address,
      deviceName: station.server.deviceName,
      phase: this.phase(name),
      inRange: !station.outOfRange,
      advertising: station.advertising && toHex(station.advertising.packets[0]),
      scanning: Boolean(station.scanning),
      scanned: { ...station.scanCount },
      connectedTo: [...station.connections].map((connection) => connection.peerName),
      ...this.firmware.get(station)?.(),
    };
  }

  /** The `phase` of {@link status}, cheap enough to ask at every step. */
  phase(name: string): CentralPhase {
    const { initiating, scanning, connections } = this.station(name);
    const phases = [...connections].flatMap((each) => (each.role === "central" ? each.phase : []));
    if (initiating || phases.includes("connect")) return "connect";
    if (phases.includes("discovery")) return "discovery";
    if (phases.length) return "traffic";
    return scanning ? "scan" : "idle";
  }

  /** Calls `listener` with every packet from now on. */
  onPacket(listener: (packet: AirPacket) => void): void {
    this.air.watchers.push(listener);
  }

  /** Every station and link, as a value that survives `JSON.stringify`. */
  snapshot(): RadioSnapshot {
    const { air } = this;
    return {
      loss: air.loss,
      stations: air.stations.map(({ name }) => this.status(name)),
      links: [...air.links].map(({ central, peripheral, timing, mtu, count }) => ({
        central: central.station.name,
        peripheral: peripheral.station.name,
        up: central.open && peripheral.open && air.inRange(central.station, peripheral.station),
        intervalMs: timing.intervalMs,
        mtu,
        ...count,
      })),
    };
  }

  /** @internal */
  get stations(): readonly Station[] {
    return this.air.stations;
  }

  /** @internal Puts a hub or peer on the air. */
  addStation(identity: StationIdentity, firmwareStatus?: () => FirmwareStatus): Station {
    for (const key of ["name", "address"] as const) {
      if (this.stations.some((station) => station[key] === identity[key])) {
        throw new UserError(`Radio: two hubs or peers have the ${key} "${identity[key]}".`);
      }
    }
    const station = new Station(this.air, identity);
    if (firmwareStatus) this.firmware.set(station, firmwareStatus);
    return station;
  }

  private station(name: string): Station {
    const station = this.stations.find((each) => each.name === name);
    if (station) return station;
    const known = this.stations.map((each) => each.name).join(", ");
    throw new UserError(`Radio: no hub or peer is called "${name}". There are: ${known}.`);
  }
}
