// MIDI 1.0 messages. They are held as strings with one byte in each character.

export const NOTE_OFF = 0x80;
export const NOTE_ON = 0x90;
export const CONTROL_CHANGE = 0xb0;
export const PROGRAM_CHANGE = 0xc0;
export const PITCH_BEND = 0xe0;
export const SYSEX = 0xf0;
const TIME_CODE = 0xf1;
const SONG_POSITION = 0xf2;
const SONG_SELECT = 0xf3;
export const END_OF_SYSEX = 0xf7;
/** From here up, a status is a whole message that may interrupt any other. */
export const REAL_TIME = 0xf8;

/** The longest SysEx that is sent, and by default received, with its F0 and F7. */
export const SYSEX_BYTES = 256;

/** Times count in 13 bits. */
export const TIME_WRAP_MS = 8192;

/** How many data bytes follow `status`. Not for SysEx. */
export function dataLength(status: number): number {
  if (status < SYSEX) return (status & 0xe0) === PROGRAM_CHANGE ? 1 : 2;
  if (status === SONG_POSITION) return 2;
  return status === TIME_CODE || status === SONG_SELECT ? 1 : 0;
}

/** Messages that wait to be sent, oldest first, and the time of each in ms. */
export interface MidiQueue {
  /** @internal A SysEx that has partly left is here without its start. */
  readonly messages: string[];
  /** @internal */
  readonly stamps: number[];
}
