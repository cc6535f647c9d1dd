import { broadcastNow, stopBroadcast, type Broadcast } from "../ble/advertiser.ts";
import { toByteString } from "../board/bytes.ts";
import type { Listen } from "../board/events.ts";
import { guard, unguard, type Halt } from "../board/safety.ts";
import { PollWatch } from "../rc/poll-watch.ts";
import { checkRange } from "../support/checks.ts";
import { report } from "../support/report.ts";
import { openChannel, type PybricksOptions } from "./pybricks-channel.ts";
import { encodeBroadcast, type PybricksSendable } from "./pybricks-packet.ts";

/** Settings of a {@link PybricksBroadcaster}. */
export interface PybricksBroadcasterOptions extends PybricksOptions {
  /** Whether the broadcast is silent while this hub's motors are stopped for safety. Default true. */
  stopOnError?: boolean;
  /**
   * The broadcast falls silent if the program does not call `broadcast` for this long, in ms. By
   * default that takes 700 ms for a program that polls, and never happens to one that sends only on
   * change. `Infinity` turns it off.
   */
  maxAgeMs?: number;
}

/** The events of a {@link PybricksBroadcaster}, with their arguments. */
export interface PybricksBroadcasterEvents {
  /** It has fallen silent, as its data is too old. With no listener, printed. */
  warning: [message: string];
}

/** Pybricks' own pace. */
const TURN_MS = 100;

/** Broadcasts what a LEGO hub on Pybricks reads with `hub.ble.observe(channel)`. */
export class PybricksBroadcaster implements Broadcast {
  /** Adds a listener. */
  declare readonly on: Listen<PybricksBroadcasterEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<PybricksBroadcasterEvents>;
  /** @internal */
  readonly turnMs = TURN_MS;
  private readonly channelNumber: number;
  private readonly halt: Halt;
  private packet?: Uint8Array;
  private halted = false;
  private readonly polls: PollWatch;

  constructor(options: PybricksBroadcasterOptions) {
    this.channelNumber = openChannel("PybricksBroadcaster", options);
    const maxAgeMs = options.maxAgeMs;
    if (maxAgeMs !== undefined) checkRange("PybricksBroadcaster: maxAgeMs", maxAgeMs, 20, Infinity);
    // The firmware would repeat the last command to a LEGO hub for ever.
    this.polls = new PollWatch(maxAgeMs, (limitMs) => this.dropStale(limitMs));
    this.halt = (halted) => {
      this.halted = halted;
      if (halted) this.stop();
    };
    guard(this.halt, options, true);
  }

  /**
   * Repeats `data` from this broadcast's next turn, 100 ms away on a hub with no other, until the
   * next call or `stop()`. Values take a byte each and their own length; 26 bytes fit.
   */
  broadcast(data: PybricksSendable): void {
    const last = this.packet;
    const packet = encodeBroadcast(this.channelNumber, data);
    if (this.halted) return;
    this.packet = packet;
    this.polls.called = true;
    if (this.polls.isInDoubt) {
      this.polls.noteCall(!last || toByteString(last) !== toByteString(packet));
    }
    if (!last) broadcastNow(this);
  }

  /** Falls silent until the next `broadcast`. */
  stop(): void {
    stopBroadcast(this);
    this.packet = undefined;
  }

  /** Falls silent for good. */
  close(): void {
    unguard(this.halt);
    this.polls.stop();
    this.halt(true);
  }

  /** @internal */
  buildPacket(): Uint8Array {
    return this.packet!;
  }

  private dropStale(limitMs: number): void {
    if (!this.packet) return;
    this.stop();
    const problem = `the program has given no data for ${limitMs} ms, so it is silent.`;
    report(this, "warning", `PybricksBroadcaster: ${problem} Check its source, or set maxAgeMs.`);
  }
}
