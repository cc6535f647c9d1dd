import { setFlagsFromString } from "node:v8";

/** What a test has opened, and mocha is to close after it. */
export const openedByTest: { close(): void }[] = [];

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
  afterEach: () => openedByTest.splice(0).forEach((opened) => opened.close()),
};
