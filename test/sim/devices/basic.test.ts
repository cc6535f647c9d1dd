import assert from "node:assert/strict";
import { button, hBridge, potentiometer, servo } from "../../../tools/sim/index.ts";
import { assertNear, runHub } from "../raw-hub.ts";

describe("the basic devices", () => {
  it("servo: turns at its speed, and stays put without pulses", async () => {
    const horn = servo({ pin: 4 });
    const { sim, hub } = await runHub("node", "analogWrite(4, 0.1, {soft: true});", 100.2, {
      devices: { horn },
    });
    assertNear(sim.device(horn).angle, 60, 0.1);
    hub.powerOff();
    sim.run(500);
    assert.deepEqual(sim.snapshot(), [
      {
        name: "horn",
        hub: "hub",
        kind: "servo",
        state: { angle: sim.device(horn).angle, target: null, pulseMicros: 0 },
      },
    ]);
    assertNear(sim.device(horn).angle, 60, 0.1);
  });

  const wirings = [
    [
      { pwm: 4, direction: 5 },
      ["analogWrite(4, 0.5); D5.set()", "D5.reset()", "analogWrite(4, 0)"],
      ["50 drive", "-50 drive", "0 brake"],
    ],
    [
      { pwm: 4, in1: 5, in2: 16 },
      ["analogWrite(4, 0.5); D5.set()", "D16.set()", "D5.reset()", "D4.reset()", "D16.reset()"],
      ["50 drive", "0 brake", "-50 drive", "0 brake", "0 coast"],
    ],
    [
      { forward: 4, reverse: 5 },
      ["analogWrite(5, 0.25)", "D4.set(); D5.set()", "analogWrite(5, 0.25)"],
      ["-25 drive", "0 brake", "75 drive"],
    ],
  ] as const;
  for (const [wiring, steps, expected] of wirings) {
    it(`hBridge: follows ${Object.keys(wiring).join(", ")}`, async () => {
      const driver = hBridge(wiring);
      const { sim, hub } = await runHub("node", "", 1, { devices: { driver } });
      const states = steps.map(
        (step) => (hub.evaluate(step), `${sim.device(driver).duty} ${sim.device(driver).state}`),
      );
      assert.deepEqual(states, expected);
    });
  }

  it("hBridge: runs at full speed on a pin that boots with a pull-up", async () => {
    const driver = hBridge({ forward: 13, reverse: 4 });
    const { sim } = await runHub("node", "", 1, { devices: { driver } });
    assert.equal(sim.device(driver).duty, 100);
  });

  it("potentiometer and button: reach the program", async () => {
    const [knob, key] = [potentiometer({ pin: 34 }), button({ pin: 4 })];
    const { sim, hub } = await runHub("node", "pinMode(4, 'input_pullup');", 1, {
      devices: { knob, key },
    });
    const read = (): number[] => hub.evaluate("[analogRead(34) * 4096, digitalRead(4)]");
    // An ESP32 reads 1650 mV as (1650 - 142) / 0.8056.
    assert.deepEqual(read(), [1872, 1]);
    sim.device(knob).set(0.25);
    sim.device(key).press();
    assert.deepEqual(read(), [847, 0]);
    sim.device(key).release();
    assert.deepEqual(read(), [847, 1]);
    assert.throws(() => sim.device(knob).set(50), /from 0 to 1, not 50/);
  });

  it("are refused by name when they lack their options", async () => {
    await assert.rejects(
      runHub("node", "", 1, { devices: { a: servo } }),
      /Device hub.a is not a device/,
    );
    await assert.rejects(runHub("node", "", 1, { devices: { a: servo() } }), {
      name: "UserError",
      message: /^Device hub.a could not be made/,
    });
    for (const a of [servo(4), servo({ pin: "D4" })]) {
      await assert.rejects(runHub("node", "", 1, { devices: { a } }), /hub.a needs each pin as a/);
    }
  });

  it("are refused when they are unlisted, listed twice, or on a pin that cannot be used", async () => {
    const key = button({ pin: 4 });
    const { sim } = await runHub("node", "");
    assert.throws(() => sim.device(key), /in no `devices`/);
    await assert.rejects(
      runHub("node", "", 1, { devices: { a: key, b: key } }),
      /hub.b is listed twice/,
    );
    await assert.rejects(
      runHub("node", "", 1, { devices: { a: servo({ pin: 99 }) } }),
      /D99 does not exist on ESP32/,
    );
    await assert.rejects(
      runHub("node", "", 1, {}, { devices: { a: key } }),
      /Device a must be wired to a hub/,
    );
  });
});
