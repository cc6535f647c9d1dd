import type { Timer } from "../../../core/scheduler.ts";
import {
  field,
  fieldType,
  generalDiscovery,
  manufacturerField,
  maxAdvertisingBytes,
  serviceFields,
} from "../../../radio/advertising-data.ts";
import { joinBytes } from "../../../radio/bytes.ts";
import { isShortUuid, uuidToBytes } from "../../../radio/uuid.ts";
import { type AdvertisingOptions, defaultName, type PacketArgument } from "../advertising.ts";
import { parseUuidKey } from "../arguments.ts";
import { type BleContext, fromByteString, toByteString } from "../context.ts";
import { type Nrf52Profile, stackError } from "./profile.ts";

const defaultIntervalMs = 375;
const espruinoCompany = 0x0590;
const limitedDiscovery = 0x05;

/** Advertising on nRF52. Options last until they are given again. */
export class Nrf52Advertiser {
  asleep = false;
  /** Whether a central is connected. */
  linked = false;
  /** The UUIDs for the scan response. */
  services: string[] = [];
  /** The firmware's own belief that it advertises. */
  flagged = false;
  private intervalMs = defaultIntervalMs;
  private mode = { connectable: true, scannable: true, whenConnected: false };
  private packets: Uint8Array[] = [];
  private timeout?: Timer;

  /** @param onTimeout Hears that the stack has stopped advertising by itself. */
  constructor(
    private readonly context: BleContext,
    private readonly profile: Nrf52Profile,
    private readonly onTimeout: () => void,
  ) {
    const { chip, station } = context;
    context.onBoot(() => {
      this.asleep = this.linked = this.flagged = false;
      station.server.deviceName = defaultName(profile.namePrefix, station);
      this.mode = { connectable: true, scannable: true, whenConnected: false };
    });
    chip.on("stop", (cause) => cause !== "reset" && this.timeout?.cancel());
    chip.on("start", () => {
      this.intervalMs = defaultIntervalMs;
      this.packets = [];
    });
    chip.handle("ble.advertise", this.set.bind(this));
    chip.handle("ble.advertisingData", (packet: PacketArgument, options: AdvertisingOptions) =>
      toByteString(this.encode(packet, { manufacturer: implyCompany(options), ...options })),
    );
    // The firmware builds its own response again whenever advertising starts.
    chip.handle("ble.scanResponse", (bytes: string | null) => {
      if (bytes === null) return;
      if (bytes.length > maxAdvertisingBytes) throw stackError("INVALID_LENGTH");
      context.onAir(() => {
        if (station.advertising?.scanResponse) {
          station.advertising.scanResponse = fromByteString(bytes);
        }
      });
    });
  }

  start(): void {
    const { context, mode, intervalMs } = this;
    if (this.flagged || (this.linked && !mode.whenConnected)) return;
    const response = joinBytes(serviceFields(this.services));
    if (response.length > maxAdvertisingBytes) throw stackError("DATA_SIZE");
    this.flagged = true;
    context.emit("advertising", true);
    const packets = this.packets.length ? this.packets : [this.encode({}, {})];
    if (packets.some(({ length }) => length > maxAdvertisingBytes))
      throw stackError("INVALID_LENGTH");
    const connectable = mode.connectable && !this.linked;
    // Connectable but not scannable asks the stack for directed advertising, to nobody.
    const refused = connectable ? !mode.scannable : intervalMs < this.profile.minBeaconIntervalMs;
    if (refused) throw stackError("INVALID_PARAM");
    const scanResponse = mode.scannable ? response : undefined;
    context.onAir(() =>
      context.station.advertise({
        packets,
        scanResponse,
        connectable,
        intervalMs: [intervalMs, intervalMs],
      }),
    );
    const { advertisingMs } = this.profile;
    if (!advertisingMs) return;
    this.timeout = context.chip.world.clock.after(advertisingMs, () => {
      context.station.advertise(undefined);
      this.onTimeout();
    });
  }

  stop(): void {
    this.timeout?.cancel();
    if (!this.flagged) return;
    this.flagged = false;
    this.context.emit("advertising", false);
    this.context.onAir(() => this.context.station.advertise(undefined));
  }

  /** Starts afresh, as far as sleep and links allow. */
  restart(): void {
    this.stop();
    if (!this.asleep) this.start();
  }

  private set(packets: PacketArgument[], options: AdvertisingOptions): void {
    const { mode } = this;
    const running = this.flagged || (options.whenConnected && this.linked);
    const { server } = this.context.station;
    server.deviceName = options.name ?? server.deviceName;
    this.intervalMs = Math.min(Math.max(options.interval ?? this.intervalMs, 20), 10_240);
    for (const key of ["connectable", "scannable", "whenConnected"] as const) {
      mode[key] = Boolean(options[key] ?? mode[key]);
    }
    this.packets = packets.map((packet) => this.encode(packet, options));
    if (!running) return;
    this.stop();
    this.start();
  }

  private encode(argument: PacketArgument, options: AdvertisingOptions): Uint8Array {
    if (typeof argument === "string") return fromByteString(argument);
    const { flags = true, discoverable = true, showName = true } = options;
    const { manufacturer = espruinoCompany, manufacturerData = "" } = options;
    const entries = Object.entries(argument).map(
      ([key, value]) => [parseUuidKey(key, "Invalid Service UUID: "), value] as const,
    );
    const packet = joinBytes([
      ...(flags
        ? [field(fieldType.flags, [discoverable ? generalDiscovery : limitedDiscovery])]
        : []),
      ...serviceFields(entries.flatMap(([uuid, value]) => (value === null ? uuid : []))),
      ...(manufacturer
        ? [manufacturerField(Number(manufacturer), fromByteString(manufacturerData))]
        : []),
      ...entries.flatMap(([uuid, value]) => (value === null ? [] : serviceDataField(uuid, value))),
    ]);
    const room = this.profile.encoderBytes - packet.length - (showName ? 2 : 0);
    if (room < 0) throw stackError("DATA_SIZE");
    if (!showName) return packet;
    const name = this.context.station.server.deviceName;
    const type = name.length > room ? fieldType.shortName : fieldType.name;
    return joinBytes([packet, field(type, fromByteString(name.slice(0, room)))]);
  }
}

/** `getAdvertisingData` adds a company's field only when there is data for it. */
function implyCompany({ manufacturerData }: AdvertisingOptions): number {
  return manufacturerData ? espruinoCompany : 0;
}

function serviceDataField(uuid: string, value: string): Uint8Array {
  const short = isShortUuid(uuid) ? uuid : uuid.slice(4, 8);
  return field(fieldType.shortServiceData, uuidToBytes(short), fromByteString(value));
}
