// What the compiler's output costs on a hub, and how long a rebuild takes.
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSource, writeFolder } from "../../test/support/build.ts";
import { typeIntoConsole } from "../../test/support/web-ide.ts";
import { buildHubs } from "../../tools/compiler/build.ts";
import { watchTarget } from "../../tools/project/watch.ts";
import { findInterpreter, findInterpreter32 } from "../../tools/support/interpreter.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { leaveOut, percentile, type Figures } from "../benchmark.ts";

/** The Linux builds stop a program at this depth. */
const STACK_BYTES = 1_000_000;
const SAVES = 5;

/** Not optimised, as that frees start-up code and inlines the calls that these programs count. */
async function build(name: string): Promise<string> {
  const program = fileURLToPath(new URL(`../programs/${name}.ts`, import.meta.url));
  return (await buildHubs([{ name, program, board: "ESP32", optimise: false }]))[0].code;
}

/** What a program passes to `report`, up to its `leakBlocks`. It runs from RAM, which costs more. */
async function reportsOf(interpreter: string, code: string): Promise<Figures> {
  const lines = await typeIntoConsole(`echo(0)\n${code}\n`, /^= \["leakBlocks"/, interpreter);
  const reports = lines.filter((line) => line.startsWith("= "));
  if (reports.length < 2) throw new Error(`The benchmark program failed:\n${lines.join("\n")}`);
  return Object.fromEntries(reports.map((line) => JSON.parse(line.slice(2))));
}

/** The stack that five nested async calls take, from the calls that no longer fit beneath them. */
async function asyncStackBytes(interpreter: string): Promise<number> {
  const code = await build("async-stack");
  const depthOf = async (nested: boolean): Promise<number> => {
    const typed = `echo(0)\nvar NESTED=${nested};\n${code}\n`;
    const lines = await typeIntoConsole(typed, /Too much recursion/, interpreter);
    return Number(lines.findLast((line) => /^\d+$/.test(line)));
  };
  const [free, beneath] = [await depthOf(false), await depthOf(true)];
  // One more call, as the count is rounded down.
  return Math.round(((free - beneath + 1) * STACK_BYTES) / free);
}

/** The median time from saving the larger program of rc-car to the report of its new bundle. */
async function rebuildMs(): Promise<number> {
  const folder = writeFolder({});
  cpSync(join(packageRoot, "examples", "rc-car"), folder, { recursive: true });
  let onBuilt: (outcome: unknown) => void = () => {};
  const watcher = await watchTarget(folder, {}, (outcome) => onBuilt(outcome));
  const times: number[] = [];
  try {
    for (let save = 0; save < SAVES; save++) {
      const start = performance.now();
      appendFileSync(join(folder, "car.ts"), `console.log("save ${save} at ${Date.now()}");\n`);
      const outcome = await new Promise((resolve) => (onBuilt = resolve));
      if (outcome instanceof Error) throw outcome;
      times.push(performance.now() - start);
    }
  } finally {
    watcher.close();
  }
  return Math.round(percentile(times, 50));
}

/** The time that Node takes to run with `args`, in ms. */
function timeNode(args: string[], cache: string): number {
  const env = { ...process.env, NODE_OPTIONS: "", ROBOT_TOOLS_CACHE: cache };
  const start = performance.now();
  execFileSync(process.execPath, args, {
    cwd: packageRoot,
    env,
    stdio: ["ignore", "ignore", "inherit"],
  });
  return performance.now() - start;
}

/** Three runs of the command on rc-car, in units of loading TypeScript. Each is a median. */
function commandRatios(): Figures {
  const [folder, cache] = [writeFolder({}), writeFolder({})];
  cpSync(join(packageRoot, "examples", "rc-car"), folder, { recursive: true });
  const robotTools = (...args: string[]): number =>
    timeNode(["bin/robot-tools.js", ...args], cache);
  robotTools("build", folder);
  const rounds = Array.from({ length: SAVES }, (_, save) => {
    const unit = timeNode(["-e", 'require("typescript")'], cache);
    const [version, unchanged] = [robotTools("--version"), robotTools("build", folder)];
    appendFileSync(join(folder, "car.ts"), `console.log("edit ${save}");\n`);
    return { unit, version, unchanged, edited: robotTools("build", folder) };
  });
  const median = (name: keyof (typeof rounds)[0]): number =>
    percentile(
      rounds.map((round) => round[name]),
      50,
    );
  return Object.fromEntries(
    (["version", "unchanged", "edited"] as const).map((name) => [
      `compiler.${name}Ratio`,
      Number((median(name) / median("unit")).toFixed(2)),
    ]),
  );
}

export async function measure(): Promise<Figures> {
  const hello = await buildSource('console.log("Hello, robot");');
  const figures: Figures = { "compiler.helloBytes": hello.code.length };
  const interpreter32 = findInterpreter32();
  const interpreter = interpreter32 ?? findInterpreter();
  if (interpreter) {
    const memory = await reportsOf(interpreter, await build("async-memory"));
    figures["compiler.leakBlocks"] = memory.leakBlocks;
    if (interpreter32) figures["compiler.asyncBlocks"] = memory.asyncBlocks;
  } else leaveOut("compiler.leakBlocks", "there is no interpreter");
  if (interpreter32) figures["compiler.asyncStackBytes"] = await asyncStackBytes(interpreter32);
  else leaveOut("compiler.asyncBlocks and compiler.asyncStackBytes", "ESPRUINO_BIN_32 is not set");
  figures["compiler.rebuildMs"] = await rebuildMs();
  return { ...figures, ...commandRatios() };
}
