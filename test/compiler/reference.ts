import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import ts from "typescript";
import type { EngineName } from "../../tools/sim/index.ts";
import { simulateSource, type SourceHub } from "../support/sim.ts";

/** What Node itself prints for a TypeScript program that uses no timers and imports nothing. */
export async function printedByNode(source: string): Promise<string[]> {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, useDefineForClassFields: false };
  const lines: string[] = [];
  const log = (...values: unknown[]) => lines.push(values.join(" "));
  runInNewContext('"use strict";' + ts.transpile(source, compilerOptions), { console: { log } });
  await setImmediate();
  return lines;
}

/** What the built program prints on a simulated hub in its first second, and then its faults. */
export async function printedByHub(source: SourceHub, engine: EngineName): Promise<string[]> {
  const sim = await simulateSource({ hub: source }, { engine, cpu: "free", stuckSeconds: 20 });
  sim.run(1000);
  sim.close();
  return [...sim.hub("hub").log, ...sim.faults];
}
