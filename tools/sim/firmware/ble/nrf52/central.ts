import type { Timer } from "../../../core/scheduler.ts";
import type { GattResult } from "../../../radio/att.ts";
import type { BleConnection } from "../../../radio/connection.ts";
import { FirmwareError } from "../../chip.ts";
import {
  type CentralStack,
  characteristicsAt,
  type ConnectOptions,
  foundCharacteristics,
  foundServices,
  handleTasks,
  type LinkHandle,
  type RemoteCharacteristic,
} from "../central.ts";
import type { BleContext } from "../context.ts";
import { type Outcome, type Task, tasks, type TaskSlot } from "../task-slot.ts";
import { errorText, type Nrf52Profile } from "./profile.ts";
import type { UuidBases } from "./stack-tables.ts";

/** The outgoing links that the firmware has room for. */
export const maxOutgoingLinks = 2;

const connectTimeoutMs = 4000;

/** The stack chooses within the range that it is given, and its source is not public. */
const assumedIntervalMs = 30;

/** A search for services that finds the stack busy is tried again after this long. */
const retryMs = 500;

/** The firmware looks for the descriptor of notifications in this many handles after the value. */
const descriptorReach = 2;

/** The firmware lets an idle peripheral sit out four connection events in five. */
const eventsPerAnswer = 5;

/** The GATT client of an nRF52. Its tasks end, with a rejection if need be. */
export class Nrf52Central implements CentralStack {
  connecting = false;
  /** The end of either link fails the task in progress, even if that is the other link's. */
  private taskFails = false;
  /** How often the program has ended, and its timers with it. */
  private restarts = 0;
  private readonly links: (BleConnection | undefined)[] = [];
  private readonly signalTimers: (Timer | undefined)[] = [];

  /**
   * @param stopScan Ends a scan, as the stack does when it starts to connect.
   * @param onStrayTimeout Hears that a connect has timed out whose task had ended already.
   */
  constructor(
    private readonly context: BleContext,
    private readonly slot: TaskSlot,
    private readonly profile: Nrf52Profile,
    private readonly bases: UuidBases,
    private readonly stopScan: () => void,
    private readonly onStrayTimeout: () => void,
  ) {
    const { chip } = context;
    handleTasks(context, slot, this);
    context.onBoot(() => (this.connecting = false));
    chip.on("stop", () => this.restarts++);
    chip.on("stop", () => this.links.forEach((link) => context.onAir(() => link?.disconnect())));
    chip.handle("ble.disconnect", (handle: number) => {
      const link = this.links[handle];
      context.onAir(() => link?.disconnect());
      slot.take(tasks.disconnect);
      if (!link?.open) throw new FirmwareError(errorText("INVALID_CONN_HANDLE"));
      return null;
    });
    chip.handle("ble.taskAtClose", () => {
      if (slot.current === tasks.disconnect) return slot.release([true, null]);
      return this.taskFails && slot.current ? slot.release([false, "Disconnected"]) : null;
    });
    chip.handle("ble.cancelConnect", () => {
      if (slot.current !== tasks.connect) throw new FirmwareError("Not connected");
      this.connecting = false;
      context.onAir(() => context.station.initiate(undefined));
      return slot.release([false, "Connection cancelled"]);
    });
    chip.handle("ble.reportSignal", (handle: LinkHandle, wanted: boolean) => {
      if (handle === null || !this.links[handle]?.open)
        throw new FirmwareError(errorText("INVALID_CONN_HANDLE"));
      this.signalTimers[handle]?.cancel();
      if (wanted) this.signalTimers[handle] = this.reportSignal(handle);
      return null;
    });
    chip.handle("ble.unsubscribe", (handle: LinkHandle, target: RemoteCharacteristic) => {
      const descriptor = target.handle_cccd;
      if (descriptor)
        this.request(handle, (link) => link.configure(descriptor, Uint8Array.of(0, 0)));
    });
  }

  /** The firmware asks the stack from its list of events, even if the task has been cancelled. */
  connect(address: string, options: ConnectOptions): void {
    this.context.post(0, () => {
      const refusal = this.initiate(address, options);
      if (refusal) this.slot.settle(tasks.connect, refusal);
    });
  }

  private initiate(
    address: string,
    { minInterval = 7.5, maxInterval = 1000 }: ConnectOptions,
  ): Outcome | void {
    const { context, links } = this;
    if (this.connecting) return [false, errorText("INVALID_STATE")];
    if (!(minInterval >= 7.5 && minInterval <= maxInterval && maxInterval <= 4000)) {
      return [false, errorText("INVALID_PARAM")];
    }
    if (links.filter((link) => link?.open).length === maxOutgoingLinks) {
      return [false, errorText("CONN_COUNT")];
    }
    this.connecting = true;
    this.stopScan();
    const intervalMs = Math.min(Math.max(assumedIntervalMs, minInterval), maxInterval);
    // Long enough for the peripheral to sit out four events of the longest interval, twice.
    const supervisionMs = Math.max(4000, 10 * maxInterval + 10);
    const done = (link?: BleConnection): void => this.connected(link);
    context.onAir(() =>
      context.station.initiate({
        address,
        intervalMs,
        supervisionMs,
        timeoutMs: connectTimeoutMs,
        retries: 0,
        done,
      }),
    );
  }

  services(handle: LinkHandle, uuid?: string): Outcome | void {
    const { context, slot, bases } = this;
    if (uuid) slot.parse(() => bases.learn(uuid));
    const search = (link: BleConnection): void => {
      if (link.busy) return retryLater(link);
      link.discover(
        (table) => table && this.finish(tasks.services, foundServices(bases.report(table), uuid)),
      );
    };
    // It is a timer of the program's, and nothing clears it when the loss of a link ends the task.
    const retryLater = (link: BleConnection): void => {
      const { restarts } = this;
      context.chip.world.clock.after(retryMs, () => {
        if (restarts !== this.restarts) return;
        if (link.open && slot.current === tasks.services) search(link);
        else slot.post(tasks.services, [false, "Not connected"]);
      });
    };
    return this.request(handle, search);
  }

  characteristics(handle: LinkHandle, startHandle: number, uuid?: string): Outcome | void {
    if (uuid) this.slot.parse(() => this.bases.learn(uuid));
    return this.request(handle, (link) =>
      link.discover((table) => {
        if (!table) return;
        const all = characteristicsAt(this.bases.report(table), startHandle);
        const found = foundCharacteristics(all, uuid, (info) => ({ handle_decl: info.handle - 1 }));
        this.finish(tasks.characteristics, found);
      }),
    );
  }

  /** Without response wherever the characteristic allows it, and never in pieces. */
  write(handle: LinkHandle, target: RemoteCharacteristic, value: Uint8Array): Outcome | void {
    const open = handle === null ? undefined : this.links[handle];
    if (open?.open && value.length > open.payloadBytes) return [false, errorText("DATA_SIZE")];
    return this.request(handle, (link) => {
      if (target.properties?.writeWithoutResponse) {
        const sent = (): void => this.finish(tasks.write, [true, null]);
        if (link.writeWithoutResponse(target.handle_value, value, sent) || !link.open) return;
        this.finish(tasks.write, [false, errorText("BUSY")]);
      } else link.write(target.handle_value, value, this.answered(tasks.write, [true, null]));
    });
  }

  read(handle: LinkHandle, target: RemoteCharacteristic): Outcome | void {
    return this.request(handle, (link) =>
      link.read(target.handle_value, this.answered(tasks.read)),
    );
  }

  subscribe(handle: LinkHandle, target: RemoteCharacteristic): Outcome | void {
    const { slot } = this;
    const enable = (link: BleConnection, descriptor: number): void => {
      const value = Uint8Array.of(target.properties?.notify ? 1 : 2, 0);
      link.configure(descriptor, value, this.answered(tasks.subscribe, [true, descriptor]));
    };
    const known = target.handle_cccd;
    if (known) return this.request(handle, (link) => enable(link, known));
    slot.current = tasks.findDescriptor;
    return this.request(handle, (link) =>
      link.discover((table) => {
        if (!table || slot.current !== tasks.findDescriptor) return;
        const descriptor = table
          .flatMap((service) => service.characteristics)
          .find((info) => info.handle === target.handle_value)?.cccdHandle;
        if (!descriptor || descriptor > target.handle_value + descriptorReach) {
          return this.finish(tasks.findDescriptor, [false, "CCCD Handle not found"]);
        }
        slot.current = tasks.subscribe;
        enable(link, descriptor);
      }),
    );
  }

  private connected(link: BleConnection | undefined): void {
    const { context, links, profile } = this;
    this.connecting = false;
    if (!link) {
      if (this.slot.current !== tasks.connect) return this.onStrayTimeout();
      const message = `Connection Timeout (${profile.connectTimeoutCode})`;
      return this.finish(tasks.connect, [false, message]);
    }
    const index = links[0]?.open ? 1 : 0;
    links[index] = link;
    link.exchangeMtu(profile.mtu, ({ error }) => {
      if (error === "disconnected") return;
      context.post(2, () => context.chip.invoke("ble.mtu", index, link.end.link.mtu));
    });
    link.reach("discovery");
    link.onNotification((value, handle) =>
      context.postValue(value, (bytes) =>
        context.chip.invoke("ble.notified", index, handle, bytes),
      ),
    );
    link.onClose((reason) => this.closed(index, reason));
    this.slot.post(tasks.connect, [true, index]);
  }

  /** The firmware sets a threshold of 0 dB, so whatever is heard on a link gives a report. */
  private reportSignal(index: number): Timer {
    const { context } = this;
    const { end } = this.links[index]!;
    let reportedMs = end.heardAtMs;
    return context.chip.world.clock.every(eventsPerAnswer * end.link.timing.intervalMs, () => {
      if (reportedMs === end.heardAtMs) return;
      reportedMs = end.heardAtMs;
      context.post(0, () =>
        context.chip.invoke("ble.signalReport", index, end.other.station.signalDbm),
      );
    });
  }

  private closed(index: number, reason: number): void {
    const { context, slot } = this;
    this.signalTimers[index]?.cancel();
    this.taskFails = Boolean(slot.current) && slot.current !== tasks.requestDevice;
    context.post(0, () => context.chip.invoke("ble.closed", index, reason));
  }

  private request(handle: LinkHandle, send: (link: BleConnection) => void): Outcome | void {
    if (handle === null) return [false, "Not connected"];
    const link = this.links[handle];
    if (!link?.open) return [false, errorText("INVALID_CONN_HANDLE")];
    const task = this.slot.current;
    this.context.onAir(() => {
      if (link.open) send(link);
      else if (task) this.finish(task, [false, "Disconnected"]);
    });
  }

  /** An error from the peer counts as success. With no `outcome`, the task gives the value read. */
  private answered(task: Task, outcome?: Outcome): (result: GattResult) => void {
    return ({ error, value }) => error !== "disconnected" && this.finish(task, outcome ?? value);
  }

  private finish(task: Task, outcome: Outcome | Uint8Array): void {
    if (this.slot.current === task) this.slot.post(task, outcome);
  }
}
