// The simulator's own code needs memory on the hub, so this runs on the bare interpreter.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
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

/** Fills the memory for good, but for about `spare` blocks, and ends after two feeds were due. */
const filler = (spare) => `
  E.removeAllListeners("kill");
  var kept = [];
  while (process.memory().free > 1500) kept.push(new Uint8Array(9000));
  setTimeout(function () {
    print("filling");
    var local = new Array(${spare}).fill(0);
    for (;;) kept.push(1);
  }, 0);
  setTimeout(quit, 700);`;

(findInterpreter32() ? describe : describe.skip)("a full memory (needs ESPRUINO_BIN_32)", () => {
  it("stops the motor, or else leaves the watchdog unfed", async () => {
    const { code } = await buildSource(source);
    const outcomes = [0, 12, 20, 150].map((spare) => {
      const cwd = writeFolder({ "run.js": HARDWARE + code + filler(spare) });
      const { stdout } = spawnSync(findInterpreter32(), ["run.js"], {
        cwd,
        encoding: "latin1",
        timeout: 3000,
        killSignal: "SIGKILL",
      });
      const [before, after] = stdout.split(/filling\r?\n/);
      assert.match(before, /duty 23 0\.5/);
      if (/duty 23 0\s/.test(after)) return "stopped";
      return /fed\r?\n/.test(after) ? "runs on" : "reset";
    });
    assert.ok(!outcomes.includes("runs on"), outcomes.join());
    assert.deepEqual([outcomes[0], outcomes.at(-1)], ["reset", "stopped"]);
  });
});
