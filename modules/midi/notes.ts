import { checkWhole } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";

/** A note's number from 0 to 127, or its name: `"C4"` is 60, and `"F#2"` and `"Bb3"` work too. */
export type Note = number | string;

/** The semitones above its base of each note of a chord. */
export const CHORD_STYLES = {
  M: [0, 4, 7, 12],
  m: [0, 3, 7, 12],
  "7": [0, 4, 7, 10],
  m7: [0, 3, 7, 10],
  M7: [0, 4, 7, 11],
  sus4: [0, 5, 7, 12],
  sus2: [0, 2, 7, 12],
  dim7: [0, 3, 6, 9],
  m7b5: [0, 3, 6, 10],
  P: [0, 7, 12, 19],
} as const;

/** One of the keys of {@link CHORD_STYLES}. */
export type ChordStyle = keyof typeof CHORD_STYLES;

/** The number of a note. Throws unless it is from 0 (`"C-1"`) to 127 (`"G9"`). */
export function noteParser(note: Note): number {
  if (typeof note !== "string") return checkWhole("MIDI: a note", note, 0, 127);
  const letter = note.substr(0, 1).toUpperCase();
  const step = letter > " " ? "C D EF G A B".indexOf(letter) : -1;
  let accidental = 0;
  if (note[1] === "#") accidental = 1;
  if (note[1] === "b") accidental = -1;
  const digits = note.substr(accidental ? 2 : 1);
  const octave = parseInt(digits, 10);
  const number = 12 * (octave + 1) + step + accidental;
  if (step >= 0 && "" + octave === digits && number >= 0 && number <= 127) return number;
  throw robotError(
    "argument",
    `MIDI: "${note}" is not a note from C-1 to G9, such as C4, F#2 or Bb3.`,
  );
}

/** The numbers of the notes of a chord. Throws if any is over 127. */
export function chordNotes(base: Note, style: ChordStyle = "M"): number[] {
  const steps: readonly number[] = CHORD_STYLES[style];
  if (!Array.isArray(steps)) {
    throw robotError(
      "argument",
      `MIDI: "${style}" is not a chord style: ${Object.keys(CHORD_STYLES)}.`,
    );
  }
  const root = noteParser(base);
  return steps.map((step) => checkWhole("each note of a chord", root + step, 0, 127));
}
