import { now } from "../board/time.ts";
import { dataLength, NOTE_ON, PROGRAM_CHANGE, TIME_WRAP_MS, type MidiQueue } from "./message.ts";
import { SoundingNotes } from "./sounding.ts";

/** What may wait to be sent, apart from what ends a note. A SysEx counts as a message per 4 bytes. */
const MAX_WAITING = 96;

/** The messages that a controller has yet to send, and what those that it has sent have set going. */
export class MidiOutput implements MidiQueue {
  /** @internal */
  messages: string[] = [];
  /** @internal */
  stamps: number[] = [];
  private readonly sounding: SoundingNotes;
  /** The last program of each channel that has had one. */
  private readonly programs: number[] = [];
  private flushTimer = 0;
  private tickMs = 0;

  /** @param flush Called once the callback that has queued messages is over. */
  constructor(
    usualChannel: number,
    private readonly flush: () => void,
  ) {
    this.sounding = new SoundingNotes(usualChannel);
  }

  /**
   * @internal Queues a checked message for each of `firsts`: all of them, or if there is no room,
   * only those that end a sound. Returns how many bytes it refused.
   */
  addEach(status: number, firsts: readonly number[], second: number): number {
    const starts = (status & 0xf0) === NOTE_ON && second > 0;
    const fits = this.hasRoom(firsts.length) && (!starts || this.sounding.hasRoom(firsts.length));
    let refused = 0;
    for (let at = 0; at < firsts.length; at++) {
      if (fits || this.sounding.endsSound(status, firsts[at], second)) {
        this.add(status, firsts[at], second);
      } else refused += 1 + dataLength(status);
    }
    return refused;
  }

  /** @internal Queues a checked SysEx, and returns whether there was room. */
  addSysex(message: string): boolean {
    let waiting = message.length >> 2;
    for (let at = 0; at < this.messages.length; at++) waiting += this.messages[at].length >> 2;
    if (!this.hasRoom(waiting)) return false;
    this.append(message);
    return true;
  }

  /**
   * @internal Queues the end of every note, and lifts every pedal.
   * @param doubtful Whether the receiver may have missed messages, or heard an earlier program.
   */
  silence(doubtful: boolean): void {
    this.sounding.silence(doubtful, (status, first, second) => this.add(status, first, second));
  }

  /** @internal Chooses each channel's instrument again, since the receiver may have restarted. */
  restorePrograms(): void {
    this.programs.forEach((program, channel) => this.add(PROGRAM_CHANGE | channel, program, 0));
  }

  /** @internal Drops all that waits. */
  clear(): void {
    this.messages = [];
    this.stamps = [];
  }

  private hasRoom(count: number): boolean {
    return this.messages.length + count <= MAX_WAITING;
  }

  private add(status: number, first: number, second: number): void {
    if ((status & 0xf0) === PROGRAM_CHANGE) this.programs[status & 15] = first;
    else this.sounding.track(status, first, second);
    const message = String.fromCharCode(status, first, second);
    this.append(status < PROGRAM_CHANGE ? message : message.substr(0, 1 + dataLength(status)));
  }

  private append(message: string): void {
    // All that one callback plays has one time, and so takes the least room in a packet.
    if (!this.flushTimer) {
      this.tickMs = (now() % TIME_WRAP_MS) | 0;
      this.flushTimer = setTimeout(() => {
        this.flushTimer = 0;
        this.flush();
      }, 0);
    }
    this.messages.push(message);
    this.stamps.push(this.tickMs);
  }
}
