import { AsyncLocalStorage } from "node:async_hooks";
import { setFlagsFromString } from "node:v8";

/** What belongs to one test while it runs. */
export class TestScope {
  readonly opened: { close(): void }[] = [];
  /** Where its output goes, while that is captured. */
  printed?: { out: string; err: string };

  close(): void {
    for (const opened of this.opened.splice(0)) opened.close();
  }
}

/** Tells apart the tests that run at the same time. */
export const scopes = new AsyncLocalStorage<TestScope>();
const usualScope = new TestScope();

/** That of the test whose code is running. */
export const currentScope = (): TestScope => scopes.getStore() ?? usualScope;

/** Takes what a test has opened, which is closed after it. */
export const openedByTest = {
  push: (...opened: TestScope["opened"]): void => void currentScope().opened.push(...opened),
};

/**
 * Each simulated hub has a context of its own, for which V8 optimises the same code afresh, and most
 * hubs end before that pays. The flag is that of Node 20: later versions do not know it.
 */
function optimiseLater(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=1000000");
}

/** Loaded by .mocharc.json, so that it applies to every file, in every worker. */
export const mochaHooks = {
  beforeAll: optimiseLater,
  afterEach: () => usualScope.close(),
};
