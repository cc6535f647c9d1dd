import assert from "node:assert/strict";
import { libraryFolder } from "../../tools/support/paths.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn, thrownBy } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const source = `
  import { DigitalInput, DigitalOutput, PwmOutput } from "espruino-robot-tools/board";
  import { EdgeCounter } from "${libraryFolder}/board/edges.ts";
  import { holdStripPin, writeNeoPixels } from "${libraryFolder}/board/neopixel.ts";
  import * as bank from "${libraryFolder}/board/servo-channels.ts";
  const rates: number[] = [];
  Object.assign(globalThis, {
    rates,
    counter(a: number, b: number, hardware?: boolean) {
      const edges = new EdgeCounter("Encoder", a, b, (rate) => rates.push(Math.min(rate, 1e9)), hardware);
      return { count: () => (edges.read() << 18) >> 18, free: () => edges.release(), onChip: edges.inHardware };
    },
    take: (pin: number) => bank.takeServoChannel("Servo", pin),
    raise: (pin: number) => new DigitalOutput(pin).write(true),
    sense: (pin: number) => new DigitalInput(pin).read(),
    // The build keeps its own name for a firmware function that the program never replaces.
    replacePoke(replacement: unknown) {
      (globalThis as { poke32?: unknown }).poke32 = replacement;
    },
    give: bank.releaseServoChannel,
    frame: bank.sendServos,
    pulse(index: number, microseconds: number) {
      bank.setServoDuty(index, microseconds * bank.SERVO_UNITS_PER_MICROSECOND);
    },
    lamp(pin: number, frequency: number) {
      const output = new PwmOutput(pin, { frequency });
      return { set: (percent: number) => output.duty(percent), free: () => output.close() };
    },
    hold: (pin: number) => holdStripPin(pin, "Strip"),
    show: (pin: number) => writeNeoPixels(pin, [1, 2, 3]),
    light(pin: number) {
      holdStripPin(pin, "Strip");
      writeNeoPixels(pin, [1, 2, 3]);
    },
  });`;

/** Plays `edges` edges on A, an even number; backwards if it is negative. */
function turn(hub, a, b, edges) {
  const [first, second] = (edges > 0 ? [a, b] : [b, a]).map((gpio) => hub.pin(gpio));
  for (let edge = 0; edge < Math.abs(edges); edge++) {
    first.drive(edge % 2 === 1);
    second.drive(edge % 2 === 1);
  }
}

describe("the chip's own units", () => {
  onEachEngine((engine) => {
    async function start(board = "ESP32", brokenUnits = {}) {
      const sim = await simulateSource({ hub: { source, board, brokenUnits } }, { engine });
      sim.run(200);
      return { sim, hub: sim.hub("hub") };
    }

    for (const [board, pins] of [
      ["ESP32", [4, 5, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 36, 27, 32, 33]],
      ["ESP32S3_IDF4", [1, 2, 4, 5, 13, 14, 15, 16, 17, 18]],
    ]) {
      it(`count on every unit of ${board} as interrupts do, which take over after the last`, async () => {
        const { sim, hub } = await start(board);
        const pairs = pins.flatMap((pin, index) => (index % 2 ? [] : [[pin, pins[index + 1]]]));
        for (const pin of pins) hub.pin(pin).drive(true);
        runOn(
          hub,
          `all = ${JSON.stringify(pairs)}.map(function (p) { return counter(p[0], p[1]); })`,
        );
        pairs.forEach(([a, b], index) => turn(hub, a, b, 20 + 2 * index));
        pairs.forEach(([a, b]) => turn(hub, a, b, -30));
        sim.run(200);
        assert.deepEqual(
          hub.evaluate("all.map(function (c) { return [c.count(), c.onChip]; })"),
          pairs.map((_, index) => [2 * index - 10, index < pairs.length - 1]),
        );
        assert.match(hub.log.join("\n"), /^Encoder: no working pulse counter is left[^\n]*$/);
        assert.equal(hub.evaluate(`all[1].free(), counter(${pairs[1]}).onChip`), true);
        assert.deepEqual(sim.faults, []);
      });
    }

    it("count forwards on D0, which the firmware inverts, in either way", async () => {
      const { sim, hub } = await start();
      for (const [a, b, hardware] of [
        [0, 4, true],
        [4, 0, true],
        [0, 4, false],
        [4, 0, false],
      ]) {
        // prettier-ignore
        runOn(hub, `edges = counter(${a}, ${b}, ${hardware})`);
        turn(hub, a, b, 6);
        sim.run(20);
        assert.equal(hub.evaluate("edges.free(), edges.count()"), 6, `${[a, b, hardware]}`);
      }
    });

    it("keep the low bits of a count past the unit's limits", async () => {
      const { hub } = await start();
      runOn(hub, "edges = counter(18, 19)");
      turn(hub, 18, 19, 16384 + 10);
      assert.equal(hub.evaluate("edges.count()"), 10);
      turn(hub, 18, 19, -2 * 16384 - 30);
      assert.equal(hub.evaluate("edges.count()"), -20);
    });

    for (const broken of [
      { "pulse counter": "dead" },
      { "pulse counter": "frozen" },
      { "GPIO matrix": "dead" },
    ]) {
      it(`count by interrupt, and say so once, with ${JSON.stringify(broken)}`, async () => {
        const { sim, hub } = await start("ESP32", broken);
        runOn(hub, "edges = counter(18, 19)");
        turn(hub, 18, 19, 12);
        sim.run(100);
        assert.equal(hub.evaluate("edges.count()"), 12);
        assert.equal(hub.log.length, 1);
      });
    }

    it("leave the counter alone when asked, but not for a pin with false interrupts", async () => {
      const { hub } = await start();
      assert.equal(hub.evaluate("counter(18, 19, false).onChip"), false);
      assert.deepEqual(hub.log, []);
      assert.match(thrownBy(hub, "counter(39, 4, false)"), /D36 and D39 also fire/);
    });

    it("report each loss of edges on a C3", async () => {
      const { sim, hub } = await start("ESP32C3_IDF4");
      runOn(hub, "counter(4, 5)");
      for (const losses of [1, 2]) {
        turn(hub, 4, 5, 1000);
        sim.run(2000);
        assert.equal(hub.evaluate("rates").filter((rate) => rate === 1e9).length, losses);
      }
    });

    it("give eight servos their own pulses, and part them from their pins at a reboot", async () => {
      const { sim, hub } = await start();
      const pins = [4, 13, 14, 18, 19, 21, 22, 23];
      const indexes = pins.map((pin) => hub.evaluate(`take(${pin})`));
      assert.equal(hub.evaluate("take(27)"), undefined);
      sim.run(50);
      assert.ok(pins.every((pin) => hub.pin(pin).duty === 0));
      indexes.forEach((index, order) => runOn(hub, `pulse(${index}, ${600 + 250 * order})`));
      sim.run(50);
      pins.forEach((pin, order) => {
        assert.ok(Math.abs(hub.pin(pin).pulseMicros - 600 - 250 * order) < 0.4, `D${pin}`);
        assert.equal(hub.pin(pin).frequency, 50);
      });
      runOn(hub, `give(${indexes[2]}, 14); pulse(take(27), 1500)`);
      sim.run(50);
      assert.deepEqual([hub.pin(14).duty, Math.round(hub.pin(27).pulseMicros)], [0, 1500]);
      runOn(hub, "setTimeout(E.reboot, 0)");
      sim.run(2000);
      runOn(hub, "pulse(take(32), 2000)");
      sim.run(50);
      assert.deepEqual(
        [4, 23, 32].map((pin) => Math.round(hub.pin(pin).pulseMicros)),
        [0, 0, 2000],
      );
      assert.deepEqual([sim.faults, hub.log], [[], []]);
    });

    it("write a servo's duty in the driver's order, and repeat one that came too soon", async () => {
      const { sim, hub } = await start();
      runOn(hub, "servo = take(4)");
      sim.run(300);
      runOn(
        hub,
        `writes = []; poke = poke32;
        replacePoke(function (address, value) {
          writes.push([address - 0x3ff590a0].concat([].slice.call(value.length ? value : [value])));
          poke(address, value);
        })`,
      );
      // From LEDC_LSCH0_CONF0_REG on: the duty, the start bit, and then the update.
      const commit = (duty) => [
        [8, duty],
        [12, 0xc0100400 | 0],
        [0, 0x14],
      ];
      // The start bit clears as a period ends, which must not come between two writes.
      const earlyInPeriod = (script) => {
        while (hub.evaluate("peek32(0x3ff59164)") > 0x3000) sim.run(2);
        runOn(hub, script);
      };
      earlyInPeriod("pulse(servo, 1250)");
      sim.run(300);
      assert.deepEqual(hub.evaluate("writes.splice(0, 99)"), commit(65536));
      earlyInPeriod("pulse(servo, 1250); pulse(servo, 2500)");
      sim.run(300);
      assert.deepEqual(
        hub.evaluate("writes.splice(0, 99)"),
        [65536, 131072, 131072].flatMap(commit),
      );
      earlyInPeriod("pulse(servo, 1250); pulse(servo, 2500); setTimeout(pulse, 60, servo, 1250)");
      sim.run(300);
      assert.deepEqual(
        hub.evaluate("writes.splice(0, 99)"),
        [65536, 131072, 65536].flatMap(commit),
      );
      // A frame has the same order: no update, the duty and the start bit; then the updates.
      earlyInPeriod("writes = []; frame(); pulse(servo, 0)");
      sim.run(300);
      assert.deepEqual(hub.evaluate("writes"), [
        [0, 0x04, 0, 65536, 0xc0100400],
        ...[0, 20, 40, 60].map((channel) => [channel, 0x14]),
        ...[0, 0].flatMap(commit),
      ]);
    });

    it("take back the pins that an earlier program has measured", async () => {
      const { sim, hub } = await start();
      const inputs = [34, 35, 36, 37, 38, 39];
      for (const gpio of inputs) hub.pin(gpio).drive(true);
      runOn(hub, "for (var p = 32; p < 40; p++) analogRead(p); setTimeout(E.reboot, 0)");
      sim.run(2000);
      for (const gpio of [32, 33]) {
        runOn(hub, `digitalWrite(${gpio}, 1)`);
        assert.equal(hub.pin(gpio).duty, 0);
        runOn(hub, `raise(${gpio})`);
        assert.equal(hub.pin(gpio).duty, 1);
      }
      for (const gpio of inputs)
        assert.deepEqual(hub.evaluate(`[digitalRead(${gpio}), sense(${gpio})]`), [0, true]);
      assert.deepEqual(sim.faults, []);
    });

    it("keep a Jolt.js's parts off the pins that a strip clocks", async () => {
      const { sim, hub } = await start("JOLTJS");
      assert.match(thrownBy(hub, "hold(26)"), /needs D1 and D26/);
      runOn(hub, "out = lamp(1, 50)");
      assert.match(thrownBy(hub, "hold(2)"), /needs D1 and D26.*D1 is taken/);
      runOn(hub, "out.free(); hold(2); hold(3)");
      assert.match(thrownBy(hub, "lamp(26, 50)"), /taken by a strip's clock/);
      runOn(hub, "digitalWrite(26, 1); show(2)");
      assert.match(JSON.stringify(sim.faults), /put a clock on D26/);
    });

    for (const how of ["dead", "frozen"]) {
      it(`refuse servo channels that are ${how}, with one message and the pin left free`, async () => {
        const { hub } = await start("ESP32", { "low-speed PWM": how });
        assert.deepEqual(hub.evaluate("[!take(4), !take(23)]"), [true, true]);
        assert.match(hub.log.join("\n"), /^Servo: the chip's servo channels failed[^\n]*$/);
        assert.equal(thrownBy(hub, "lamp(4, 50)"), undefined);
      });
    }

    it("lose no PWM write that comes within a period of the last", async () => {
      const { sim, hub } = await start();
      runOn(hub, "out = lamp(4, 50)");
      for (let percent = 5; percent <= 50; percent += 5) {
        runOn(hub, `out.set(${percent})`);
        sim.run(9);
      }
      sim.run(60);
      assert.equal(hub.pin(4).duty, 0.5);
      runOn(hub, "out.set(25); out.set(0)");
      assert.equal(hub.pin(4).duty, 0);
      runOn(hub, "out.set(75); out.free()");
      sim.run(60);
      assert.equal(hub.pin(4).duty, 0);
      assert.deepEqual([sim.faults, sim.warnings], [[], []]);
    });

    for (const board of ["ESP32C3_IDF4", "ESP32S3_IDF4"]) {
      it(`light a strip on ${board} after load() too`, async () => {
        const { sim, hub } = await start(board);
        let frames = 0;
        hub.pin(4).onNeoPixels(() => frames++);
        runOn(hub, "light(4); load()");
        sim.run(500);
        runOn(hub, "light(4)");
        assert.deepEqual([frames, sim.faults], [2, []]);
      });

      it(`keep the frames of two strips on ${board} apart`, async () => {
        const { sim, hub } = await start(board);
        const shown = [];
        for (const gpio of [4, 5])
          hub.pin(gpio).onNeoPixels(([green]) => green && shown.push(gpio));
        runOn(hub, "hold(4); hold(5); show(4); show(5); show(4); load()");
        sim.run(500);
        runOn(hub, "hold(4); hold(5); show(4); show(5)");
        assert.deepEqual([shown, sim.faults], [[4, 5, 4, 4, 5], []]);
        assert.match(thrownBy(hub, "hold(0)"), /crashes with a strip on D0/);

        // A strip that is made again, while the other has had the last frame.
        shown.length = 0;
        runOn(hub, "show(4); hold(5); show(4)");
        assert.deepEqual(shown, [4, 4]);

        // The latest strip's pin has gone to another part, which a third strip leaves alone.
        runOn(hub, "analogWrite(5, 0.5); hold(7)");
        assert.deepEqual([hub.pin(5).duty, sim.faults], [0.5, []]);
        runOn(hub, "analogWrite(7, 0.5); show(4)");
        assert.match(JSON.stringify(sim.faults), /ended the PWM on D7/);
      });
    }
  });
});
