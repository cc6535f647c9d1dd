// The simulator's own code needs memory on the hub, so this runs on the bare interpreter.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { buildSource, writeFolder } from "../support/build.ts";

const source = `
  import { DCMotor } from "espruino-robot-tools/motion";
  new DCMotor({ pwm: 23, direction: 4 }).dc(50);`;

/** The hardware, as native functions that take no memory, and a watchdog that reads back. */
const HARDWARE = `
  global.analogWrite = print.bind(0, "duty");
  E.kickWatchdog = print.bind(0, "fed");
  global.digitalWrite = global.pinMode = global.poke32 = E.enableWatchdog = E.setConsole = isNaN;
  global.peek32 = (address) => ({ 0x3ff5f048: 0x601f8000, 0x3ff5f050: 2800 })[address] | 0;
  process.env = { BOARD: "ESP32" };
  global.require = () => ({ stopAP: isNaN });`;

/** Runs `fill` when little memory is left, and ends after two feeds were due. */
const filler = (fill) => `
  E.removeAllListeners("kill");
  var kept = [];
  while (process.memory().free > 1500) kept.push(new Uint8Array(9000));
  setTimeout(function () {
    setTimeout(quit, 600);
    print("filling");
    ${fill}
  }, 0);`;

async function outcomeOf(code, fill) {
  const cwd = writeFolder({ "run.js": HARDWARE + code + filler(fill) });
  const options = { cwd, encoding: "latin1", timeout: 3000, killSignal: "SIGKILL" } as const;
  // Its input stays open. A closed one reads as endless text, which would take the spare blocks.
  const stdout = await new Promise<string>((resolve) =>
    execFile(findInterpreter32(), ["run.js"], options, (_error, printed) => resolve(printed)),
  );
  const [before, after] = stdout.split(/filling\r?\n/);
  assert.match(before, /duty 23 0\.5/);
  if (/duty 23 0\s/.test(after)) return "stopped";
  return /fed\r?\n/.test(after) ? "runs on" : "reset";
}

(findInterpreter32() ? describe : describe.skip)("a full memory (needs ESPRUINO_BIN_32)", () => {
  let code;
  before(async () => ({ code } = await buildSource(source)));

  it("stops the motor, or else leaves the watchdog unfed", async () => {
    // The spare blocks are free again by the time that the firmware reports the error.
    const outcomes = [];
    for (const spare of [0, 12, 20, 150]) {
      const fill = `var local = new Array(${spare}).fill(0); for (;;) kept.push(1);`;
      outcomes.push(await outcomeOf(code, fill));
    }
    assert.ok(!outcomes.includes("runs on"), outcomes.join());
    assert.deepEqual([outcomes[0], outcomes.at(-1)], ["reset", "stopped"]);
  });

  it("stops the motor while there is just room to, before the program has run out", async () => {
    // Each item takes one block.
    const leave = (blocks) =>
      `for (var count = process.memory().free - ${blocks}; count > 0; count--) kept.push(1);`;
    assert.deepEqual(
      [await outcomeOf(code, leave(6)), await outcomeOf(code, leave(150))],
      ["stopped", "runs on"],
    );
  });
});
