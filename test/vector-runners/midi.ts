import assert from "node:assert/strict";
import { MIDI_CHARACTERISTIC, MIDI_SERVICE } from "../../modules/midi/ble-codec.ts";
import { source, startMidi } from "../midi/support.ts";
import { peer } from "../support/ble.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { toHex, type GroupRunners } from "../support/vectors.ts";

const json = JSON.stringify;

/** The original's positional arguments, as ours. */
const calls = {
  note_on: (note, velocity) => ["noteOn", note, velocity],
  note_off: (note, velocity) => ["noteOff", note, { velocity }],
  control_change: (...args) => ["controlChange", ...args],
  write_midi_msg: (...args) => ["writeMidiMsg", ...args],
  write_midi_notes: (notes, velocity, on, channel) => [
    "writeMidiNotes",
    notes,
    { velocity, on, channel },
  ],
  chord_on: (base, velocity, style) => ["chordOn", base, velocity, { style }],
  chord_off: (base, velocity, style) => ["chordOff", base, { velocity, style }],
  play_chord: (base, style, duration) => ["playChord", base, { style, duration }],
};

const onHub = (check) => (group) =>
  onEachEngine((engine) =>
    it(`passes ${group.cases.length} cases`, () => check(group.cases, engine)),
  );

const receive = onHub(async (cases, engine) => {
  const part = peer();
  const sim = await simulateSource({ hub: source }, { engine, devices: { part } });
  const [hub, sender] = [sim.hub("hub"), sim.device(part)];
  sender.serve([
    {
      uuid: MIDI_SERVICE,
      characteristics: [{ uuid: MIDI_CHARACTERISTIC, write: true, notify: true }],
    },
  ]);
  sender.advertise({ services: [MIDI_SERVICE] });
  sim.run(1);
  runOn(
    hub,
    `heard = [];
     new MidiController(midiCentral()).on("message", function (bytes, ms) { heard.push([ms, [].slice.call(bytes)]); })`,
  );
  sim.run(1000);
  for (const { in: packets, expected } of cases) {
    // The last is no packet of MIDI, and so ends any SysEx that the case leaves open.
    for (const packet of [...packets, "00"]) {
      assert.ok(sender.notify(MIDI_CHARACTERISTIC, Buffer.from(packet, "hex")));
      sim.run(30);
    }
    const heard = hub.evaluate<never[]>("heard.splice(0, heard.length)");
    assert.deepEqual(
      heard.map(([ms, bytes]) => [ms, toHex(bytes)]),
      expected,
      json(packets),
    );
  }
  assert.deepEqual(sim.faults, []);
});

export const groups: GroupRunners = {
  "note-names": onHub(async (cases, engine) => {
    const sim = await simulateSource({ hub: source }, { engine });
    sim.run(1);
    for (const { in: note, expected } of cases) {
      const [hub, call] = [sim.hub("hub"), `noteParser(${json(note)})`];
      if (expected === "error") assert.match(thrownBy(hub, call) ?? call, /^MIDI: /);
      else assert.equal(hub.evaluate(call), expected, call);
    }
  }),

  send: onHub(async (cases, engine) => {
    // The vectors' timestamps allow no time for the statements.
    const { sim, hub, synth } = await startMidi(engine, "midiCentral", { cpu: "free" });
    for (const { in: input, expected } of cases) {
      const [method, ...args] = calls[input.call](...input.args);
      const error = thrownBy(
        hub,
        `setTime(${(input.t + 0.01) / 1000}); midi.${method}(${args.map((each) => json(each))})`,
      );
      sim.run(method === "playChord" ? (args[1].duration ?? 1000) + 100 : 100);
      const sent = synth.packets.splice(0).map((packet) => toHex(packet));
      assert.deepEqual(error && !sent.length ? "error" : sent, expected, json(input));
      runOn(hub, "midi.allNotesOff()");
      sim.run(100);
      synth.packets.length = 0;
    }
    assert.deepEqual(sim.faults, []);
  }),

  receive,
  "receive-sysex-edges": receive,
  "receive-malformed": receive,
};
