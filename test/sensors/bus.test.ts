import assert from "node:assert/strict";
import { ads1115, huskyLens, sen0539 } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { bare, startRig } from "../support/sensor-rig.ts";

const stranger = (address: number, stretchMicros = 0) =>
  bare((hub) => hub.i2c({ address, stretchMicros, read: () => [7], write: () => assert.fail() }));

describe("scanI2c", () => {
  onEachEngine((engine) => {
    it("names what it knows, without a write or a long pause", async () => {
      const parts = [
        huskyLens(),
        huskyLens({ generation: 2 }),
        sen0539(),
        ads1115({ address: 0x4b }),
      ];
      const rig = await startRig(engine, [...parts, stranger(0x08), stranger(0x11, 500)]);
      assert.ok(rig.longestDelay("scanI2c(i2c())") < 20);
      assert.deepEqual(rig.hub.evaluate("outcome.value"), [
        { address: 0x08 },
        { address: 0x11, stretches: true },
        { address: 0x32, name: "HuskyLens 1" },
        { address: 0x4b, name: "ADS1115" },
        { address: 0x50, name: "HuskyLens 2 or an EEPROM" },
        { address: 0x64, name: "SEN0539" },
      ]);
    });

    it("does not take a soft bus's silence for parts, and reports a stuck bus", async () => {
      const rig = await startRig(engine, [ads1115()]);
      assert.deepEqual(rig.value("scanI2c(i2c(true))"), [{ address: 0x48, name: "ADS1115" }]);
      rig.fails("scanI2c({readFrom:function(){throw new Error('timeout')}})", /stuck/);
      rig.fails("scanI2c({readFrom:function(){return [0]}})", /stuck/);
      rig.fails("scanI2c(uart(9600))", /needs a bus from openI2c/);
      rig.fails("new VexAdapter(I2C1)", /needs a port from openSerial/);
      rig.fails("new HuskyLensStream(I2C1)", /needs a port from openSerial/);
    });
  });
});

describe("several sensors on one bus", () => {
  onEachEngine((engine) => {
    it("all keep their pace, also while one is unplugged", async () => {
      const [camera, voice, converter] = [huskyLens(), sen0539(), ads1115({ inputs: [1000] })];
      const rig = await startRig(
        engine,
        [camera, voice, converter],
        `var bus=i2c(), cam=new HuskyLens(bus), adc=new ADS1115(bus);
        record(cam,'picture'); record(adc,'reading'); record(new SEN0539(bus),'command');
        cam.startPolling(); adc.startContinuous(0)`,
        [],
        // This is about taking turns. At these rates a real processor would be the limit.
        "free",
      );
      rig.sim.every(200, () => rig.sim.device(voice).say(2));
      const count = (...names: string[]) => {
        const events = rig.events(1090);
        return names.map((name) => events.filter((event) => event.name === name).length);
      };
      const [pictures, readings, commands] = count("picture", "reading", "command");
      assert.ok(
        pictures >= 19 && readings >= 45 && commands === 5,
        `${[pictures, readings, commands]}`,
      );
      rig.sim.device(camera).unplug();
      assert.ok(count("reading")[0] >= 45);
    });

    it("leave a bus alone for a while after a transfer has blocked the hub", async () => {
      const part = ads1115({ inputs: [1000], stretchMicros: 2e6 });
      const rig = await startRig(engine, [part], "global.adc=new ADS1115(i2c())");
      const start = rig.sim.now;
      rig.fails("adc.read(0)", "timeout", /SDA and SCL for a short/);
      rig.fails("adc.read(0)", "timeout");
      assert.ok(rig.sim.now - start < 1150, `${rig.sim.now - start} ms`);
      rig.sim.device(part).stretchMicros = 0;
      rig.sim.run(5000);
      assert.equal(rig.value("adc.read(0)"), 1000);
    });
  });
});
