import type { ByteStream } from "../board/serial.ts";
import { cancel, onCancel } from "../helpers/cancel.ts";
import { checkPositive } from "../support/checks.ts";
import { robotError, type ErrorCode } from "../support/errors.ts";
import { rejectLater } from "../support/later.ts";
import { stopTimer } from "../support/timers.ts";
import { CommandTable, reasonOf, type CommandHandler } from "./commands.ts";
import { decodePayload, encodeFrame, encodePayload, FrameReader } from "./frame.ts";
import type { PythonValue, Sendable } from "./values.ts";

/** Settings of a {@link SerialTalk}. */
export interface SerialTalkOptions {
  /** How long a call waits for its reply, in ms. Default 1500. */
  timeoutMs?: number;
}

/** The name and the result of a command. */
export interface CommandOptions {
  /** What the other side calls it: 1 to 64 bytes. */
  name: string;
  /** `"repr"`, `"raw"` or a struct format for the result. Without one the result is dropped. */
  returnFormat?: string;
}

interface Call {
  command: string;
  frame: string;
  fulfil(value: PythonValue | undefined): void;
  fail(error: Error): void;
}

const MAX_CALLS = 8;
const MAX_NAME_BYTES = 64;
/** A frame that rests for longer than two polls of a serial port has lost its end. */
const SILENCE_MS = 250;

function checkName(name: string): void {
  if (typeof name === "string" && name && name.length <= MAX_NAME_BYTES) return;
  throw robotError("argument", `SerialTalk: a command needs a name of 1 to 64 bytes, not ${name}.`);
}

function requestFrame(command: string, format: string | undefined, values: Sendable[]): string {
  checkName(command);
  try {
    return encodeFrame(command, encodePayload(format, values));
  } catch (error) {
    throw robotError("argument", `SerialTalk: cannot send "${command}": ${reasonOf(error)}.`);
  }
}

/**
 * Calls the commands of a MicroPython board that runs SerialTalk or UartRemote, and serves its
 * calls, over a serial port or a BLE UART.
 */
export class SerialTalk {
  private readonly replyLimitMs: number;
  private readonly table: CommandTable;
  private readonly reader: FrameReader;
  private readonly onData: (bytes: string) => void;
  /** The first is under way. Replies carry no number, so the others wait. */
  private readonly calls: Call[] = [];
  private replyTimer = 0;
  private silenceTimer = 0;
  private wasCutShort = false;
  private closed?: boolean;

  constructor(
    private readonly stream: ByteStream,
    options: SerialTalkOptions = {},
  ) {
    this.replyLimitMs = checkPositive("SerialTalk: timeoutMs", options.timeoutMs ?? 1500);
    this.table = new CommandTable((frame) => {
      if (!this.closed) stream.write(frame);
    });
    this.reader = new FrameReader((name, payload) => this.takeFrame(name, payload));
    this.onData = (bytes) => {
      this.silenceTimer = stopTimer(this.silenceTimer);
      this.reader.takeBytes(bytes);
      if (!this.reader.pending || this.closed) return;
      this.silenceTimer = setTimeout(() => this.onSilence(), SILENCE_MS);
    };
    stream.on("data", this.onData);
  }

  /**
   * Serves a command, in place of any of that name. A handler may return a promise; what it
   * throws goes to the caller. A `Tuple`, or an array in a struct format, is several results.
   */
  addCommand(handler: CommandHandler, options: CommandOptions): void {
    checkName(options?.name);
    this.table.setCommand(options.name, handler, options.returnFormat || "");
  }

  /**
   * Calls a command on the other side. Up to 8 calls may wait. Throws if the values do not suit
   * the format.
   * @param format `"repr"`, `"raw"` or a struct format such as `"2h"`. Leave it out for no values.
   * @returns Resolves with the result: null for none, an array for several. Rejects if the
   * command fails or no reply comes. A call that is cancelled resolves with undefined, and is not
   * sent if it was still waiting for its turn.
   */
  call<Result = PythonValue>(
    command: string,
    format?: string,
    ...values: Sendable[]
  ): Promise<Result> {
    const frame = requestFrame(command, format, values);
    const refusal = `SerialTalk: cannot call "${command}": `;
    if (this.closed) return rejectLater(robotError("closed", refusal + "it is closed."));
    if (this.calls.length === MAX_CALLS) {
      return rejectLater(robotError("overflow", refusal + "8 calls are waiting. Await each one."));
    }
    let call: Call;
    const result = new Promise<PythonValue | undefined>((fulfil, fail) => {
      call = { command, frame, fulfil, fail };
    });
    if (this.calls.push(call!) === 1) this.beginCall();
    return onCancel(result, () => this.withdraw(call)) as Promise<Result>;
  }

  /** Like `call`, but at once and without waiting. The other side still replies, in vain. */
  sendCommand(command: string, format?: string, ...values: Sendable[]): void {
    const frame = requestFrame(command, format, values);
    if (!this.closed) this.stream.write(frame);
  }

  /**
   * Resolves with the names of the other side's commands. It takes a call for each. If it is
   * cancelled, it resolves with those that it has so far.
   */
  getRemoteCommands(): Promise<string[]> {
    const names: string[] = [];
    let count = -1;
    let cancelled = false;
    let asked: Promise<PythonValue> = this.call("get_num_commands");
    const result = new Promise<string[]>((fulfil, fail) => {
      const take = (value: PythonValue): void => {
        if (cancelled) return fulfil(names);
        if (count < 0) count = Math.min(value as number, 256);
        else names.push("" + value);
        if (!(names.length < count)) return fulfil(names);
        asked = this.call("get_nth_command", "B", names.length);
        asked.then(take, fail);
      };
      asked.then(take, fail);
    });
    return onCancel(result, () => {
      cancelled = true;
      return cancel(asked);
    });
  }

  /** Stops serving, and rejects the calls that wait. The stream stays open. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.stream.removeListener("data", this.onData);
    this.silenceTimer = stopTimer(this.silenceTimer);
    while (this.calls.length) this.failCall("closed", "was ended by close().");
  }

  /** A call that has left keeps its place, or its reply would be taken for that of the next. */
  private withdraw(call: Call): void {
    const index = this.calls.indexOf(call);
    if (index < 0) return;
    if (index > 0) this.calls.splice(index, 1);
    call.fulfil(undefined);
    call.fail = () => {};
  }

  private beginCall(): void {
    const call = this.calls[0];
    const written = this.stream.write(call.frame);
    this.wasCutShort = false;
    this.replyTimer = setTimeout(() => this.onNoReply(), this.replyLimitMs);
    if (!written) return;
    written.then((left) => {
      if (!left && call === this.calls[0])
        this.failCall("absent", "could not be sent. Check the link.");
    });
  }

  private endCall(): Call {
    const call = this.calls.shift()!;
    this.replyTimer = stopTimer(this.replyTimer);
    if (this.calls.length && !this.closed) this.beginCall();
    return call;
  }

  private failCall(code: ErrorCode, how: string): void {
    const call = this.endCall();
    call.fail(robotError(code, `SerialTalk: the call of "${call.command}" ${how}`));
  }

  private takeFrame(name: string, payload: string): void {
    const call = this.calls[0];
    const ending = name.length > 3 ? name.substr(name.length - 3) : name;
    const isReply = ending === "ack" || ending === "err";
    if (isReply && call && name === call.command + ending) {
      const values = decodePayload(payload);
      if (ending === "err")
        return this.failCall("refused", "failed on the other side. " + values[0]);
      this.endCall().fulfil(values.length > 1 ? values : (values[0] ?? null));
    } else if (!this.closed && (!isReply || this.table.commandNames.indexOf(name) >= 0)) {
      // Replying to a stray reply would start an exchange of errors without end.
      this.table.serve(name, payload);
    }
  }

  private onSilence(): void {
    this.silenceTimer = 0;
    this.wasCutShort = true;
    this.reader.takeBytes("", true);
  }

  private onNoReply(): void {
    this.replyTimer = 0;
    if (this.wasCutShort || this.reader.pending) {
      const advice = "Over serial, Espruino 2v29 takes 64 bytes at a time: send less.";
      this.failCall("truncated", "got only part of a reply. " + advice);
    } else {
      const advice = "Check the wiring, and that the other side is serving.";
      this.failCall("timeout", `got no reply in ${this.replyLimitMs} ms. ${advice}`);
    }
  }
}
