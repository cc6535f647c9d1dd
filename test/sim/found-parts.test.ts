import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { withFoundParts } from "../../tools/sim/config/found-parts/index.ts";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { buildRobot, simulate } from "../../tools/sim/simulate.ts";
import { Simulation } from "../../tools/sim/simulation.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { writeFolder } from "../support/build.ts";

const IMPORTS = `import { AnalogInput, BOARD, DigitalInput, Joystick, openI2c, openSerial } from "espruino-robot-tools/board";
  import { DCMotor, PCA9685, Servo as Joint } from "espruino-robot-tools/motion";
  import * as light from "espruino-robot-tools/light";`;

/** Nothing is built: the parts are found from the text alone. */
async function partsOf(source: string, board?, others = {}, [sda, scl] = []) {
  const folder = writeFolder({ "program.ts": IMPORTS + source, ...others });
  const robot = await loadRobot(join(folder, "program.ts"), { board });
  const files = Object.keys(others).map((name) => join(folder, name));
  const bundle = {
    name: "hub",
    board: robot.hubs[0].board,
    code: "",
    map: "",
    warnings: [],
    files,
  };
  const found = withFoundParts(robot, { folder, hubs: [{ bundle }] });
  const simulation = new Simulation(found);
  simulation.run(10);
  // Asks the part at 0x29 for the identity of a TCS34725.
  const ask = `I2C1.setup({ sda: ${sda}, scl: ${scl} }); I2C1.writeTo(0x29, 0x92); [I2C1.readFrom(0x29, 1)[0]]`;
  const answers = sda && simulation.hubs[0].evaluate(ask);
  simulation.close();
  const states = Object.fromEntries(simulation.snapshot().map(({ name, state }) => [name, state]));
  return { found: Object.fromEntries(found.found), states, answers };
}

describe("the parts of a program with no config", () => {
  it("are those of the README's walker", async () => {
    const [, walker] = /```ts\n([^`]*"walker"[^`]*)```/.exec(
      readFileSync(join(packageRoot, "README.md"), "utf8"),
    );
    const folder = writeFolder({ "walker.ts": walker });
    const bare = await simulate(join(folder, "walker.ts"));
    bare.close();
    assert.deepEqual(bare.devices, []);
    const simulation = await simulate(join(folder, "walker.ts"), { findParts: true });
    simulation.run(1500);
    simulation.close();
    const angles = simulation
      .snapshot()
      .map(({ name, state }) => [name, Math.abs(Math.round(state.angle))]);
    assert.deepEqual(angles, [["legs[0]", 0], ["legs[1]", 30]]); // prettier-ignore
    assert.deepEqual([simulation.faults, simulation.hubs[0].unwiredPins], [[], []]);
  });

  it("are found through loops, functions, classes and the user's other files", async () => {
    const { found } = await partsOf(
      `import { PINS } from "./pins.ts";
       const arms = PINS.arms.map((pin) => new Joint(pin));
       class Leg { hip: Joint; constructor(pin: number) { this.hip = new Joint(pin as 4); } }
       const leg = new Leg(18);
       function wheel([pwm, direction]: number[]) { return new DCMotor({ pwm, direction }); }
       const wheels = { left: wheel([23, 32]) };
       const knobs = [];
       for (let index = 0; index < 2; index++) knobs.push(new Joystick(new AnalogInput(34 + index)));
       let isOn = false;
       setInterval(() => { if (isOn) digitalWrite(D2, 1); isOn = !isOn; }, 500);`,
      undefined,
      { "pins.ts": "export const PINS = { arms: [4, 13] } as const;" },
    );
    assert.deepEqual(found, {
      "wheels.left": "motor on D23, D32",
      "arms[0]": "servo on D4",
      "arms[1]": "servo on D13",
      "leg.hip": "servo on D18",
      "knob on D34": "knob on D34",
      "knob on D35": "knob on D35",
      "LED on D2": "LED on D2",
    });
  });

  it("follow the board that is built for", async () => {
    const source = `const IS_SMALL = BOARD !== "ESP32";
      const arm = new Joint(IS_SMALL ? 5 : 23);
      if (!IS_SMALL) new DigitalInput(18, { pull: "up" });`;
    assert.deepEqual((await partsOf(source, "ESP32C3_IDF4")).found, { arm: "servo on D5" });
    assert.deepEqual(Object.values((await partsOf(source)).found), [
      "servo on D23",
      "button on D18",
    ]);
  });

  it("have the program's channels, names and lengths", async () => {
    const { states } = await partsOf(`const board = new PCA9685(openI2c({ sda: 21, scl: 22 }));
      const [hip, knee] = [board.servo(2), board.servo(7)], tail = board.servo(9);
      const lamps = new light.NPAnimation([[light.ledRange(0, 5), light.rainbow()], [[11], light.RED]], { pin: 4 });`);
    assert.deepEqual(
      states.board.servos.map(({ channel, name }) => `${channel} ${name}`),
      ["2 hip", "7 knee", "9 tail"],
    );
    assert.equal(states.lamps.colors.length, 12);
  });

  it("include what is plugged into a motor controller or a LEGO hub", async () => {
    const { found, states } = await partsOf(`import { SmartHub } from "espruino-robot-tools/lego";
      import { DriveBase, M5EncoderMotors, N20 } from "espruino-robot-tools/motion";
      const motors = new M5EncoderMotors(openI2c({ sda: 4, scl: 5 }));
      new DriveBase(motors.wheel(1, { model: N20 }), motors.wheel(3, { model: N20 }), { wheelDiameter: 56, axleWidth: 120 });
      const hub = new SmartHub();
      await hub.dc("B", 50);`);
    assert.deepEqual(Object.keys(found), ["motors", "motors 1", "motors 3", "hub", "hub B"]);
    assert.deepEqual([states.chassis.axleWidth, states.hub.ports.B], [120, "motor"]);
  });

  it("are each on their own I2C bus", async () => {
    const { found, answers } = await partsOf(
      `import { TCS34725, VL53L0X } from "espruino-robot-tools/sensors";
      const [front, back] = [openI2c({ sda: 21, scl: 22 }), openI2c({ sda: 18, scl: 19 })];
      const eye = new TCS34725(front), ahead = new VL53L0X(back), again = new TCS34725(back);`,
      undefined,
      {},
      [21, 22],
    );
    assert.deepEqual([Object.keys(found), answers], [["ahead", "eye", "again"], [0x44]]);
  });

  it("leave out what cannot be known, and survive endless programs and wrong pins", async () => {
    const { found, states } = await partsOf(`new Joint(Math.random() > 0.5 ? 4 : 5);
      const again = (): number => again() + again();
      for (let a = 0; a < 1e9; a++) for (let b = 0; b < 1e9; b++) again();
      const wrong = new Joint(99);
      for (const a of [1, 2]) while (true) for (let a = 0; a < 64; a++) for (let b = 0; b < 64; b++) for (let c = 0; c < 64; c++) again();`);
    assert.deepEqual(Object.keys(found), ["wrong"]);
    assert.match(states.wrong.problem, /99/);
  });

  it("include a body for a DriveBase", async () => {
    const robot = await loadRobot(join(packageRoot, "examples/square/robot.ts"));
    const simulation = new Simulation(withFoundParts(robot, await buildRobot(robot)));
    simulation.run(2000);
    simulation.close();
    const { x, y } = simulation.snapshot().find(({ kind }) => kind === "chassis").state;
    assert.ok(x > 50 && Math.abs(y) < 10, `${x}, ${y}`);
  });
});
