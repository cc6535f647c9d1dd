import {
  field,
  fieldType,
  generalDiscovery,
  maxAdvertisingBytes,
} from "../../../radio/advertising-data.ts";
import { noBytes } from "../../../radio/att.ts";
import { joinBytes } from "../../../radio/bytes.ts";
import { FirmwareError } from "../../chip.ts";
import { type AdvertisingOptions, defaultName, type PacketArgument } from "../advertising.ts";
import { type BleContext, fromByteString, toByteString } from "../context.ts";

/** Fixed in the firmware, whatever the options say. */
const intervalMs: [number, number] = [20, 40];

/** A string of this length fills its block of memory, so no zero byte follows it. */
const blockTextBytes = 10;

/** The firmware hands the stack a name without ending it, and the stack reads on to a zero byte. */
function readAsCString(name: string): string {
  return (name.length < blockTextBytes ? name : name + "?").split("\0")[0];
}

/** Advertising on ESP32: always connectable, at one pace, with no scan response. */
export class Esp32Advertiser {
  /** The firmware's own belief, which neither a link nor its end changes. */
  private flagged = true;
  private name = "";
  private inBootCode = false;
  /** What a restart sets again. Undefined stands for the default packet. */
  private stored?: Uint8Array;
  private scanResponseStored = false;
  private packet = noBytes as Uint8Array;

  constructor(private readonly context: BleContext) {
    const { chip, station } = context;
    const factoryName = defaultName("Espruino", station);
    context.onBoot(() => {
      this.flagged = true;
      station.server.deviceName = "ESP32";
      // The firmware stores its own name again after the pass that runs the program.
      context.post(0, () => (this.inBootCode = true));
    });
    chip.on("start", () => {
      this.name = factoryName;
      this.stored = undefined;
      this.scanResponseStored = false;
    });
    chip.on("passEnd", () => {
      if (this.inBootCode) this.name = factoryName;
      this.inBootCode = false;
    });
    chip.handle("ble.advertise", (packets: PacketArgument[], options: AdvertisingOptions) => {
      this.name = options.name ?? this.name;
      if (options.name !== undefined) station.server.deviceName = readAsCString(options.name);
      if (options.manufacturerData !== undefined) this.leftOut("manufacturerData");
      // Nested arrays do not take turns here: they run together.
      this.stored = packets.length
        ? joinBytes(packets.map((each) => this.encode(each)))
        : undefined;
      this.reload();
    });
    chip.handle("ble.advertisingData", (packet: PacketArgument) =>
      toByteString(this.encode(packet)),
    );
    chip.handle("ble.scanResponse", (bytes: string | null) => {
      this.scanResponseStored = bytes !== null;
      this.reloadScanResponse();
    });
  }

  /** Stops, loads the stored packet, and starts again unless asleep. */
  reload(): void {
    const { context, flagged } = this;
    const packet = this.stored ?? this.encode({});
    const fits = packet.length > 0 && packet.length <= maxAdvertisingBytes;
    context.onAir(() => {
      if (fits) this.packet = packet;
      if (flagged) this.start();
      else if (context.station.advertising) context.station.advertising.packets = [this.packet];
    });
    if (fits) return;
    context.warn("bluetooth_gap_setAdvertising failed, error code = 102");
    throw new FirmwareError("BLE: ESP_ERR_INVALID_ARG (:1419)");
  }

  /** A stored scan response fails again at each restart. */
  reloadScanResponse(): void {
    if (!this.scanResponseStored) return;
    this.context.chip.print("FIXME");
    throw new FirmwareError("BLE: ERROR 0xdead (:1522)");
  }

  /** Switches advertising on from inside the stack, without regard to `sleep`. */
  resume(): void {
    if (!this.context.station.advertising) this.start();
  }

  sleep(): void {
    if (this.flagged) this.context.onAir(() => this.context.station.advertise(undefined));
    this.flagged = false;
  }

  /** While the flag is set, a bare `return` in the firmware passes its status bits off as an error. */
  wake(): void {
    if (this.flagged) throw new FirmwareError("BLE: ERROR 0x4 (:774)");
    this.context.onAir(() => this.resume());
    this.flagged = true;
  }

  private start(): void {
    const packets = [this.packet];
    this.context.station.advertise({
      packets,
      intervalMs,
      connectable: true,
      scanResponse: noBytes,
    });
  }

  private encode(argument: PacketArgument): Uint8Array {
    if (typeof argument === "string") return fromByteString(argument);
    const fields = [field(fieldType.flags, [generalDiscovery])];
    for (const [key, value] of Object.entries(argument)) {
      const uuid = Number(key) || 0;
      if (value === null) this.leftOut("a list of services");
      else fields.push(field(fieldType.shortServiceData, [uuid, uuid >> 8], fromByteString(value)));
    }
    const room = maxAdvertisingBytes - joinBytes(fields).length - 2;
    if (room < 0) {
      this.context.chip.fault(
        "BLE: this much service data overruns the firmware's 31-byte buffer. Advertise less.",
      );
      return joinBytes(fields).slice(0, maxAdvertisingBytes);
    }
    const type = this.name.length > room ? fieldType.shortName : fieldType.name;
    return joinBytes([...fields, field(type, fromByteString(this.name.slice(0, room)))]);
  }

  private leftOut(what: string): void {
    this.context.chip.fault(
      `BLE: on ESP32 setAdvertising leaves out ${what}. Give it the packet's raw bytes instead.`,
    );
  }
}
