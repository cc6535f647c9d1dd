import assert from "node:assert/strict";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";

/** Each case is the body of an async function, and what it logs. `at` adds the time in tenths of a second. */
const cases: Record<string, [string, string[]]> = {
  "wait takes its time": [`await wait(300); at("done");`, ["done 3"]],
  "wait refuses what is not a number": [
    `await wait(NaN);`,
    ["threw wait: the time must be a number, not NaN."],
  ],
  "cancel runs finally blocks from the inside out, and no catch": [
    `const task = (async () => { try { await job("a", 900, 100); } catch { at("caught"); } finally { at("outer"); } })();
     await wait(200); await cancel(task); at("cancelled " + (await task));`,
    ["a clean 3", "outer 3", "cancelled undefined 3"],
  ],
  "cancel calls the hook of what is awaited at once": [
    `const task = (async () => { await onCancel(new Promise((done) => done), () => at("stop")); at("never"); })();
     const stopped = cancel(task); at("asked"); await stopped;`,
    ["stop 0", "asked 0"],
  ],
  "cancel reaches a returned promise": [
    `const task = (async () => job("a", 900))(); await cancel(task); at("cancelled");`,
    ["a clean 0", "cancelled 0"],
  ],
  "a second cancel does not cut the clean-up short": [
    `const task = job("a", 900, 200); cancel(task); await wait(100); await cancel(task); at("cancelled");`,
    ["a clean 2", "cancelled 2"],
  ],
  "a cancelled task ignores the late result of a plain promise": [
    `const task = (async () => { try { await new Promise((done) => setTimeout(() => done(1), 100)); } finally { await wait(300); at("clean"); } })();
     await cancel(task);`,
    ["clean 3"],
  ],
  "cancelling a finished task does nothing": [
    `const task = job("a", 100); await task; await cancel(task); at(await task);`,
    ["a clean 1", "a 1"],
  ],
  "a failing clean-up is reported": [
    `await cancel((async () => { try { await wait(Infinity); } finally { throw new Error("jam"); } })());`,
    ["threw jam"],
  ],
  "race gives the first result once the others have cleaned up": [
    `at(await race(job("slow", 900, 100), job("quick", 200)));`,
    ["quick clean 2", "slow clean 3", "quick 3"],
  ],
  "together gives every result in order": [
    `at((await together(job("a", 200), job("b", 100), wait(0))).join("+") + (await together()).length);`,
    ["b clean 1", "a clean 2", "a+b+0 2"],
  ],
  "together cancels the rest when one fails": [
    `await together(job("a", 900), wait(100).then(() => { throw new Error("bump"); }));`,
    ["a clean 1", "threw bump"],
  ],
  "cancelling a race cancels all of its tasks": [
    `await cancel((async () => { await race(job("a", 900), job("b", 900, 100)); at("never"); })()); at("cancelled");`,
    ["a clean 0", "b clean 1", "cancelled 1"],
  ],
  "race refuses a function in place of its promise": [
    `await race(job as any);`,
    ["threw race: give promises. Call each async function, as in drive(), not drive."],
  ],
};

const PROGRAM = `import { cancel, onCancel, race, together, wait } from "espruino-robot-tools/helpers";
  let start = 0;
  const at = (text: string) => console.log(text, Math.round((getTime() - start) * 10));
  async function job(name: string, ms: number, cleanMs = 0) {
    try { await wait(ms); return name; } finally { if (cleanMs) await wait(cleanMs); at(name + " clean"); }
  }
  const cases = [${Object.values(cases).map(([body]) => `async () => { ${body} }`)}];
  (globalThis as any).run = (index: number) => {
    start = getTime();
    cases[index]().catch((error) => console.log("threw " + error.message));
  };`;

describe("tasks", () => {
  onEachEngine((engine) => {
    Object.entries(cases).forEach(([name, [, expected]], index) => {
      it(name, async () => {
        // The cases print exact times.
        const sim = await simulateSource({ hub: PROGRAM }, { engine, cpu: "free" });
        sim.run(10);
        sim.hub("hub").evaluate(`run(${index})`);
        sim.run(2000);
        assert.deepEqual([...sim.hub("hub").log, ...sim.faults], expected);
      });
    });
  });
});
