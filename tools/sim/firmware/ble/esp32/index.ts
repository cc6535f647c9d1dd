import { esp32Mtu } from "../../../radio/att.ts";
import type { BleConnection } from "../../../radio/connection.ts";
import type { BleContext } from "../context.ts";
import { Scanner } from "../scanner.ts";
import type { TaskSlot } from "../task-slot.ts";
import { Esp32Advertiser } from "./advertiser.ts";
import { Esp32Central } from "./central.ts";
import { Esp32Peripheral } from "./peripheral.ts";

/** The controller's limit. */
const maxLinks = 3;

/** What the firmware prints for each call that it lacks. */
const unimplemented: Record<string, string> = {
  setTxPower: "jsble_set_tx_power not implemented yet",
  setRSSIHandler: "set rssi scan not implemeted yet",
  "gatt.setRSSIHandler": "central set rssi scan not implemented yet",
};

function checkRoles({ chip, station }: BleContext): void {
  const roles = [...station.connections].map((connection) => connection.role);
  const outgoing = roles.filter((role) => role === "central").length;
  if (outgoing > 1) {
    chip.fault(
      "BLE: an ESP32 has one outgoing link, and a second takes the place of the first. " +
        "Reach several hubs by broadcast.",
    );
  }
  if (outgoing && outgoing < roles.length) {
    chip.fault(
      "BLE: an ESP32 cannot be central and peripheral at once, as it mixes up the links. A " +
        "central should call NRF.setServices(undefined, { uart: false }), then NRF.sleep().",
    );
  }
}

/** BLE as the ESP32 builds have it. */
export function installEsp32(context: BleContext, slot: TaskSlot): void {
  const { chip, station } = context;
  station.mtu = esp32Mtu;
  station.maxLinks = maxLinks;
  const scanner = new Scanner(context);
  const advertiser = new Esp32Advertiser(context);
  const peripheral = new Esp32Peripheral(context, advertiser, restart);
  const central = new Esp32Central(context, slot, (reason) => peripheral.closed(reason));

  function configure(): void {
    advertiser.reload();
    peripheral.apply();
    advertiser.reloadScanResponse();
  }

  /** A restart that has to wait is never made up for. */
  function restart(): boolean {
    peripheral.restartPending = peripheral.connected || central.connected;
    if (peripheral.restartPending) chip.print("BLE Connected, queueing BLE restart for later");
    else {
      scanner.halt();
      configure();
    }
    return !peripheral.restartPending;
  }

  function dropCentral(): void {
    if (peripheral.connected) central.close();
  }

  // The stack reports every link to both sides, and neither checks whose it is.
  station.onConnection = (connection: BleConnection) => {
    checkRoles(context);
    peripheral.opened(connection);
    central.opened(connection);
    connection.onClose((reason) => {
      if (!context.powered) return;
      peripheral.closed(reason);
      central.closed(reason);
    });
  };
  chip.on("start", configure);
  chip.handle("ble.restart", restart);
  chip.handle("ble.dropCentral", dropCentral);
  chip.handle("ble.wake", () => advertiser.wake());
  chip.handle("ble.sleep", () => {
    advertiser.sleep();
    dropCentral();
  });
  chip.handle("ble.address", () => "de:ad:de:ad:de:ad");
  chip.handle("ble.signal", (call: string) =>
    context.warn(unimplemented[call], `${call} does nothing on ESP32.`),
  );
}
