import type { Json } from "../../device.ts";
import type { BleJam } from "../../radio/index.ts";
import { FirmwareError } from "../chip.ts";
import type { BleContext } from "./context.ts";

/** The firmware's names for its tasks. A typo in its table shifts the last two. */
export const tasks = {
  requestDevice: "REQ_DEV",
  connect: "CONNECT",
  disconnect: "DISCONNECT",
  services: "SERVICE",
  characteristics: "CHAR",
  write: "CHAR_WR",
  read: "CHAR_RD",
  findDescriptor: "CHAR_DESC_NOTIFY\nCHAR_NOTIFY",
  subscribe: "BOND",
} as const;

/** One of {@link tasks}. */
export type Task = (typeof tasks)[keyof typeof tasks];

/** How the promise of a task settles. The shim makes its objects from the value. */
export type Outcome = [resolved: boolean, value: Json];

/** The one BLE task that can be in progress, and the promise that belongs to it. */
export class TaskSlot {
  current?: Task;
  jam?: BleJam;

  constructor(private readonly context: BleContext) {
    context.chip.on("stop", () => this.release([false, null]));
    context.chip.handle("ble.requestDevice", () => this.take(tasks.requestDevice));
    context.chip.handle("ble.endRequest", () => {
      return this.current === tasks.requestDevice && Boolean(this.release([true, null]));
    });
  }

  take(task: Task): void {
    if (this.current) throw new FirmwareError(`BLE task ${this.current} is already in progress`);
    this.current = task;
  }

  /** Frees the slot. The caller hands the outcome to the shim. */
  release(outcome: Outcome): Outcome {
    this.current = this.jam = undefined;
    return outcome;
  }

  /** Ends a task from a queued event. If it is not the current one, the program gets an error. */
  settle(task: Task, outcome: Outcome): void {
    const { chip } = this.context;
    if (this.current === task) return chip.invoke("ble.settle", this.release(outcome));
    const names = `${task}/${this.current ?? "NONE"}`;
    chip.invoke("ble.throw", `BLE task completed that wasn't scheduled (${names})`);
  }

  /** Queues the event that ends a task, with a value that is cut as events are. */
  post(task: Task, outcome: Outcome | Uint8Array): void {
    const { context } = this;
    const queued =
      outcome instanceof Uint8Array
        ? context.postValue(outcome, (bytes) => this.settle(task, [true, bytes]))
        : context.post(0, () => this.settle(task, outcome));
    if (!queued) this.jammed("radio", "the event queue was full when it ended");
  }

  /** Records that the current task will never end. */
  jammed(cause: BleJam["cause"], reason: string): void {
    if (!this.current || this.jam) return;
    this.jam = { task: this.current, cause, reason };
    if (cause === "radio") return;
    this.context.chip.fault(
      `BLE: task ${this.current} will never end, and blocks all others until a restart: ${reason}.`,
    );
  }

  /** Reads an argument after the slot has been taken, as the firmware does. */
  parse<Value>(read: () => Value): Value {
    try {
      return read();
    } catch (error) {
      const isSurplus = (error as Error).message.startsWith("Too many");
      this.jammed(
        "program",
        `its UUID is ${isSurplus ? "one too many for the stack" : "malformed"}`,
      );
      throw error;
    }
  }
}
