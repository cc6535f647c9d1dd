#!/usr/bin/env node
import { existsSync } from "node:fs";
import { createRequire } from "node:module";

// A published copy comes compiled and has no scripts. A checkout may be new, or have changed.
const refresh = new URL("../scripts/ensure-compiled.js", import.meta.url);
if (existsSync(refresh)) await import(refresh.href);

const { keepCompiledCode } = await import("../dist/tools/cli/code-cache.js");
keepCompiledCode();
await createRequire(import.meta.url)("../dist/cli.cjs").main();
