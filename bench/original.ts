// Runs the original libraries, unchanged, on a native MicroPython. Both lie outside this project.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * An original library on MicroPython. Each question starts a new interpreter, which first repeats
 * all that was given to `run`. So only `run` has a lasting effect.
 */
export interface Original {
  /** Adds statements to the top level. */
  run(source: string): void;
  /** The value of an expression that `json.dumps` accepts. */
  evaluate(expression: string): unknown;
  /**
   * Microseconds for one `statement`, in which `t` rises by 7 each time. Like `timeTicks` on the
   * other side, it takes the fastest of many short batches, which a busy machine hardly changes.
   */
  timeTicks(statement: string, ticksPerBatch?: number): number;
}

const BATCHES = 60;
const DEADLINE_MS = 120_000;

/** The checkout of `repository` under `UPSTREAM_DIR`, if there is one. */
export function findOriginal(repository: string): string | undefined {
  const root = process.env.UPSTREAM_DIR;
  const checkout = root && join(root, repository);
  return checkout && existsSync(checkout) ? checkout : undefined;
}

/** Why the original in `repository` cannot be timed here, or undefined if it can. */
export function whyNoOriginal(repository: string): string | undefined {
  if (!findOriginal(repository)) return `UPSTREAM_DIR holds no ${repository}`;
  return process.env.MICROPYTHON_BIN ? undefined : "MICROPYTHON_BIN is not set";
}

function timingScript(statement: string, ticksPerBatch: number): string {
  return `from time import ticks_us as _us, ticks_diff as _diff
def _batch(t):
  start = _us()
  for _ in range(${ticksPerBatch}):
    t += 7
    ${statement}
  return _diff(_us(), start)
print(min(_batch(n * ${ticksPerBatch * 7}) for n in range(${BATCHES})) / ${ticksPerBatch})`;
}

/**
 * Sets up the interpreter in `MICROPYTHON_BIN` with the package in `packageFolder` of `checkout`.
 * @param standIns The source of each hardware module that it imports, by name.
 */
export function loadOriginal(
  checkout: string,
  packageFolder: string,
  standIns: Record<string, string>,
): Original {
  const folder = mkdtempSync(join(tmpdir(), "robot-tools-original-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(checkout, packageFolder), join(folder, packageFolder), { recursive: true });
  for (const [name, source] of Object.entries(standIns)) {
    writeFileSync(join(folder, `${name}.py`), source);
  }
  const statements: string[] = [];
  function ask(question: string): unknown {
    writeFileSync(join(folder, "question.py"), [...statements, question].join("\n"));
    const output = execFileSync(process.env.MICROPYTHON_BIN!, [join(folder, "question.py")], {
      encoding: "utf8",
      timeout: DEADLINE_MS,
    });
    return JSON.parse(output.trimEnd().split("\n").at(-1)!);
  }
  return {
    run: (source) => void statements.push(source),
    evaluate: (expression) => ask(`import json\nprint(json.dumps(${expression}))`),
    timeTicks: (statement, ticksPerBatch = 300) =>
      ask(timingScript(statement, ticksPerBatch)) as number,
  };
}
