import type { RawReport } from "../../radio/station.ts";
import type { BleContext } from "./context.ts";
import {
  filterUuid,
  matchesFilters,
  mergeDevices,
  type ScanFilter,
  type ScannedDevice,
  scannedDevice,
} from "./scan-report.ts";

/** A report's event holds the address, its type, the signal strength and a length. */
const reportHeaderBytes = 9;

/** The firmware makes a whole object of each report before it looks at a filter. */
const reportInstructions = 52_000;

/** The options of `setScan`. */
export interface ScanOptions {
  filters?: ScanFilter[];
  active?: boolean;
  window?: number;
  interval?: number;
}

/** `setScan`, and what `findDevices` and `requestDevice` build on it. */
export class Scanner {
  /** The firmware's own belief, which stays set when a restart or a connect has ended the scan. */
  private flagged = false;
  private running = false;
  private listener?: { filters?: ScanFilter[]; collects: boolean };
  private readonly found = new Map<string, ScannedDevice>();
  private readonly nordic: boolean;

  /** @param refuse Throws if the stack can neither start nor stop a scan. */
  constructor(
    private readonly context: BleContext,
    private readonly refuse: (starting: boolean, running: boolean) => void = () => {},
  ) {
    const { chip } = context;
    this.nordic = context.station.kind === "nrf52";
    chip.handle("ble.scan", (options: ScanOptions, collects: boolean) => {
      this.checkFilters(options.filters ?? []);
      this.listener = { filters: options.filters, collects };
      if (collects) this.found.clear();
      this.start(options);
    });
    chip.handle("ble.stopScan", () => this.stop());
    chip.handle("ble.takeDevices", () => {
      const devices = [...this.found.values()];
      this.found.clear();
      return devices;
    });
    chip.handle("ble.matches", (device: ScannedDevice, filters: ScanFilter[]) =>
      matchesFilters(device, filters, this.nordic),
    );
    chip.on("stop", () => {
      this.listener = undefined;
      this.flagged = false;
      this.found.clear();
      this.halt();
    });
  }

  /** Ends the scan behind the firmware's back: it stays dead until the program stops it too. */
  halt(): void {
    this.running = false;
    this.context.onAir(() => this.context.station.scan(undefined));
  }

  /** After a restart of a Nordic stack the scan goes on, without its options. */
  resume(): void {
    this.flagged = false;
    if (this.listener) this.start({});
  }

  private start({ active = false, window = 100, interval = 100 }: ScanOptions): void {
    if (this.flagged) return;
    this.flagged = true;
    this.refuse(true, this.running);
    this.running = true;
    const { context, nordic } = this;
    const duty = nordic ? Math.min(1, window / interval) : 1;
    const onReport = (report: RawReport): void => {
      if (report.isScanResponse && !nordic) return;
      context.post(reportHeaderBytes + report.data.length, () => this.deliver(report));
    };
    context.onAir(() => context.station.scan({ active, duty, onReport }));
  }

  private stop(): void {
    this.listener = undefined;
    if (!this.flagged) return;
    this.flagged = false;
    this.refuse(false, this.running);
    this.halt();
  }

  private deliver(report: RawReport): void {
    const { listener, found } = this;
    if (!listener) return;
    const device = scannedDevice(report);
    const { filters, collects } = listener;
    const { chip } = this.context;
    if (filters && !found.has(device.id) && !matchesFilters(device, filters, this.nordic)) {
      chip.charge(reportInstructions);
    } else if (collects) {
      chip.charge(reportInstructions);
      found.set(device.id, mergeDevices(found.get(device.id), device));
    } else chip.invoke("ble.report", device);
  }

  private checkFilters(filters: ScanFilter[]): void {
    const uuids = filters.flatMap(({ services = [] }) => services.map(filterUuid));
    if (this.nordic || !uuids.some((uuid) => uuid.includes("-"))) return;
    this.context.chip.fault(
      "BLE: on ESP32 a scan filter never matches a 128-bit service. " +
        "Scan without it and look in device.services.",
    );
  }
}
