import { FirmwareError } from "../../chip.ts";
import type { BleContext } from "../context.ts";
import { Scanner } from "../scanner.ts";
import { tasks, type TaskSlot } from "../task-slot.ts";
import { Nrf52Advertiser } from "./advertiser.ts";
import { maxOutgoingLinks, Nrf52Central } from "./central.ts";
import { Nrf52Peripheral } from "./peripheral.ts";
import { type Nrf52Profile, stackError } from "./profile.ts";
import { UuidBases } from "./stack-tables.ts";

/** BLE as the nRF52 builds have it: each link is tracked by itself. */
export function installNrf52(context: BleContext, slot: TaskSlot, profile: Nrf52Profile): void {
  const { chip, station } = context;
  station.mtu = profile.mtu;
  station.maxLinks = maxOutgoingLinks + 1;
  station.sendQueuePackets = profile.sendQueuePackets;
  const scanner = new Scanner(context, (starting, running) => {
    if (starting ? central.connecting : !running) throw stackError("INVALID_STATE");
  });
  const advertiser = new Nrf52Advertiser(context, profile, () => {
    // During a connect, the firmware takes any timeout for that of the connect.
    if (slot.current === tasks.connect) slot.post(tasks.connect, [false, "Connection Timeout (0)"]);
    else whenIdle(() => advertiser.restart());
  });
  const bases = new UuidBases();
  const peripheral = new Nrf52Peripheral(context, profile, advertiser, bases, restart);
  const central: Nrf52Central = new Nrf52Central(
    context,
    slot,
    profile,
    bases,
    () => scanner.halt(),
    () =>
      // The firmware takes it for the end of its advertising, and starts that again.
      whenIdle(() => {
        if (station.advertising && chip.board === "JOLTJS") throw stackError("INVALID_STATE");
        advertiser.start();
      }),
  );

  function restart(): boolean {
    peripheral.restartPending = station.connections.size > 0;
    if (peripheral.restartPending) {
      chip.print("BLE Connected, queueing BLE restart for later");
      return false;
    }
    peripheral.apply();
    scanner.halt();
    scanner.resume();
    advertiser.restart();
    return true;
  }

  /** Runs from the main loop, where an error of the stack is an uncaught one. */
  function whenIdle(action: () => void): void {
    context.post(0, () => {
      try {
        action();
      } catch (error) {
        if (!(error instanceof FirmwareError)) throw error;
        chip.invoke("ble.throw", error.message);
      }
    });
  }

  function dropCentral(): void {
    const { link } = peripheral;
    if (link) context.onAir(() => link.disconnect());
  }

  function setLinked(linked: boolean): void {
    advertiser.linked = linked;
    whenIdle(() => advertiser.restart());
  }

  station.onConnection = (connection) => {
    const incoming = connection.role === "peripheral";
    if (incoming) {
      setLinked(true);
      peripheral.opened(connection);
    }
    connection.onClose((reason) => {
      if (!context.powered) return;
      if (incoming) {
        peripheral.closed(reason);
        setLinked(false);
      }
      if (!peripheral.restartPending || station.connections.size) return;
      whenIdle(() => restart() && chip.invoke("ble.readValuesAgain"));
    });
  };
  chip.on("start", () => whenIdle(() => advertiser.restart()));
  chip.handle("ble.restart", restart);
  chip.handle("ble.dropCentral", dropCentral);
  chip.handle("ble.wake", () => {
    advertiser.asleep = false;
    advertiser.start();
  });
  chip.handle("ble.sleep", () => {
    advertiser.asleep = true;
    advertiser.stop();
    dropCentral();
  });
  chip.handle("ble.address", () => station.address.split(" ")[0]);
  chip.handle("ble.securityStatus", () => {
    const { link } = peripheral;
    const status = { advertising: advertiser.flagged, connected: Boolean(link) };
    const security = { encrypted: false, mitm_protected: false, bonded: false };
    return link ? { ...status, ...security, connected_addr: link.peerAddress } : status;
  });
  // The model has no distances, so transmit power and signal strength change nothing.
  chip.handle("ble.signal", () => {});
}
