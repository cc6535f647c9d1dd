// Outgoing links.
import { resolveLater } from "../support/later.ts";
import { IS_NRF52 } from "./family.ts";
import { hushAdvertising } from "./radio.ts";

type Gatt = BluetoothRemoteGATTServer;

/** How long an nRF52's stack tries to connect. */
const NRF52_CONNECT_MS = 4000;
const HUSH_MARGIN_MS = 200;
/** By then a link whose peer does not answer has been dropped. */
const MTU_WAIT_MS = 5000;
/** A well-formed address that no device is likely to have. */
const NOBODY = "c0:00:00:00:00:01 random";
/** What a connect fails with if a Puck.js's three minutes of advertising end meanwhile. */
const ADVERTISING_ENDED = "Connection Timeout (0)";

// The firmware never frees the object of a link once it has been used, so each is used again.
let esp32Gatt: Gatt | undefined;
const nrf52Gatts: Gatt[] = [];

function connectEsp32(id: string): Promise<Gatt> {
  if (esp32Gatt) esp32Gatt.device.id = id;
  return (esp32Gatt ? esp32Gatt.connect() : NRF.connect(id)).then(keepGatt);
}

function keepGatt(gatt: Gatt): Gatt {
  esp32Gatt = gatt;
  return gatt;
}

/** `NRF.connect` would give its device too late to be sure of hearing the first event. */
function idleGatt(): Gatt {
  const idle = nrf52Gatts.find((gatt) => !gatt.connected);
  if (idle) return idle;
  const added = new BluetoothDevice().gatt;
  nrf52Gatts.push(added);
  return added;
}

/**
 * Resolves once the MTU is agreed, or the link has dropped again. A search that came sooner would
 * be tried again by a timer of the firmware's, which throws if the link has gone by then.
 */
function connectNrf52(id: string): Promise<Gatt | undefined> {
  const gatt = idleGatt();
  const device = gatt.device;
  let onAnswer: () => void;
  const answered = new Promise<void>((resolve) => {
    onAnswer = resolve;
  });
  const stopListening = (): void => {
    device.removeListener("mtu", onAnswer);
    device.removeListener("gattserverdisconnected", onAnswer);
  };
  const onLinked = (): Promise<Gatt> => {
    let timer = setTimeout(() => {
      timer = 0;
      onAnswer();
    }, MTU_WAIT_MS);
    return answered.then(() => {
      if (timer) clearTimeout(timer);
      stopListening();
      return gatt;
    });
  };
  const onFailed = (reason: unknown): Promise<undefined> => {
    stopListening();
    const goesOn = reason === "Disconnected" || reason === ADVERTISING_ENDED;
    return goesOn ? outwaitConnect(gatt) : resolveLater(undefined);
  };
  device.id = id;
  // Left to itself an nRF52 allows connection intervals of up to a second.
  const connecting = gatt.connect({ minInterval: 7.5, maxInterval: 15 });
  device.on("mtu", onAnswer!);
  device.on("gattserverdisconnected", onAnswer!);
  return connecting.then<Gatt, undefined>(onLinked, onFailed);
}

/**
 * The firmware has failed a connect for another cause, but its stack goes on trying. Success would
 * then throw, and leave a link that nobody holds. Only a connect of our own can be cancelled, and
 * the firmware starts that one all the same, so it is aimed at nobody and left to time out.
 */
function outwaitConnect(gatt: Gatt): Promise<undefined> {
  gatt.device.id = NOBODY;
  gatt.connect().catch(() => {});
  gatt.disconnect();
  // At that timeout the firmware starts advertising, which throws on a Jolt.js that already does.
  setTimeout(hushAdvertising, NRF52_CONNECT_MS - HUSH_MARGIN_MS, true);
  setTimeout(hushAdvertising, NRF52_CONNECT_MS + HUSH_MARGIN_MS, false);
  return new Promise((resolve) =>
    setTimeout(resolve, NRF52_CONNECT_MS + HUSH_MARGIN_MS, undefined),
  );
}

/**
 * Starts a connection to a device that a scan reported. It takes the firmware's task slot.
 * @returns Resolves with nothing if an nRF52 fails to connect. On an ESP32 it then never settles.
 */
export function connectTo(id: string): Promise<Gatt | undefined> {
  return IS_NRF52 ? connectNrf52(id) : connectEsp32(id);
}

/**
 * Call this before using a characteristic. An nRF52 never frees the `service` of one that is used,
 * and only looks there for the `device`, which the link's own lasting object has too.
 */
export function releaseService(
  characteristic: BluetoothRemoteGATTCharacteristic,
  gatt: Gatt,
): void {
  if (IS_NRF52) (characteristic as { service?: object }).service = gatt;
}
