import { toByteString } from "../board/bytes.ts";
import { hasListener, type Emit, type Listen } from "../board/events.ts";
import { guard, unguard, type Halt } from "../board/safety.ts";
import { onCancel } from "../helpers/cancel.ts";
import { checkWhole, refuse } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { waitForWork } from "../support/work.ts";
import { stopTimer } from "../support/timers.ts";
import { MidiInput, type MidiEmitter, type MidiEvents } from "./input.ts";
import { CONTROL_CHANGE, dataLength, END_OF_SYSEX, NOTE_OFF, NOTE_ON } from "./message.ts";
import { PITCH_BEND, PROGRAM_CHANGE, SYSEX, SYSEX_BYTES } from "./message.ts";
import { chordNotes, noteParser, type Note } from "./notes.ts";
import type { ChannelOption, ChordOptions, MidiControllerOptions } from "./options.ts";
import type { PlayChordOptions, ReleaseOptions, WriteNotesOptions } from "./options.ts";
import { MidiOutput } from "./output.ts";
import { MidiParser } from "./parser.ts";
import type { MidiLink, MidiOwner, MidiTransport } from "./transport.ts";

function checkData(byte: number): number {
  return checkWhole("MIDI: a data byte", byte, 0, 127);
}

/** A MIDI instrument or controller. A value out of range throws, and nothing of that call is sent. */
export class MidiController implements MidiOwner, MidiEmitter {
  /** Adds a listener. */
  declare readonly on: Listen<MidiEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<MidiEvents>;
  /** @internal */
  declare readonly emit: Emit<MidiEvents>;
  /** @internal */
  readonly output: MidiOutput;
  /** @internal */
  readonly parser: MidiParser;
  private readonly input: MidiInput;
  private readonly usualChannel: number;
  /** A function for each chord that `playChord` has under way, which ends it early. */
  private readonly interrupters: (() => void)[] = [];
  private readonly link: MidiLink;
  private readonly halt: Halt;
  private halted = false;
  private warnedOfOverflow = false;
  private closing?: Promise<void>;
  private finishClosing?: () => void;

  /** @param transport From `midiCentral`, `midiPeripheral`, `midiSerial` or `midiOverUart`. */
  constructor(transport: MidiTransport, options: MidiControllerOptions = {}) {
    if (typeof transport !== "function") {
      const advice = "such as midiCentral() or midiOverUart()";
      throw robotError("argument", `MidiController: needs a transport, ${advice}.`);
    }
    const sysexLimit = options.maxSysexBytes ?? SYSEX_BYTES;
    this.usualChannel = checkWhole("MIDI: a channel", options.channel ?? 0, 0, 15);
    this.input = new MidiInput(this);
    this.parser = new MidiParser(
      this.input,
      checkWhole("MIDI: maxSysexBytes", sysexLimit, 2, 4096),
    );
    this.output = new MidiOutput(this.usualChannel, () => {
      if (this.isConnected()) this.link.flush();
    });
    this.link = transport(this);
    this.halt = (halted) => {
      this.halted = halted;
      if (!halted) return;
      this.allNotesOff();
      // No timer runs after a reset.
      this.link.flush();
    };
    guard(this.halt, options, true);
  }

  /** Whether the link is up. Until it is, nothing is sent or kept. A cable always counts as up. */
  isConnected(): boolean {
    return this.link.carrier.connected;
  }

  /** Starts a note, with a velocity from 0 to 127. */
  noteOn(note: Note, velocity: number, options?: ChannelOption): void {
    this.sendNotes(NOTE_ON, [noteParser(note)], velocity, options);
  }

  /** Ends a note. */
  noteOff(note: Note, options?: ReleaseOptions): void {
    this.sendNotes(NOTE_OFF, [noteParser(note)], options?.velocity ?? 0, options);
  }

  /** Starts the four notes of a chord, with a velocity from 0 to 127. */
  chordOn(base: Note, velocity: number, options?: ChordOptions): void {
    this.sendNotes(NOTE_ON, chordNotes(base, options?.style), velocity, options);
  }

  /** Ends the four notes of a chord. */
  chordOff(base: Note, options?: ChordOptions & ReleaseOptions): void {
    this.sendNotes(NOTE_OFF, chordNotes(base, options?.style), options?.velocity ?? 0, options);
  }

  /**
   * Plays a chord, and rests after it.
   * @returns Resolves `"done"` after the rest; `"stopped"` if it is cancelled, or all notes are ended.
   */
  playChord(base: Note, options?: PlayChordOptions): Promise<"done" | "stopped"> {
    const notes = chordNotes(base, options?.style);
    const velocity = options?.velocity ?? 100;
    const channel = { channel: this.channelOf(options) };
    const durationMs = options?.durationMs ?? options?.duration ?? 1000;
    if (!(durationMs >= 0 && durationMs < Infinity)) {
      refuse("MIDI: a duration", "a time from 0 ms", durationMs);
    }
    this.sendNotes(NOTE_ON, notes, velocity, channel);
    let settle: (outcome: "done" | "stopped") => void;
    const played = new Promise<"done" | "stopped">((resolve) => {
      settle = resolve;
    });
    let resting = false;
    const end = (outcome: "done" | "stopped"): void => {
      const index = this.interrupters.indexOf(interrupt);
      if (index < 0) return;
      this.interrupters.splice(index, 1);
      if (outcome === "stopped") stopTimer(timer);
      if (!resting) this.sendNotes(NOTE_OFF, notes, velocity, channel);
      // From a timer, or tasks that keep ending each other's chords would starve the others.
      setTimeout(settle, 0, outcome);
    };
    const interrupt = (): void => end("stopped");
    const rest = (): void => {
      resting = true;
      this.sendNotes(NOTE_OFF, notes, velocity, channel);
      timer = setTimeout(() => end("done"), Math.floor((durationMs * 3) / 10));
    };
    let timer = setTimeout(rest, Math.floor((durationMs * 7) / 10));
    this.interrupters.push(interrupt);
    return onCancel(played, interrupt);
  }

  /** Sets a control, such as 7 for the volume. Both numbers are from 0 to 127. */
  controlChange(control: number, value: number, options?: ChannelOption): void {
    this.writeMidiMsg(CONTROL_CHANGE | this.channelOf(options), control, value);
  }

  /** Chooses an instrument, from 0 to 127. */
  programChange(program: number, options?: ChannelOption): void {
    this.writeMidiMsg(PROGRAM_CHANGE | this.channelOf(options), program);
  }

  /** Bends the pitch, from -8192 to 8191. */
  pitchBend(value: number, options?: ChannelOption): void {
    const raised = checkWhole("MIDI: a pitch bend", value, -8192, 8191) + 8192;
    this.writeMidiMsg(PITCH_BEND | this.channelOf(options), raised & 127, raised >> 7);
  }

  /** Starts or ends several notes at once. */
  writeMidiNotes(notes: ArrayLike<Note>, options?: WriteNotesOptions): void {
    if (typeof notes !== "object")
      throw robotError("argument", `MIDI: give a list of notes, not ${notes}.`);
    const numbers: number[] = [];
    for (let at = 0; at < notes.length; at++) numbers.push(noteParser(notes[at]));
    this.sendNotes(
      options?.on === false ? NOTE_OFF : NOTE_ON,
      numbers,
      options?.velocity ?? 0,
      options,
    );
  }

  /** Sends any message but a SysEx. `status` holds the channel. Data that it has no use for is left out. */
  writeMidiMsg(status: number, first?: number, second?: number): void {
    const length = dataLength(checkWhole("MIDI: a status", status, 0x80, 0xff));
    if (status === SYSEX || status === END_OF_SYSEX)
      throw robotError("argument", "MIDI: use writeSysex for SysEx.");
    const firsts = [length > 0 ? checkData(first!) : 0];
    this.sendEach(status, firsts, length > 1 ? checkData(second!) : 0);
  }

  /** Sends a SysEx. `data` is what goes between F0 and F7: up to 254 numbers from 0 to 127. */
  writeSysex(data: Uint8Array | number[]): void {
    checkWhole("MIDI: the length of a SysEx", data.length, 0, SYSEX_BYTES - 2);
    for (let at = 0; at < data.length; at++) checkData(data[at]);
    const message = "\xf0" + toByteString(data) + "\xf7";
    if (this.isOpen() && !this.output.addSysex(message))
      this.reportOverflow("send", message.length);
  }

  /** Ends every note that this controller has started, and lifts its sustain pedals. */
  allNotesOff(): void {
    while (this.interrupters.length) this.interrupters[0]();
    if (this.isConnected()) this.output.silence(false);
  }

  /** Drops the link of `midiCentral`, and lets it take another device than the first. */
  forget(): void {
    if (this.link.carrier.forget) this.link.carrier.forget();
  }

  /** Ends every note, and then the link. Resolves when that is done. Cancelling only ends the wait. */
  close(): Promise<void> {
    if (!this.closing) {
      unguard(this.halt);
      this.allNotesOff();
      this.closing = new Promise((resolve) => {
        this.finishClosing = resolve;
      });
      if (this.isConnected()) this.link.flush();
      else this.drained();
    }
    return waitForWork(this.closing);
  }

  /** @internal */
  drained(): void {
    const finish = this.finishClosing;
    if (!finish) return;
    this.finishClosing = undefined;
    this.link.carrier.shut();
    finish();
  }

  /** @internal */
  linkChanged(connected: boolean): void {
    this.output.clear();
    this.parser.forget();
    this.input.releaseAll();
    if (!connected) return this.drained();
    if (this.link.greet) this.link.greet();
    this.output.silence(true);
    this.output.restorePrograms();
  }

  /** @internal */
  takeBytes(bytes: string): void {
    this.link.decode(bytes);
  }

  /** @internal */
  reportOverflow(buffer: "send" | "receive", bytes: number): void {
    this.emit("overflow", buffer, bytes);
    if (this.warnedOfOverflow || hasListener(this, "overflow")) return;
    this.warnedOfOverflow = true;
    console.log(`MidiController: the ${buffer} buffer is full, so data was dropped.`);
  }

  private isOpen(): boolean {
    return this.link.carrier.connected && !this.closing;
  }

  private sendEach(status: number, firsts: readonly number[], second: number): void {
    if (!this.isOpen() || (this.halted && (status & 0xf0) === NOTE_ON && second > 0)) return;
    const refused = this.output.addEach(status, firsts, second);
    if (refused) this.reportOverflow("send", refused);
  }

  private channelOf(options?: ChannelOption): number {
    if (options === undefined) return this.usualChannel;
    // Passing a velocity or a style here, as the original takes them, must not go unnoticed.
    if (typeof options !== "object") {
      throw robotError(
        "argument",
        `MIDI: give options such as { velocity, style, channel }, not ${options}.`,
      );
    }
    return checkWhole("MIDI: a channel", options?.channel ?? this.usualChannel, 0, 15);
  }

  private sendNotes(
    kind: number,
    notes: number[],
    velocity: number,
    options?: ChannelOption,
  ): void {
    this.sendEach(
      kind | this.channelOf(options),
      notes,
      checkWhole("MIDI: a velocity", velocity, 0, 127),
    );
  }
}
