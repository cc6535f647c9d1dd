import assert from "node:assert/strict";
import { pca9685 } from "../../tools/sim/index.ts";
import { exposing, runOn, started } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";

const source = exposing({ board: "openI2c", motion: "moveServo, PCA9685" });

describe("a timed move on a PCA9685 that restarts", () => {
  // The second restart is so short that it fails no write.
  for (const [name, atMs, ms] of [
    ["goes on without a leap", 400, 50],
    ["is not done while there are no pulses", 950, 1],
  ] as const) {
    it(name, async () => {
      const part = pca9685({ servos: [0] });
      const sim = await simulateSource({ hub: { source, devices: { part } } }, { engine: "node" });
      const [hub] = sim.hubs;
      const chip = sim.device(part);
      sim.run(500);
      runOn(
        hub,
        `global.arm = new PCA9685(openI2c({ scl: 22, sda: 21, bitrate: 400000 })).servo(0);
        arm.angle(-60)`,
      );
      sim.run(400);
      const move = started(hub, "moveServo(arm, 60, 1000, { smoothing: 0 })");
      sim.run(atMs);
      let last = chip.pulseMicros(0);
      sim.hiccup(part, "reset", { ms });
      for (let looks = 0; looks < 100 && !move().length; looks++) {
        sim.run(20);
        const pulse = chip.pulseMicros(0) || last;
        assertClose(pulse, last, 85);
        last = pulse;
      }
      assert.deepEqual(move(), ["done"]);
      assertClose(chip.pulseMicros(0), 1833, 6);
    });
  }
});
