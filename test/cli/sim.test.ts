import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate } from "../../tools/sim/index.ts";
import { writeFolder } from "../support/build.ts";
import { robotTools } from "../support/cli.ts";
import { onInterpreter } from "../support/engines.ts";

const sim = (...args: string[]) => robotTools("sim", ...args);

const robot = (scenario: string): string =>
  writeFolder({
    "robot.config.ts": `import { defineRobot, potentiometer } from "espruino-robot-tools/sim";
      const knob = potentiometer({ pin: 34 });
      const lamp = (hub) => ({ kind: "lamp", snapshot: () => ({}), draw: () => (hub.pin(4).duty ? "on" : "off") });
      export default defineRobot({ version: 1, seconds: 0.5, hubs: { dial: { program: "dial.ts", clockPpm: 0, devices: { knob, lamp } } },
        scenario(sim) { ${scenario} } });`,
    "dial.ts": `setInterval(() => {
      const level = analogRead(34);
      digitalWrite(4, level > 0.6 ? 1 : 0);
      if (level < 0.1) throw new Error("too low");
      console.log(\`level \${level / 3}\`, "\\x1b[2J");
    }, 200);`,
  });

const TURN = 'sim.at(300, () => { sim.note("turn up"); sim.device(knob).set(0.75); });';

describe("robot-tools sim", () => {
  it("prints a timeline, in which a hub's control codes are text, and a summary", async () => {
    const { code, out } = await sim(robot(TURN), "--draw");
    const rounded = out.replace(/(0\.[24]0)\d /g, "$1x ").replace(/[\d.]+ ms/g, "x ms");
    assert.deepEqual(rounded.split("\n"), [
      "   0.100  dial  lamp off",
      "   0.20x  dial  level 0.15234375 \\x1b[2J",
      "   0.300        * turn up",
      "   0.40x  dial  level 0.23600260416 \\x1b[2J",
      "   0.500  dial  lamp on",
      "",
      "Simulated 1 hub for 0.500 s (engine node, seed 1): no faults.",
      "  dial  ESP32, load 1 %, longest callback x ms, start-up x ms, 0 faults",
      "",
      "Devices at the end of the run:",
      "  dial  knob  position 0.8",
      "",
    ]);
    assert.equal(code, 0);
  });

  it("prints one JSON value, and exits with 1 after a fault", async () => {
    const { code, out } = await sim(
      robot("sim.at(300, () => sim.device(knob).set(0));"),
      "--json",
      "--seconds",
      "1",
    );
    const { ok, seconds, hubs } = JSON.parse(out);
    assert.deepEqual(
      [code, ok, seconds, hubs[0].name, hubs[0].faults],
      [1, false, 1, "dial", ["Uncaught Error: too low (dial.ts:4)"]],
    );
    assert.deepEqual(hubs[0].log.slice(1, 3), ["Uncaught Error: too low", "    at dial.ts:4"]);
  });

  it("takes a speed and a board as people type them, and lists the profile", async () => {
    const folder = robot("");
    const { hubs } = JSON.parse((await sim(folder, "--json", "--profile", "--cpu", "Slow")).out);
    assert.ok(hubs[0].loadPercent > 1 && hubs[0].longestCallbackMs > 2 && hubs[0].startupMs > 0);
    assert.match(hubs[0].profile.lines[0].place, /^dial.ts:\d$/);
    const { out } = await sim(folder, "--profile", "--loss", "0,3", "--board", "esp32");
    assert.match(
      out,
      /share +calls +for each +function\n +[\d.]+ % +2 +\d+ +dial.ts:1 +setInterval/,
    );
  });

  it("warns of a pin that is driven with nothing wired to it", async () => {
    const folder = writeFolder({
      "robot.config.ts": `import { defineRobot, servo } from "espruino-robot-tools/sim";
        export default defineRobot({ version: 1, seconds: 0.1,
          hubs: { "हाथ": { program: "arm.ts", board: "esp32-s3", devices: { elbow: servo({ pin: 4 }) } } } });`,
      "arm.ts": "for (const pin of [4, 5]) analogWrite(pin, 0.075, { freq: 50 }); digitalRead(6);",
    });
    const { code, out, err } = await sim(folder);
    assert.match(err, /^हाथ: The program drives D5, with nothing wired there\./m);
    assert.match(out, /हाथ +ESP32S3_IDF4/);
    assert.equal(code, 0);
  });

  it("runs one storm or many, and exits with 1 if the robot does not come through", async () => {
    const folder = robot("");
    const one = JSON.parse((await sim(folder, "--faults", "--json", "--seed", "2")).out);
    const many = JSON.parse((await sim(folder, "--storms", "2", "--json")).out);
    assert.ok(one.hiccups.length >= 3);
    assert.deepEqual(many.storms[1], { seed: 2, hiccups: one.hiccups, violations: one.violations });
    const { code, out } = await sim(robot("sim.device(knob).set(0);"), "--storms", "1");
    assert.match(out, /^Seed 1:\n[^]*Fault: dial: Uncaught Error: too low[^]*came through 0 of 1/);
    assert.equal(code, 1);
  });

  it("gives one line for a mistake in the scenario", async () => {
    const { code, err } = await sim(robot("sim.at(100, () => sim.hub('nobody'));"));
    assert.match(err, /^\S*robot.config.ts:5: There is no hub "nobody". Choose from: dial.\n$/);
    assert.equal(code, 1);
    const text = await sim(robot("throw 'oops';"));
    assert.deepEqual([text.code, text.err], [1, "The scenario or a device threw: oops\n"]);
  });

  it("says how to work a device, if the scenario calls a method that is not there", async () => {
    assert.match((await sim(robot("knob.set(1);"))).err, /write sim.device\(knob\).set\.\n$/);
    assert.match((await sim(robot("sim.device(knob).turn(1);"))).err, /npm run typecheck/);
  });

  it("exits with 2 for a bad option", async () => {
    for (const option of [
      "--seconds=0",
      "--seconds=soon",
      "--seed=1.5",
      "--seed=",
      "--loss=30",
      "--engine=v8",
      "--cpu=fast",
      "--storms=0",
    ]) {
      const { code, err } = await sim(".", option);
      assert.equal(code, 2, option);
      assert.match(err, /is invalid/);
    }
  });

  onInterpreter(() => {
    it("gives the Node engine's log", async () => {
      const folder = robot(TURN);
      const hubs = async (engine: string) =>
        JSON.parse((await sim(folder, "--json", "--engine", engine)).out).hubs;
      assert.deepEqual(await hubs("espruino"), await hubs("node"));
    });
  });
});

describe("simulate", () => {
  it("runs a definition step by step, and stays closed", async () => {
    const program = join(robot(""), "dial.ts");
    const simulation = await simulate(
      { version: 1, hubs: { dial: { program } }, scenario: () => assert.fail() },
      { scenario: false },
    );
    const hub = simulation.hub("dial");
    hub.pin(34).setAnalog(0.75);
    assert.equal(
      simulation.runUntil(() => hub.log.length > 0, 100),
      false,
    );
    assert.equal(
      simulation.runUntil(() => hub.log.length > 0, 1000),
      true,
    );
    assert.deepEqual([Math.round(simulation.now / 10), hub.pin(4).duty], [20, 1]);
    assert.throws(() => simulation.run(NaN), /0 ms or more/);
    simulation.close();
    simulation.run(1000);
    assert.deepEqual([hub.log.length, simulation.ended], [1, true]);
  });

  it("refuses a scenario that waits or runs by itself", async () => {
    const hubs = { dial: { program: join(robot(""), "dial.ts") } };
    const start = async (scenario) => (await simulate({ version: 1, hubs, scenario })).run(1);
    await assert.rejects(
      start(async () => {}),
      /cannot be async/,
    );
    await assert.rejects(
      start((simulation) => simulation.run(1)),
      /cannot run the simulation/,
    );
  });
});
