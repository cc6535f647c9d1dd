// What shows only in a program as a user writes it: its types, its size and its company.
import assert from "node:assert/strict";
import { rcApp } from "../../tools/sim/index.ts";
import { buildSource } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";

describe("a program with lights", () => {
  it("is refused for inputs that its effects do not read, or of the wrong type", async () => {
    const built = buildSource(`import * as light from "espruino-robot-tools/light";
      const lights = new light.NPAnimation([
        [[0], light.indicators({ name: "left" })],
        [[1], light.keyframesDict({ siren: light.EMERGENCY_1 })],
        [[2], (time, inputs: { level: number }) => time + inputs.level],
        [[3], light.rainbow()], [[4], light.RED], [[5], light.lightSwitch()],
      ]);
      lights.updateLeds(0, { left: true, animation: "siren", level: 1, switch: 0 });
      lights.updateLeds(0, { level: 1, right: true });
      lights.start({ level: 1, animation: "horn" });
      lights.start({ level: "high" });
      lights.start({ left: true });`);
    const error = await built.then(assert.fail, (problem) => problem.message);
    const lines = [...error.matchAll(/program\.ts:(\d+)/g)].map((match) => Number(match[1]));
    assert.deepEqual(lines, [9, 10, 11, 12], error);
  });

  it("holds only the effects that it imports", async () => {
    const { code } =
      await buildSource(`import { NPAnimation, pulse } from "espruino-robot-tools/light";
      new NPAnimation([[[0], pulse()]]).start();`);
    assert.match(code, /pulse/);
    assert.doesNotMatch(
      code,
      /knightRider|rainbow|keyframes|indicators|LMAnimation|Matrix|1050|090909909/,
    );
  });

  onEachEngine((engine) => {
    it("calls the updateLeds of a class that extends NPAnimation", async () => {
      const source = `import { hueShift, NPAnimation } from "espruino-robot-tools/light";
        class Counted extends NPAnimation {
          updateLeds(time?: any) { console.log("update"); this.stop(); super.updateLeds(time); }
        }
        new Counted([[[0], hueShift()]]).start();`;
      const sim = await simulateSource({ hub: source }, { engine });
      sim.run(1500);
      assert.deepEqual([sim.hub("hub").log, sim.faults], [["update"], []]);
    });

    it("sends a generator's images to the RC app", async () => {
      const source = `import { image99, LMAnimation, type ImageFrame } from "espruino-robot-tools/light";
        import { RCReceiver } from "espruino-robot-tools/rc";
        function* countdown(): Generator<ImageFrame> {
          for (let left = 2; left >= 0; left--) yield [200, image99(left)];
        }
        const display = new RCReceiver();
        display.on("active", () => new LMAnimation(countdown(), { display }).start());`;
      const phone = rcApp();
      const sim = await simulateSource({ hub: source }, { engine, devices: { phone } });
      sim.run(2000);
      assert.deepEqual(sim.hub("hub").faults, []);
      assert.deepEqual(sim.device(phone).text.match(/Image\('\d+:\d+/g), [
        "Image('09900:00090",
        "Image('00900:09900",
        "Image('00900:09090",
      ]);
    });
  });
});
