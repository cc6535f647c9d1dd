// Tests that mostly wait can wait at the same time. Each keeps its own name, output and failure.
//
// They share one thread with their mock boards, and a board that is held up for 2 s counts as
// silent. So none may build a program, or do other long work: that belongs in `beforeTogether`.
import { setTimeout as sleep } from "node:timers/promises";
import { scopes, TestScope } from "./hooks.ts";

type Work = () => Promise<unknown>;

/** How many run at once. They start in the order in which they were declared. */
const LANES = 12;
/** Most begin by starting a process, which holds up the thread, so they take turns at that. */
const START_GAP_MS = 50;
const LIMIT_MS = 240_000;

/** Mocha does not tell a test which others it has chosen, so with a pattern each runs alone. */
const isFiltered = process.argv.some((word) => /^(-[gf]|--f?grep)/.test(word));

const preparations: Work[] = [];
const waiting: Work[] = [];

async function inOwnScope(test: Work): Promise<void> {
  const scope = new TestScope();
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Not done after ${LIMIT_MS} ms`)), LIMIT_MS);
  });
  try {
    await Promise.race([scopes.run(scope, test), limit]);
  } finally {
    clearTimeout(timer);
    scope.close();
  }
}

async function runWaiting(): Promise<void> {
  const listeners = process.getMaxListeners();
  // Each may listen for Ctrl+C.
  process.setMaxListeners(listeners + LANES);
  const running = new Set<Promise<unknown>>();
  for (const start of waiting.splice(0)) {
    const forget = (): boolean => running.delete(run);
    const run = start().then(forget, forget);
    running.add(run);
    await sleep(START_GAP_MS);
    if (running.size === LANES) await Promise.race(running);
  }
  await Promise.all(running);
  process.setMaxListeners(listeners);
  // While it is on, every promise of the process is slower.
  scopes.disable();
}

/** Has `work` done before the tests start. A suite's own hooks would come too late for them. */
export function beforeTogether(work: Work): void {
  preparations.push(work);
}

/** Declares a test that runs beside the others of its kind, when mocha gets to the first of them. */
export function itTogether(title: string, test: Work): void {
  let outcome: Promise<void> | undefined;
  const start = (): Promise<void> => (outcome ??= inOwnScope(test));
  const declared = it(title, async () => {
    for (const work of preparations.splice(0)) await work();
    await runWaiting();
    await start();
  }).timeout(0);
  if (!isFiltered && !declared.isPending()) waiting.push(start);
}
