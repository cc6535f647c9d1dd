// Each small robot here has one of the faults that a storm looks for, and a twin that is cured.
import assert from "node:assert/strict";
import { hBridge, huskyLens, servo, uartCentral } from "../../tools/sim/index.ts";
import { Storms } from "../../tools/sim/storm/storm.ts";
import { buildSource } from "../support/build.ts";
import { onInterpreter } from "../support/engines.ts";

/** A chip with one setting, which a reset clears, and a reading that the scenario sets. */
const chip = (hub) => {
  const model = {
    kind: "chip",
    reading: 100,
    setting: 0,
    steps: 0,
    snapshot: () => ({ steps: model.steps }),
  };
  hub.onPower(() => (model.setting = 0));
  hub.i2c({
    address: 8,
    write: ([command]) => void (command ? (model.setting = 1) : (model.steps += model.setting)),
    read: () => [model.reading],
  });
  return model;
};

/** A motor of 1000 deg/s at full power that can be held, with a sensor that knows one turn. */
const shaft = (hub) => {
  const bridge = hBridge({ forward: 32, reverse: 33 })(hub);
  let isHeld = false;
  const model = {
    kind: "shaft",
    angle: 0,
    get duty() {
      return bridge.duty;
    },
    get speed() {
      return isHeld ? 0 : 10 * bridge.duty;
    },
    snapshot: () => ({ angle: model.angle }),
    hiccups: {
      stall: ({ ms }) => void ((isHeld = true), hub.clock.after(ms, () => (isHeld = false))),
    },
  };
  hub.clock.every(5, () => (model.angle += model.speed / 200));
  hub.i2c({ address: 8, write: () => true, read: () => [(model.angle / 2) % 180] });
  return model;
};

const PRELUDE = `I2C1.setup({ scl: 22, sda: 21 });
  function read() { try { return I2C1.readFrom(8, 1)[0]; } catch (e) {} }
  function write(byte) { try { I2C1.writeTo(8, byte); } catch (e) {} }
  function drive(duty) { analogWrite(32, duty / 100); }\n`;

const motor = hBridge({ forward: 32, reverse: 33 });
const arm = servo({ pin: 4 });

const robots = {
  "an error after a failed transfer": {
    devices: { chip },
    code: `setInterval(function () { if (CURED) read(); else I2C1.readFrom(8, 1); }, 100);`,
    found: /^hub: Uncaught Error: jshI2CRead/,
  },
  "a part that is not set up again": {
    devices: { chip },
    code: `write(1); setInterval(function () { if (CURED) write(1); write(0); }, 100);`,
    found: /does not resume. Without hiccups these go on: hub.chip\./,
  },
  "a loop that ends at a late turn": {
    devices: { arm },
    code: `var last = getTime(), turn = 0, loop = setInterval(function () {
      if (!CURED && getTime() - last > 0.2) clearInterval(loop);
      last = getTime(); analogWrite(4, 0.05 + ++turn % 7 / 200, { freq: 50 }); }, 100);`,
    found: /does not resume.*hub.arm/,
  },
  "a throttle that goes stale": {
    devices: { chip, motor },
    scenario: (sim) => sim.at(2500, () => (sim.device(chip).reading = 0)),
    code: `setInterval(function () { var now = read(); if (now !== undefined || CURED) drive(now | 0); }, 100);`,
    found: /^hub.motor stays at full power against its command, at \d\.\d s/,
  },
  "a motor that pushes against a wall": {
    devices: { shaft },
    code: `var last, still = 0; setInterval(function () { var now = read();
      still = now === last ? still + 1 : 0; last = now; drive(CURED && still % 20 > 4 ? 0 : still > 1 ? 80 : 30); }, 100);`,
    found: /^hub.shaft keeps pushing a shaft that is held/,
  },
  "turns that are lost in silence": {
    devices: { shaft },
    code: `var last = read(), angle = 0, at = getTime(), loop = setInterval(function () {
      var now = read(); if (now === undefined) return;
      if (CURED && getTime() - at > 0.3) print("may have lost count");
      at = getTime(); angle += 2 * ((now - last + 270) % 180 - 90); last = now;
      drive(angle < 2800 ? 45 : angle < 2870 ? 5 : 0); }, 50);`,
    found: /^hub.shaft ends \d+ degrees from where it should/,
  },
  "a promise that is forgotten": {
    devices: { chip },
    code: `function ask() { return new Promise(function (resolve) {
        setTimeout(function () { if (read() !== undefined || CURED) resolve(); }, 10); }); }
      setInterval(function () { ask().then(Object); }, 200);`,
    found: /^hub waits for a promise that never settles, made at line 5\./,
  },
  "a camera of the other generation that is blamed on the wiring": {
    devices: { camera: huskyLens() },
    code: `try { I2C1.readFrom(0x32, 1); } catch (e) {
      print("Check SDA and SCL." + (CURED ? " Or is it a HuskyLens 2?" : "")); }`,
    found: /^With a HuskyLens 2 as camera, hub blames the wiring: Check SDA and SCL\.$/,
  },
  "listeners that pile up": {
    devices: { chip },
    code: `var port = {}; setInterval(function () { if (read() !== undefined) return;
      if (CURED) port.removeAllListeners("back");
      port.on("back", print); }, 50);`,
    found: /^The memory of hub grows: what is added to at line 7\./,
  },
};

function stormsOf(
  { code, devices = {}, scenario = () => {} },
  cured: boolean,
  options = {},
): Storms {
  const bundle = {
    name: "hub",
    board: "ESP32" as const,
    map: "",
    warnings: [],
    code: PRELUDE + code.replaceAll("CURED", cured),
  };
  return new Storms({ folder: "/", seconds: 6, scenario, hubs: [{ bundle, devices }] }, options);
}

/** The first storm that finds the robot's fault. */
function firstCatch(robot) {
  const storms = stormsOf(robot, false);
  for (let seed = 1; seed <= 50; seed++) {
    const report = storms.run(seed);
    if (report.violations.some((text) => robot.found.test(text))) return report;
  }
  assert.fail("No storm found it.");
}

describe("a storm", () => {
  for (const [fault, robot] of Object.entries(robots)) {
    it(`finds ${fault}, and passes its cure`, () => {
      const { seed } = firstCatch(robot);
      assert.deepEqual(stormsOf(robot, true).run(seed).violations, []);
    });
  }

  it("finds a race whose loser eats input, and passes races that lose none", async () => {
    const source = `import { UARTPeripheral } from "espruino-robot-tools/ble";
      import { race, wait } from "espruino-robot-tools/helpers";
      const uart = new UARTPeripheral({ name: "robot" });
      const mode = require("Storage").read("mode");
      let kept: Promise<string> | undefined;
      while (true) {
        const reading = kept ?? uart.readline();
        // A promise that is derived from a wait cannot be cancelled.
        const task = mode === "cancels" || kept ? reading : reading.then((line) => line);
        const line = await race(task, wait(300));
        kept = mode === "keeps" && line === undefined ? task : undefined;
        if (line) console.log(line);
      }`;
    const bundle = await buildSource(source);
    const phone = uartCentral({ connectTo: "robot" });
    const scenario = (sim) => sim.every(1000, () => sim.device(phone).write("go\n"));
    const violationsOf = (mode: string) => {
      const hubs = [{ bundle, files: { mode } }];
      const robot = { folder: "/", seconds: 4, scenario, hubs, devices: { phone } };
      return new Storms(robot, { cpu: "free" }).run(1).violations.join();
    };
    assert.match(violationsOf("eats"), /^\w+ loses input to a wait .* lost a race: "go"/);
    assert.deepEqual(["cancels", "keeps"].map(violationsOf), ["", ""]);
  });

  it("is the same for one seed, and another for the next", () => {
    const run = (seed: number) =>
      stormsOf(robots["a part that is not set up again"], false).run(seed);
    assert.deepEqual(run(3), run(3));
    assert.notDeepEqual(run(3).hiccups, run(4).hiccups);
  });

  it("reports a loop that starves the timers, with its line", () => {
    const code = "setTimeout(function again() {\nPromise.resolve().then(again); }, 700);";
    const { violations } = stormsOf({ code }, false).run(1);
    assert.match(violations.join("\n"), /^hub: Hub hub is stuck in an endless loop at line [56]/);
  });

  onInterpreter(() => {
    it("counts the blocks of a leak that only closures hold", () => {
      const { seed } = firstCatch(robots["listeners that pile up"]);
      const code = `var chain; function link(last) { return function () { return last; }; }
        setInterval(function () { if (read() === undefined && !CURED) chain = link(chain); }, 50);`;
      const run = (cured: boolean) =>
        stormsOf({ code, devices: { chip } }, cured, { engine: "espruino" }).run(seed);
      assert.match(run(false).violations.join("\n"), /^The memory of hub grows: \d+ blocks more/);
      assert.deepEqual(run(true).violations, []);
    });
  });
});
