import assert from "node:assert/strict";
import { chassis, dcMotor, Floor, pca9685 } from "../../../tools/sim/index.ts";
import { simulateSource } from "../../support/sim.ts";
import { assertClose } from "../../support/vectors.ts";

const motorOn = (forward, options = {}) =>
  dcMotor({ model: "technicM", driver: { forward, reverse: 32 }, ...options });

describe("a simulated DC motor", () => {
  async function run(code, options, ms) {
    const motor = motorOn(4, options);
    const sim = await simulateSource({ hub: { code, devices: { motor } } }, { cpu: "free" });
    sim.run(ms);
    return sim.device(motor);
  }
  const FULL = "digitalWrite(4, 1);";

  it("loses speed to weakness and to a load, and starts late with a delay", async () => {
    assertClose((await run(FULL, { strength: 0.85 }, 500)).speed, 786, 1);
    assertClose((await run(FULL, { load: { torque: 0.05 } }, 500)).speed, 608, 1);
    assert.equal((await run(FULL, { delayMs: 20 }, 20)).angle, 0);
  });

  it("halts at an end stop, and shows that with its target", async () => {
    const motor = await run(FULL, { endStops: [-5, 90], target: (ms) => ms / 10 }, 500);
    const expected = { angle: 90, target: 50, speed: 0, duty: 100, endStops: [-5, 90] };
    assert.deepEqual(motor.snapshot(), expected);
  });

  it("rolls further when cut off than when shorted", async () => {
    const then = (action) => run(`${FULL} setTimeout(function () { ${action} }, 300)`, {}, 700);
    const [coasted, braked] = [await then("digitalWrite(4, 0)"), await then("digitalWrite(32, 1)")];
    assertClose(coasted.angle - braked.angle, 111 - 23, 3);
  });

  it("refuses a model or a start that cannot be", async () => {
    await assert.rejects(run("", { model: "technicXL" }, 0), /one of technicM, technicL/);
    await assert.rejects(run("", { endStops: [10, 20] }, 0), /between its endStops/);
  });
});

describe("a simulated chassis", () => {
  it("moves sideways and turns on mecanum wheels", async () => {
    const motors = [4, 16, 17, 23].map((pin) => motorOn(pin));
    const body = chassis({
      left: [motors[0], motors[2]],
      right: [motors[1], motors[3]],
      wheelDiameter: 360 / Math.PI,
      axleWidth: 150,
      wheelBase: 50,
      start: { x: 10, heading: 90 },
    });
    const sim = await simulateSource(
      { hub: { code: "", devices: { ...motors } } },
      { devices: { body } },
    );
    const roll = (speeds) => {
      motors.forEach((motor, index) => sim.device(motor).grip(speeds[index]));
      sim.run(1000);
      return sim.shared(Floor).pose;
    };
    assertClose(roll([100, -100, -100, 100]), { x: -90, y: 0, heading: 90 }, 1e-6);
    assertClose(roll([100, -100, 100, -100]), { x: -90, y: 0, heading: 90 + 180 / Math.PI }, 1e-6);
  });
});

describe("a simulated PCA9685", () => {
  it("keeps to its data sheet on sleep, the divider and auto-increment", async () => {
    const part = pca9685({ servos: [0] });
    const sim = await simulateSource({ hub: { code: "", devices: { part } } });
    sim.run(1);
    const chip = sim.device(part);
    const after = (...writes) => {
      for (const bytes of writes) chip.write(Uint8Array.from(bytes));
      return chip.pulseMicros(0);
    };
    assert.equal(after([0, 0x00], [6, 0, 0, 100, 0]), 0, "all four bytes went to one register");
    assert.equal(after([0, 0x20], [6, 0, 0, 100, 0]), 124);
    assert.equal(after([254, 121]), 124, "the divider is locked while awake");
    assert.equal(after([0, 0x30], [254, 121], [0, 0x20]), 0, "it waits for a restart");
    assert.equal(after([0, 0xa0]), 488);
    assert.equal(after([253, 0x10]), 0);
  });
});
