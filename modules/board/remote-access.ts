// The firmware gives its console to whoever connects over Bluetooth, and an ESP32 also starts an
// open Wi-Fi access point, with a console on Telnet.
import { IS_NRF52 } from "./family.ts";

const CABLE = __BOARD__ === "JOLTJS" ? "USB" : "Serial1";
/** Espruino's build for a computer, which can stand in for a board. It has no such cable, nor Wi-Fi. */
const COMPUTER = "LINUX";

// The build puts this statement first in every program that uses anything from this file.
E.setConsole(process.env.BOARD === COMPUTER ? E.getConsole() : CABLE, { force: true });

/** The ways into a hub that a program can leave open. Anyone in range can use them. */
export interface RemoteAccessOptions {
  /** Leaves the firmware's open Wi-Fi access point running. Default false. */
  keepAccessPoint?: boolean;
  /** Lets whoever connects take the console. Default false. */
  remoteConsole?: boolean;
}

/** Whether the program has made its choice, or the default is on its way. */
let decided = false;
let closingTimer = 0;

/**
 * Chooses what stays open. Without this call, a program that drives something or uses the radio
 * closes everything. Call it as the program starts, before any `await`.
 */
export function setRemoteAccess(options: RemoteAccessOptions = {}): void {
  decided = true;
  if (closingTimer) clearTimeout(closingTimer);
  closingTimer = 0;
  if (!IS_NRF52 && !options.keepAccessPoint) require("Wifi").stopAP();
  if (options.remoteConsole) E.setConsole(CABLE, { force: false });
}

/** Closes the access point once the program has started, unless it has chosen otherwise by then. */
export function closeRemoteAccess(): void {
  if (decided) return;
  decided = true;
  if (IS_NRF52 || process.env.BOARD === COMPUTER) return;
  closingTimer = setTimeout(() => {
    closingTimer = 0;
    require("Wifi").stopAP();
  }, 0);
}
