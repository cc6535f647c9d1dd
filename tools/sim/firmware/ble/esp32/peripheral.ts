import type { BleConnection } from "../../../radio/connection.ts";
import type {
  CharacteristicDefinition,
  ServedCharacteristic,
  ServiceDefinition,
} from "../../../radio/gatt-server.ts";
import { isShortUuid, uartUuids } from "../../../radio/uuid.ts";
import { type BleContext, fromByteString } from "../context.ts";
import {
  type CharacteristicFields,
  checkOptions,
  defineServices,
  handleUpdates,
  type ServiceOptions,
  type ServiceTable,
  type ServiceUpdater,
} from "../services.ts";
import { UartStream } from "../uart-stream.ts";
import type { Esp32Advertiser } from "./advertiser.ts";
import { askToPair } from "./pairing.ts";

/** The stack has eight applications, of which it uses two itself and the client one. */
const maxServices = 5;
const firstHandle = 40;
const uartPacketBytes = 20;

/** The GATT server of an ESP32. The stack tells it of every link, outgoing ones too. */
export class Esp32Peripheral implements ServiceUpdater {
  /** The firmware's one flag for all links: the last to open sets it, the first to end clears it. */
  connected = false;
  restartPending = false;
  private wanted: { services: ServiceDefinition[]; uart: boolean } = { services: [], uart: true };
  private serviceCount = 0;
  private uartOn = false;
  /** The firmware keeps a definition without a lock, and unlocks it at the next call. */
  private keepsDefinition = false;
  /** Links by the stack's connection id, which is the lowest that is free. */
  private readonly links: (BleConnection | undefined)[] = [];
  private newest?: BleConnection;
  private output = "";
  /** The reads of this pass that wait for the program's `onRead`. */
  private readers: ((value: Uint8Array) => void)[] = [];
  private readonly uart: UartStream;

  /** @param restart Restarts the stack, or only notes the wish if there is a link. */
  constructor(
    private readonly context: BleContext,
    private readonly advertiser: Esp32Advertiser,
    private readonly restart: () => void,
  ) {
    const { chip, station } = context;
    station.server.longWrites = "unfinished";
    this.uart = new UartStream(context, (bytes) => this.transmit(bytes));
    context.onBoot(() => {
      this.connected = this.restartPending = this.keepsDefinition = false;
      this.output = "";
    });
    chip.on("start", () => (this.wanted = { services: [], uart: true }));
    chip.on("passEnd", () => this.flush());
    chip.handle("Bluetooth.write", (bytes: string) => this.transmit(bytes));
    chip.on("stop", () => (this.readers = []));
    chip.handle("ble.readAnswer", (bytes: string) => {
      const answer = this.readers.shift()!;
      context.onAir(() => answer(fromByteString(bytes)));
    });
    chip.handle("ble.isConnected", () => this.connected);
    chip.handle("ble.setServices", this.setServices.bind(this));
    handleUpdates(context, this);
  }

  /** Publishes the stored services in place of all others, unless there is a link. */
  apply(advice?: string): void {
    const { context, wanted } = this;
    if (this.connected) return context.warn("Skip jsble_set_services as connected", advice);
    const all = wanted.uart ? [...wanted.services, this.uartService()] : wanted.services;
    if (all.length > maxServices) {
      context.chip.fault(
        `BLE: an ESP32 has room for ${maxServices} services, the UART included, not ${all.length}.`,
      );
    }
    this.uartOn = wanted.uart;
    this.serviceCount = Math.min(all.length, maxServices);
    context.station.server.clear(firstHandle);
    context.station.server.add(all.slice(0, maxServices));
    context.onAir(() => this.advertiser.resume());
  }

  opened(connection: BleConnection): void {
    let id = 0;
    while (this.links[id]?.open) id++;
    this.links[id] = this.newest = connection;
    if (this.serviceCount) askToPair(connection);
    for (let service = 0; service < this.serviceCount; service++) {
      if (this.uartOn) this.uart.takeConsole();
      this.connected = true;
      this.context.emit("connect", connection.peerAddress.split(" ")[0]);
    }
  }

  closed(reason: number): void {
    for (let service = 0; service < this.serviceCount; service++) {
      // The console is chosen before the flag is cleared, so only a second service frees it.
      if (!this.connected) this.uart.releaseConsole();
      this.connected = false;
      this.context.emit("disconnect", reason);
    }
    if (this.serviceCount) this.advertiser.resume();
  }

  find(uuid: string): ServedCharacteristic | undefined {
    const served = this.context.station.server.find(uuid);
    return isShortUuid(uuid) && served && served.info.handle >= firstHandle ? served : undefined;
  }

  update(served: ServedCharacteristic, value: Uint8Array, notify: boolean): void {
    const { chip } = this.context;
    this.context.onAir(() => {
      served.value = value;
      if (!notify || this.newest?.notify(served.info.handle, value)) return;
      const code = this.newest?.open || chip.board === "ESP32" ? -1 : 259;
      chip.print(`NRF.updateServices esp_ble_gatts_send_indicate failed with ${code}`);
    });
  }

  private setServices(table: ServiceTable, options: ServiceOptions, hasDefinition: boolean): void {
    const { context } = this;
    checkOptions(options, ["uart", "advertise"]);
    if (this.keepsDefinition) {
      context.chip.fault(
        "BLE: a second setServices can corrupt an ESP32's memory. Call it once per power-up.",
      );
    }
    this.keepsDefinition = hasDefinition;
    const uart = Boolean(options.uart ?? true);
    const services = defineServices(context, table, (uuid, fields) => this.adapt(uuid, fields));
    this.wanted = { services, uart };
    if (uart !== this.uartOn || options.advertise) this.restartPending = true;
    const advice = "an ESP32 never applies a setServices made during a link. Call it at the start.";
    if (!this.restartPending) return this.apply(advice);
    this.restart();
    if (this.restartPending) context.chip.fault(`BLE: ${advice}`);
  }

  private adapt(uuid: string, { onRead }: CharacteristicFields): Partial<CharacteristicDefinition> {
    const { context } = this;
    const published = isShortUuid(uuid) ? uuid : uuid.slice(4, 8);
    if (published !== uuid) {
      context.chip.fault(
        `BLE: an ESP32 publishes the characteristic ${uuid} as 0x${published}. ` +
          "Use 16-bit UUIDs or the built-in UART.",
      );
    }
    if (!onRead) return { uuid: published };
    return {
      uuid: published,
      onRead: (answer) =>
        context.post(0, () => {
          this.readers.push(answer);
          context.chip.invoke("ble.readRequest", onRead);
        }),
    };
  }

  private uartService(): ServiceDefinition {
    const receive = (value: Uint8Array): void => this.uart.receive(value);
    return {
      uuid: uartUuids.service,
      characteristics: [
        { uuid: uartUuids.rx, write: true, writeWithoutResponse: true, onWrite: receive },
        // Every write to this service lands in the stream, even one to the descriptor.
        { uuid: uartUuids.tx, notify: true, onSubscribe: (_on, _link, value) => receive(value) },
      ],
    };
  }

  private transmit(bytes: string): void {
    if (!this.connected) return;
    this.output += bytes;
    while (this.output.length >= uartPacketBytes) this.flush();
  }

  /** The result of the send is ignored, and it goes to the first link whoever that is. */
  private flush(): void {
    if (!this.output) return;
    const packet = fromByteString(this.output.slice(0, uartPacketBytes));
    this.output = this.output.slice(uartPacketBytes);
    const tx = this.context.station.server.find(uartUuids.tx);
    if (tx) this.context.onAir(() => this.links[0]?.notify(tx.info.handle, packet));
  }
}
