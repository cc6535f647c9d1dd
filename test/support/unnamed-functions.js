// tsx gives every function its name with defineProperty, each time that one is made. That costs the
// compiler and the simulator a tenth of their time, and nothing here needs it.
import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

const NAMING = '__defProp(target,"name",{value,configurable:true})';

if (isMainThread) register(import.meta.url);

/** Node's hook for the text of a module. The padding keeps the source map true. */
export async function load(url, context, nextLoad) {
  // Given the text of a CommonJS file, Node also sends what that requires through these hooks, and
  // scans it for exports. For TypeScript's 9 MB that takes two seconds.
  if (url.endsWith(".cts")) return { format: "commonjs", shortCircuit: true };
  const loaded = await nextLoad(url, context);
  if (!url.endsWith(".ts") || typeof loaded.source !== "string") return loaded;
  return { ...loaded, source: loaded.source.replace(NAMING, "target".padEnd(NAMING.length)) };
}
