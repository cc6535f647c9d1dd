import assert from "node:assert/strict";
import { ads1115, button, forceResistor } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { startRig } from "../support/sensor-rig.ts";
import { assertClose } from "../support/vectors.ts";

const STATE = "[pad.force(),+pad.pressed()]";

describe("ForceSensor", () => {
  onEachEngine((engine) => {
    it("measures a force resistor, and ignores noise at rest", async () => {
      const part = forceResistor({ pin: 34 });
      const rig = await startRig(engine, [part], "global.pad=new ForceSensor(new AnalogInput(34))");
      const resistor = rig.sim.device(part);
      for (const [newtons, expected] of [
        [0.5, 0.5],
        [5, 5],
        [50, 10],
        [0, 0],
      ]) {
        resistor.press(newtons);
        assertClose(rig.value(STATE), [expected, Math.sign(expected)], 0.05);
      }
      resistor.noise = 1;
      assert.equal(rig.value("new Uint8Array(50).some(function(){return pad.pressed()})"), false);
      rig.fails("new ForceSensor(34)", /needs an AnalogInput/);
    });

    it("reads a button to ground", async () => {
      const part = button({ pin: 4 });
      const setup = "global.pad=new ForceSensor(new DigitalInput(4,{pull:'up'}))";
      const rig = await startRig(engine, [part], setup);
      assert.deepEqual(rig.value(STATE), [0, 0]);
      rig.sim.device(part).press();
      assert.deepEqual(rig.value(STATE), [10, 1]);
    });

    it("passes on the fault of an ADS1115 channel", async () => {
      const part = ads1115({ inputs: [1650] });
      const rig = await startRig(engine, [part]);
      rig.value(
        "new ADS1115(i2c()).channel(0).then(function(one){global.pad=new ForceSensor(one)})",
      );
      assertClose(rig.value(STATE), [1, 1], 0.01);
      rig.sim.device(part).unplug();
      rig.sim.run(300);
      rig.fails(STATE, "unplugged");
    });
  });
});
