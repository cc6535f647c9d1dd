// Counts the instructions that each hub's program really takes, with callgrind on the 32-bit
// interpreter, beside those that the simulator charges for the same run.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { syntaxPrices } from "../../tools/sim/cost/prices.ts";
import { Simulation, type BuiltRobot } from "../../tools/sim/simulation.ts";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { assertOk } from "../simulated.ts";

const PROBE = fileURLToPath(new URL("probe.c", import.meta.url));
/** The probe takes any number over 255 as the name of a count. */
const [DISCARDED, FIRST_NAME] = [999, 1000];
const DUMP = /Request: (\d+) (\d+) (\d+)[^]*?^totals: (\d+)/gm;
/**
 * The firmware's functions are native on a board. The shim's lie three functions deep, and setting
 * up their scope and parameters happens while the program's text is read, so it is taken off.
 */
const SHIM_CALL = syntaxPrices.entry + 3 * syntaxPrices.depth;

/**
 * A board finds the firmware's names after the program's, whose own are at most two letters long.
 * The shim makes them first, which would lengthen every search for a global variable.
 */
const PUT_FIRMWARE_LAST = `Object.keys(global).forEach(function (name) {
  var all = global, value = all[name];
  if (name.length > 2 && name !== "global") { delete all[name]; all[name] = value; }
})`;

/** The instructions of one hub's program. */
export interface Count {
  counted: number;
  charged: number;
}

/** The 32-bit interpreter under callgrind. Close it afterwards. */
export class Counter {
  private readonly folder = mkdtempSync(join(tmpdir(), "robot-tools-count-"));
  private readonly launcher = join(this.folder, "interpreter");

  /** What this computer lacks for counting, if anything. */
  readonly lack?: string;

  constructor() {
    const interpreter = findInterpreter32();
    const probe = join(this.folder, "probe.so");
    const fails = (command: string, ...args: string[]): boolean =>
      spawnSync(command, args).status !== 0;
    if (!interpreter) this.lack = "ESPRUINO_BIN_32 is not set";
    else if (fails("valgrind", "--version")) this.lack = "valgrind is not installed";
    else if (fails("cc", "-m32", "-O2", "-shared", "-fPIC", "-o", probe, PROBE)) {
      this.lack = "there is no 32-bit C compiler with valgrind's headers";
    } else if (!execFileSync("nm", [interpreter], { encoding: "utf8" }).includes("jslInit")) {
      this.lack = "ESPRUINO_BIN_32 has no symbols";
    }
    const quoted = (text = ""): string => `'${text.replaceAll("'", "'\\''")}'`;
    const script =
      `#!/bin/sh\nLD_PRELOAD=${quoted(probe)} exec valgrind -q --vgdb=no --tool=callgrind ` +
      "--collect-atstart=no --combine-dumps=yes --dump-line=no " +
      `--callgrind-out-file=${quoted(join(this.folder, "count.%p"))} ${quoted(interpreter)} "$@"\n`;
    writeFileSync(this.launcher, script, { mode: 0o755 });
  }

  /** Runs a robot for `ms`, and gives each hub's count without its top level, by name. */
  count(robot: BuiltRobot, ms: number): Map<string, Count> {
    const simulation = this.simulate(robot);
    const { hubs } = simulation;
    try {
      simulation.run(0);
      assertOk(simulation);
      for (const hub of hubs) {
        hub.evaluate(`${PUT_FIRMWARE_LAST}, E.reverseByte(${DISCARDED})`);
        hub.resetProfile();
      }
      simulation.run(ms);
      assertOk(simulation);
      hubs.forEach((hub, index) => hub.evaluate(`E.reverseByte(${FIRST_NAME + index})`));
    } finally {
      simulation.close();
    }
    const parted = simulation.warnings.find((warning) => warning.includes("another way"));
    if (parted) throw new Error(parted);
    const counts = this.takeCounts();
    return new Map(
      hubs.map((hub, index) => {
        const { instructions, firmwareInstructions } = hub.profile();
        const charged = instructions - firmwareInstructions;
        return [hub.name, { counted: counts.get(FIRST_NAME + index)!, charged }];
      }),
    );
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private simulate(robot: BuiltRobot): Simulation {
    const before = process.env.ESPRUINO_BIN;
    process.env.ESPRUINO_BIN = this.launcher;
    try {
      return new Simulation(robot, { engine: "espruino", runFrom: "storage", stuckSeconds: 60 });
    } finally {
      if (before === undefined) delete process.env.ESPRUINO_BIN;
      else process.env.ESPRUINO_BIN = before;
    }
  }

  private takeCounts(): Map<number, number> {
    const counts = new Map<number, number>();
    for (const file of readdirSync(this.folder).filter((name) => name.startsWith("count."))) {
      const path = join(this.folder, file);
      const dumps = readFileSync(path, "utf8").matchAll(DUMP);
      for (const [name, calls, parameters, total] of [...dumps].map((dump) =>
        dump.slice(1).map(Number),
      )) {
        counts.set(name, total - calls * SHIM_CALL - parameters * syntaxPrices.parameter);
      }
      rmSync(path);
    }
    return counts;
  }
}
