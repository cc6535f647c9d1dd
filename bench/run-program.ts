// Runs a built program straight on the interpreter, in real time and with no simulator.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const DEADLINE_MS = 120_000;

/** A program that drives a pin moves the console and stops Wi-Fi, and Linux has neither to offer. */
const PRELUDE = `global.E = E; E.setConsole = function () {};
Modules.addCached("Wifi", "exports.stopAP = function () {}");`;

/** Runs the top level of a bundle's `code`, and returns what it passed to `report`, by name. */
export async function runProgram<Reports>(interpreter: string, code: string): Promise<Reports> {
  const folder = mkdtempSync(join(tmpdir(), "robot-tools-bench-"));
  try {
    writeFileSync(join(folder, "program.js"), `${PRELUDE}\n${code}\n;setTimeout(quit, 0);`);
    // Standard input stays an open pipe: at its end the interpreter would spin.
    const child = spawn(interpreter, ["program.js"], {
      cwd: folder,
      timeout: DEADLINE_MS,
      killSignal: "SIGKILL",
    });
    let output = "";
    child.stdout.on("data", (chunk) => (output += chunk));
    const [status] = await once(child, "close");
    if (status !== 0 || output.includes("Uncaught")) {
      throw new Error(`The benchmark program failed:\n${output}`);
    }
    const reports = [...output.matchAll(/= (\[".*\])/g)].map((match) => JSON.parse(match[1]));
    return Object.fromEntries(reports) as Reports;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
