// Counts the instructions that each hub's program really takes, with callgrind on the 32-bit
// interpreter, beside those that the simulator charges for the same run.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Simulation, type BuiltRobot } from "../../tools/sim/simulation.ts";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { assertOk } from "../simulated.ts";

const PROBE = fileURLToPath(new URL("probe.c", import.meta.url));
/** The probe takes any number over 255 as the name of a count. */
const FIRST_NAME = 1000;

/** The instructions of one hub's program in one stretch of a run. */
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

  /**
   * Runs a robot up to each of these times, in ms.
   * @returns For each hub by name, a count for each stretch.
   */
  count(robot: BuiltRobot, endsMs: number[]): Map<string, Count[]> {
    const simulation = this.simulate(robot);
    const charged: number[] = [];
    try {
      for (const endMs of endsMs) {
        simulation.run(endMs - simulation.now);
        assertOk(simulation);
        for (const hub of simulation.hubs) {
          const { instructions, firmwareInstructions } = hub.profile();
          hub.resetProfile();
          hub.evaluate(`E.reverseByte(${FIRST_NAME + charged.length})`);
          charged.push(instructions - firmwareInstructions);
        }
      }
    } finally {
      simulation.close();
    }
    const parted = simulation.warnings.find((warning) => warning.includes("another way"));
    if (parted) throw new Error(parted);
    const counted = this.takeCounts();
    const { hubs } = simulation;
    return new Map(
      hubs.map(({ name }, hub) => [
        name,
        endsMs.map((_, stretch) => {
          const index = stretch * hubs.length + hub;
          return { counted: counted[index], charged: charged[index] };
        }),
      ]),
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

  private takeCounts(): number[] {
    const counts: number[] = [];
    for (const file of readdirSync(this.folder).filter((name) => name.startsWith("count."))) {
      const path = join(this.folder, file);
      const dumps = readFileSync(path, "utf8").matchAll(/Request: (\d+)[^]*?^totals: (\d+)/gm);
      for (const [, name, total] of dumps) counts[Number(name) - FIRST_NAME] = Number(total);
      rmSync(path);
    }
    return counts;
  }
}
