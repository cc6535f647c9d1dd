// Other people's phones, watches and sensors, which only advertise.
import type { Random } from "../core/random.ts";
import type { Timer } from "../core/scheduler.ts";
import { encodeContent, field, fieldType, generalDiscovery } from "./advertising-data.ts";
import type { Air } from "./air.ts";
import { joinBytes } from "./bytes.ts";
import { numberedAddress, type RawReport } from "./station.ts";

const deviceCount = 24;
const appleCompany = 0x004c;
const microsoftCompany = 0x0006;

/** Half are a maker's data alone, a quarter have a name, and a quarter carry service data. */
function packetOf(serial: number, random: Random): Uint8Array {
  const noise = (length: number): number[] => Array.from({ length }, () => random.integer(0, 255));
  const contents = [
    () => encodeContent({ manufacturer: appleCompany, manufacturerData: noise(24) }),
    () => encodeContent({ manufacturer: microsoftCompany, manufacturerData: noise(20) }),
    () => encodeContent({ name: `Sensor ${serial}`, services: ["180f"] }),
    () => field(fieldType.shortServiceData, [0x9f, 0xfe], noise(20)),
  ];
  const flags = field(fieldType.flags, [generalDiscovery]);
  return joinBytes([flags, contents[serial % contents.length]()]);
}

/** Sends advertisements at random moments to every station that scans. */
export class Strangers {
  private rate = 0;
  private next?: Timer;
  private readonly random: Random;
  private readonly reports: RawReport[];

  constructor(private readonly air: Air) {
    const random = air.random.fork("strangers");
    this.random = random;
    this.reports = Array.from({ length: deviceCount }, (_, serial) => ({
      address: numberedAddress("5a:7e:00:00", serial, "random"),
      data: packetOf(serial, random),
      rssi: random.integer(-95, -55),
      connectable: false,
      isScanResponse: false,
    }));
  }

  /** Advertisements a second, of all strangers together. */
  get perSecond(): number {
    return this.rate;
  }
  set perSecond(rate: number) {
    this.rate = rate;
    this.next?.cancel();
    if (rate) this.book();
  }

  private book(): void {
    const { air, random } = this;
    const gapMs = (-Math.log(1 - random.next()) * 1000) / this.rate;
    this.next = air.clock.after(gapMs, () => {
      this.book();
      const report = this.reports[random.integer(0, deviceCount - 1)];
      for (const listener of air.listeners) {
        const scan = listener.scanning;
        if (scan && random.chance(scan.duty ?? 1)) listener.report(scan, report);
      }
    });
  }
}
