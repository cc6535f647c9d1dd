import assert from "node:assert/strict";
import { join } from "node:path";
import { buildHubs } from "../../tools/compiler/build.ts";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { simulate } from "../../tools/sim/index.ts";
import { buildRobot } from "../../tools/sim/simulate.ts";
import { Simulation } from "../../tools/sim/simulation.ts";
import { packageRoot } from "../../tools/support/package-root.ts";

const folder = join(packageRoot, "examples/rc-car");

describe("the RC car", () => {
  it("steers, stops out of range, and drives on when the link is back", async () => {
    const sim = await simulate(folder);
    const model = (name) => sim.devices.find((device) => device.name === name).model;
    const at = (timeMs) => {
      sim.run(timeMs - sim.now);
      return [Math.round(model("steering").angle / 5) * 5 + 0, model("drive").duty];
    };
    assert.deepEqual(at(2900), [45, 100]);
    assert.equal(at(4350)[1], 0);
    assert.deepEqual(at(11900), [0, 0]);
    assert.deepEqual(at(13900), [-25, 100]);
    sim.close();
  });

  for (const board of ["ESP32C3_IDF4", "ESP32S3_IDF4"]) {
    it(`stands still on ${board} until the throttle is pushed`, async () => {
      const sim = new Simulation(await buildRobot(await loadRobot(folder, { board })), {});
      const drive = sim.devices.find((device) => device.name === "drive").model;
      const dutyAt = (timeMs) => (sim.run(timeMs - sim.now), drive.duty);
      assert.deepEqual([dutyAt(990), dutyAt(1900), sim.faults], [0, 100, []]);
      sim.close();
    });

    it(`builds for ${board}, with only what each hub uses`, async () => {
      const [car, transmitter] = await buildHubs((await loadRobot(folder, { board })).hubs);
      assert.match(car.code, /analogWrite/);
      assert.doesNotMatch(car.code, /getPrimaryService|D32-D39|whenConnected/);
      assert.doesNotMatch(transmitter.code, /analogWrite|Bluetooth\.write/);
    });
  }
});
