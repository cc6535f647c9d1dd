import { attHeaderBytes } from "../../../radio/att.ts";
import type { BleConnection } from "../../../radio/connection.ts";
import type { ServedCharacteristic, ServiceDefinition } from "../../../radio/gatt-server.ts";
import { uartUuids } from "../../../radio/uuid.ts";
import { type BleContext, fromByteString } from "../context.ts";
import { filterUuid } from "../scan-report.ts";
import {
  checkOptions,
  defineServices,
  handleUpdates,
  reportWrite,
  type ServiceOptions,
  type ServiceTable,
  type ServiceUpdater,
} from "../services.ts";
import { UartStream } from "../uart-stream.ts";
import type { Nrf52Advertiser } from "./advertiser.ts";
import { type Nrf52Profile, stackError } from "./profile.ts";
import { checkTableRoom, type UuidBases } from "./stack-tables.ts";

const firstHandle = 9;
const fastestIntervalMs = 7.5;
const supervisionMs = 4000;

/** The time from a connect until the board asks for its own interval. */
const timingRequestMs = 100;

/** Printing does not block in the model, so what a Bluetooth console cannot send needs a bound. */
const maxBacklogBytes = 1_000_000;

/** The GATT server of an nRF52, with its one incoming link. */
export class Nrf52Peripheral implements ServiceUpdater {
  link?: BleConnection;
  restartPending = false;
  private wanted = { services: [] as ServiceDefinition[], uart: true, advertise: [] as string[] };
  private uartOn = false;
  private servicesAdded = false;
  private intervalMs = fastestIntervalMs;
  private output = "";
  private sending = false;
  private readonly uart: UartStream;

  /** @param restart Restarts the stack, at once or when the last link has ended. */
  constructor(
    private readonly context: BleContext,
    private readonly profile: Nrf52Profile,
    private readonly advertiser: Nrf52Advertiser,
    private readonly bases: UuidBases,
    private readonly restart: () => void,
  ) {
    const { chip, station } = context;
    station.server.longWrites = "refused";
    this.uart = new UartStream(context, (bytes) => this.transmit(bytes));
    chip.on("start", () => (this.wanted = { services: [], uart: true, advertise: [] }));
    context.onBoot(() => {
      this.link = undefined;
      this.intervalMs = fastestIntervalMs;
      this.apply();
    });
    chip.on("passEnd", () => this.output && context.onAir(() => this.sendOutput()));
    chip.handle("Bluetooth.write", (bytes: string) => this.write(bytes));
    chip.handle("ble.isConnected", () => Boolean(this.link));
    chip.handle("ble.setServices", this.setServices.bind(this));
    chip.handle("ble.connectionInterval", (micros: number | null) => {
      const intervalMs = micros === null ? fastestIntervalMs : micros / 1000;
      if (!(intervalMs >= fastestIntervalMs && intervalMs < supervisionMs / 2)) {
        throw stackError("INVALID_PARAM");
      }
      this.intervalMs = Math.round(intervalMs / 1.25) * 1.25;
      context.onAir(() => this.requestTiming());
    });
    handleUpdates(context, this);
  }

  /** Builds the table anew, as a restart of the stack does. */
  apply(): void {
    const { services, uart, advertise } = this.wanted;
    const { server } = this.context.station;
    this.restartPending = false;
    this.uartOn = uart;
    this.servicesAdded = services.length > 0;
    this.advertiser.services = uart ? [uartUuids.service, ...advertise] : advertise;
    server.clear(firstHandle);
    this.bases.restart();
    if (uart) server.add([this.uartService()]);
    this.add(services);
  }

  opened(link: BleConnection): void {
    const { context } = this;
    this.link = link;
    this.output = "";
    if (this.uartOn) this.uart.takeConsole();
    context.emit("connect", link.peerAddress);
    context.chip.world.clock.after(
      timingRequestMs,
      () => this.link === link && this.requestTiming(),
    );
  }

  closed(reason: number): void {
    this.link = undefined;
    this.output = "";
    this.uart.releaseConsole();
    this.context.emit("disconnect", reason);
  }

  find(uuid: string): ServedCharacteristic | undefined {
    const served = this.context.station.server.find(uuid);
    return served && served.info.handle >= firstHandle ? served : undefined;
  }

  /** A notification is dropped without a word if nobody has subscribed or the stack is full. */
  update(served: ServedCharacteristic, value: Uint8Array, notify: boolean): void {
    if (value.length > served.maxLength) throw stackError("DATA_SIZE");
    const { handle } = served.info;
    this.context.onAir(() => {
      served.value = value;
      if (notify && this.link?.subscriptions.has(handle)) this.link.notify(handle, value);
    });
  }

  private setServices(table: ServiceTable, options: ServiceOptions): void {
    const { context } = this;
    checkOptions(options, ["uart", "advertise", "hid"]);
    const services = defineServices(context, table, (_uuid, fields) => ({
      maxLength: Math.max(fields.maxLen ?? 0, fields.value?.length ?? 0, 1),
      onSubscribe: (_on, _link, value) => reportWrite(context, fields.onWriteDesc, value),
    }));
    const uart = Boolean(options.uart ?? true);
    const advertise = (options.advertise ?? []).map(filterUuid).filter(Boolean);
    this.wanted = { services, uart, advertise };
    if (uart !== this.uartOn || options.advertise) this.restartPending = true;
    // Services can be added to a running stack, but only a restart takes any away.
    if (this.restartPending || this.servicesAdded) return this.restart();
    this.servicesAdded = services.length > 0;
    this.add(services);
  }

  private add(services: ServiceDefinition[]): void {
    for (const { uuid } of services.flatMap((service) => [service, ...service.characteristics]))
      this.bases.learn(uuid);
    checkTableRoom(this.uartOn ? [this.uartService(), ...services] : services);
    this.context.station.server.add(services);
  }

  /** Every central of the model grants the request. */
  private requestTiming(): void {
    if (this.link) this.link.end.link.timing = { intervalMs: this.intervalMs, supervisionMs };
  }

  private uartService(): ServiceDefinition {
    const maxLength = this.profile.mtu - attHeaderBytes;
    const onWrite = (value: Uint8Array): void => this.uart.receive(value);
    return {
      uuid: uartUuids.service,
      characteristics: [
        { uuid: uartUuids.tx, notify: true, maxLength },
        { uuid: uartUuids.rx, write: true, writeWithoutResponse: true, maxLength, onWrite },
      ],
    };
  }

  /** A write waits for room in the buffer, for as long as a link without loss would need. */
  private write(bytes: string): void {
    const { link } = this;
    this.transmit(bytes);
    const excess = Math.min(bytes.length, this.output.length - this.profile.outputBytes);
    if (!link?.subscriptions.size || excess <= 0) return;
    this.context.chip.block((excess / link.payloadBytes) * link.end.link.timing.intervalMs);
  }

  private transmit(bytes: string): void {
    if (this.link && this.output.length < maxBacklogBytes) this.output += bytes;
  }

  /** One packet for each connection event. Nothing is lost to congestion. */
  private sendOutput(): void {
    const { link, context } = this;
    if (this.sending || !this.output) return;
    const handle = context.station.server.find(uartUuids.tx)?.info.handle;
    if (!handle || !link?.subscriptions.has(handle) || this.advertiser.asleep) {
      this.output = "";
      return;
    }
    if (link.notify(handle, fromByteString(this.output.slice(0, link.payloadBytes)))) {
      this.output = this.output.slice(link.payloadBytes);
    }
    this.sending = true;
    context.chip.world.clock.after(link.end.link.timing.intervalMs, () => {
      this.sending = false;
      this.sendOutput();
    });
  }
}
