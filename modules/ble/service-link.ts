import { NOTIFICATION_GAP_MS, publishService, updateService } from "../board/gatt-service.ts";
import { advertise, advertiseAs } from "../board/radio.ts";
import { stopTimer } from "../support/timers.ts";
import { checkName } from "./advertised-name.ts";
import { advertisingPayload } from "./advertising.ts";
import { Link, type LinkOptions, type LinkOwner } from "./link.ts";

/** What a {@link ServiceLink} offers. Its characteristics go by their index. */
export interface OfferedService {
  /** @internal */
  serviceId: string;
  /** @internal */
  characteristicIds: string[];
  /** @internal */
  advertisedName: string;
  /** @internal Whether the link is up only while its central is subscribed. */
  needsSubscriber: boolean;
  /** @internal The central has written to a characteristic. */
  onPacket(bytes: string, index: number): void;
  /** @internal Sends a queued write, as one notification, by way of `update`. */
  send(write: string): void;
}

/** The peripheral's end of a link on a service of its own. */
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
    const onPeer = (address?: string): void => {
      this.sendTimer = stopTimer(this.sendTimer);
      this.setPeer(address);
    };
    const { serviceId, characteristicIds, onPacket } = service;
    this.withdraw = publishService(
      serviceId,
      characteristicIds,
      service.needsSubscriber
        ? { onSubscriber: onPeer, onPacket }
        : { onCentral: onPeer, onPacket },
    );
    advertiseAs(name, advertisingPayload({ name, services: [serviceId] }));
  }

  /** @internal Sets a characteristic's value, and if `notify`, sends it at once. */
  update(index: number, bytes: string, notify: boolean): void {
    const { serviceId, characteristicIds } = this.service;
    if (!this.closed) updateService(serviceId, characteristicIds[index], bytes, notify);
  }

  /** @internal */
  shut(): void {
    if (this.closed) return;
    this.sendTimer = stopTimer(this.sendTimer);
    this.release();
    this.withdraw();
    advertise();
  }

  /** A write counts as sent when the next may follow. */
  protected pump(): void {
    const outbox = this.outbox!;
    const write = !this.sendTimer && outbox.begin();
    if (!write) return;
    this.service.send(write);
    this.sendTimer = setTimeout(() => {
      this.sendTimer = 0;
      outbox.markSent(write.length);
      this.pump();
    }, NOTIFICATION_GAP_MS);
  }
}
