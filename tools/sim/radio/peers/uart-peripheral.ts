import type { World, WorldPart } from "../../device.ts";
import type { BleConnection } from "../connection.ts";
import { uartUuids } from "../uuid.ts";
import type { BlePeerOptions } from "./peer.ts";
import { UartPeer } from "./uart-peer.ts";

/** The options of {@link uartPeripheral}. */
export interface UARTPeripheralOptions extends BlePeerOptions {
  /** Default `"robot"`. */
  advertisedName?: string;
  /** Which of the two, if either, is only in the scan response, where an ESP32 cannot see it. */
  inScanResponse?: "name" | "service";
  /** Gives its characteristics descriptions, as Adafruit's BLEUart does. Default false. */
  described?: boolean;
}

/** A stock Nordic UART peripheral. It is `connected` once the central has subscribed. */
export class UARTPeripheralPeer extends UartPeer {
  override readonly kind: string = "uart-peripheral";

  constructor(
    world: World,
    private readonly options: UARTPeripheralOptions = {},
  ) {
    super(world, options, "peripheral");
    const onWrite = (packet: Uint8Array): void => this.receive(packet);
    const onSubscribe = (subscribed: boolean, link: BleConnection): void => {
      if (subscribed) this.ready(link);
      else this.link = undefined;
    };
    const characteristics = [
      { uuid: uartUuids.rx, write: true, writeWithoutResponse: true, onWrite },
      { uuid: uartUuids.tx, notify: true, onSubscribe },
    ].map((each) => ({ ...each, description: options.described ? "UART" : undefined }));
    this.serve([{ uuid: uartUuids.service, characteristics }]);
    this.switchOn();
  }

  /** Advertises, as it does from the start, after a `switchOff`. */
  switchOn(): void {
    const name = { name: this.options.advertisedName ?? "robot" };
    const service = { services: [uartUuids.service] };
    const { inScanResponse } = this.options;
    if (inScanResponse === "name") this.advertise(service, { scanResponse: name });
    else if (inScanResponse === "service") this.advertise(name, { scanResponse: service });
    else this.advertise({ ...name, ...service });
  }

  protected sendPacket(link: BleConnection, packet: Uint8Array, next: () => void): void {
    this.sendWhenFree(link, () => this.notify(uartUuids.tx, packet), next);
  }
}

/** A stock Nordic UART peripheral, for a config's `devices`. */
export function uartPeripheral(options?: UARTPeripheralOptions): WorldPart<UARTPeripheralPeer> {
  return (world) => new UARTPeripheralPeer(world, options);
}
