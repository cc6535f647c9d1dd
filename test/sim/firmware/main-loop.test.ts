import assert from "node:assert/strict";
import { onEachEngine } from "../../support/engines.ts";
import { simulateSource } from "../../support/sim.ts";
import { ATTEMPT, assertFaults, assertNear, runHub } from "../raw-hub.ts";

const BLOCK = "function block(ms) { var end = getTime() + ms / 1000; while (getTime() < end); }\n";
const MS = "function ms() { return Math.floor(getTime() * 1000); }\n";

onEachEngine((engine) => {
  describe("board profiles", () => {
    const expected = {
      ESP32: "ESP32 object object undefined 39 Serial1",
      ESP32C3_IDF4: "ESP32C3_IDF4 undefined undefined undefined 21 Serial1",
      ESP32S3_IDF4: "ESP32S3_IDF4 object object undefined 48 Serial1",
      PUCKJS: "PUCKJS undefined undefined undefined 31 Serial1",
      JOLTJS: "JOLTJS undefined object undefined 47 Bluetooth",
    };
    it("give each board its own firmware", async () => {
      const code = `for (var last = 0; global["D" + (last + 1)] !== undefined; ) last++;
        console.log(process.env.BOARD, typeof Serial3, typeof I2C2, typeof Serial4, last, E.getConsole());`;
      const sim = await simulateSource(
        Object.fromEntries(Object.keys(expected).map((board) => [board, { code, board }])),
        { engine },
      );
      sim.run(10);
      assert.deepEqual(
        sim.hubs.map((hub) => hub.log.join()),
        Object.values(expected),
      );
    });
  });

  it("lets a Jolt.js pin its console to USB", async () => {
    const { hub } = await runHub(
      engine,
      "E.setConsole('USB', {force: true}); USB.println(E.getConsole());",
      5,
      { board: "JOLTJS" },
    );
    assert.deepEqual(hub.log, ["USB"]);
  });

  describe("timers", () => {
    it("pass arguments, and can be cleared and changed", async () => {
      const { hub } = await runHub(
        engine,
        ATTEMPT +
          MS +
          `setTimeout(function (a, b) { console.log(a, b, ms()); }, 5, "x", 2);
        clearTimeout(setTimeout(function () { console.log("cleared"); }, 5));
        var turns = 0, id = setInterval(function () { console.log(ms()); if (turns++) clearInterval(id); else changeInterval(id, 30); }, 10);
        clearTimeout(null); clearTimeout(0); attempt(function () { clearTimeout(undefined); });`,
        200,
      );
      assert.deepEqual(hub.log, [
        "clearTimeout(undefined) not allowed. Use clearTimeout() instead",
        "x 2 5",
        "10",
        "41",
      ]);
    });

    it("reuse ids, so clearing one that has fired can end another", async () => {
      const { sim, hub } = await runHub(
        engine,
        `var stale = setTimeout(function () {}, 1);
        global.later = function () { setTimeout(function () { console.log("lost"); }, 1); clearTimeout(stale); };`,
      );
      hub.evaluate("later()");
      sim.run(10);
      assert.deepEqual(hub.log, []);
    });

    it("do not fire a new timer that takes the id of one that was due", async () => {
      const { hub } = await runHub(
        engine,
        BLOCK +
          MS +
          `setTimeout(function () { clearTimeout(second); setTimeout(function () { console.log(ms()); }, 20); }, 1);
        var second = setTimeout(function () { console.log("cleared"); }, 1); block(10);`,
        100,
      );
      assert.deepEqual(hub.log, ["30"]);
    });

    it("catch up in a burst after a block", async () => {
      const { hub } = await runHub(
        engine,
        BLOCK + MS + "var at = []; setInterval(function () { at.push(ms()); }, 10); block(55);",
        75,
      );
      assert.deepEqual(hub.evaluate("at"), [55, 55, 56, 56, 56, 60, 70]);
    });

    it("keep running after an exception, as does PWM", async () => {
      const { hub } = await runHub(
        engine,
        "var n = 0; analogWrite(4, 0.5); setInterval(function () { n++; throw 'no'; }, 10);",
        55,
      );
      assert.deepEqual([hub.evaluate("n"), hub.pin(4).duty], [5, 0.5]);
      assertFaults(hub, /Uncaught no/);
    });

    it("run before the promises that an earlier timer of their pass has queued", async () => {
      const { hub } = await runHub(
        engine,
        BLOCK +
          `setTimeout(function () { console.log("made first"); Promise.resolve().then(function () { console.log("promise"); }); }, 2);
        setTimeout(function () { console.log("due first"); }, 1); block(5);`,
      );
      assert.deepEqual(hub.log, ["made first", "due first", "promise"]);
    });
  });

  describe("time", () => {
    it("drifts, and starts where each hub was switched on", async () => {
      const code = "var n = 0; setInterval(function () { n++; }, 1000);";
      const sim = await simulateSource(
        {
          fast: { code, clockPpm: 20_000 },
          late: { code, clockPpm: -100, startMs: 40_500, uptimeMs: 3_000_000 },
        },
        { engine },
      );
      sim.run(100_500);
      const [fast, late] = sim.hubs;
      assert.deepEqual([fast.evaluate("n"), late.evaluate("n")], [102, 59]);
      assertNear(late.evaluate<number>("getTime()"), 3059.994, 0.0002);
      assertNear(late.clockMs(), 3_059_994, 0.01);
    });

    it("runs on for other hubs while one blocks", async () => {
      const sim = await simulateSource(
        {
          busy: { code: BLOCK + "block(200); console.log('done');" },
          free: { code: "setTimeout(function () { console.log('free'); }, 50);" },
        },
        { engine, cpu: "free" },
      );
      const times = {};
      sim.onEntry(({ text, timeMs }) => (times[text] = Math.floor(timeMs)));
      sim.run(300);
      assert.deepEqual(times, { done: 200, free: 50 });
    });

    it("is not taken by a test's questions", async () => {
      const { hub } = await runHub(engine, "");
      const before = hub.evaluate<number>("getTime()");
      for (let turn = 0; turn < 50; turn++) hub.evaluate("1");
      assertNear(hub.evaluate<number>("getTime()"), before, 0.00006);
    });

    const delayOfEdge = async (board, extra = ""): Promise<number> => {
      const { sim, hub } = await runHub(
        engine,
        "setWatch(function () { console.log('edge'); }, 4);" + extra,
        105,
        { board },
      );
      hub.pin(4).drive(false);
      sim.runUntil(() => hub.log.length > 0, 100);
      return sim.now - 105;
    };
    it("passes before an idle IDF4 board sees an event, unless an interval keeps it awake", async () => {
      assert.equal(await delayOfEdge("ESP32"), 0);
      assertNear(await delayOfEdge("ESP32S3_IDF4"), 45.5, 0.5);
      assert.equal(await delayOfEdge("ESP32C3_IDF4", "setInterval(function () {}, 10);"), 0);
    });
  });

  describe("restarts", () => {
    const COUNTER = `var storage = require("Storage"), starts = (storage.readJSON("starts") || 0) + 1;
      storage.writeJSON("starts", starts); analogWrite(4, 0.25);
      E.on("kill", function () { console.log("kill"); }); console.log("start", starts, Math.round(getTime()));
      setInterval(function () {}, 100);`;

    it("by a power cut stop the pins, call no handler and keep Storage", async () => {
      const { sim, hub } = await runHub(engine, COUNTER, 2000);
      hub.powerOff();
      sim.run(100);
      assert.deepEqual([hub.powered, hub.pin(4).duty, hub.pin(13).duty], [false, 0, 0]);
      assert.throws(() => hub.evaluate("1"), /not running/);
      hub.powerOn();
      sim.run(10);
      assert.deepEqual(hub.log, ["start 1 0", "start 2 0"]);
    });

    it("by E.reboot call the kill handlers and nothing after", async () => {
      const { hub } = await runHub(
        engine,
        COUNTER + "if (starts < 2) try { E.reboot(); } catch (e) { console.log('caught'); }",
        1100,
      );
      assert.deepEqual(
        [hub.log, hub.starts, hub.faults],
        [["start 1 0", "kill", "start 2 0"], 2, []],
      );
    });

    it("by load keep the clock; by reset leave no program, but PWM running", async () => {
      const { hub } = await runHub(
        engine,
        COUNTER + "setTimeout(function () { if (starts < 2) load(); else reset(); }, 1000);",
        4000,
      );
      assert.deepEqual(hub.log, ["start 1 0", "kill", "start 2 1", "kill"]);
      assert.deepEqual([hub.evaluate("typeof starts"), hub.pin(4).duty], ["undefined", 0.25]);
    });

    it("by the watchdog come when the kicks end, or a callback blocks", async () => {
      const kicked = await runHub(
        engine,
        "E.enableWatchdog(0.6, false); setTimeout(function () { E.kickWatchdog(); }, 900);",
        1800,
      );
      assertFaults(kicked.hub);
      kicked.sim.run(200);
      assertFaults(kicked.hub, /after 1000 ms without a kick/);
      const blocked = await runHub(
        engine,
        BLOCK +
          "E.enableWatchdog(1); setTimeout(function () { block(1500); console.log('late'); }, 3000);",
        5200,
      );
      assert.deepEqual([blocked.hub.log, blocked.hub.starts], [[], 2]);
    });
  });

  it("gives the same random numbers for a seed, and others for another", async () => {
    const draw = async (seed: number): Promise<string> =>
      (await runHub(engine, "console.log(Math.random(), getSerial());", 5, {}, { seed })).hub
        .log[0];
    assert.equal(await draw(1), await draw(1));
    assert.notEqual(await draw(1), await draw(2));
  });
});
