import { IS_NRF52 } from "./family.ts";

// Anyone who connects gets the REPL unless the console is pinned. The build puts this statement
// first in every program that uses anything from this file.
E.setConsole(__BOARD__ === "JOLTJS" ? "USB" : "Serial1", { force: true });

/** What a scan reports about an advertising device. */
export interface ScanResult {
  /** The address and its kind, such as `aa:bb:cc:dd:ee:ff public`. */
  id: string;
  /** Signal strength in dBm. */
  rssi: number;
  /** The whole advertising packet. */
  data: ArrayBuffer;
  /** Its complete name, if the packet has one. */
  name?: string;
  /** Its shortened name, if the packet has one. */
  shortName?: string;
  /** Service UUIDs in lower case. */
  services?: string[];
  /** The company id of `manufacturerData`. */
  manufacturer?: number;
  /** What follows the company id. */
  manufacturerData?: ArrayBuffer;
}

/** Hears the built-in Nordic UART service. Events may repeat. */
export interface UartServiceListener {
  /** @internal */
  onLink(address: string): void;
  /** @internal */
  onUnlink(): void;
  /** @internal */
  onBytes(bytes: string): void;
}

/** The pace of broadcasts, in ms. An ESP32 takes 20 to 40 regardless; Puck.js refuses under 100. */
const BROADCAST_INTERVAL_MS = __BOARD__ === "PUCKJS" ? 100 : 25;

let wantedPayload: Uint8Array | undefined;
let wantedIntervalMs: number;
let broadcastPayload: Uint8Array | undefined;
let watchingLinks = false;

/** Ends the firmware's open Wi-Fi access point and its own advertising, or frees the console. */
export function secureRadio(keepAccessPoint?: boolean, remoteConsole?: boolean): void {
  if (!IS_NRF52 && !keepAccessPoint) require("Wifi").stopAP();
  if (remoteConsole) E.setConsole(__BOARD__ === "JOLTJS" ? "USB" : "Serial1", { force: false });
  else applyAdvertising();
}

/** Reboots the chip. Only a program that is stored in flash starts again. */
export function reboot(): void {
  E.reboot();
}

/** Whether a central is connected to this hub. */
export function hasIncomingLink(): boolean {
  return Bluetooth.isConnected();
}

/** Whether a packet from `advertise` is waiting for a central. */
export function wantsCentral(): boolean {
  // Inviting during a link would let in a second central, which an ESP32 cannot tell apart.
  return !!wantedPayload && !Bluetooth.isConnected();
}

function applyAdvertising(): void {
  const payload = broadcastPayload || (wantsCentral() && wantedPayload);
  const interval = broadcastPayload ? BROADCAST_INTERVAL_MS : wantedIntervalMs;
  // On an ESP32, NRF.wake() throws unless the radio sleeps.
  if (!IS_NRF52) NRF.sleep();
  if (payload) {
    NRF.setAdvertising(
      payload,
      IS_NRF52
        ? { interval, connectable: !!wantedPayload, whenConnected: !!broadcastPayload }
        : { interval },
    );
    NRF.wake();
  } else if (IS_NRF52 && Bluetooth.isConnected()) {
    // Here sleeping would drop the link.
    NRF.setAdvertising({}, { whenConnected: false });
  } else {
    // An ESP32 also starts advertising unawares, and only stops what it knows of.
    if (!IS_NRF52) NRF.wake();
    NRF.sleep();
  }
  if (watchingLinks) return;
  watchingLinks = true;
  // The firmware starts advertising by itself at a disconnect, whatever was asked for.
  NRF.on("disconnect", applyAdvertising);
}

/** Advertises `payload` whenever no central is connected; with no payload, stops that. */
export function advertise(payload?: Uint8Array, intervalMs?: number): void {
  wantedPayload = payload;
  wantedIntervalMs = intervalMs || 100;
  applyAdvertising();
}

/** Repeats `payload` in place of the packet from `advertise`, linked or not; with none, ends that. */
export function broadcast(payload?: Uint8Array): void {
  broadcastPayload = payload;
  applyAdvertising();
}

/** Passes the UART service's events to `listener`, and returns a function that ends this. */
export function listenToUartService(listener: UartServiceListener): () => void {
  // Data overtakes connect and disconnect events unless it joins their queue.
  const requeue = (bytes: string): void => NRF.emit("uart", bytes);
  Bluetooth.on("data", requeue);
  NRF.on("uart", listener.onBytes);
  NRF.on("connect", listener.onLink);
  NRF.on("disconnect", listener.onUnlink);
  return () => {
    Bluetooth.removeListener("data", requeue);
    NRF.removeListener("uart", listener.onBytes);
    NRF.removeListener("connect", listener.onLink);
    NRF.removeListener("disconnect", listener.onUnlink);
  };
}

/** Notifies the connected central, in packets of 20 bytes. */
export function writeToUartService(bytes: string): void {
  Bluetooth.write(bytes);
}

/** Removes an ESP32's services, since any service confuses its outgoing link. */
export function becomeCentral(): void {
  // No definition object: the firmware would keep one without a lock and later free it twice.
  NRF.setServices(undefined, { uart: false });
  applyAdvertising();
}

/** Starts the scan with this callback; with none, stops it. */
export function setScan(onResult?: (result: ScanResult) => void): void {
  NRF.setScan(onResult);
}

/** Starts a connection to a device that a scan reported. It takes the firmware's task slot. */
export function connectTo(id: string): Promise<BluetoothRemoteGATTServer> {
  // Left to itself an nRF52 allows connection intervals of up to a second.
  return IS_NRF52 ? NRF.connect(id, { minInterval: 7.5, maxInterval: 15 }) : NRF.connect(id);
}

/**
 * Keeps radio events prompt on the builds that sleep for up to 50 ms between timers.
 * @returns An interval to clear afterwards, or 0 where none is needed.
 */
export function stayAwake(): number {
  return __BOARD__ === "ESP32" || IS_NRF52 ? 0 : setInterval(() => {}, 10);
}
