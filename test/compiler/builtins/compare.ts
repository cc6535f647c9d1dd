// Runs the same expressions in Node, and as a built bundle on each engine.
import assert from "node:assert/strict";
import vm from "node:vm";
import ts from "../../../tools/compiler/typescript/api.cts";
import { buildFiles } from "../../support/build.ts";
import { onEachEngine } from "../../support/engines.ts";
import { simulateSource } from "../../support/sim.ts";

/** Shows a value without a built-in under test. A fraction shows all its bits, or about 40. */
const PRELUDE = `
const bits = new Float64Array(1);
const words = new Uint32Array(bits.buffer);
const asAny = (value: unknown): any => value;
const near = (x: number) => (x - x !== 0 || !x ? x : ((bits[0] = x * 1.25 + x / 7), words[1] + ":" + (words[0] >>> 16)));
function show(value: any): string {
  if (typeof value === "string") return "'" + value + "'";
  if (typeof value === "function") return "function";
  if (typeof value === "number" && value % 1) return (bits[0] = value), words[1] + ":" + words[0];
  if (!value || typeof value !== "object") return "" + value;
  let text = "";
  if (typeof value.length !== "number") for (const key in value) text += key + ":" + show(value[key]) + ",";
  else for (let index = 0; index < value.length; index++) text += show(value[index]) + ",";
  return (Array.isArray(value) ? "[" : value.buffer ? "typed[" : "{") + text + "]";
}
let waiting = 0;
function check(id: number, run: () => unknown): void {
  const report = (text: string) => console.log(id + " " + text.split("\\n").join("|"));
  const fail = (error: any) => report("throws " + (error instanceof RangeError ? "RangeError" : typeof error === "object" ? "" : error));
  try {
    const value = run();
    if (value instanceof Promise) value.then((result) => report(show(result)), fail);
    else report(show(value));
  } catch (error) {
    fail(error);
  }
}
`;

function strip(source: string): string {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, useDefineForClassFields: false };
  return ts.transpileModule(source, { compilerOptions }).outputText;
}

async function runInNode(source: string, count: number): Promise<string[]> {
  const log: string[] = [];
  const host = { setTimeout, clearTimeout, clearInterval, queueMicrotask, structuredClone };
  vm.runInNewContext(strip(source), { ...host, console: { log: (line) => log.push(line) } });
  for (let turn = 0; log.length < count && turn < 100; turn++) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return log;
}

/** The lines of `text`, each an expression or a `{ block }` that returns a value. */
export function lines(text: string): string[] {
  return text.split("\n").flatMap((line) => line.trim() || []);
}

/** Declares tests that each case gives what it gives in Node. `untyped` builds it as plain .js. */
export function behavesAsInNode(
  title: string,
  cases: string[],
  { setUp = "", untyped = false } = {},
): void {
  const source =
    PRELUDE + setUp + cases.map((code, id) => `\ncheck(${id}, () => ${code});`).join("");
  const label = (log: string[]): string[] =>
    cases.map((code, id) => `${code} -> ${log.find((line) => line.startsWith(id + " "))}`);
  let code: string;
  let expected: string[];

  describe(title, () => {
    before(async () => {
      ({ code } = await buildFiles(untyped ? { "hub.js": strip(source) } : { "hub.ts": source }));
      const log = await runInNode(source, cases.length);
      assert.equal(log.length, cases.length);
      expected = label(log);
    });

    onEachEngine((engine) => {
      it("gives what Node gives", async () => {
        const sim = await simulateSource({ hub: { code } }, { engine, cpu: "free" });
        sim.run(1000);
        const { log, faults } = sim.hub("hub");
        const actual = label(log);
        const wrong = actual.flatMap((line, id) =>
          line === expected[id] ? [] : `${line}, not ${expected[id].split(" -> ").at(-1)}`,
        );
        assert.deepEqual([...faults, ...wrong], []);
      });
    });
  });
}
