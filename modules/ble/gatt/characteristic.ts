import { toByteString, type Bytes } from "../../board/bytes.ts";
import type { Emit, Listen } from "../../board/events.ts";
import { IS_NRF52 } from "../../board/family.ts";
import { checkWhole } from "../../support/checks.ts";
import { resolveLater } from "../../support/later.ts";
import type { CentralLink } from "../central-link.ts";
import { deviceError, PART, type GattClient, type Remote } from "./client.ts";

/** The events of a {@link BLECharacteristic}, with their arguments. */
export interface BLECharacteristicEvents {
  /** The device has sent a value, after `subscribe()`. */
  data: [bytes: Uint8Array];
}

/** What Espressif's stack has room for. */
const MAX_SUBSCRIPTIONS = __BOARD__ === "ESP32" ? 7 : 5;

/** One value of a `BLEDevice`. It is good for every link to that device. */
export class BLECharacteristic {
  /** Adds a listener. */
  declare readonly on: Listen<BLECharacteristicEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<BLECharacteristicEvents>;
  /** @internal */
  declare readonly emit: Emit<BLECharacteristicEvents>;
  /** @internal Whether each new link is to subscribe. */
  isWanted = false;
  /** What has been found and done on the present link. */
  private remote?: Remote = undefined;
  private isSubscribed = false;

  /** @internal */
  constructor(
    private readonly link: CentralLink,
    private readonly client: GattClient,
    /** Its service's UUID, in lower case. */
    readonly service: string,
    /** Its own UUID, in lower case. */
    readonly uuid: string,
  ) {}

  /** Asks the device for the value. A read that it declines, or that is cancelled, gives no bytes. */
  read(): Promise<Uint8Array> {
    const read = (remote: Remote): Promise<Uint8Array> => {
      if (!remote.properties.read) throw this.cannot("be read");
      const answer = this.client.call(() => remote.readValue());
      return answer.then((view) => new Uint8Array(view ? (view.buffer as ArrayBuffer) : []));
    };
    return this.client.request(() => this.found().then(read), new Uint8Array(0));
  }

  /**
   * Sends one packet, of 1 to `packetSize` bytes. The firmware does not tell whether the device
   * accepted it. Resolves true once it has left, and false if it is cancelled before that.
   */
  write(data: Bytes): Promise<boolean> {
    const bytes = toByteString(data);
    checkWhole(PART + ": the length of a write", bytes.length, 1, this.link.packetSize);
    const write = (remote: Remote): Promise<boolean> => {
      const allows = remote.properties;
      if (!allows.write && !allows.writeWithoutResponse) throw this.cannot("be written");
      const advice = "If the device's MTU is too small for the write, lower packetSize";
      return this.client.call(() => remote.writeValue(bytes), advice).then(() => true);
    };
    return this.client.request(() => this.found().then(write), false);
  }

  /**
   * Has the device send its values as `data` events, on this link and each later one.
   * @returns Resolves true once it does, and false if that has to wait for a link.
   */
  subscribe(): Promise<boolean> {
    this.isWanted = true;
    if (!this.link.connected) return resolveLater(false);
    const subscribe = (): Promise<boolean> => this.found().then((remote) => this.listen(remote));
    return this.client.request(subscribe, false, true);
  }

  /** @internal The link has come up or gone down. */
  forgetLink(): void {
    this.remote = undefined;
    this.isSubscribed = false;
  }

  private found(): Promise<Remote> {
    // From a timer, so that a loop of calls that fail at once cannot starve the others.
    if (this.remote) return resolveLater(this.remote);
    return this.client.find(this.service, this.uuid).then((remote) => {
      remote.on("characteristicvaluechanged", (event) => {
        this.emit("data", new Uint8Array(event.target.value.buffer));
      });
      this.remote = remote;
      return remote;
    });
  }

  private listen(remote: Remote): Promise<boolean> | boolean {
    if (this.isSubscribed) return true;
    if (!remote.properties.notify && !(IS_NRF52 && remote.properties.indicate)) {
      this.isWanted = false;
      throw this.cannot(
        remote.properties.indicate ? "notify an ESP32, as it only indicates" : "notify",
      );
    }
    if (!IS_NRF52 && !remote.handle_cccd) {
      this.isWanted = false;
      throw this.cannot("notify, as the device has given it no descriptor 2902");
    }
    const advice = IS_NRF52
      ? "To notify, a characteristic needs a descriptor 2902 as its first or second"
      : `The firmware has room for ${MAX_SUBSCRIPTIONS} subscriptions`;
    return this.client
      .call(() => remote.startNotifications(), advice)
      .then(() => {
        this.isSubscribed = true;
        return true;
      });
  }

  private cannot(what: string): Error {
    return deviceError("unsupported", `the characteristic ${this.uuid} cannot ${what}`);
  }
}
