import { IS_NRF52 } from "./family.ts";
import { closeRemoteAccess, setRemoteAccess, type RemoteAccessOptions } from "./remote-access.ts";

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
  /** @internal With the controller's code for the cause. */
  onUnlink(reason: number): void;
  /** @internal */
  onBytes(bytes: string): void;
}

/** The pace of broadcasts, in ms. An ESP32 takes 20 to 40 regardless; Puck.js refuses under 100. */
const BROADCAST_INTERVAL_MS = __BOARD__ === "PUCKJS" ? 100 : 25;

let invitation: Uint8Array | undefined;
let invitationIntervalMs = 100;
let broadcastPayload: Uint8Array | undefined;
/** Whether the firmware is known to advertise, so that a new packet needs no more than setting. */
let awake = false;
let watchingLinks = false;
/** While an nRF52 must not advertise. */
let isHushed = false;

/** Ends the firmware's open Wi-Fi access point and its own advertising, unless `options` keep them. */
export function secureRadio(options: RemoteAccessOptions = {}): void {
  if (options.keepAccessPoint || options.remoteConsole) setRemoteAccess(options);
  else closeRemoteAccess();
  if (!options.remoteConsole) applyAdvertising();
}

/** An nRF52 would stay silent after `reset()`, out of reach of the Web IDE. */
function restoreAdvertising(): void {
  NRF.setAdvertising({}, { connectable: true, whenConnected: false });
  NRF.wake();
}

/** Whether a central is connected to this hub. */
export function hasIncomingLink(): boolean {
  return Bluetooth.isConnected();
}

/** Whether a packet from `advertise` is waiting for a central. */
export function wantsCentral(): boolean {
  // Inviting during a link would let in a second central, which an ESP32 cannot tell apart.
  return !!invitation && !Bluetooth.isConnected();
}

function applyAdvertising(): void {
  const payload = !(IS_NRF52 && isHushed) && (broadcastPayload || (wantsCentral() && invitation));
  awake = !!payload;
  if (!IS_NRF52) {
    // An ESP32 throws at wake() unless it sleeps. It also starts advertising unawares, and then
    // only stops once it has been woken.
    NRF.sleep();
    if (payload) NRF.setAdvertising(payload);
    NRF.wake();
    if (!payload) NRF.sleep();
  } else if (payload) {
    NRF.setAdvertising(payload, {
      interval: broadcastPayload ? BROADCAST_INTERVAL_MS : invitationIntervalMs,
      connectable: !!invitation,
      whenConnected: !!broadcastPayload,
    });
    NRF.wake();
  } else if (Bluetooth.isConnected()) {
    // Here sleeping would drop the link.
    NRF.setAdvertising({}, { whenConnected: false });
  } else {
    NRF.sleep();
  }
  if (watchingLinks) return;
  watchingLinks = true;
  // The firmware starts advertising by itself at a disconnect, whatever was asked for.
  NRF.on("disconnect", applyAdvertising);
  if (IS_NRF52) E.on("kill", restoreAdvertising);
}

/** Advertises `payload` whenever no central is connected; with no payload, stops that. */
export function advertise(payload?: Uint8Array, intervalMs?: number): void {
  invitation = payload;
  if (IS_NRF52) invitationIntervalMs = intervalMs || 100;
  applyAdvertising();
}

/** Like `advertise`, and also sets the name that a connected device reads. */
export function advertiseAs(name: string, payload: Uint8Array): void {
  // An ESP32 reads on past the end of the name until it finds a zero byte.
  NRF.setAdvertising(payload, { name: IS_NRF52 ? name : name + "\0" });
  advertise(payload);
}

/** Repeats `payload` in place of the packet from `advertise`, linked or not; with none, ends that. */
export function broadcast(payload?: Uint8Array): void {
  broadcastPayload = payload;
  if (!IS_NRF52 && awake && payload) NRF.setAdvertising(payload);
  else applyAdvertising();
}

function requeue(bytes: string): void {
  NRF.emit("uart", bytes);
}

/**
 * Passes the UART service's events to `listener`.
 * @param inOrder Keeps bytes from overtaking a connect or disconnect, at the cost of a second event.
 */
export function listenToUartService(listener: UartServiceListener, inOrder: boolean): void {
  Bluetooth.on("data", inOrder ? requeue : listener.onBytes);
  if (inOrder) NRF.on("uart", listener.onBytes);
  NRF.on("connect", listener.onLink);
  NRF.on("disconnect", listener.onUnlink);
}

/** Undoes {@link listenToUartService}. */
export function stopListeningToUartService(listener: UartServiceListener): void {
  Bluetooth.removeListener("data", requeue);
  Bluetooth.removeListener("data", listener.onBytes);
  NRF.removeListener("uart", listener.onBytes);
  NRF.removeListener("connect", listener.onLink);
  NRF.removeListener("disconnect", listener.onUnlink);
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

/** What the firmware lets through to a scan's callback. Everything that it names must match. */
export type ScanFilter = Espruino.DeviceFilter;

/** Starts the scan with this callback, for packets that pass any of `filters`; with none, stops it. */
export function setScan(onResult?: (result: ScanResult) => void, filters?: ScanFilter[]): void {
  NRF.setScan(onResult, filters && { filters });
}

/** Keeps an nRF52 from advertising (true), or lets it again. */
export function hushAdvertising(hushed: boolean): void {
  isHushed = hushed;
  if (watchingLinks) return applyAdvertising();
  // The packet is the firmware's own, for a remote console. Sleeping would drop that console's link.
  if (!hushed) NRF.wake();
  else if (!Bluetooth.isConnected()) NRF.sleep();
}

/**
 * Keeps radio events prompt on the builds that sleep for up to 50 ms between timers.
 * @returns An interval to clear afterwards, or 0 where none is needed.
 */
export function stayAwake(): number {
  return __BOARD__ === "ESP32" || IS_NRF52 ? 0 : setInterval(() => {}, 10);
}
