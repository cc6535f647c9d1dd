import assert from "node:assert/strict";
import { midiSynth } from "../../tools/sim/index.ts";
import { exposing, runOn } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { toHex } from "../support/vectors.ts";

/** One build, for each board, for every test of MIDI. */
export const source = exposing({
  midi: "MidiController, midiCentral, midiOverUart, midiPeripheral, midiSerial, noteParser",
  board: "resumeMotors",
  helpers: "cancel",
});

/** A hub whose `midi` has reached a synthesiser, which has been cleared of what came so far. */
export async function startMidi(
  engine,
  transport,
  { board, options = "", peer = {}, devices = {}, ...settings } = {},
) {
  const wired = transport === "midiSerial";
  const part = midiSynth(wired ? { transport, hub: "hub", tx: 4, rx: 18 } : { transport, ...peer });
  board ??= transport === "midiPeripheral" ? "JOLTJS" : "ESP32";
  const sim = await simulateSource(
    { hub: { source, board } },
    { engine, devices: { part, ...devices }, ...settings },
  );
  const [hub, synth] = [sim.hub("hub"), sim.device(part)];
  sim.run(300);
  runOn(
    hub,
    `midi = new MidiController(${transport}(${wired ? "{ tx: 4, rx: 18 }" : ""}), { ${options} })`,
  );
  assert.ok(
    sim.runUntil(
      () => [part, ...Object.values(devices)].some((each) => sim.device(each).connected),
      3000,
    ),
  );
  sim.run(400);
  synth.messages.length = synth.packets.length = 0;
  /** Runs statements, and gives the hex of the messages that the synthesiser has had since last asked. */
  function play(code, ms = 300) {
    runOn(hub, code);
    sim.run(ms);
    return synth.messages.splice(0).map(({ bytes }) => toHex(bytes));
  }
  return { sim, hub, synth, play };
}
