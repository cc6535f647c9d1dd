import { dataLength, END_OF_SYSEX, REAL_TIME, SYSEX, SYSEX_BYTES } from "./message.ts";

/** What a {@link MidiParser} reports to. */
export interface MidiSink {
  /** @internal A whole message with its status, and the time at which it began. */
  takeMessage(message: string, timeMs: number): void;
  /** @internal A SysEx of this length was over the limit, and has been dropped. */
  takeOversize(bytes: number): void;
}

/** Makes messages of MIDI 1.0 bytes, which may come in any pieces. It never throws. */
export class MidiParser {
  /** @internal The message so far, or nothing between messages. */
  partial = "";
  /** @internal The status that bare data bytes repeat, or 0. */
  running = 0;
  /** @internal The length of the open SysEx, or 0. */
  sysexLength = 0;
  private beganAt = 0;

  constructor(
    private readonly sink: MidiSink,
    private readonly sysexLimit = SYSEX_BYTES,
  ) {}

  /**
   * @internal Takes a whole channel message from `at` if there is one, and otherwise one byte.
   * @returns How many bytes it took; 0 for data that belongs to no message.
   */
  feed(bytes: string, at: number, timeMs: number): number {
    const first = bytes.charCodeAt(at);
    const hasStatus = first >= 0x80;
    const status = hasStatus ? first : this.running;
    if (status && status < SYSEX && !this.partial) {
      const end = at + dataLength(status) + (hasStatus ? 1 : 0);
      const isWhole =
        end <= bytes.length &&
        bytes.charCodeAt(end - 1) < 0x80 &&
        (end - at < 3 || bytes.charCodeAt(at + 1) < 0x80);
      if (isWhole) {
        const text = bytes.substring(at, end);
        this.running = status;
        this.sink.takeMessage(hasStatus ? text : String.fromCharCode(status) + text, timeMs);
        return end - at;
      }
    }
    return this.feedByte(first, timeMs) ? 1 : 0;
  }

  /** @internal Drops the message so far and the running status. */
  forget(): void {
    this.partial = "";
    this.running = 0;
    this.sysexLength = 0;
  }

  /** Returns false for data that belongs to no message. */
  private feedByte(byte: number, timeMs: number): boolean {
    const text = String.fromCharCode(byte);
    if (byte >= REAL_TIME) {
      this.sink.takeMessage(text, timeMs);
      return true;
    }
    if (this.sysexLength && (byte < 0x80 || byte === END_OF_SYSEX)) {
      this.sysexLength++;
      const fits = this.sysexLength <= this.sysexLimit;
      if (fits) this.partial += text;
      if (byte < 0x80) return true;
      if (fits) this.sink.takeMessage(this.partial, this.beganAt);
      else this.sink.takeOversize(this.sysexLength);
    }
    if (byte >= 0x80) {
      this.running = byte < SYSEX ? byte : 0;
      this.sysexLength = byte === SYSEX ? 1 : 0;
      this.partial = byte === END_OF_SYSEX ? "" : text;
      this.beganAt = timeMs;
      if (byte === SYSEX || byte === END_OF_SYSEX) return true;
    } else if (this.partial) {
      this.partial += text;
    } else if (this.running) {
      this.partial = String.fromCharCode(this.running, byte);
      this.beganAt = timeMs;
    } else {
      return false;
    }
    const message = this.partial;
    if (message.length > dataLength(message.charCodeAt(0))) {
      this.partial = "";
      this.sink.takeMessage(message, this.beganAt);
    }
    return true;
  }
}
