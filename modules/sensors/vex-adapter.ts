import type { ByteStream } from "../board/serial.ts";
import { now } from "../board/time.ts";
import { roundInRange } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { rejectLater } from "../support/later.ts";
import { checkStream } from "../support/sensor-link.ts";
import { RequestQueue, type Request } from "../support/request-queue.ts";
import {
  decodeReply,
  INVALID,
  replyLength,
  type Beacon,
  type DiodeLevels,
  type VexBlock,
} from "./vex-replies.ts";

/** Settings of a {@link VexAdapter}. */
export interface VexAdapterOptions {
  /** True if the RS485 transceiver also receives what the hub sends. */
  echo?: boolean;
  /** How long to wait for a reply, in ms. Default 400. */
  timeoutMs?: number;
}

interface Question extends Request {
  letter: string;
}

/** The adapter drives the line for a moment after its reply. */
const TURNAROUND_MS = 10;
/** Longer than the firmware's 100 ms between fetches of serial bytes. */
const QUIET_MS = 120;
const TRIES = 2;
const MAX_REPLY = 32;

class VexLine extends RequestQueue<Question> {
  private readonly onBytes = (bytes: string): void => this.takeBytes(bytes);
  private readonly timeoutMs: number;
  /** Undefined while no request is out: bytes that come then are dropped. */
  private received?: string;
  private tries = 0;
  private deadline = 0;

  constructor(
    private readonly stream: ByteStream,
    private readonly options: VexAdapterOptions,
  ) {
    super("VexAdapter");
    this.timeoutMs = roundInRange("VexAdapter: timeoutMs", options.timeoutMs ?? 400, 1, 60000);
    stream.on("data", this.onBytes);
  }

  override close(): void {
    super.close();
    this.stream.removeListener("data", this.onBytes);
  }

  protected step(question: Question, first: boolean): void {
    const received = this.received;
    this.received = undefined;
    if (first) {
      this.tries = 0;
      return this.stepAfter(TURNAROUND_MS);
    }
    if (received !== undefined) {
      return this.judge(question.letter, this.options.echo ? received.substr(1) : received);
    }
    this.received = "";
    this.stream.write(question.letter);
    this.deadline = now() + this.timeoutMs;
    this.stepAfter(this.timeoutMs);
  }

  private takeBytes(bytes: string): void {
    if (this.received === undefined || !this.active) return;
    const letter = this.active.letter;
    this.received += bytes;
    const count = this.received.length - (this.options.echo ? 1 : 0);
    if (count > MAX_REPLY || (letter !== "v" && count >= replyLength(letter))) this.stepAfter(0);
    // Only silence ends the version.
    else if (letter === "v" && count && now() < this.deadline) this.stepAfter(QUIET_MS);
  }

  private judge(letter: string, reply: string): void {
    const value = reply && reply.length <= MAX_REPLY ? decodeReply(letter, reply) : INVALID;
    // Without the option, an echo alone would pass for a version.
    if (value !== INVALID && reply.charAt(0) + letter !== "vv") return this.succeed(value);
    // Nothing but silence brings the two sides back in step.
    this.tries++;
    if (this.tries < TRIES) return this.stepAfter(QUIET_MS);
    if (!reply) throw this.silence("the serial port", "Check A and B, power and 115200 baud.");
    const advice =
      !this.options.echo && reply.charAt(0) === letter
        ? "The transceiver seems to echo: set echo: true."
        : "Check A, B and ground." + (letter === "h" ? " Firmware 1.3.0 needs an update." : "");
    if (letter !== "v" && reply.length < replyLength(letter)) {
      throw this.fault("truncated", "the reply was cut short. " + advice);
    }
    throw this.fault("corrupt", "the reply was damaged. " + advice);
  }
}

/** The SJSU E10 adapter for VEX robots: eight infrared diodes and a camera, over RS485. */
export class VexAdapter {
  private readonly line: VexLine;

  /** @param stream A port from `openSerial` at 115200 baud, wired to an RS485 transceiver. */
  constructor(stream: ByteStream, options: VexAdapterOptions = {}) {
    checkStream("VexAdapter", stream);
    this.line = new VexLine(stream, options);
  }

  /** Finds the 1 kHz (`low`) or the 10 kHz (`high`) beacon. */
  beacon(band: "low" | "high"): Promise<Beacon> {
    if (band === "low" || band === "high") return this.line.ask({ letter: band.charAt(0) });
    return rejectLater(
      robotError("argument", `VexAdapter: the band must be low or high, not ${band}.`),
    );
  }

  /** Reads every diode in both bands. Needs firmware 1.3.0 or later. */
  diodes(): Promise<DiodeLevels> {
    return this.line.ask({ letter: "a" });
  }

  /** The camera's first block. Undefined if it sees nothing, or if the adapter has no camera. */
  block(): Promise<VexBlock | undefined> {
    return this.line.ask({ letter: "c" });
  }

  /** The version of its firmware, from 1.1.0 on. */
  version(): Promise<string> {
    return this.line.ask({ letter: "v" });
  }

  /** Rejects what is unanswered. The port stays open. */
  close(): void {
    this.line.close();
  }
}
