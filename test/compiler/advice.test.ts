import assert from "node:assert/strict";
import { buildFiles, buildSource } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";
import { lines } from "./builtins/compare.ts";

const HEAD = `import { DCMotor, Servo } from "espruino-robot-tools/motion"; import { RCReceiver } from "espruino-robot-tools/rc"; import { wait } from "espruino-robot-tools/helpers"; const motor = new DCMotor({ pwm: 23, direction: 4 }); const speeds = [10, 20]; let done = speeds.length > 5;`;

/** Builds lines that each end in `@` and a part of the message that they must get. */
async function assertAdvice(
  file: string,
  head: string,
  table: string,
  kind: "errors" | "warnings",
) {
  const rows = lines(table).map((row) => row.split(" @ "));
  const source = [head, ...rows.map(([code]) => code)].join("\n");
  const said = await buildFiles({ [file]: source }).then(
    ({ warnings }) => ({ warnings, errors: [] }),
    ({ message }) => ({ warnings: [], errors: message.split("\n") }),
  );
  rows.forEach(([code, advice], index) => {
    const here = said[kind].filter((message) => message.includes(`${file}:${index + 2}:`));
    assert.ok(
      here.join().includes(advice),
      `${code} needs "${advice}": ${JSON.stringify(said, null, 1)}`,
    );
  });
}

const HABITS = `
  wait(1000); motor.stop(); @ Put "await" before it. If you mean not to wait, put "void"
  function turn() { done && wait(5); } @ and "async" before its function
  motor.stop; @ add brackets: motor.stop()
  setTimeout(motor.stop, 500); @ () => motor.stop()
  () => { while (true) motor.dc(50); }; @ await wait(20)
  () => { while (!done) {} }; @ never waits
  (remote = new RCReceiver()) => { while (!remote.buttonPressed(1)) motor.dc(5); }; @ never waits
  (end = getTime() + 1) => { while (getTime() < end) motor.dc(5); }; @ never waits
  for (let i = 0; i < 1000; i++) {} @ await wait(ms)
  print(speeds[-1]); @ speeds.at(-1)
  print(20 in speeds); @ speeds.includes(20)
  for (const speed in speeds) print(speed); @ write "of"
  const half = 7 // 2 @ Math.floor(7 / 2)`;

const NAMES = `
  new Servo(13, { minAngel: 0 }); @ Did you mean "minAngle"
  new DCMotor({ pwm: 32, direction: 33, zzz: 1 }); @ The options are
  new RCReceiver().on("conect", () => {}); @ Did you mean "connect"
  new Servo("D4"); @ without quotes: 4
  motor.Stop(); @ Did you mean "stop"
  setTimeout(motor.stop(), 500); @ Write () => motor.stop()
  done = True; @ write true
  print(len(speeds)); @ list.length
  speeds.append(3); @ push(item)
  void race(); @ import { race } from "espruino-robot-tools/helpers"`;

const IMPORTS = `
  import { Servo } from "espruino-robot-tools/motoin"; @ Did you mean "espruino-robot-tools/motion"
  import { race } from "espruino-robot-tools"; @ import { race } from "espruino-robot-tools/helpers"
  import { Motor } from "espruino-robot-tool/motion"; @ The libraries are ble, board
  import { wait } from "espruino-robot-tools/motion"; wait; @ from "espruino-robot-tools/helpers"
  import { DriveBass } from "espruino-robot-tools/motion"; DriveBass; @ Did you mean "DriveBase"`;

describe("a beginner's mistake gets its line and a remedy", () => {
  for (const file of ["hub.ts", "hub.js"]) {
    it(`in ${file}, if the program would run otherwise than it seems`, () =>
      assertAdvice(file, HEAD, HABITS, "warnings"));
    it(`in ${file}, for a name that does not exist`, () =>
      assertAdvice(file, HEAD, NAMES, file === "hub.ts" ? "errors" : "warnings"));
    it(`in ${file}, for an import`, () => assertAdvice(file, "", IMPORTS, "errors"));
  }

  it("for Python's syntax, without the errors that follow from it", async () => {
    const source = "# blink\ndef blink(pin):\n    for i in range(3):\n        print(i)\n";
    const { message } = await buildSource(source).catch((error) => error);
    assert.match(message, /:1:1: .*\/\/ before a comment\.\n.*:2:1: .*function name/);
    assert.doesNotMatch(message, /expected/);
  });

  it("but code that is meant gets none", async () => {
    const { warnings } = await buildSource(`${HEAD}
      void wait(1); wait(1).then(() => motor.stop()); await wait(1);
      async function blink() { while (true) await wait(5); } blink();
      let left = 3; while (left > 0) left--;
      while (speeds.length) speeds.pop();
      for (;;) if (Math.random() < 0.5) break;
      for (let i = 0; i in speeds; i++) motor.dc(i);
      class Tally { n = 0; constructor() { this.add = this.add.bind(this); } add() { this.n++; } }
      setTimeout(new Tally().add, 1);
      const mask = 0x10; // 16
      speeds.forEach(motor.dc, motor); setTimeout(() => motor.stop(), mask);`);
    assert.deepEqual(warnings, []);
  });

  onEachEngine((engine) => {
    it("and an empty loop stays in the bundle", async () => {
      const source =
        'let done = false; setTimeout(() => (done = true), 1);\nwhile (!done) {}\nprint("past");';
      const sim = await simulateSource({ hub: source }, { engine, stuckSeconds: 0.2 });
      sim.run(100);
      assert.deepEqual(sim.hub("hub").log, []);
      assert.match(sim.faults.join(), /stuck/i);
    });
  });
});
