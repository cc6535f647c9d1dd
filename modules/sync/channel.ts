// Each side has one frame under way, and repeats it until the peer says that it was taken. A wider
// window would gain nothing: the firmware loses what piles up beyond 64 bytes.
import { hasListener, type Emit, type Listen } from "../board/events.ts";
import type { ByteStream } from "../board/serial.ts";
import { now } from "../board/time.ts";
import { onCancel } from "../helpers/cancel.ts";
import { refuse } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { resolveLater } from "../support/later.ts";
import { stopTimer } from "../support/timers.ts";
import {
  decodeFrame,
  encodeFrame,
  FRAME_END,
  IN_STEP,
  MAX_FRAME_BYTES,
  MAX_TEXT_BYTES,
  MESSAGE_END,
  NUMBER_MASK,
  OPENED,
  OPENS,
  type Frame,
} from "./channel-frame.ts";

/**
 * How a `send` ended.
 * - `delivered`: the peer's listeners got the message, once.
 * - `full`: too much was waiting, so it was refused.
 * - `unsent`: the peer was silent for too long, or it was cancelled, or the channel was closed. It
 *   did not arrive.
 * - `unconfirmed`: it left, but then the peer restarted or was silent for too long, or it was
 *   cancelled, or the channel was closed. It arrives once or not at all.
 */
export type SendResult = "delivered" | "full" | "unsent" | "unconfirmed";

/** Settings of a {@link MessageChannel}. */
export interface MessageChannelOptions {
  /**
   * How long the peer may take nothing before all waiting messages fail, in ms. Default 15000,
   * which outlasts a Bluetooth link's loss and return. `Infinity` waits for ever.
   */
  timeoutMs?: number;
}

/** The events of a {@link MessageChannel}, with their arguments. */
export interface MessageChannelEvents<Incoming> {
  /** A message has come. While nothing listens, none is taken, and the peer waits. */
  message: [message: Incoming];
}

type Settler = (result: SendResult) => void;

/** The most that one message, and all that wait, may come to as JSON. */
const MAX_BYTES = 1024;
const MAX_WAITING = 16;
/** Two polls of a serial port, and some work. Each further wait is longer by as much. */
const RETRY_MS = 300;
const MAX_RETRY_MS = 1200;
/** A refusal takes a moment, or a loop that retries would starve the events that make room. */
const REFUSAL_MS = 25;

/**
 * Whole messages, in order and exactly once, over a stream that loses bytes. A message is anything
 * that JSON can hold. The types are a promise between the two programs, and are not checked.
 */
export class MessageChannel<Outgoing = unknown, Incoming = Outgoing> {
  /** Adds a listener. */
  declare readonly on: Listen<MessageChannelEvents<Incoming>>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<MessageChannelEvents<Incoming>>;
  /** @internal */
  declare readonly emit: Emit<MessageChannelEvents<Incoming>>;
  private readonly silenceLimitMs: number;
  private readonly onData: (bytes: string) => void;
  private readonly onWritten: (left: boolean) => void;
  private closed?: boolean;

  /** The text of the unsettled messages, of which the peer has taken `takenBytes`. */
  private outbox = "";
  private takenBytes = 0;
  private readonly settlers: Settler[] = [];
  private refusal?: Promise<SendResult>;
  /** The text of the frame under way; empty while that is an opening one. */
  private piece?: string;
  /** ESP32 firmware gives the same random numbers after each start, but not the same µs. */
  private sentNumber = ((now() % 1000) * 1000) & NUMBER_MASK;
  private opened = false;
  private repeated = false;
  private retryMs = RETRY_MS;
  private progressAt = 0;
  private retryTimer = 0;
  private pumpTimer = 0;
  private frameDue = false;
  private answerDue = false;
  private writing = false;

  /** The start of a frame, and of a message. */
  private line = "";
  private inbox = "";
  private takenNumber = 0;
  private answerFlags = 0;

  constructor(
    private readonly stream: ByteStream,
    options: MessageChannelOptions = {},
  ) {
    const timeoutMs = options.timeoutMs ?? 15000;
    if (!(timeoutMs > 0)) refuse("MessageChannel: timeoutMs", "above 0", timeoutMs);
    this.silenceLimitMs = timeoutMs;
    this.onWritten = (left) => {
      this.writing = false;
      // A link that is down is not one that is overloaded.
      if (!left) this.retryMs = RETRY_MS;
      this.wake();
    };
    this.onData = (bytes) => this.takeBytes(bytes);
    stream.on("data", this.onData);
  }

  /**
   * Queues a message of up to 1023 bytes as JSON. Up to 16 messages and 1024 bytes may wait.
   * Await the result to send no faster than the peer takes them. Cancelling it withdraws a
   * message that has not begun to leave.
   */
  send(message: Outgoing): Promise<SendResult> {
    const text = toText(message);
    if (this.closed) return resolveLater("unsent");
    if (this.settlers.length === MAX_WAITING || this.outbox.length + text.length > MAX_BYTES) {
      return this.refuseAsFull();
    }
    if (!this.outbox) this.progressAt = now();
    this.outbox += text;
    this.watch();
    this.wake();
    let settler: Settler;
    const result = new Promise<SendResult>((settle) => {
      settler = settle;
    });
    this.settlers.push(settler!);
    return onCancel(result, () => this.withdraw(settler));
  }

  /** Fails the waiting messages and stops listening. The stream stays open. */
  close(): void {
    this.giveUp();
    if (!this.closed) this.stream.removeListener("data", this.onData);
    this.closed = true;
  }

  private refuseAsFull(): Promise<SendResult> {
    // Shared, so that a burst of refused messages takes no memory.
    this.refusal ||= new Promise((settle) =>
      setTimeout(() => {
        this.refusal = undefined;
        settle("full");
      }, REFUSAL_MS),
    );
    return this.refusal;
  }

  /** A message that is partly across goes on, since the peer would join its start to the next. */
  private withdraw(settler: Settler): void {
    const index = this.settlers.indexOf(settler);
    if (index < 0) return;
    let start = 0;
    for (let count = 0; count < index; count++) start = this.outbox.indexOf(MESSAGE_END, start) + 1;
    if (start < this.takenBytes + (this.piece || "").length) return settler("unconfirmed");
    const end = this.outbox.indexOf(MESSAGE_END, start) + 1;
    this.outbox = this.outbox.substr(0, start) + this.outbox.substr(end);
    this.settlers.splice(index, 1);
    if (!this.outbox) this.settle("unsent");
    settler("unsent");
  }

  private takeBytes(bytes: string): void {
    const lines = (this.line + bytes).split(FRAME_END);
    this.line = lines.pop()!.substr(0, MAX_FRAME_BYTES + 1);
    for (let index = 0; index < lines.length; index++) {
      const frame = decodeFrame(lines[index]);
      if (!frame) continue;
      this.takeAnswer(frame);
      if (frame.piece || frame.flags & OPENS) this.takePiece(frame);
      this.wake();
    }
  }

  private takePiece(frame: Frame): void {
    this.answerDue = true;
    if (frame.flags & OPENS) {
      this.inbox = "";
      this.takenNumber = frame.sent;
      this.answerFlags = IN_STEP | OPENED;
      return;
    }
    const step = (frame.sent - this.takenNumber) & NUMBER_MASK;
    if (step > 1) this.answerFlags = 0;
    // Out of step, the answer names the frame that it refuses.
    if (!this.answerFlags) this.takenNumber = frame.sent;
    else if (step && hasListener(this, "message")) this.deliver(frame);
  }

  private deliver(frame: Frame): void {
    const texts = (this.inbox + frame.piece).split(MESSAGE_END);
    this.inbox = texts.pop()!;
    this.answerFlags = 0;
    try {
      for (let index = 0; index < texts.length; index++) {
        this.emit("message", JSON.parse(texts[index]));
      }
    } catch {
      return;
    }
    if (this.inbox.length >= MAX_BYTES) return;
    this.takenNumber = frame.sent;
    this.answerFlags = IN_STEP;
  }

  private takeAnswer(frame: Frame): void {
    const state = frame.flags & (IN_STEP | OPENED);
    const isForPiece = this.piece !== undefined && frame.taken === this.sentNumber;
    if (!state && this.opened) {
      // The peer has restarted. If it refused the only copy of a frame, nothing is in doubt.
      if (isForPiece && !this.repeated) this.piece = undefined;
      this.abandonCount();
    } else if (isForPiece && state === (this.opened ? IN_STEP : IN_STEP | OPENED)) {
      this.settle("delivered");
      this.opened = true;
      this.progressAt = now();
    }
    this.watch();
  }

  /** Settles the messages that end in the frame under way, and is done with that frame. */
  private settle(result: SendResult): void {
    let taken = this.takenBytes + (this.piece || "").length;
    while (taken) {
      const end = this.outbox.indexOf(MESSAGE_END) + 1;
      if (!end || end > taken) break;
      this.outbox = this.outbox.substr(end);
      taken -= end;
      this.settlers.shift()!(result);
    }
    this.takenBytes = taken;
    this.retryTimer = stopTimer(this.retryTimer);
    this.retryMs = RETRY_MS;
    this.frameDue = false;
    this.repeated = false;
    this.piece = undefined;
  }

  /** A message that is only partly across starts again, after a new opening. */
  private abandonCount(): void {
    this.settle("unconfirmed");
    this.takenBytes = 0;
    this.opened = false;
  }

  private giveUp(): void {
    this.abandonCount();
    this.outbox = "";
    while (this.settlers.length) this.settlers.shift()!("unsent");
  }

  /** Waits for the listeners, so that a reply and the answer to its request share a frame. */
  private wake(): void {
    if (this.pumpTimer || this.writing || !(this.answerDue || this.outbox)) return;
    this.pumpTimer = setTimeout(() => this.pump(), 0);
  }

  private pump(): void {
    this.pumpTimer = 0;
    if (this.piece === undefined && this.outbox) {
      this.piece = this.opened ? this.outbox.substr(this.takenBytes, MAX_TEXT_BYTES) : "";
      this.sentNumber = (this.sentNumber + 1) & NUMBER_MASK;
      this.frameDue = true;
    }
    if (this.frameDue || this.answerDue) this.transmit();
  }

  private transmit(): void {
    const due = this.frameDue;
    const flags = this.answerFlags | (due && !this.opened ? OPENS : 0);
    const frame = encodeFrame(flags, this.sentNumber, this.takenNumber, due ? this.piece! : "");
    // A frame that was cut short would spoil the next one too.
    const written = this.stream.write(
      due && (this.repeated || !this.opened) ? FRAME_END + frame : frame,
    );
    this.frameDue = false;
    this.answerDue = false;
    if (!written) return;
    this.writing = true;
    written.then(this.onWritten);
  }

  /** Keeps a timer running for as long as messages wait. */
  private watch(): void {
    if (this.retryTimer || !this.outbox) return;
    const waitMs = Math.min(this.retryMs, this.progressAt + this.silenceLimitMs - now());
    this.retryTimer = setTimeout(() => this.retry(), Math.max(waitMs, 1));
  }

  private retry(): void {
    this.retryTimer = 0;
    if (now() - this.progressAt >= this.silenceLimitMs) return this.giveUp();
    if (this.retryMs < MAX_RETRY_MS) this.retryMs += RETRY_MS;
    this.repeated = this.piece !== undefined;
    this.frameDue = this.repeated;
    this.watch();
    this.wake();
  }
}

/** Espruino writes text that it cannot read back for a value that holds itself. */
function toText(message: unknown): string {
  let text = "";
  try {
    if (message !== undefined) text = JSON.stringify(message);
    JSON.parse(text);
  } catch {
    text = "";
  }
  if (text && text.length < MAX_BYTES) return text + MESSAGE_END;
  throw robotError(
    "argument",
    "MessageChannel: a message must be JSON of up to 1023 bytes. Split a longer one.",
  );
}
