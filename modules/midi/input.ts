import type { LinkEvents } from "../ble/link.ts";
import { toByteArray } from "../board/bytes.ts";
import type { Emit } from "../board/events.ts";
import { CONTROL_CHANGE, NOTE_ON, PITCH_BEND, PROGRAM_CHANGE, TIME_WRAP_MS } from "./message.ts";
import type { MidiSink } from "./parser.ts";

/** The events of a `MidiController`, with their arguments. */
export interface MidiEvents extends LinkEvents {
  /** Any message, whole. The time is in ms, from 0 to 8191: the sender's on BLE MIDI, else the hub's. */
  message: [bytes: Uint8Array, timeMs: number];
  /** A note has started. */
  noteOn: [note: number, velocity: number, channel: number];
  /** Also for a note on with velocity 0, and for each note that was held when the link was lost. */
  noteOff: [note: number, velocity: number, channel: number];
  /** A controller has moved. */
  controlChange: [control: number, value: number, channel: number];
  /** Another sound has been chosen. */
  programChange: [program: number, channel: number];
  /** From -8192 to 8191. */
  pitchBend: [value: number, channel: number];
  /** A central that `allow` does not list has connected, and is being ignored. */
  rejected: [address: string];
}

/** What emits a controller's events. */
export interface MidiEmitter {
  /** @internal */
  readonly emit: Emit<MidiEvents>;
  /** @internal */
  reportOverflow(buffer: "send" | "receive", bytes: number): void;
}

/** How many of the peer's held notes are remembered. Beyond that the oldest is forgotten. */
const MAX_HELD = 32;

/** Turns the messages that a controller receives into its events. */
export class MidiInput implements MidiSink {
  /** Each is 128 times the channel, plus the note. */
  private held: number[] = [];

  constructor(private readonly emitter: MidiEmitter) {}

  /** @internal */
  takeMessage(message: string, timeMs: number): void {
    const emitter = this.emitter;
    const bytes = toByteArray(message);
    const kind = bytes[0] & 0xf0;
    const channel = bytes[0] & 15;
    emitter.emit("message", bytes, (timeMs % TIME_WRAP_MS) | 0);
    if (kind <= NOTE_ON) this.takeNote(bytes[1], bytes[2], channel, kind === NOTE_ON);
    else if (kind === CONTROL_CHANGE) emitter.emit("controlChange", bytes[1], bytes[2], channel);
    else if (kind === PROGRAM_CHANGE) emitter.emit("programChange", bytes[1], channel);
    else if (kind === PITCH_BEND) {
      emitter.emit("pitchBend", bytes[1] + 128 * bytes[2] - 8192, channel);
    }
  }

  /** @internal */
  takeOversize(bytes: number): void {
    this.emitter.reportOverflow("receive", bytes);
  }

  /** @internal Ends the peer's notes, so that nothing that a key set going runs on without it. */
  releaseAll(): void {
    for (let index = 0; index < this.held.length; index++) {
      this.emitter.emit("noteOff", this.held[index] & 127, 0, this.held[index] >> 7);
    }
    this.held = [];
  }

  private takeNote(note: number, velocity: number, channel: number, isOn: boolean): void {
    const key = 128 * channel + note;
    const index = this.held.indexOf(key);
    if (isOn && velocity) {
      if (index < 0 && this.held.push(key) > MAX_HELD) this.held.shift();
      this.emitter.emit("noteOn", note, velocity, channel);
    } else {
      if (index >= 0) this.held.splice(index, 1);
      this.emitter.emit("noteOff", note, velocity, channel);
    }
  }
}
