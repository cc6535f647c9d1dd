import assert from "node:assert/strict";
import { buzzer } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn, started, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";

const source = exposing({ board: "PwmOutput", helpers: "cancel", sound: "Buzzer" });

async function start(engine, board, pin, active = false) {
  const horn = buzzer({ pin, active });
  const sim = await simulateSource({ hub: { source, board, devices: { horn } } }, { engine });
  sim.run(500);
  return { sim, hub: sim.hub("hub"), model: sim.device(horn) };
}

describe("Buzzer", () => {
  onEachEngine((engine) => {
    it("plays tunes in time and in tune, and says how each sound ended", async () => {
      const { sim, hub, model } = await start(engine, "ESP32", 4);
      runOn(hub, "global.horn=new Buzzer(4)");
      const tune = started(hub, "horn.play(' C4 C4/8\\nR/8  F#5/8. Bb3/16 ',{beatsPerMinute:240})");
      sim.run(740);
      assert.deepEqual(tune(), []);
      sim.run(60);
      assert.deepEqual(tune(), ["done"]);
      // The pitches are those of Arduino's pitches.h.
      const notes = [[262, 0, 250], [262, 250, 125], [740, 500, 187.5], [233, 687.5, 62.5]]; // prettier-ignore
      assert.equal(model.played.length, notes.length);
      notes.forEach(([frequency, atMs, ms], index) => {
        const played = model.played[index];
        assert.equal(played.frequency, frequency);
        assertClose(played.atMs - model.played[0].atMs, atMs, 12);
        assertClose(played.ms, 0.875 * ms, 15);
      });

      const first = started(hub, "horn.beep('A4',500)");
      sim.run(50);
      const second = started(hub, "global.task=horn.beep(5000,500)");
      sim.run(50);
      assert.deepEqual([first(), second(), model.frequency], [["replaced"], [], 5001]);
      runOn(hub, "cancel(task)");
      sim.run(20);
      assert.deepEqual([second(), model.frequency], [["stopped"], 0]);
      runOn(hub, "horn.start(300); horn.start(300)");
      sim.run(600);
      assert.equal(model.frequency, 300);

      const wrong = started(hub, "horn.play('C4/32 H4')");
      sim.run(150);
      assert.match(wrong()[0] as string, /^rejected: Buzzer: a note must be .* not "H4"/);
      assert.equal(model.frequency, 0);
      const uneven = started(hub, "horn.play('C4/x')");
      sim.run(50);
      assert.match(uneven()[0] as string, /length must be/);
      assert.match(thrownBy(hub, "horn.beep(60)"), /80 to 20000/);
      runOn(hub, "horn.start(); horn.close(); horn.close()");
      assert.equal(model.frequency, 0);
      assert.match(thrownBy(hub, "horn.beep()"), /closed/);
      assert.deepEqual([sim.faults, sim.warnings], [[], []]);
    });
  });

  it("ends a horn at an uncaught error, but lets a beep finish", async () => {
    const { sim, hub } = await start("node", "ESP32", 4);
    runOn(hub, "new Buzzer(4).start(440); new Buzzer(5).beep(880,500)");
    runOn(hub, "setTimeout(function(){throw new Error('slip')},0)");
    sim.run(100);
    assert.deepEqual([hub.pin(4).frequency, hub.pin(5).frequency], [0, 880]);
  });

  it("does not hurry after a busy spell", async () => {
    const { sim, hub, model } = await start("node", "ESP32", 4);
    runOn(hub, "new Buzzer(4).play('C4 D4 E4 F4',{tempo:600})");
    sim.run(50);
    sim.hiccup(hub, "busy", { ms: 400 });
    sim.run(900);
    assert.equal(model.played.length, 4);
    for (const { ms } of model.played.slice(1)) assertClose(ms, 87, 10);
  });

  it("leaves an S3's servo alone, and names the way round", async () => {
    const { sim, hub, model } = await start("node", "ESP32S3_IDF4", 4, true);
    runOn(hub, "new PwmOutput(5,{frequency:50}).duty(7.5)");
    assert.match(thrownBy(hub, "new Buzzer(4)"), /cannot mix .* An active buzzer needs no PWM/);
    runOn(hub, "new Buzzer(4,{active:true}).beep()");
    sim.run(200);
    assertClose(model.played[0].ms, 100, 8);
    assert.deepEqual([hub.pin(5).frequency, sim.faults], [50, []]);
  });

  it("keeps a timer of its own on an nRF52", async () => {
    const { sim, hub, model } = await start("node", "JOLTJS", 2);
    runOn(hub, "global.horn=new Buzzer(2); new PwmOutput(3,{frequency:1000}).duty(50)");
    runOn(hub, "horn.play('B5/16 C6/16'); new PwmOutput(29,{frequency:50}).duty(5)");
    sim.run(400);
    runOn(hub, "horn.beep(1000)");
    sim.run(200);
    assert.deepEqual(model.played.map(({ frequency }) => frequency), [988.5, 1047.5, 1000.5]); // prettier-ignore
    assert.deepEqual([hub.pin(3).frequency, hub.pin(3).duty, sim.faults], [1000, 0.5, []]);
    assert.match(thrownBy(hub, "new PwmOutput(31,{frequency:700})"), /no 700 Hz PWM is left/);
  });

  it("shares no timer with a second buzzer on an nRF52, and gives its own back whole", async () => {
    const { sim, hub } = await start("node", "JOLTJS", 2);
    const pwm = (pin, frequency) => `new PwmOutput(${pin},{frequency:${frequency}}).duty(50);`;
    runOn(hub, `global.horn=new Buzzer(2); global.bell=new Buzzer(3); ${pwm(29, 50)}`);
    runOn(hub, "bell.start(500)");
    assert.deepEqual([hub.pin(2).duty, hub.pin(3).frequency], [0, 500.5]);
    runOn(hub, `horn.close(); ${pwm(31, 50)} ${pwm(38, 700)}`);
    assert.deepEqual(
      [3, 29, 31, 38].map((pin) => hub.pin(pin).frequency),
      [500.5, 50, 50, 700],
    );
    assert.deepEqual(sim.faults, []);
  });
});
