import { AnalogInput, DigitalInput } from "espruino-robot-tools/board";
import {
  chordNotes,
  MidiController,
  midiOverUart,
  type ChordStyle,
} from "espruino-robot-tools/midi";
import { UltrasonicSensor } from "espruino-robot-tools/sensors";
import { ROBOT_NAME } from "./name.ts";

/** G3, with the slider next to the sensor. Each fret further up the neck is a semitone lower. */
const HIGHEST_ROOT = 55;
const FRET_MM = 31;
const FRETS = 12;
/** The lever's angles at which the four strings sound, in degrees. Below the first, all are damped. */
const STRING_ANGLES = [18, 28, 38, 48];
/** A lever that rests on a string must not strum it with each wobble. */
const DAMPING_MARGIN = 3;
const LEVER_RANGE = 270;
/** An ESP32 reads 0 up to 0.14 V, which is this much of the lever's way. */
const UNSEEN_ANGLE = 12;
const VELOCITY = 120;
const STYLES: ChordStyle[] = ["P", "M", "m", "7", "m7", "M7", "sus4", "sus2", "dim7"];
/** The chord on each semitone of a major key. */
const DIATONIC: ChordStyle[] = ["M", "m", "m", "m", "m", "M", "m", "7", "m", "m", "m", "m7b5"];

const midi = new MidiController(midiOverUart({ name: ROBOT_NAME }));
const neck = new UltrasonicSensor({ trigger: 18, echo: 19 });
const lever = new AnalogInput(34);
const dial = new AnalogInput(35);
const modeSwitch = new DigitalInput(4, { pull: "up" });

let root = HIGHEST_ROOT;
let chord: number[] = [];
let strummed = 0;

function dialPosition(count: number): number {
  return Math.min(count - 1, Math.floor(dial.read() * count));
}

function chooseChord(): void {
  // With the switch closed the dial sets the key, and the key sets the style.
  const inKey = !modeSwitch.read();
  const base = root + (inKey ? dialPosition(12) : 0);
  const style = inKey ? DIATONIC[root % 12] : STYLES[dialPosition(STYLES.length)];
  chord = chordNotes(base, style);
  console.log(`chord ${style} on note ${base}`);
}

neck.on("distance", (millimetres) => {
  if (millimetres === undefined) return;
  root = HIGHEST_ROOT - Math.min(FRETS, Math.floor(millimetres / FRET_MM));
});
neck.startPolling({ intervalMs: 100 });

setInterval(() => {
  const angle = UNSEEN_ANGLE + lever.read() * LEVER_RANGE;
  if (strummed && angle < STRING_ANGLES[0] - DAMPING_MARGIN) {
    midi.allNotesOff();
    strummed = 0;
  }
  while (strummed < STRING_ANGLES.length && angle >= STRING_ANGLES[strummed]) {
    if (!strummed) chooseChord();
    midi.noteOn(chord[strummed], VELOCITY);
    strummed++;
  }
}, 20);

midi.on("connect", () => console.log("connected"));
console.log("waiting for the remote page");
