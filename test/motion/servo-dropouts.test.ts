import assert from "node:assert/strict";
import { pca9685 } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn, started } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";

const source = exposing({
  board: "openI2c",
  motion: "Animator, linear, Mechanism, moveServo, PCA9685, Servo, softStart",
});

const SET_UP = `
  global.arm = new PCA9685(openI2c({ scl: 22, sda: 21, bitrate: 400000 })).servo(0);
  arm.angle(-60);
  global.clips = { sweep: { lengthTicks: 1000, keys: { arm: [[0, -60], [1000, 60]] } } }`;

/** Each takes the servo from -60 to 60 degrees, in about a second. */
const sweeps = {
  "a timed move": "moveServo(arm, 60, 1000, { smoothing: 0 })",
  "a clip": `new Animator({ trims: { arm: 0 }, clips: clips }, { arm: arm }).play("sweep")`,
};
const jumps = {
  "a soft start": "softStart([arm], [60], 600)",
  "a reset": "new Mechanism([arm], [linear(1)]).shortestPathReset({ ticks: 60 })",
};
const END_MICROS = 1833;

async function start(engine = "node") {
  const part = pca9685({ servos: [0] });
  const sim = await simulateSource({ hub: { source, devices: { part } } }, { engine });
  const [hub] = sim.hubs;
  sim.run(500);
  runOn(hub, SET_UP);
  sim.run(400);
  return { sim, hub, chip: sim.device(part) };
}

describe("servos whose PCA9685 drops out", () => {
  it("do not end a soft start as done because its last servo is elsewhere", async () => {
    const { sim, hub, chip } = await start();
    const move = started(hub, "softStart([arm, new Servo(4)], [60, 60], 700)");
    sim.run(750);
    sim.hiccup(chip, "unplugged", { ms: 4000 });
    sim.run(3000);
    assert.deepEqual(move(), ["stopped"]);
  });

  onEachEngine((engine) => {
    // A restart of 1 ms fails no write.
    const hiccups = [
      ["reset", 1, 450],
      ["reset", 50, 400],
      ["reset", 1, 950],
      ["unplugged", 300, 300],
      ["unplugged", 900, 700],
    ] as const;
    for (const [name, code] of Object.entries(sweeps)) {
      for (const [kind, ms, atMs] of engine === "node" ? hiccups : hiccups.slice(0, 1)) {
        it(`end ${name} without a leap: ${kind} for ${ms} ms at ${atMs} ms`, async () => {
          const { sim, hub, chip } = await start(engine);
          const move = started(hub, code);
          sim.run(atMs);
          let last = chip.pulseMicros(0);
          sim.hiccup(chip, kind, { ms });
          for (let looks = 0; looks < 150 && !move().length; looks++) {
            sim.run(20);
            const pulse = chip.pulseMicros(0) || last;
            assertClose(pulse, last, 85);
            last = pulse;
          }
          assert.deepEqual(move(), ["done"]);
          assertClose(chip.pulseMicros(0), END_MICROS, 6);
        });
      }
    }
  });

  for (const [name, code] of Object.entries({ ...sweeps, ...jumps })) {
    it(`end ${name} as "stopped" if it stays away`, async () => {
      const { sim, hub, chip } = await start();
      chip.connected = false;
      const move = started(hub, code);
      sim.run(2000);
      assert.deepEqual(move(), ["stopped"]);
    });
  }

  for (const [name, code] of Object.entries(jumps)) {
    it(`get their time for ${name} once it is back`, async () => {
      const { sim, hub, chip } = await start();
      sim.hiccup(chip, "unplugged", { ms: 700 });
      const move = started(hub, code);
      sim.run(1300);
      assert.deepEqual(move(), []);
      assertClose(chip.pulseMicros(0), END_MICROS, 6);
      sim.run(700);
      assert.deepEqual(move(), ["done"]);
    });
  }

  it("are still watched over after the clock is set back", async () => {
    const { sim, hub, chip } = await start();
    const pulse = chip.pulseMicros(0);
    runOn(hub, "setTime(getTime() + 3600); arm.angle(0); setTimeout(() => arm.angle(-60), 50)");
    sim.run(200);
    runOn(hub, "setTime(getTime() - 1800)");
    sim.hiccup(chip, "reset", { ms: 1 });
    sim.run(600);
    assert.equal(chip.pulseMicros(0), pulse);
    chip.connected = false;
    const move = started(hub, jumps["a soft start"]);
    sim.run(200);
    runOn(hub, "setTime(getTime() - 900)");
    sim.run(2000);
    assert.deepEqual(move(), ["stopped"]);
  });

  it("reach a single pose that a Mechanism gave meanwhile", async () => {
    const { sim, hub, chip } = await start();
    runOn(hub, "global.leg = new Mechanism([arm], [linear(1)]); leg.updateMotorPwms(0)");
    sim.run(1000);
    sim.hiccup(chip, "reset", { ms: 100 });
    runOn(hub, "leg.updateMotorPwms(60)");
    sim.run(600);
    assertClose(chip.pulseMicros(0), END_MICROS, 6);
  });
});
