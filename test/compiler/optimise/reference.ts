import { runInNewContext } from "node:vm";
import ts from "../../../tools/compiler/typescript/api.cts";
import type { EngineName } from "../../../tools/sim/index.ts";
import { simulateSource } from "../../support/sim.ts";

/** What Node itself prints for a program that imports nothing, and uses no timer but `setTimeout`. */
export function printedByNode(source: string): string[] {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, useDefineForClassFields: false };
  const lines: string[] = [];
  const timers: { due: number; run(): void }[] = [];
  let time = 0;
  runInNewContext('"use strict";' + ts.transpile(source, compilerOptions), {
    console: { log: (...values: unknown[]) => lines.push(values.join(" ")) },
    setTimeout: (run: (...args: unknown[]) => void, ms: number, ...args: unknown[]) =>
      timers.push({ due: time + ms, run: () => run(...args) }),
  });
  while (timers.length) {
    const next = timers.sort((a, b) => a.due - b.due).shift()!;
    time = next.due;
    next.run();
  }
  return lines;
}

/** What the built program prints in its first second, where code takes no time, and its faults. */
export async function printedByHub(source: string, engine: EngineName): Promise<string[]> {
  const sim = await simulateSource({ hub: source }, { engine, cpu: "free", stuckSeconds: 60 });
  sim.run(1000);
  sim.close();
  return [...sim.hub("hub").log, ...sim.faults];
}
