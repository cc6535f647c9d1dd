import { setImmediate } from "node:timers/promises";
import { createContext, runInContext, runInNewContext } from "node:vm";
import ts from "../../tools/compiler/typescript/api.cts";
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

/** What Node prints for a program of several files, of which the first is the entry. Time is virtual. */
export async function filesPrintedByNode(files: Record<string, string>): Promise<string[]> {
  const lines: string[] = [];
  const timers = new Map<number, { at: number; run(): void }>();
  let [now, lastId] = [0, 0];
  const clear = (id: number) => timers.delete(id);
  const context = createContext({
    console: { log: (line) => lines.push(line) },
    setTimeout: (run, ms) => timers.set(++lastId, { at: now + ms, run }) && lastId,
    clearTimeout: clear,
    clearInterval: clear,
  });
  const loaded = {};
  function load(name: string) {
    if (loaded[name]) return loaded[name];
    const code = ts.transpile(files[name], {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.CommonJS,
    });
    const run = runInContext(`(exports, require) => {${code}}`, context);
    run((loaded[name] = {}), (path: string) => load(path.slice("./".length) + ".ts"));
    return loaded[name];
  }
  load(Object.keys(files)[0]);
  for (await setImmediate(); timers.size; await setImmediate()) {
    const [[id, { at, run }]] = [...timers].sort((a, b) => a[1].at - b[1].at);
    timers.delete(id);
    now = at;
    run();
  }
  return lines;
}

/** What the built program prints on a simulated hub in its first second, and then its faults. */
export async function printedByHub(source: SourceHub, engine: EngineName): Promise<string[]> {
  const sim = await simulateSource({ hub: source }, { engine, cpu: "free", stuckSeconds: 20 });
  sim.run(1000);
  sim.close();
  return [...sim.hub("hub").log, ...sim.faults];
}
