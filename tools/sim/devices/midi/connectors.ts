// The four ways in which a synthesiser reaches a hub.
import type { HubPort, World } from "../../device.ts";
import type { BleConnection } from "../../radio/connection.ts";
import { BlePeer, type BlePeerOptions } from "../../radio/peers/peer.ts";
import { UARTCentralPeer } from "../../radio/peers/uart-central.ts";
import { blePackets, type MidiDecoder } from "./wire-formats.ts";

/** A synthesiser's end of a transport. */
export interface Connector {
  readonly connected: boolean;
  send(message: number[]): void;
  /** Goes without power for `ms`. A cable has nothing to lose. */
  restart?(ms: number): void;
}

/** Where a connector delivers. */
export interface Inlet {
  readonly decoder: MidiDecoder;
  onPacket(packet: Uint8Array): void;
}

const SERVICE = "03b80e5a-ede8-4b33-a751-6ce34ec4c700";
const CHARACTERISTIC = "7772e5db-3868-4112-a1a9-f2669d106bf3";
/** A non-commercial SysEx with "M" and the version of MIDI over BLE UART. */
export const UART_GREETING = [0xf0, 0x7d, 0x4d, 0x01, 0xf7];

/** BLE MIDI in either role. */
abstract class BleMidiPeer extends BlePeer implements Connector {
  protected link?: BleConnection;
  private unsent: number[][] = [];

  constructor(
    world: World,
    options: BlePeerOptions,
    private readonly inlet: Inlet,
  ) {
    super(world, { connectionIntervalMs: 15, ...options }, "synth");
    this.clock.every(5, () => this.sendUnsent());
  }

  get connected(): boolean {
    return Boolean(this.link?.open);
  }

  send(message: number[]): void {
    if (this.connected) this.unsent.push(...blePackets(message, this.clock.now));
    this.sendUnsent();
  }

  restart(ms: number): void {
    this.switchOff();
    this.use();
    this.clock.after(ms, () => this.start());
  }

  protected abstract start(): void;

  protected use(link?: BleConnection): void {
    this.link = link;
    this.unsent = [];
    this.inlet.decoder.restart();
  }

  protected receive(packet: Uint8Array): void {
    this.inlet.onPacket(packet);
    this.inlet.decoder.readPacket(packet);
  }

  protected abstract sendPacket(link: BleConnection, packet: number[]): boolean;

  private sendUnsent(): void {
    while (this.link && this.unsent.length && this.sendPacket(this.link, this.unsent[0]))
      this.unsent.shift();
  }
}

/** Advertises BLE MIDI, as a synthesiser or an adapter does. */
export class MidiPeripheralPeer extends BleMidiPeer {
  constructor(
    world: World,
    private readonly options: BlePeerOptions & { advertisedName?: string },
    inlet: Inlet,
  ) {
    super(world, options, inlet);
    const characteristic = {
      uuid: CHARACTERISTIC,
      read: true,
      writeWithoutResponse: true,
      // The standard does not ask for this, but an ESP32 can write in no other way.
      write: true,
      notify: true,
      onWrite: (packet: Uint8Array) => this.receive(packet),
      onSubscribe: (on: boolean, link: BleConnection) => this.use(on ? link : undefined),
    };
    this.serve([{ uuid: SERVICE, characteristics: [characteristic] }]);
    this.start();
  }

  protected start(): void {
    this.advertise({ name: this.options.advertisedName ?? "synth", services: [SERVICE] });
  }

  protected sendPacket(_link: BleConnection, packet: number[]): boolean {
    return this.notify(CHARACTERISTIC, packet);
  }
}

/** Connects to a BLE MIDI instrument, as a phone or a computer does, and again when the link drops. */
export class MidiCentralPeer extends BleMidiPeer {
  private handle = 0;

  constructor(
    world: World,
    private readonly options: BlePeerOptions & { connectTo?: string },
    inlet: Inlet,
  ) {
    super(world, options, inlet);
    this.start();
  }

  protected sendPacket(link: BleConnection, packet: number[]): boolean {
    return link.writeWithoutResponse(this.handle, packet);
  }

  protected start(): void {
    this.scan(({ connectable, services, name, address }) => {
      if (!connectable || !services.includes(SERVICE) || name !== (this.options.connectTo ?? name))
        return;
      this.stopScan();
      this.connect(address, (link) => (link ? this.setUp(link) : this.start()));
    });
  }

  private setUp(link: BleConnection): void {
    link.onClose(() => this.start());
    link.discover((services) => {
      const service = services?.find(({ uuid }) => uuid === SERVICE);
      const found = service?.characteristics.find(({ uuid }) => uuid === CHARACTERISTIC);
      if (!found) return link.disconnect();
      this.handle = found.handle;
      this.use();
      link.onNotification((packet) => this.receive(packet));
      link.read(found.handle, ({ value }) => value.length > 1 && this.receive(value));
      link.setNotifications(found, true, ({ error }) => error || (this.link = link));
    });
  }
}

/** Takes MIDI from a Nordic UART, as the remote page does. */
export class MidiUartPeer extends UARTCentralPeer implements Connector {
  constructor(
    world: World,
    options: BlePeerOptions & { connectTo?: string },
    private readonly inlet: Inlet,
  ) {
    super(world, options, "synth");
    this.onData((packet) => {
      inlet.onPacket(packet);
      inlet.decoder.readStream(packet);
    });
  }

  send(message: number[]): void {
    this.write(message);
  }

  restart(ms: number): void {
    this.switchOff();
    this.clock.after(ms, () => this.search());
  }

  protected override packetBytes(): number {
    return 19;
  }

  protected override ready(link: BleConnection): void {
    super.ready(link);
    this.inlet.decoder.restart();
    this.write(UART_GREETING);
  }
}

/** A MIDI cable each way. The pins are named from the hub's side. */
export function midiCable(
  hub: HubPort,
  pins: { tx?: number; rx?: number },
  inlet: Inlet,
): Connector {
  const line = hub.serial({ ...pins, baud: 31250 });
  line.onData((bytes) => {
    inlet.onPacket(bytes);
    inlet.decoder.readStream(bytes);
  });
  return { connected: true, send: (message) => line.write(message) };
}
