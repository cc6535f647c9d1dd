import { connectTo, releaseService } from "../board/connect.ts";
import { IS_NRF52 } from "../board/family.ts";
import { now } from "../board/time.ts";
import type { PeerKind } from "./peer-kind.ts";
import { pauseScan } from "./scanner.ts";
import {
  hurryConnect,
  isJammed,
  noteLinkLoss,
  queueTask,
  queueUrgentTask,
  type Client,
} from "./task-queue.ts";

/** The firmware's object for an outgoing link. */
export type Gatt = BluetoothRemoteGATTServer;
type Characteristic = BluetoothRemoteGATTCharacteristic;

/** Follows a {@link Connection}. Nothing is called after `onEnd`. */
export interface ConnectionListener {
  /** @internal Called once, before any notification. From then on the peer can be written to. */
  onReady(): void;
  /** @internal */
  onNotification(bytes: ArrayBuffer): void;
  /** @internal With a `problem` the peer is of no use, and if it is `lasting`, never will be. */
  onEnd(problem?: string, lasting?: boolean): void;
}

/** A connection to a peer that has gone jams the firmware, so an older sighting is not used. */
const SIGHTING_MS = 1000;

/** One link to a peer that has just been seen: connects, finds the characteristics and subscribes. */
export class Connection {
  /** @internal */
  gatt?: Gatt;
  private inbox?: Characteristic;
  private onLoss?: () => void;
  private ready = false;
  private ended = false;

  constructor(
    /** @internal */
    readonly client: Client,
    private readonly kind: PeerKind,
    /** @internal */
    readonly id: string,
    /** @internal */
    public listener: ConnectionListener,
  ) {
    const seenAt = now();
    queueTask<Gatt | undefined>({
      client,
      begin: () => {
        if (this.ended || now() - seenAt >= SIGHTING_MS) return undefined;
        if (IS_NRF52) pauseScan(true);
        hurryConnect(client);
        return connectTo(id);
      },
      finish: (gatt) => {
        if (IS_NRF52) pauseScan(false);
        this.gatt = gatt;
        if (this.ended) this.disconnect();
        else if (gatt) this.discover();
        else this.end();
      },
    });
  }

  /** @internal For the `begin` of a task. Gives nothing on a dead link, where a write would jam. */
  write(packet: string): Promise<void> | undefined {
    return this.gatt!.connected ? this.inbox!.writeValue(packet) : undefined;
  }

  /** @internal Ends the link, or the attempt at one. The arguments go to the listener. */
  end(problem?: string, lasting?: boolean): void {
    if (this.ended) return;
    this.ended = true;
    // The firmware's object serves the next link too.
    if (this.onLoss) this.gatt!.device.removeListener("gattserverdisconnected", this.onLoss);
    this.disconnect();
    this.listener.onEnd(problem, lasting);
  }

  private disconnect(): void {
    const gatt = this.gatt;
    if (!gatt || !gatt.connected) return;
    // The next link's connect may be waiting already.
    queueUrgentTask({
      client: this.client,
      // Disconnecting a link that is already down would jam the slot.
      begin: () => (gatt.connected ? gatt.disconnect() : undefined),
    });
  }

  private discover(): void {
    this.onLoss = () => {
      noteLinkLoss(this.client);
      this.end();
    };
    this.gatt!.device.on("gattserverdisconnected", this.onLoss);
    if (!this.kind.serviceId) return this.gatt!.connected ? this.announce() : this.end();
    this.step(
      () => this.gatt!.getPrimaryService(this.kind.serviceId!),
      (service) => this.findChannel(service),
    );
  }

  private findChannel(service: BluetoothRemoteGATTService): void {
    const kind = this.kind;
    this.find(service, kind.writeId!, (inbox) => {
      this.inbox = inbox;
      if (kind.notifyId === kind.writeId) this.subscribe(inbox);
      else this.find(service, kind.notifyId!, (outbox) => this.subscribe(outbox));
    });
  }

  private find(
    service: BluetoothRemoteGATTService,
    uuid: string,
    next: (found: Characteristic) => void,
  ): void {
    const call = (): Promise<Characteristic> | undefined => {
      try {
        return service.getCharacteristic(uuid);
      } catch {
        // Unlike the other calls this one frees the slot before it throws, so there is no jam.
        this.end("describes a characteristic that cannot notify, which an ESP32 cannot use", true);
        return undefined;
      }
    };
    this.step(call, next);
  }

  private subscribe(outbox: Characteristic): void {
    releaseService(this.inbox!, this.gatt!);
    releaseService(outbox, this.gatt!);
    outbox.on("characteristicvaluechanged", (event) => {
      // A quick peer's first notification overtakes its answer to the subscription.
      if (!this.ready) this.announce();
      if (!this.ended) this.listener.onNotification(event.target.value.buffer as ArrayBuffer);
    });
    this.step(
      () => outbox.startNotifications().then(() => true),
      () => this.announce(),
    );
  }

  private announce(): void {
    if (this.ready || this.ended) return;
    this.ready = true;
    this.listener.onReady();
  }

  private step<Found>(call: () => Promise<Found> | undefined, next: (found: Found) => void): void {
    queueTask<Found>({
      client: this.client,
      // A call on a dead link would jam the slot.
      begin: () => (!this.ended && this.gatt!.connected ? call() : undefined),
      finish: (found) => {
        if (this.ended) return;
        const isUp = this.gatt!.connected && !isJammed();
        // An ESP32 also reports success for a step that its link's loss has cut short.
        if (!isUp) this.end();
        else if (found) next(found);
        else this.end("lacks the service. Check the name");
      },
    });
  }
}
