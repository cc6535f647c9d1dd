import { onCancel } from "../helpers/cancel.ts";
import { resolveLater } from "../support/later.ts";

interface Write {
  /** What is left to send. */
  unsent: string;
  begun: boolean;
  settle(sent: boolean): void;
}

const MAX_WAITING_WRITES = 32;
/** A refusal takes a moment, so that a loop of refused writes leaves the hub time for other work. */
const REFUSAL_MS = 25;

let sharedRefusal: Promise<boolean> | undefined;

/** Resolves false. Callers share the promise, so that a burst of refused writes takes no memory. */
export function refusal(): Promise<boolean> {
  if (!sharedRefusal) {
    sharedRefusal = new Promise((resolve) =>
      setTimeout(() => {
        sharedRefusal = undefined;
        resolve(false);
      }, REFUSAL_MS),
    );
  }
  return sharedRefusal;
}

/** The writes that wait for a link, oldest first. */
export class SendQueue {
  private readonly writes: Write[] = [];
  private waitingBytes = 0;

  /** @param limit How many bytes may wait. One longer write is taken if none waits. */
  constructor(private readonly limit: number) {}

  /** @internal */
  isEmpty(): boolean {
    return !this.writes.length;
  }

  /** @internal */
  hasRoom(byteCount: number): boolean {
    const waiting = this.writes.length;
    return (
      !waiting || (waiting < MAX_WAITING_WRITES && this.waitingBytes + byteCount <= this.limit)
    );
  }

  /** @internal Resolves whether all was sent. Cancelling takes the write back, unless it has begun. */
  add(bytes: string): Promise<boolean> {
    if (!bytes) return resolveLater(true);
    let write: Write;
    const sent = new Promise<boolean>((settle) => {
      write = { unsent: bytes, begun: false, settle };
      this.writes.push(write);
    });
    this.waitingBytes += bytes.length;
    return onCancel(sent, () => {
      const index = this.writes.indexOf(write);
      if (index >= 0 && !write.begun) {
        this.writes.splice(index, 1);
        this.waitingBytes -= bytes.length;
      }
      write.settle(false);
    });
  }

  /** @internal What is left of the oldest write, which from now on cannot be taken back; or "". */
  begin(): string {
    const oldest = this.writes[0];
    if (!oldest) return "";
    oldest.begun = true;
    return oldest.unsent;
  }

  /** @internal Marks the first `count` bytes of the oldest write as sent. */
  markSent(count: number): void {
    const oldest = this.writes[0];
    this.waitingBytes -= count;
    oldest.unsent = oldest.unsent.substr(count);
    if (!oldest.unsent) this.writes.shift()!.settle(true);
  }

  /** @internal Resolves every write false. */
  abandon(): void {
    this.waitingBytes = 0;
    while (this.writes.length) this.writes.shift()!.settle(false);
  }
}
