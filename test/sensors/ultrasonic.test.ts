import assert from "node:assert/strict";
import type { HCSR04Options } from "../../tools/sim/devices/sensors/ultrasonic.ts";
import { hcSr04, scenery, type EngineName, type WorldPart } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { startRig } from "../support/sensor-rig.ts";
import { assertClose } from "../support/vectors.ts";

async function start(
  engine: EngineName,
  options: Partial<HCSR04Options> = {},
  world: WorldPart[] = [],
) {
  const part = hcSr04({ trigger: 4, echo: 18, ...options });
  const setup = `global.sonar=new UltrasonicSensor({trigger:4,echo:18,
    lights:[new PwmOutput(13),new PwmOutput(14)]})`;
  const rig = await startRig(engine, [part], setup, world);
  return { rig, sensor: rig.sim.device(part) };
}

describe("UltrasonicSensor", () => {
  onEachEngine((engine) => {
    it("measures with the speed of sound at the given temperature", async () => {
      const { rig, sensor } = await start(engine, { temperature: 35 });
      sensor.distance = 1000;
      assertClose(rig.value("sonar.distance()"), 977, 1);
      rig.run("sonar.setTemperature(35)");
      for (const distance of [20, 1000, 3900]) {
        sensor.distance = distance;
        assertClose(rig.value("sonar.distance()"), distance, distance * 0.004);
      }
      assert.ok(rig.longestDelay("sonar.distance()") < 10);
      rig.fails("sonar.setTemperature(300)", /the temperature must be/);
      rig.fails("new UltrasonicSensor({trigger:5,echo:0})", /holds D0 low/);
    });

    for (const noEchoMs of [38, 200]) {
      it(`tells no echo, of ${noEchoMs} ms, from no sensor`, async () => {
        const { rig, sensor } = await start(engine, { absent: true, noEchoMs });
        rig.fails("sonar.distance()", "absent", /TRIG, ECHO/);
        sensor.plug();
        assert.equal(rig.value("sonar.distance()"), undefined);
        sensor.distance = 500;
        assertClose(rig.value("sonar.distance()"), 500, 2);
        sensor.unplug();
        rig.fails("sonar.distance()", "unplugged");
      });
    }

    it("polls every 60 ms at most, through glitches and a slow start", async () => {
      const { rig, sensor } = await start(engine, { noise: 0.5, delayMs: 20 });
      sensor.distance = 700;
      rig.run(
        "record(sonar,'distance'); record(sonar,'error'); sonar.startPolling({intervalMs:0})",
      );
      const events = rig.events(1200);
      assertClose(events.length, 19, 1);
      for (const { value } of events) assertClose(value, 700, 2);
      sensor.unplug();
      assert.equal(rig.events(1000).at(-1)!.value.code, "unplugged");
    });

    it("hears the nearest wall or object in its beam", async () => {
      // prettier-ignore
      const room = scenery({ walls: [[[900, -500], [900, 500]]], objects: [{ x: 500, y: 300 }] });
      const { rig } = await start(engine, { forward: 100 }, [room]);
      assertClose(rig.value("sonar.distance()"), 800, 2);
      rig.sim.device(room).objects[0].y = 0;
      assertClose(rig.value("sonar.distance()"), 400, 2);
    });

    it("sets its lights, and frees its pins when it is closed", async () => {
      const { rig } = await start(engine);
      const duties = () => [13, 14].map((gpio) => rig.hub.pin(gpio).duty);
      rig.run("sonar.lights.on([25,50])");
      assert.deepEqual(duties(), [0.25, 0.5]);
      rig.run("sonar.lights.on()");
      assert.deepEqual(duties(), [1, 1]);
      rig.fails("sonar.lights.on([1,2,3])", /one brightness, or 2/);
      rig.run("sonar.close(); sonar.close()");
      assert.deepEqual(duties(), [0, 0]);
      rig.fails("sonar.distance()", "closed");
      rig.run("pinMode(4,'input_pullup')");
      rig.value("new UltrasonicSensor({trigger:4,echo:18}).lights.on([1,2,3,4])");
      assert.ok(rig.hub.pin(4).driven, "the trigger has stayed an input");
    });
  });
});
