import assert from "node:assert/strict";
import { Random } from "../../tools/sim/core/random.ts";
import { midiSynth } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents, runOn, started, thrownBy } from "../support/library.ts";
import { assertYields, cancelled } from "../support/link-promises.ts";
import { startMidi } from "./support.ts";

describe("MidiController", () => {
  onEachEngine((engine) => {
    for (const transport of ["midiCentral", "midiPeripheral", "midiSerial", "midiOverUart"]) {
      describe(`with ${transport}`, () => {
        it("sends one tick's notes in one packet, and every kind of message", async () => {
          const { sim, synth, play } = await startMidi(engine, transport, {
            options: "channel: 2",
          });
          assert.equal(play("for (var n = 60; n < 68; n++) midi.noteOn(n, 1)").length, 8);
          assert.equal(synth.packets.length, 1);
          const sent = play(
            `midi.programChange(5); midi.pitchBend(-8192, { channel: 15 }); midi.pitchBend(8191);
             midi.controlChange(7, 0); midi.writeMidiMsg(0xf8); midi.writeSysex(new Uint8Array(40).fill(1))`,
            400,
          );
          assert.deepEqual(sent, [
            "c205",
            "ef0000",
            "e27f7f",
            "b20700",
            "f8",
            `f0${"01".repeat(40)}f7`,
          ]);
          assert.deepEqual(sim.faults, []);
        });

        it("receives, and drops a SysEx that is over the limit", async () => {
          const { sim, hub, synth } = await startMidi(engine, transport, {
            options: "maxSysexBytes: 24",
          });
          const events = recordEvents(hub, "midi", [
            "noteOn",
            "noteOff",
            "controlChange",
            "programChange",
            "pitchBend",
            "overflow",
          ]);
          runOn(
            hub,
            `sysex = []; midi.on("message", function (bytes) { if (bytes[0] === 0xf0) sysex.push(bytes.length); })`,
          );
          const sysex = (length) => [0xf0, ...Array(length - 2).fill(1), 0xf7];
          for (const message of [
            [0x91, 60, 9],
            [0x91, 60, 0],
            sysex(24),
            sysex(25),
            [0xb0, 7, 1],
            [0xc3, 4],
            [0xe2, 0, 0],
          ]) {
            synth.send(message);
            sim.run(150);
          }
          assert.deepEqual(events(), [
            ["noteOn", 60, 9],
            ["noteOff", 60, 0],
            ["overflow", "receive", 25],
            ["controlChange", 7, 1],
            ["programChange", 4, 3],
            ["pitchBend", -8192, 2],
          ]);
          assert.deepEqual(hub.evaluate("sysex"), [24]);
        });

        it("leaves no note sounding after close(), even with a full queue", async () => {
          const { sim, hub, synth, play } = await startMidi(engine, transport);
          const chord = started(hub, `midi.playChord("C2", { durationMs: 60000, channel: 9 })`);
          play("midi.controlChange(64, 127)");
          runOn(hub, "for (var n = 0; n < 128; n++) midi.noteOn(n, 1)");
          const closed = started(hub, "midi.close()");
          const sent = play("midi.noteOn(1, 1); midi.close()", 3000);
          assert.deepEqual([synth.sounding, chord(), closed().length], [[], ["stopped"], 1]);
          assert.equal(sent.at(-1), "b04000");
          assert.deepEqual(hub.log, [
            "MidiController: the send buffer is full, so data was dropped.",
          ]);
          assert.deepEqual([hub.evaluate("midi.isConnected()"), sim.faults], [false, []]);
        });

        if (transport === "midiSerial") return;
        it("releases the peer's notes when it restarts, and chooses its instruments again", async () => {
          const { sim, hub, synth, play } = await startMidi(engine, transport);
          const events = recordEvents(hub, "midi", ["noteOff"]);
          play(
            "midi.programChange(5); midi.programChange(24); midi.programChange(9, { channel: 1 })",
          );
          synth.send([0x90, 60, 9]);
          sim.run(200);
          sim.hiccup(synth, "reset", { ms: 500 });
          assert.ok(sim.runUntil(() => synth.programs.length === 2, 13_000));
          assert.deepEqual([synth.programs, events()], [[24, 9], [["noteOff", 60, 0]]]);
        });

        it("ends, when it reconnects, the notes whose ends were lost", async () => {
          const { sim, synth, play } = await startMidi(engine, transport);
          play("midi.noteOn(60, 1); midi.noteOn(61, 1, { channel: 5 }); midi.noteOn(62, 1)");
          sim.radio.cut("hub");
          sim.run(50);
          play("midi.noteOff(60); midi.noteOn(70, 1)", 7000);
          assert.equal(synth.sounding.length, 3);
          sim.radio.restore();
          const sent = play("", 3000);
          assert.deepEqual([synth.connected, synth.sounding, sim.faults], [true, [], []]);
          for (const off of ["803c00", "853d00", "803e00"]) assert.ok(sent.includes(off), off);
        });
      });
    }

    it("keeps to its first synthesiser until told to forget", async () => {
      const other = midiSynth({ transport: "midiCentral" });
      const { sim, hub, synth } = await startMidi(engine, "midiCentral", { devices: { other } });
      const [first, second] = [synth, sim.device(other)].sort(
        (a, b) => +b.connected - +a.connected,
      );
      assert.match(hub.log.join(), /^MidiController: two devices fit/);
      sim.hiccup(first, "reset", { ms: 60_000 });
      assert.ok(!sim.runUntil(() => second.connected, 8000));
      runOn(hub, "midi.forget()");
      assert.ok(sim.runUntil(() => second.connected, 2000));
    });

    it("keeps its link to a page that declines to pair", async () => {
      const peer = { pairing: "decline" };
      const { sim, synth } = await startMidi(engine, "midiOverUart", { peer });
      assert.ok(!sim.runUntil(() => !synth.connected, 7000));
      assert.deepEqual([synth.messages, sim.faults], [[], []]);
    });

    it("has no promise that starves the timers, or cannot be cancelled", async () => {
      const { sim, hub } = await startMidi(engine, "midiSerial");
      assertYields(sim, hub, "midi.allNotesOff(), midi.playChord(60, { durationMs: 0 })");
      assert.equal(cancelled(sim, hub, "midi.playChord(60)"), "stopped");
      cancelled(sim, hub, "midi.close()");
      assertYields(sim, hub, "midi.close()");
      assertYields(sim, hub, "midi.playChord(60, { durationMs: 0 })");
    });

    it("silences its channel when a restarted hub connects", async () => {
      const { sim, hub, synth, play } = await startMidi(engine, "midiCentral");
      play("midi.noteOn(60, 1)");
      hub.reboot();
      sim.run(7000);
      assert.equal(synth.sounding.length, 1);
      play("new MidiController(midiCentral())", 1500);
      assert.deepEqual(synth.sounding, []);
    });

    it("ends its notes at an uncaught error, and starts none until resumed", async () => {
      const { hub, synth, play } = await startMidi(engine, "midiOverUart");
      play(`midi.chordOn("C4", 9); setTimeout(function () { throw new Error("oops"); }, 50)`);
      assert.deepEqual([synth.sounding, hub.faults.length], [[], 1]);
      assert.deepEqual(play("midi.noteOn(60, 1)"), []);
      assert.deepEqual(play("resumeMotors(); midi.noteOn(60, 1)"), ["903c01"]);
    });

    it("plays a chord for its time, or until it is cancelled", async () => {
      const { sim, hub, synth, play } = await startMidi(engine, "midiSerial");
      const whole = started(hub, `midi.playChord("A3", { style: "m7b5", duration: 500 })`);
      sim.run(340);
      assert.deepEqual(
        synth.sounding.map(({ note }) => note),
        [57, 60, 63, 67],
      );
      sim.run(150);
      assert.deepEqual([synth.sounding, whole()], [[], []]);
      const cut = started(hub, "chord = midi.playChord(60)");
      play("cancel(chord)");
      assert.deepEqual([synth.sounding, whole(), cut()], [[], ["done"], ["stopped"]]);
    });

    it("refuses what is out of range, and sends nothing of it", async () => {
      const { hub, play } = await startMidi(engine, "midiSerial");
      for (const call of [
        "noteOn(60)",
        "noteOn(60.5, 1)",
        "noteOn(NaN, 1)",
        "noteOn(60, -1)",
        "noteOn(60, 1, { channel: 16 })",
        "noteOff(60, 64)",
        `chordOn(60, 1, "m")`,
        `chordOn(60, 1, { style: "toString" })`,
        "playChord(60, { duration: -1 })",
        "controlChange(128, 0)",
        "programChange(128)",
        "pitchBend(8192)",
        "writeMidiMsg(0x7f, 0, 0)",
        "writeMidiMsg(0x90, 60)",
        "writeMidiMsg(0xf0)",
        "writeMidiNotes([60, 128], { velocity: 1 })",
        "writeSysex([128])",
        "writeSysex(new Uint8Array(255))",
      ]) {
        assert.match(thrownBy(hub, "midi." + call) ?? call, /^MIDI: /);
      }
      assert.deepEqual(play(""), []);
      assert.match(thrownBy(hub, "midiPeripheral()"), /midiCentral.*midiSerial.*midiOverUart/);
    });

    it("outlasts random bytes", async () => {
      const { sim, hub, synth } = await startMidi(engine, "midiOverUart");
      const random = new Random(1);
      for (let count = 0; count < 20; count++) {
        synth.send(Array.from({ length: 19 }, () => random.integer(0, 255)));
        sim.run(150);
      }
      const events = recordEvents(hub, "midi", ["noteOn"]);
      synth.send([0x90, 60, 1]);
      sim.run(100);
      assert.deepEqual([events(), sim.faults], [[["noteOn", 60, 1]], []]);
    });
  });
});
