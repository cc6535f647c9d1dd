import { esp32Mtu, type GattResult } from "../../../radio/att.ts";
import type { BleConnection } from "../../../radio/connection.ts";
import type { ServiceInfo } from "../../../radio/gatt-server.ts";
import { FirmwareError } from "../../chip.ts";
import {
  type CentralStack,
  characteristicsAt,
  foundCharacteristics,
  foundServices,
  handleTasks,
  type LinkHandle,
  type RemoteCharacteristic,
} from "../central.ts";
import type { BleContext } from "../context.ts";
import { type Outcome, type Task, tasks, type TaskSlot } from "../task-slot.ts";

const giveUpMs = 30_000;
const supervisionMs = 6000;

/** ESP-IDF 3.3 on the ESP32, and 4.4 on the C3 and S3. */
const olderStack = { intervalMs: 15, retries: 0, subscriptions: 7 };
const newerStack = { intervalMs: 25, retries: 3, subscriptions: 5 };

/** The stack's reason for the disconnect event of a connect that it has given up. */
const cancelled = 0x100;

/** The GATT client of an ESP32. It knows one link, the newest, whichever side opened it. */
export class Esp32Central implements CentralStack {
  /** The firmware's flag, which any link sets and any link's end clears. */
  connected = false;
  private link?: BleConnection;
  private table?: readonly ServiceInfo[];
  private subscribed = new Set<number>();
  /** The end of a task that the stack reports along with the loss of its link. */
  private lastOutcome?: { task: Task; outcome: Outcome };

  /** @param onGiveUp Tells the server, which hears of a failed connect as of a disconnect. */
  constructor(
    private readonly context: BleContext,
    private readonly slot: TaskSlot,
    private readonly onGiveUp: (reason: number) => void,
  ) {
    handleTasks(context, slot, this);
    context.onBoot(() => (this.connected = false));
    context.chip.on("stop", () => this.close());
    context.chip.handle("ble.disconnect", (handle: LinkHandle) => {
      try {
        slot.take(tasks.disconnect);
        if (!this.link?.open && handle === null) {
          slot.jammed("program", "gatt.disconnect() was called with no link. Check gatt.connected");
        } else if (this.link?.open) this.ownsLink();
      } finally {
        // The firmware closes the link even when the slot is busy.
        this.close();
      }
      return null;
    });
    context.chip.handle("ble.taskAtClose", () => {
      const { lastOutcome } = this;
      this.lastOutcome = undefined;
      if (slot.current === tasks.disconnect) return slot.release([true, null]);
      return lastOutcome && slot.current === lastOutcome.task
        ? slot.release(lastOutcome.outcome)
        : null;
    });
  }

  private get stack(): typeof olderStack {
    return this.context.chip.board === "ESP32" ? olderStack : newerStack;
  }

  /** Closes the newest link. The stack ignores this for one that the client did not open. */
  close(): void {
    const { link } = this;
    if (link?.role === "central") this.context.onAir(() => link.disconnect());
  }

  opened(link: BleConnection): void {
    const { context } = this;
    this.link = link;
    this.connected = true;
    if (link.role !== "central") return;
    this.table = undefined;
    const subscribed = (this.subscribed = new Set());
    link.onNotification((value, handle) => {
      if (!subscribed.has(handle)) return;
      context.postValue(value, (bytes) => context.chip.invoke("ble.notified", 0, handle, bytes));
    });
    const mtu = link.end.other.station.kind === "esp32" ? context.radio.esp32Mtu : esp32Mtu;
    // Only the answer about the MTU ends the task, and the stack holds that request back until it
    // has read the whole table. If the link drops first, the request is thrown away.
    link.discover((table) => {
      if (link === this.link) this.table = table;
      if (table) link.exchangeMtu(mtu, ({ error }) => this.finish(tasks.connect, error, [true, 0]));
      else if (context.powered && this.slot.current === tasks.connect) {
        const cause = link.end.established ? "link was lost" : "request was lost on the air";
        this.slot.jammed("radio", `its ${cause}`);
      }
    });
  }

  closed(reason: number): void {
    const { context, slot } = this;
    this.connected = false;
    const queued = context.post(0, () => context.chip.invoke("ble.closed", 0, reason));
    if (!queued) slot.jammed("radio", "the event queue was full when its link ended");
  }

  connect(address: string): void {
    const { context, slot } = this;
    const { station, radio } = context;
    const done = (link?: BleConnection): void => {
      if (link) return;
      const known = radio.stations.some((other) => other.address === address);
      if (slot.current === tasks.connect) {
        const advice = "Use the whole id from a scan, with its type";
        if (known) slot.jammed("radio", `${address} did not answer in 30 s`);
        else slot.jammed("program", `nothing has the address ${address}. ${advice}`);
      }
      this.connected = false;
      this.onGiveUp(cancelled);
    };
    const { intervalMs, retries } = this.stack;
    context.onAir(() =>
      station.initiate({ address, intervalMs, retries, supervisionMs, timeoutMs: giveUpMs, done }),
    );
  }

  services(handle: LinkHandle, uuid?: string): void {
    // The older stack takes a search on a dead link without complaint, and never answers.
    if (!this.link?.open && this.context.chip.board === "ESP32") return this.jamOnDeadLink(handle);
    this.request(handle, 178, (link) => {
      const error = link.open ? undefined : "disconnected";
      this.finish(tasks.services, error, foundServices(this.table ?? [], uuid));
    });
  }

  /** Comes from the stack's copy of the table, so it ends at once. */
  characteristics(handle: LinkHandle, startHandle: number, uuid?: string): Outcome {
    const known = this.link?.open && this.link.role === "central" ? this.table : undefined;
    const all = characteristicsAt(known, startHandle);
    if (uuid && !all.length && (known || handle === null)) {
      this.context.chip.fault(
        "BLE: getCharacteristic reads a null pointer on an ESP32 if the link is gone or the " +
          "service is empty. Check gatt.connected first.",
      );
    }
    const wanted = all.filter((info) => uuid === undefined || info.uuid === uuid);
    if (wanted.some((info) => info.descriptionHandle && !info.cccdHandle)) {
      // Not finding the CCCD among other descriptors is an error, but the task still ends.
      this.slot.release([true, null]);
      throw new FirmwareError("BLE: ERROR 0xa (:215)");
    }
    return foundCharacteristics(all, uuid, ({ cccdHandle }): Record<string, number> =>
      cccdHandle ? { handle_cccd: cccdHandle } : {},
    );
  }

  /** Always with response, and an error from the peer counts as success. */
  write(handle: LinkHandle, target: RemoteCharacteristic, value: Uint8Array): void {
    this.request(handle, 317, (link) => {
      if (value.length > link.payloadBytes && link.end.other.station.kind === "esp32") {
        const limit = `Write at most ${link.payloadBytes} bytes`;
        this.slot.jammed("program", `an ESP32 never completes a long write. ${limit}`);
      }
      link.write(target.handle_value, value, ({ error }) => {
        if (this.slot.current === tasks.write) this.finish(tasks.write, error, [true, null]);
      });
    });
  }

  read(handle: LinkHandle, target: RemoteCharacteristic): void {
    this.request(handle, 307, (link) =>
      link.read(target.handle_value, ({ error, value }) => {
        if (this.slot.current !== tasks.read) return;
        if (error === "disconnected") this.finish(tasks.read, error, [true, ""]);
        else this.slot.post(tasks.read, value);
      }),
    );
  }

  subscribe(handle: LinkHandle, target: RemoteCharacteristic): Outcome | void {
    const { context, link } = this;
    const { handle_value: valueHandle, handle_cccd: descriptor } = target;
    if (!descriptor) return [false, "No CCCD handle found"];
    if (!link?.open || link.congested) {
      context.warn("esp_ble_gattc_write_char_descr error");
      return this.slot.post(tasks.subscribe, [false, null]);
    }
    if (!this.subscribed.has(valueHandle) && this.subscribed.size === this.stack.subscriptions) {
      context.warn("REG FOR NOTIFY failed: error status = 128");
      return this.slot.post(tasks.subscribe, [false, null]);
    }
    this.request(handle, 337, () => {
      this.subscribed.add(valueHandle);
      link.configure(descriptor, Uint8Array.of(1, 0), ({ error }) =>
        this.finish(tasks.subscribe, error, [true, null]),
      );
    });
  }

  /** Starts a request. If the stack refuses it, the error is thrown and the slot stays taken. */
  private request(handle: LinkHandle, line: number, send: (link: BleConnection) => void): void {
    const { context, link, slot } = this;
    if (link?.open && !link.congested) {
      if (this.ownsLink()) context.onAir(() => send(link));
      return;
    }
    if (link?.open) slot.jammed("radio", "its link was congested");
    else this.jamOnDeadLink(handle);
    const code = link?.open || context.chip.board === "ESP32" ? "FAIL" : "ERR_INVALID_STATE";
    throw new FirmwareError(`BLE: ESP_${code} (:${line})`);
  }

  /** The program is to blame only if it has been told that the link is gone. */
  private jamOnDeadLink(handle: LinkHandle): void {
    if (handle === null) this.slot.jammed("program", "it has no link. Check gatt.connected first");
    else this.slot.jammed("radio", "its link had just ended");
  }

  private ownsLink(): boolean {
    if (this.link?.role === "central") return true;
    this.slot.jammed("program", "an incoming link has taken the place of the outgoing one");
    return false;
  }

  private finish(task: Task, error: GattResult["error"], outcome: Outcome): void {
    const { context, slot } = this;
    if (error !== "disconnected") return slot.post(task, outcome);
    if (!context.powered || slot.current !== task) return;
    if (context.radio.taskAtLinkLoss === "jams") slot.jammed("radio", "its link was lost");
    // A request that found the link already closed comes too late for the event of its end.
    else if (this.connected) this.lastOutcome = { task, outcome };
    else slot.post(task, outcome);
  }
}
