import assert from "node:assert/strict";
import { libraryFolder } from "../../tools/support/paths.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const program = (options = "") => `
  import { BOARD, LogFile, openI2c } from "espruino-robot-tools/board";
  import { I2cDevice } from "${libraryFolder}/board/i2c-device.ts";
  import { DCMotor } from "espruino-robot-tools/motion";
  const motor = new DCMotor({ pwm: 4, direction: BOARD === "ESP32" ? 23 : 5, ${options} });
  const log = new LogFile("log");
  function during(ms: number, work: () => void) {
    const end = getTime() + ms / 1000;
    while (getTime() < end) work();
  }
  const soon = (work: () => void) => () => void setTimeout(work, 0);
  Object.assign(globalThis, {
    drive: (duty: number) => { motor.dc(duty);
    },
    hang: soon(() => during(1e6, () => {})),
    work: (ms: number) => setTimeout(() => during(ms, () => {}), 0),
    askBoth: soon(() => {
      const buses = BOARD === "ESP32" ? [openI2c({ scl: 22, sda: 21 }), openI2c({ scl: 18, sda: 19 })] : [];
      const parts = buses.map((bus) => new I2cDevice("Part", bus, 0x48));
      console.log("timed out: " + parts.map((part) => !part.attempt([1]) && part.timedOut));
    }),
    logLoop: soon(() => during(2000, () => log.writeline("a"))),
    writeLoop: soon(() => during(2000, () => require("Storage").write("n", "" + getTime()))),
  });
  console.log("started");`;

describe("a hang", () => {
  onEachEngine((engine) => {
    async function start(settings = {}, options = "") {
      const hubs = { hub: { source: program(options), ...settings } };
      const sim = await simulateSource(hubs, { engine, cpu: "slow" });
      const hub = sim.hub("hub");
      sim.run(600);
      runOn(hub, "drive(80)");
      const starts = () => hub.log.filter((line) => line === "started").length;
      return { sim, hub, starts, turning: () => hub.pin(4).duty > 0 };
    }

    // The chips differ only in their registers, which both engines share.
    const others = engine === "node" ? ["ESP32C3_IDF4", "ESP32S3_IDF4"] : [];
    for (const board of ["ESP32", ...others]) {
      it(`stops the motor of ${board} within 1.5 s, and keeps it off after the reset`, async () => {
        const { sim, hub, turning } = await start({ board });
        let stoppedAt;
        hub.pin(4).onChange(() => !turning() && (stoppedAt ??= hub.chip.clock.now));
        const hungAt = sim.now;
        runOn(hub, "hang()");
        sim.run(4000);
        assert.ok(stoppedAt - hungAt < 1500, `${stoppedAt - hungAt} ms`);
        assert.match(hub.log.join("\n"), /program hung[^]*resumeMotors[^]*started/);
        runOn(hub, "drive(80)");
        assert.ok(!turning());
        runOn(hub, "load()");
        sim.run(1000);
        runOn(hub, "drive(80)");
        assert.ok(turning());
      });
    }

    it("is not what a second's work is, nor long work or an upload with the motor off", async () => {
      const { sim, hub, starts, turning } = await start();
      sim.run(240);
      runOn(hub, "work(1050)");
      sim.run(2000);
      assert.ok(turning());
      runOn(hub, "drive(0); work(2000)");
      sim.run(2500);
      runOn(hub, "drive(80); reset()");
      sim.run(5000);
      assert.deepEqual([starts(), turning(), sim.faults], [1, false, []]);
    });

    for (const loop of ["logLoop", "writeLoop"]) {
      it(`in Storage stops the motor without a reset (${loop})`, async () => {
        const { sim, hub, starts, turning } = await start();
        runOn(hub, `${loop}()`);
        sim.run(3500);
        assert.match(hub.log.join("\n"), /written to Storage for too long/);
        assert.deepEqual([starts(), turning(), sim.faults], [1, false, []]);
      });
    }

    it("is not what follows resumeMotors(), when the firmware has removed the intervals", async () => {
      const { sim, hub, starts, turning } = await start();
      runOn(hub, `clearInterval(); E.emit("errorFlag", ["MEMORY", "CALLBACK"])`);
      sim.run(300);
      assert.ok(!turning());
      runOn(hub, "resumeMotors(); drive(80)");
      sim.run(2500);
      assert.deepEqual([starts(), turning(), sim.faults], [1, true, []]);
    });

    it("is not what two stuck I2C buses are", async () => {
      const stuck = (hub) => {
        hub.i2c({ address: 0x48, stretchMicros: Infinity, write() {}, read: () => [0] });
        return { kind: "stuck", snapshot: () => ({}) };
      };
      const { sim, hub, starts, turning } = await start({ devices: { stuck } });
      runOn(hub, "askBoth()");
      sim.run(3000);
      assert.deepEqual([hub.log.at(-1), starts(), turning()], ["timed out: true,true", 1, true]);
    });

    it("is left alone with stopOnHang: false", async () => {
      const { sim, hub, starts, turning } = await start({}, "stopOnHang: false");
      runOn(hub, "work(2000)");
      sim.run(3000);
      assert.deepEqual([starts(), turning(), sim.faults], [1, true, []]);
    });

    it("is said to go unwatched if the watchdog fails its test", async () => {
      const { sim, hub, starts } = await start({ brokenUnits: { watchdog: "dead" } });
      sim.run(5000);
      assert.match(hub.log[0], /watchdog failed its test/);
      assert.equal(starts(), 1);
    });
  });
});

describe("a hang on an nRF52", () => {
  const source = `
    import { BOARD, PwmOutput } from "espruino-robot-tools/board";
    import { DCMotor, Servo } from "espruino-robot-tools/motion";
    let motor: DCMotor;
    function during(ms: number, duty?: number) {
      const end = getTime() + ms / 1000;
      while (getTime() < end) if (duty) motor.dc(getTime() < end - 0.1 ? duty : duty / 2);
    }
    Object.assign(globalThis, {
      light: (gpio: number) => new PwmOutput(gpio).duty(50),
      make: (stopOnHang: boolean) => {
        motor = new DCMotor({ forward: BOARD === "JOLTJS" ? 3 : 30, reverse: 31, stopOnHang });
        new Servo(2).angle(0);
        motor.dc(80);
      },
      work: (ms: number, duty?: number) => setTimeout(() => during(ms, duty), 0),
    });`;

  async function start(board, engine, code = "make(true)") {
    const sim = await simulateSource({ hub: { source, board } }, { engine, cpu: "slow" });
    const [hub] = sim.hubs;
    sim.run(400);
    runOn(hub, code);
    sim.run(600);
    const gpios = [board === "JOLTJS" ? 3 : 30, 31, 2];
    const duties = () => gpios.map((gpio) => Math.round(100 * hub.pin(gpio).duty));
    const offAt = [];
    for (const gpio of gpios) {
      hub.pin(gpio).onChange(() => hub.pin(gpio).duty || offAt.push(hub.chip.clock.now));
    }
    return { sim, hub, duties, offAt };
  }

  it("ends the pulses of a Puck.js within 1.5 s", async () => {
    const { sim, hub, duties, offAt } = await start("PUCKJS", "node");
    const hungAt = sim.now;
    runOn(hub, "work(1e9)");
    sim.run(3000);
    assert.deepEqual([duties(), offAt.length], [[0, 0, 0], 3]);
    assert.ok(Math.max(...offAt) - hungAt < 1500);
  });

  onEachEngine((engine) => {
    it("only pauses the pulses of a Jolt.js, which is never reset", async () => {
      const { sim, hub, duties, offAt } = await start("JOLTJS", engine);
      const driving = duties();
      runOn(hub, "work(1050)");
      sim.run(1500);
      assert.deepEqual([offAt, hub.log], [[], []]);
      const hungAt = sim.now;
      runOn(hub, "work(1700)");
      sim.run(2200);
      assert.ok(offAt.length === 3 && Math.max(...offAt) - hungAt < 1500);
      assert.deepEqual([duties(), driving[0]], [driving, 100]);
      assert.match(hub.log.join(), /^The program went too long without a wait[^.]*\.$/);
      // The next program may have PWM of its own, which nothing would keep going.
      runOn(hub, "reset()");
      sim.run(300);
      runOn(hub, "analogWrite(3, 0.5)");
      sim.run(3000);
      assert.deepEqual([duties(), hub.starts, sim.faults], [[50, 0, 0], 2, []]);
    });

    it("stops a motor whose duty the loop keeps writing, with its pins in two units", async () => {
      const code = "[44, 45, 46].forEach(function (gpio) { light(gpio); }); make(true)";
      const { sim, hub, duties } = await start("JOLTJS", engine, code);
      const driving = duties();
      const hungAt = sim.now;
      const late = [];
      hub.chip.clock.at(hungAt + 1500, () => late.push(duties()));
      hub.chip.clock.at(hungAt + 1650, () => late.push(duties()));
      runOn(hub, "work(1700, 80)");
      sim.run(2200);
      assert.deepEqual(late.flat(), [0, 0, 0, 0, 0, 0]);
      assert.deepEqual([duties(), sim.faults], [[100, 60, driving[2]], []]);
    });
  });

  it("takes over the timer from a program that ended without its kill listeners", async () => {
    const { sim, hub, duties, offAt } = await start("JOLTJS", "node");
    const driving = duties();
    runOn(hub, 'E.removeAllListeners("kill"); load()');
    sim.run(2000);
    runOn(hub, "make(true)");
    sim.run(600);
    offAt.length = 0;
    sim.run(1500);
    assert.deepEqual([duties(), offAt, hub.log], [driving, [], []]);
  });

  it("lets a timer that was left running stop the next program's pulses once at most", async () => {
    const { sim, hub, duties } = await start("JOLTJS", "node");
    runOn(hub, 'E.removeAllListeners("kill"); load()');
    sim.run(2000);
    runOn(hub, "light(3)");
    sim.run(2000);
    assert.deepEqual([duties()[0], sim.faults], [50, []]);
    runOn(hub, "poke32(0x4001f508, 1 << 17)");
    sim.run(100);
    assert.match(sim.faults.join(), /kept for the Bluetooth stack/);
  });

  for (const [when, code] of [
    ["with stopOnHang: false", "make(false)"],
    ["if the program uses the timer itself", "poke32(0x4001b540, 1000); make(true)"],
    ["if the program has set the timer's width", "poke32(0x4001b508, 3); make(true)"],
    ["if the program uses one of the channels", "poke32(0x4001f504, 1 << 12); make(true)"],
  ]) {
    it(`is left alone ${when}`, async () => {
      const { sim, hub, offAt } = await start("JOLTJS", "node", code);
      runOn(hub, "work(1700)");
      sim.run(2000);
      assert.deepEqual([offAt, sim.faults], [[], []]);
      assert.equal(/timer is in use/.test(hub.log.join()), code.includes("poke32"));
    });
  }
});
