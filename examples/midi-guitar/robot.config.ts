import { button, defineRobot, hcSr04, midiSynth, potentiometer } from "espruino-robot-tools/sim";
import { ROBOT_NAME } from "./name.ts";

const neck = hcSr04({ trigger: 18, echo: 19 });
const lever = potentiometer({ pin: 34, position: 0 });
const dial = potentiometer({ pin: 35, position: 0 });
const modeSwitch = button({ pin: 4 });
const synth = midiSynth({ transport: "midiOverUart", connectTo: ROBOT_NAME });

/** C, A minor, F and G7, as frets up the neck. */
const SONG = [7, 10, 2, 0];
const BAR_MS = 1000;

export default defineRobot({
  version: 1,
  seconds: 6,
  hubs: { guitar: { program: "guitar.ts", devices: { neck, lever, dial, modeSwitch } } },
  devices: { synth },
  scenario(sim) {
    const moveLever = (degrees: number) => () => sim.device(lever).set(degrees / 270);
    sim.device(modeSwitch).press();
    SONG.forEach((fret, bar) => {
      const start = BAR_MS * (bar + 1);
      sim.at(start - 250, () => (sim.device(neck).distance = 31 * fret + 25));
      [23, 33, 43, 53].forEach((degrees, string) =>
        sim.at(start + 30 * string, moveLever(degrees)),
      );
      sim.at(start + 700, moveLever(0));
    });

    const file = process.env.MIDI_FILE;
    if (!file) return;
    sim.at(BAR_MS * (SONG.length + 1), () => {
      sim.device(synth).save(file);
      sim.note(`saved ${file}`);
    });
  },
});
