import type { SafetyOptions } from "../board/safety.ts";
import type { ChordStyle } from "./notes.ts";

/** Settings of a `MidiController`. */
export interface MidiControllerOptions extends SafetyOptions {
  /** The channel of calls that name none, from 0 to 15. Instruments show it as 1 to 16. Default 0. */
  channel?: number;
  /** The longest SysEx to receive, in bytes with its F0 and F7: 2 to 4096. Default 256. */
  maxSysexBytes?: number;
}

/** The option of every call that sends on a channel. */
export interface ChannelOption {
  /** From 0 to 15. Default: the controller's. */
  channel?: number;
}

/** Settings of a call that ends notes. */
export interface ReleaseOptions extends ChannelOption {
  /** How fast the keys are released, from 0 to 127. Default 0. */
  velocity?: number;
}

/** Settings of a chord. */
export interface ChordOptions extends ChannelOption {
  /** Default `"M"`, a major chord. */
  style?: ChordStyle;
}

/** Settings of `playChord`. */
export interface PlayChordOptions extends ChordOptions {
  /** The chord sounds for 70 % of this time, and rests for the remainder. Default 1000. */
  durationMs?: number;
  /** @deprecated Use `durationMs`. */
  duration?: number;
  /** From 0 to 127. Default 100. */
  velocity?: number;
}

/** Settings of `writeMidiNotes`. */
export interface WriteNotesOptions extends ChannelOption {
  /** From 0 to 127. Default 0, which is silent. */
  velocity?: number;
  /** Whether the notes start (the default) or end. */
  on?: boolean;
}
