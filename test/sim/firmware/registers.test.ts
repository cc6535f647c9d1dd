// The programs here make the same writes as Espressif's drivers, driver/pcnt.c and driver/ledc.c.
import assert from "node:assert/strict";
import type { Hub } from "../../../tools/sim/index.ts";
import { onEachEngine } from "../../support/engines.ts";
import { assertFaults, assertNear, runHub } from "../raw-hub.ts";

const CHIPS = {
  ESP32: `var CLOCK = 0x3ff000c0, RESET = 0x3ff000c4, PCNT = 0x3ff57000, COUNT = PCNT + 0x60,
    CTRL = PCNT + 0xb0, PULSE = 0x3ff44130 + 4 * 39, LOW = 0x30;`,
  ESP32S3_IDF4: `var CLOCK = 0x600c0018, RESET = 0x600c0020, PCNT = 0x60017000, COUNT = PCNT + 0x30,
    CTRL = PCNT + 0x60, PULSE = 0x60004154 + 4 * 33, LOW = 0x3c;`,
};
const POWER_UP = "poke32(CLOCK, peek32(CLOCK) | 1024); poke32(RESET, peek32(RESET) & ~1024);";
/** Unit 0 counts D4 up as it rises and down as it falls, and the other way while D5 is high. */
const QUADRATURE = `pinMode(4, "input"); pinMode(5, "input");
  poke32(PCNT, [1 << 20 | 1 << 18 | 2 << 16, 0, 0]); poke32(PULSE, 0x84); poke32(PULSE + 8, 0x85);
  poke32(CTRL, 0);`;
const READ = "peek32(COUNT) << 16 >> 16";

function turn(hub: Hub, cycles: number): void {
  const [first, second] = (cycles > 0 ? [4, 5] : [5, 4]).map((gpio) => hub.pin(gpio));
  for (let edge = 0; edge < 2 * Math.abs(cycles); edge++) {
    first.drive(edge % 2 === 0);
    second.drive(edge % 2 === 0);
  }
}

/** Channel 1 of the low-speed group, on D25 at 50 Hz with 16 bits. */
const SERVO = `var LEDC = 0x3ff59000, CHANNEL = LEDC + 0xa0 + 20;
  function duty(counts) { poke32(CHANNEL + 8, [counts << 4, 0xc0100400]); poke32(CHANNEL, 4 | 16); }
  poke32(LEDC + 0x190, 1); poke32(LEDC + 0x160, 16 | 6250 << 5 | 1 << 25 | 1 << 26);
  digitalWrite(25, 0); poke32(0x3ff44530 + 4 * 25, 79 + 1);`;

const WATCHDOG_BASES = { ESP32: 0x3ff5f000, ESP32C3_IDF4: 0x6001f000 };
const armForReset = (base: number, extraBits = 0): string =>
  `E.enableWatchdog(1000, false); poke32(${base + 0x64}, 0x50d83aa1); poke32(${base + 0x50}, 200);
   poke32(${base + 0x48}, 7 << 29 | ${extraBits});`;

onEachEngine((engine) => {
  describe("the pulse counter", () => {
    const counting = (more = "", settings = {}) =>
      runHub(engine, CHIPS.ESP32 + POWER_UP + QUADRATURE + more, 10, settings);

    for (const board of ["ESP32", "ESP32S3_IDF4"] as const) {
      it(`of the ${board} needs its clock, counts both ways and wraps at 16 bits`, async () => {
        const { hub } = await runHub(engine, CHIPS[board] + QUADRATURE, 10, { board });
        turn(hub, 3);
        assert.deepEqual(hub.evaluate(`[peek32(PCNT), ${READ}]`), [0, 0]);
        assert.equal(hub.evaluate(POWER_UP + "peek32(PCNT)"), 0x3c10);
        hub.evaluate(QUADRATURE);
        const counts = [5, -7, 16386].map((cycles) => (turn(hub, cycles), hub.evaluate(READ)));
        assert.deepEqual(counts, [10, -4, -32768]);
        const toggles = "poke32(PULSE, 0x80 | LOW); poke32(CTRL, 1); poke32(CTRL, 0);";
        const steps = ["0x80 | 0x38", "0xc0 | 0x38", "0xc0 | LOW"].map((setting, index) =>
          hub.evaluate(`${index ? "" : toggles} poke32(PULSE, ${setting}); ${READ}`),
        );
        assert.deepEqual([steps, hub.pin(4).driven, hub.faults], [[1, 0, 1], false, []]);
      });
    }

    it("costs the program nothing", async () => {
      const { sim, hub } = await counting();
      const before = hub.instructions;
      sim.every(1, () => turn(hub, 10));
      sim.run(100.5);
      assert.deepEqual([hub.instructions, hub.evaluate(READ)], [before, 2000]);
    });

    it("clears at limits that were set before its last reset, and can pause", async () => {
      const { hub } = await counting("poke32(PCNT + 8, -6 << 16 | 8);");
      const after = (code: string, cycles: number) => {
        hub.evaluate(code);
        turn(hub, cycles);
        return hub.evaluate(READ);
      };
      assert.deepEqual(
        [after("", 5), after("poke32(CTRL, 1); poke32(CTRL, 0)", 5), after("", -5)],
        [10, 2, -2],
      );
      assert.equal(after("poke32(CTRL, 2)", 9), -2);
    });

    it("filters short pulses, and hears no pad whose input is off", async () => {
      const { hub } = await counting("poke32(PCNT, 1 << 18 | 1 << 10 | 800);");
      const pulse = (startMs: number, micros: number) => {
        hub.pin(4).drive(true, startMs);
        hub.pin(4).drive(false, startMs + micros / 1000);
        return hub.evaluate(READ);
      };
      assert.deepEqual([pulse(1, 9), pulse(2, 11)], [0, 1]);
      hub.evaluate("poke32(0x3ff49048, peek32(0x3ff49048) & ~512)");
      assert.equal(pulse(3, 11), 1);
    });

    it("counts on through a reboot, but not through a power cut", async () => {
      const { sim, hub } = await runHub(engine, CHIPS.ESP32);
      hub.evaluate(POWER_UP + QUADRATURE);
      hub.reboot();
      turn(hub, 4);
      sim.run(1100);
      assert.deepEqual(hub.evaluate(`[${READ}, peek32(0x3ff48034)]`), [8, 12]);
      hub.powerOff();
      hub.powerOn();
      sim.run(10);
      assert.deepEqual(hub.evaluate(`${POWER_UP} [${READ}, peek32(0x3ff48034)]`), [0, 1]);
    });

    it("can be dead or frozen", async () => {
      const { hub } = await counting("", { brokenUnits: { "pulse counter": "frozen" } });
      turn(hub, 2);
      assert.deepEqual(hub.evaluate(`[peek32(PCNT) >> 16, ${READ}]`), [0x16, 0]);
      hub.breakUnit("pulse counter", "dead");
      assert.equal(hub.evaluate("peek32(PCNT)"), 0);
      assert.throws(() => hub.breakUnit("radio" as never, "dead"), /takes one of "pulse counter"/);
    });
  });

  describe("the low-speed PWM channels", () => {
    it("take the newest duty when the period ends, and run on through a reboot", async () => {
      const { sim, hub } = await runHub(engine, SERVO + "duty(3000); duty(4915);");
      assert.deepEqual([hub.pin(25).pulseMicros, hub.evaluate("peek32(CHANNEL + 16)")], [0, 0]);
      assertNear(hub.evaluate("peek32(LEDC + 0x164)"), 32768, 3000);
      sim.run(15);
      assertNear(hub.pin(25).pulseMicros, 1500, 0.1);
      assert.deepEqual(
        [hub.pin(25).frequency, hub.evaluate("peek32(CHANNEL + 12) >>> 31")],
        [50, 0],
      );
      hub.reboot();
      sim.run(700);
      assert.deepEqual([hub.pin(25).frequency, hub.faults], [50, []]);
    });

    it("need the update bit and the fast clock, and lose the pin to a digital write", async () => {
      const { sim, hub } = await runHub(engine, SERVO + "duty(4915);", 30);
      hub.evaluate("poke32(CHANNEL + 8, [16, 0xc0100400]); poke32(LEDC + 0x190, 0);");
      sim.run(500);
      assertNear(hub.pin(25).pulseMicros, 15000, 1);
      assert.equal(hub.evaluate("digitalWrite(25, 0); peek32(0x3ff44530 + 4 * 25)"), 256);
      assert.equal(hub.pin(25).frequency, 0);
    });
  });

  describe("the watchdog's registers", () => {
    it("can make it reset the whole chip, in an endless loop too", async () => {
      const code = `if (peek32(0x3ff48034) === 1) { analogWrite(4, 0.5);
        ${armForReset(WATCHDOG_BASES.ESP32)} setTimeout(function () { for (;;) getTime(); }, 10); }`;
      const { sim, hub } = await runHub(engine, code, 105);
      assert.deepEqual([hub.pin(4).driven, hub.pin(4).duty], [false, 0]);
      assertFaults(hub, /after 100 ms without a kick/);
      sim.run(1100);
      assert.equal(hub.evaluate("peek32(0x3ff48034)"), 7);
    });

    it("are locked by each kick, and on a C3 wait for the update bit", async () => {
      const base = WATCHDOG_BASES.ESP32C3_IDF4;
      const { sim, hub } = await runHub(engine, armForReset(base), 300, { board: "ESP32C3_IDF4" });
      assertFaults(hub);
      hub.evaluate(
        `${armForReset(base, 1 << 22)} E.kickWatchdog(); poke32(${base + 0x48}, 1 << 22);`,
      );
      sim.run(150);
      assertFaults(hub, /after 100 ms without a kick/);
    });
  });

  describe("peek and poke", () => {
    it("show and set the pins", async () => {
      const code = `pinMode(33, "input_pullup"); digitalWrite(4, 0); poke32(0x3ff44008, 16);
        console.log(peek32(0x3ff44004), peek8(0x3ff44040) & 2, peek16(0x3ff44020, 2).join());`;
      const { hub } = await runHub(engine, code);
      assert.deepEqual([hub.log, hub.pin(4).duty, hub.faults], [["16 2 16,0"], 1, []]);
    });

    it("are faults where the chip would crash, or the model ends", async () => {
      const code = `peek32(0x3ff40000); poke8(0x3ff44004, 1); poke32(0x3ff000c0, 1024);
        peek32(0); console.log("not reached");`;
      const { hub } = await runHub(engine, code);
      assertFaults(
        hub,
        /no model of the address 0x3ff40000/,
        /whole words only/,
        /clock or reset of a unit that the firmware needs/,
        /crashed.*0x00000000 of a peek or poke does not exist/,
      );
      assert.deepEqual(hub.log, ["Guru Meditation Error: Core 0 panic'ed (LoadStoreError)"]);
    });
  });
});
