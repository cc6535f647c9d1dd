import assert from "node:assert/strict";
import { onEachEngine } from "../../support/engines.ts";
import { ATTEMPT, assertFaults, assertNear, runHub } from "../raw-hub.ts";

const pwm = (pins: number[], options = ""): string =>
  `[${pins}].forEach(function (pin) { analogWrite(pin, 0.5, {${options}}); });`;
const NO_CHANNEL = /no PWM channel available anymore/;

onEachEngine((engine) => {
  describe("PWM", () => {
    it("has five pins at 5 kHz and three at other frequencies, and only prints about more", async () => {
      const { hub } = await runHub(
        engine,
        pwm([4, 5, 16, 17, 20, 23]) + pwm([2, 12, 13, 32], "freq: 50") + "console.log('on');",
      );
      assert.deepEqual(
        [4, 20, 23, 2, 13, 32].map((gpio) => hub.pin(gpio).frequency),
        [5000, 5000, 0, 50, 50, 0],
      );
      assertFaults(hub, /anymore. D23/, /anymore. D32/);
      assert.equal(hub.log.at(-1), "on");
    });

    it("frees a channel at a reboot only", async () => {
      const { sim, hub } = await runHub(engine, "", 10, { board: "ESP32C3_IDF4" });
      hub.evaluate(pwm([4], "freq: 50") + "digitalWrite(4, 0); reset();");
      sim.run(100);
      hub.evaluate(pwm([5], "freq: 50"));
      assertFaults(hub, NO_CHANNEL);
      hub.reboot();
      sim.run(1100);
      hub.evaluate(pwm([5], "freq: 50"));
      assert.equal(hub.pin(5).frequency, 50);
    });

    it("has ten bits, which are 19.5 µs at 50 Hz", async () => {
      const { hub } = await runHub(
        engine,
        "analogWrite(4, 0.075, {freq: 50}); analogWrite(5, 7); analogWrite(16, 0.075, {soft: true});",
      );
      assert.deepEqual(
        [hub.pin(4).pulseMicros, hub.pin(5).duty, hub.pin(16).pulseMicros],
        [1484.375, 1, 1500],
      );
    });

    it("loses a write within one period of the last, on the ESP32 alone", async () => {
      const dutyAfter = async (board, gapMs: number) => {
        const code = `analogWrite(4, 0.25, {freq: 50});
          setTimeout(analogWrite, ${gapMs}, 4, 0.5, {freq: 50});`;
        const { hub } = await runHub(engine, code, 60, { board });
        return [hub.pin(4).duty, hub.warnings.length];
      };
      assert.deepEqual(await dutyAfter("ESP32", 19), [0.25, 1]);
      assert.deepEqual(await dutyAfter("ESP32", 21), [0.5, 0]);
      assert.deepEqual(await dutyAfter("ESP32S3_IDF4", 19), [0.5, 0]);
    });

    it("is not to be had on D25 and D26", async () => {
      const { hub } = await runHub(
        engine,
        "analogWrite(25, 0.075, {freq: 50}); analogWrite(26, 1);",
      );
      assert.deepEqual([hub.pin(25).pulseMicros, hub.pin(26).duty], [0, 0]);
      assertFaults(hub, /D25 gives no PWM/);
    });

    it("shares one clock on the S3, so a fast motor halves a servo's pulse", async () => {
      const { hub } = await runHub(engine, pwm([1]) + "analogWrite(4, 0.0625, {freq: 50});", 10, {
        board: "ESP32S3_IDF4",
      });
      assert.deepEqual(
        [hub.pin(1).frequency, hub.pin(4).pulseMicros, hub.faults],
        [2500, 1250, []],
      );
      hub.evaluate(pwm([5], "freq: 20000"));
      assert.equal(hub.pin(4).pulseMicros, 625);
      assertFaults(hub, /D4 now runs at 100 Hz, not 50/);
    });

    it("has seven software pins, which a digital write frees for the next callback", async () => {
      const { hub } = await runHub(
        engine,
        pwm([2, 4, 5, 16, 17, 20, 23, 32], "soft: true") +
          `digitalWrite(2, 0); setTimeout(function () { ${pwm([33], "soft: true")} }, 1);`,
      );
      assert.deepEqual(
        [2, 23, 32, 33].map((gpio) => hub.pin(gpio).frequency),
        [0, 50, 0, 50],
      );
      assertFaults(hub, /D32 gets no software PWM/);
    });

    it("has three frequencies on an nRF52, and throws at a fourth", async () => {
      const code = `[50, 50, 100, 200, 300].forEach(function (freq, i) { attempt(function () { analogWrite([H0, H1, H2, H3, H4][i], 0.075, {freq: freq}); }); });`;
      const { hub } = await runHub(engine, ATTEMPT + code, 10, { board: "JOLTJS" });
      assertNear(hub.pin(49).pulseMicros, 1500, 1);
      assert.deepEqual(
        hub.log.map((line) => line.slice(0, 9)),
        [...Array(4).fill("undefined"), "No free H"],
      );
    });
  });

  describe("pins", () => {
    it("refuse what the chip cannot do", async () => {
      const { hub } = await runHub(
        engine,
        ATTEMPT +
          `attempt(function () { digitalWrite(40, 1); }); attempt(function () { return digitalRead(undefined); });
        digitalWrite(6, 1); digitalWrite(D34, 1); digitalRead(24); digitalWrite(20, 1); console.log(analogRead(4));`,
      );
      assert.deepEqual(hub.log, ["Invalid pin", "Invalid pin", "NaN"]);
      assertFaults(hub, /D6 belongs to the flash/, /D34 is input only/, /D24 does not exist/);
      assert.deepEqual([hub.pin(34).driven, hub.pin(20).duty], [false, 1]);
      assert.throws(() => hub.pin(7), /Hub hub: D7 belongs to the flash memory on ESP32/);
    });

    // Node has one kind of number.
    (engine === "node" ? it.skip : it)("refuse a number that is held as a float", async () => {
      const code = "try { digitalWrite(8 / 2, 1); } catch (error) { console.log(error.message); }";
      const { hub } = await runHub(engine, code + "digitalWrite((10 / 2) | 0, 1);");
      assert.match(hub.log.join(), /Invalid pin/);
      assert.deepEqual([hub.pin(4).duty, hub.pin(5).duty], [0, 1]);
    });

    it("boot with pull-ups, which a read without pinMode takes away", async () => {
      const { hub } = await runHub(
        engine,
        "pinMode(14, 'input_pullup'); console.log(digitalRead(13), digitalRead(14)); D0.set();",
      );
      assert.deepEqual(
        [4, 12, 13, 27].map((gpio) => hub.pin(gpio).duty),
        [0, 1, 0, 1],
      );
      assert.deepEqual([hub.log, hub.pin(0).driven, hub.pin(0).duty], [["0 1"], true, 0]);
    });

    it("are driven by a write in spite of an input mode, on an ESP32 but not an nRF52", async () => {
      const code = "pinMode(4, 'input'); digitalWrite(4, 1);";
      const driven = async (board) => (await runHub(engine, code, 10, { board })).hub.pin(4).driven;
      assert.deepEqual([await driven("ESP32"), await driven("PUCKJS")], [true, false]);
    });

    // The middle values are what Espressif's calibration turns back into 1.65 V.
    for (const [board, gpio, expected] of [
      ["ESP32", 34, [0, 0, 1871, 3790, 4095]],
      ["ESP32C3_IDF4", 3, [0, 189, 2420, 4095, 4095]],
      ["PUCKJS", 2, [0, 161, 2048, 3723, 4095]],
    ] as const) {
      it(`read a voltage along the curve of the ${board}`, async () => {
        const { hub } = await runHub(engine, "", 10, { board });
        [0, 0.13, 1.65, 3, 3.3].forEach((volts, index) => {
          hub.pin(gpio).setAnalog(volts / 3.3);
          assertNear(hub.evaluate(`analogRead(${gpio}) * 4096`), expected[index], 5);
        });
      });
    }

    it("pulse in the background, and let a polling loop see a device answer", async () => {
      const edges = [];
      const sonar = (hub) => {
        hub.pin(4).onChange(() => {
          edges.push(hub.clock.now);
          if (!hub.pin(4).duty) hub.clock.after(3, () => hub.pin(5).drive(true));
        });
        return { kind: "sonar", snapshot: () => ({}) };
      };
      const code =
        "digitalPulse(4, 1, 2); var from = getTime(); while (!digitalRead(5)); var ms = (getTime() - from) * 1000;";
      const { hub } = await runHub(engine, code, 10, { devices: { sonar } });
      assertNear(edges[1] - edges[0], 2, 1e-6);
      assertNear(hub.evaluate("ms"), 5, 0.11);
    });

    it("send a Puck.js no more NeoPixels than its stack holds", async () => {
      const code = `function show(count, depth) {
        if (depth) show(count, depth - 1); else require("neopixel").write(2, new Uint8Array(3 * count)); }`;
      const { hub } = await runHub(engine, code, 1, { board: "PUCKJS" });
      hub.evaluate("show(700, 0); show(330, 7)");
      assertFaults(hub);
      // Only the Node engine knows how deep its calls are.
      hub.evaluate(engine === "node" ? "show(330, 11)" : "show(840, 0)");
      assertFaults(hub, /overflows the stack of PUCKJS/);
    });

    it("send NeoPixel data in threes only, and block meanwhile", async () => {
      const { hub } = await runHub(engine, ATTEMPT + "var leds = require('neopixel');");
      const frames = [];
      hub.pin(4).onNeoPixels((bytes) => frames.push([...bytes]));
      hub.evaluate(
        "attempt(function () { leds.write(4, [1, 2, 3, 4]); }); leds.write(4, [0, 128, 255]);",
      );
      assert.deepEqual(
        [hub.log, frames],
        [["Data length must be a multiple of 3 (RGB)"], [[0, 128, 255]]],
      );
      assertNear(
        hub.evaluate(
          "var t = getTime(); leds.write(4, new Uint8Array(300)); (getTime() - t) * 1000",
        ),
        3,
        0.11,
      );
    });
  });

  describe("setWatch", () => {
    const toggle = (sim, hub, periodMs: number): void => {
      let high = true;
      sim.every(periodMs, () => hub.pin(4).drive((high = !high)));
    };

    it("only prints about a pin that cannot be watched", async () => {
      const { hub } = await runHub(engine, "console.log(setWatch(function () {}, 12));");
      assert.equal(hub.log.at(-1), "undefined");
      assertFaults(hub, /Unable to set watch. D12/);
    });

    it("gives the level, time and data pin of the moment of the edge", async () => {
      const code = `var seen = []; pinMode(5, "input");
        setWatch(function (e) { seen.push([e.state, e.time, e.lastTime, e.data, e.pin * 1]); }, D4, {repeat: true, edge: "rising", data: 5});
        setWatch(function () { seen.push("once"); }, D4);
        while (getTime() < 0.05);`;
      const { sim, hub } = await runHub(engine, code, 1);
      sim.at(10, () => [hub.pin(5).drive(true), hub.pin(4).drive(false, 10)]);
      sim.at(20, () => [hub.pin(4).drive(true, 20), hub.pin(5).drive(false)]);
      sim.run(100);
      assert.deepEqual(hub.evaluate("seen"), ["once", [true, 0.02, 0.01, true, 4]]);
    });

    it("sees a false edge on D36 and D39 of the ESP32 at each analogRead", async () => {
      const code = "var seen = []; setWatch(function (e) { seen.push(e.state); }, 36, true);";
      const { sim, hub } = await runHub(engine, code);
      hub.pin(36).drive(true);
      hub.evaluate("analogRead(34)");
      sim.run(10);
      assert.deepEqual(hub.evaluate("seen"), [true, true]);
    });

    it("gives an id to a ninth pin of an nRF52, which never fires", async () => {
      const code = `var fired = 0, id; for (var pin = 1; pin <= 9; pin++) id = setWatch(function () { fired++; }, pin);`;
      const { sim, hub } = await runHub(engine, code, 10, { board: "PUCKJS" });
      hub.pin(9).drive(true);
      sim.run(10);
      assert.deepEqual(hub.evaluate("[id, fired]"), [9, 0]);
      assertFaults(hub, /D9 never fires/);
    });

    it("debounces", async () => {
      const { sim, hub } = await runHub(
        engine,
        "var seen = []; setWatch(function (e) { seen.push(e.state); }, 4, {repeat: true, debounce: 5});",
      );
      [20, 21, 22, 40, 41].forEach((timeMs, index) =>
        sim.at(timeMs, () => hub.pin(4).drive(index % 2 === 1)),
      );
      sim.run(100);
      assert.deepEqual(hub.evaluate("seen"), [false]);
    });

    it("takes six edges in one pass for each that waited, before any timer", async () => {
      const code = `var n = 0, seen; setWatch(function () { n++; }, 4, true);
        function stall() { var end = getTime() + 0.01; while (getTime() < end); setTimeout(function () { seen = n; }, 0); }`;
      const { sim, hub } = await runHub(engine, code);
      hub.evaluate("setTimeout(stall, 0)");
      // Only the hub's own clock runs during its callbacks.
      toggle(hub.chip.clock, hub, 0.2);
      sim.run(300);
      assertNear(hub.evaluate("seen"), 6 * 50, 30);
    });

    it("keeps up with 1000 edges a second, and overflows the queue at 5000", async () => {
      const code =
        "var n = 0, flags; setWatch(function () { n++; }, 4, true); E.on('errorFlag', function (f) { flags = f; });";
      const slow = await runHub(engine, code);
      toggle(slow.sim, slow.hub, 1);
      slow.sim.run(300.9);
      assert.deepEqual([slow.hub.evaluate("n"), slow.hub.faults], [300, []]);
      const fast = await runHub(engine, code);
      toggle(fast.sim, fast.hub, 0.2);
      fast.sim.run(800);
      assertFaults(fast.hub, /FIFO_FULL/);
      assert.deepEqual(fast.hub.evaluate("flags"), ["FIFO_FULL"]);
    });

    it("queues 682 edges while the program blocks, wanted or not", async () => {
      const code =
        "var n = 0; setWatch(function () { n++; }, 4, {repeat: true, edge: 'falling'}); while (getTime() < 0.3);";
      const { sim, hub } = await runHub(engine, code, 1);
      for (let edge = 0; edge < 1000; edge++) hub.pin(4).drive(edge % 2 === 1);
      sim.run(1000);
      assert.equal(hub.evaluate("n"), 341);
    });
  });
});

describe("the pins of one PWM timer of an nRF52", () => {
  it("stop when one is freed, and change their frequency together", async () => {
    const code = "analogWrite(2, 0.5, { freq: 50 }); analogWrite(3, 0.25, { freq: 50 });";
    const { hub } = await runHub("node", code, 10, { board: "JOLTJS" });
    hub.evaluate("digitalWrite(2, 0); analogWrite(3, 0.75, { freq: 50 })");
    assert.equal(hub.pin(3).duty, 0);
    assert.match(hub.warnings.join(), /D3 gives no PWM/);
    hub.evaluate("analogWrite(2, 0.5, { freq: 50 })");
    assert.equal(hub.pin(3).duty, 0.75);
    hub.evaluate("analogWrite(2, 0.5, { freq: 100 })");
    assert.equal(hub.pin(3).frequency, 100);
    assertFaults(hub, /D3 runs at 100 Hz, not 50/);
  });
});

describe("a motor driver of the Jolt.js", () => {
  it("holds its other terminals low from the end of a pass in which one became an output", async () => {
    const { sim, hub } = await runHub("node", "", 10, { board: "JOLTJS" });
    for (const gpio of [50, 52]) hub.pin(gpio).setAnalog(0.5);
    const sensed = "[analogRead(H2) > 1, analogRead(H4) > 1].join()";
    const driven = () => [48, 49, 50, 51, 52].filter((gpio) => hub.pin(gpio).driven);
    assert.equal(hub.evaluate(`digitalWrite(H0, 1); ${sensed}`), "true,true");
    assert.equal(hub.evaluate(sensed), "false,true");
    assert.deepEqual([driven(), hub.pin(48).duty, hub.pin(49).duty], [[48, 49, 50, 51], 1, 0]);
    hub.evaluate("digitalRead(H0)");
    assert.deepEqual([driven(), hub.evaluate(sensed)], [[], "true,true"]);
    hub.evaluate("digitalWrite(H7, 0)");
    assert.deepEqual(driven(), [52]);
    hub.reboot();
    sim.run(10);
    assert.deepEqual(driven(), []);
  });
});

describe("the ESP32's inverted D0", () => {
  it("has its resistors turned round too", async () => {
    const code = `pinMode(0, "input_pullup"); print(digitalRead(0));
      pinMode(0, "input_pulldown"); print(digitalRead(0));`;
    const { hub } = await runHub("node", code);
    assert.deepEqual([hub.log, hub.pin(0).duty], [["1", "0"], 1]);
  });
});
