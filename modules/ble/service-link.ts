import { publishService, updateService, type GattService } from "../board/gatt-service.ts";
import { advertise, advertiseAs } from "../board/radio.ts";
import { stopTimer } from "../support/timers.ts";
import { checkName } from "./advertised-name.ts";
import { advertisingPayload } from "./advertising.ts";
import { Link, type LinkOptions, type LinkOwner } from "./link.ts";

/** What a {@link ServiceLink} offers. */
export interface OfferedService extends GattService {
  /** @internal */
  advertisedName: string;
  /** @internal What a read gives between transfers. */
  idleValue: string;
}

/** Jolt.js is sure of room for one notification, so each gets two connection events to leave. */
const PACKET_GAP_MS = __BOARD__ === "JOLTJS" ? 32 : 16;

/** The peripheral's end of a link on a service of its own. It is up while a central is subscribed. */
export class ServiceLink extends Link {
  private readonly withdraw: () => void;
  private sendTimer = 0;

  constructor(
    owner: LinkOwner,
    part: string,
    options: LinkOptions,
    private readonly service: OfferedService,
  ) {
    const name = checkName(part, service.advertisedName);
    super(owner, part, "peripheral", options);
    this.withdraw = publishService(service, {
      onSubscriber: (address) => {
        this.sendTimer = stopTimer(this.sendTimer);
        this.setPeer(address);
      },
      onPacket: (bytes) => owner.takeBytes(bytes),
    });
    advertiseAs(name, advertisingPayload({ name, services: [service.serviceId] }));
  }

  /** @internal */
  shut(): void {
    if (this.closed) return;
    this.sendTimer = stopTimer(this.sendTimer);
    this.release();
    this.withdraw();
    advertise();
  }

  /** Each write is one packet, and counts as sent when the next may follow. */
  protected pump(): void {
    const outbox = this.outbox!;
    const packet = !this.sendTimer && outbox.begin();
    if (!packet) return;
    updateService(this.service, packet, true);
    updateService(this.service, this.service.idleValue, false);
    this.sendTimer = setTimeout(() => {
      this.sendTimer = 0;
      outbox.markSent(packet.length);
      this.pump();
    }, PACKET_GAP_MS);
  }
}
