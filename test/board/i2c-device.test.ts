import assert from "node:assert/strict";
import { libraryFolder } from "../../tools/support/paths.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";

const source = `
  import { openI2c } from "espruino-robot-tools/board";
  import { I2cDevice } from "${libraryFolder}/board/i2c-device.ts";
  const bus = openI2c({ scl: 22, sda: 21 });
  const devices = [new I2cDevice("Part", bus, 0x48), new I2cDevice("Other", bus, 0x49)];
  Object.assign(globalThis, {
    once: () => !!devices[0].attempt([1]),
    ask(index: number) {
      try {
        const value = devices[index].transfer([1], 1)[0];
        devices[index].answered = true;
        return value;
      } catch (error: any) {
        return error.code + ": " + error.message;
      }
    },
  });`;

describe("I2cDevice", () => {
  onEachEngine((engine) => {
    async function start() {
      const target = {
        address: 0x48,
        failures: 0,
        stretchMicros: 0,
        write: () => target.failures-- <= 0,
        read: () => [7],
      };
      const chip = (hub) => {
        hub.i2c(target, { scl: 22, sda: 21 });
        return { kind: "chip", snapshot: () => ({}) };
      };
      const sim = await simulateSource({ hub: { source, devices: { chip } } }, { engine });
      sim.run(200);
      return { sim, hub: sim.hub("hub"), target };
    }

    it("rides out two failures, and says whether a part is absent or unplugged", async () => {
      const { hub, target } = await start();
      target.failures = 2;
      assert.equal(hub.evaluate("ask(0)"), 7);
      target.failures = 10;
      assert.match(hub.evaluate("ask(0)"), /^unplugged: Part: no reply from I2C 0x48\. Check SDA/);
      assert.equal(target.failures, 7);
      assert.equal(hub.evaluate("once()"), false);
      assert.equal(target.failures, 6);
      assert.match(hub.evaluate("ask(1)"), /^absent: Other/);
    });

    it("tells a stretched clock from a stuck bus, which all parts then leave alone", async () => {
      const { sim, hub, target } = await start();
      target.stretchMicros = 500;
      assert.match(hub.evaluate("ask(0)"), /^timeout: .*lower bitrate/);
      target.stretchMicros = Infinity;
      const before = hub.evaluate("getTime()");
      assert.match(hub.evaluate("ask(0)"), /^timeout: .*for a short/);
      assert.match(hub.evaluate("ask(1)"), /^timeout: Other.*for a short/);
      assert.ok(hub.evaluate("getTime()") - before < 1.2);
      target.stretchMicros = 0;
      sim.run(6500);
      assert.equal(hub.evaluate("ask(0)"), 7);
    });
  });
});
