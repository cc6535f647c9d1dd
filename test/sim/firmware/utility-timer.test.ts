import assert from "node:assert/strict";
import { onEachEngine } from "../../support/engines.ts";
import { ATTEMPT, assertFaults, assertNear, runHub } from "../raw-hub.ts";

const TIMER = `var timer = require("timer");
  function stopIn(ms) { return timer.add({type: "SET", pin: 4, value: 0, time: ms}); }\n`;

onEachEngine((engine) => {
  describe('require("timer")', () => {
    it("takes a pin from its PWM while the program blocks", async () => {
      const code = TIMER + "analogWrite(4, 0.5); stopIn(20); while (getTime() < 0.1);";
      const changes = [];
      const probe = (hub) => {
        hub.pin(4).onChange(() => changes.push([Math.round(hub.clock.now), hub.pin(4).duty]));
        return { kind: "probe", snapshot: () => ({}) };
      };
      await runHub(engine, code, 10, { devices: { probe } });
      assert.deepEqual(changes.at(-1), [20, 0]);
    });

    it("runs, lists and removes functions, and refuses bad tasks", async () => {
      const code = `var runs = 0, id = timer.add({type: "EXEC", fn: function () { runs++; }, time: 5, interval: 10});
        attempt(function () { return timer.get(id).type + timer.get(id).interval + timer.list().length; });
        attempt(function () { timer.add({type: "SET"}); }); attempt(function () { timer.add({pins: 1}); });
        setTimeout(function () { console.log(timer.remove(id), timer.remove(id)); }, 30);`;
      const { hub } = await runHub(engine, ATTEMPT + TIMER + code, 100);
      assert.deepEqual(
        [...hub.log, hub.evaluate("runs")],
        ["EXEC101", "`pin` required for SET timer", 'Unknown option "pins"', "true false", 3],
      );
    });

    it("on an ESP32 puts a task off only if the new one is added first", async () => {
      const dutyAfter = async (renew: string) => {
        const code = `digitalWrite(4, 1); var id = stopIn(50); setInterval(function () { ${renew} }, 20);`;
        return (await runHub(engine, TIMER + code, 200)).hub.pin(4).duty;
      };
      assert.equal(await dutyAfter("timer.remove(id); id = stopIn(50);"), 0);
      assert.equal(await dutyAfter("var old = id; id = stopIn(50); timer.remove(old);"), 1);
    });

    it("on an nRF52 runs a task late by the wait of one that it overtakes", async () => {
      const code = `timer.add({type: "SET", pin: 2, value: 0, time: 100}); digitalPulse(4, 1, 10);`;
      const { sim, hub } = await runHub(engine, TIMER + code, 105, { board: "PUCKJS" });
      assert.equal(hub.pin(4).duty, 1);
      sim.run(10);
      assert.equal(hub.pin(4).duty, 0);
    });

    it("has 15 places, and writes D0 along with four pins", async () => {
      const code = `digitalWrite(0, 1);
        timer.add({type: "SET", pin: 4, pin2: 5, pin3: 6, pin4: 7, value: 15, time: 1});
        attempt(function () { for (var n = 0; n < 16; n++) stopIn(1000); });`;
      const board = "ESP32C3_IDF4";
      const { hub } = await runHub(engine, ATTEMPT + TIMER + code, 300, { board });
      assert.deepEqual([hub.log, hub.pin(0).duty], [["Timeout on Utility Timer"], 0]);
    });
  });

  describe("the utility timer", () => {
    it("gives one callback 16 edges of digitalPulse", async () => {
      const code = "digitalPulse(4, 1, new Uint8Array(19).fill(1));";
      const { hub } = await runHub(engine, code, 50);
      assert.equal(hub.pin(4).duty, 1);
      assertFaults(hub, /digitalPulse lost edges of D4/);
    });

    it("of a Jolt.js runs out after eight stops of software PWM", async () => {
      const code = `setInterval(function () {
        analogWrite(H0, 0, {forceSoft: true}); analogWrite(H0, 0.5, {forceSoft: true}); }, 10);`;
      const { sim, hub } = await runHub(engine, code, 85, { board: "JOLTJS" });
      assertFaults(hub);
      sim.run(10);
      assertFaults(hub, /no software PWM.*lost for good/);
    });
  });

  describe("the flash memory", () => {
    const WRITE = `require("Storage").write("log", new Uint8Array(4000));`;

    it("takes time, in which edges merge and the watchdog is fed", async () => {
      const code = `var edges = 0, from; setWatch(function () { edges++; }, 4, true);
        E.enableWatchdog(1, false); from = getTime(); ${WRITE} var ms = (getTime() - from) * 1000;`;
      const flipper = (hub) => {
        [2, 3, 4].forEach((ms) => hub.clock.at(ms, () => hub.pin(4).drive(ms === 3)));
        return { kind: "flipper", snapshot: () => ({}) };
      };
      const { hub } = await runHub(engine, code, 20, { devices: { flipper } });
      assertNear(hub.evaluate("ms"), 12.3, 0.3);
      assert.equal(hub.evaluate("edges"), 1);
      assert.ok(hub.evaluate<number>(`require("Storage").eraseAll(); getTime()`) > 10);
      assertFaults(hub);
    });

    it("crashes an ESP32 whose timer interrupts it, even for a task that was removed", async () => {
      for (const code of ["timer.remove(stopIn(5));", "analogWrite(4, 0.075, {soft: true});"]) {
        const { hub } = await runHub(engine, TIMER + code + WRITE + "console.log('written');", 20);
        assertFaults(hub, /The chip crashed. The timer behind software PWM/);
        assert.match(hub.log.join(), /^Guru Meditation Error.*Cache disabled[^,]*$/);
      }
      const code = "analogWrite(2, 0.075, {forceSoft: true});" + WRITE;
      assertFaults((await runHub(engine, code, 100, { board: "PUCKJS" })).hub);
    });

    it("is read by Bluetooth calls too, which crashes an ESP32 with software PWM", async () => {
      const code = `analogWrite(4, 0.5, {soft: true, freq: 1000});
        setInterval(function () { NRF.setAdvertising([2, 1, 6]); }, 3.3);`;
      assertFaults((await runHub(engine, code, 100)).hub, /The chip crashed. The timer/);
    });

    it("refuses every write to an open file after one that failed", async () => {
      const code = `var file = require("Storage").open("log", "w");
        attempt(function () { file.write(E.toString(new Uint8Array(5000))); }); attempt(function () { file.write("a"); });`;
      const { hub } = await runHub(engine, ATTEMPT + code, 100);
      assert.deepEqual(hub.log, ["Too much data for file size", "Can't write in this mode"]);
    });
  });
});
