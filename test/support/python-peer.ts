// An original library as a live peer for tests, on MicroPython in WebAssembly.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, posix } from "node:path";
import { pathToFileURL } from "node:url";

interface MicroPython {
  FS: { mkdirTree(path: string): void; writeFile(path: string, text: string): void };
  runPython(source: string): void;
  globals: { get(name: string): unknown };
}

/** A MicroPython interpreter with an original library on its path. */
export interface PythonPeer {
  /** Runs statements at the top level. */
  run(source: string): void;
  /** The value of an expression that `json.dumps` accepts. */
  evaluate(expression: string): unknown;
}

/**
 * Starts MicroPython with a copy of the Python package in `packageFolder` of `checkout`.
 * @param standIns The source of each hardware module that it imports, by name.
 */
export async function loadPythonPeer(
  checkout: string,
  packageFolder: string,
  standIns: Record<string, string>,
): Promise<PythonPeer> {
  const python = await startMicroPython();
  const home = posix.join("/lib", packageFolder);
  python.FS.mkdirTree(home);
  const folder = join(checkout, packageFolder);
  for (const file of readdirSync(folder, { withFileTypes: true })) {
    if (!file.isFile() || !file.name.endsWith(".py")) continue;
    python.FS.writeFile(posix.join(home, file.name), readFileSync(join(folder, file.name), "utf8"));
  }
  for (const [name, source] of Object.entries(standIns)) {
    python.FS.writeFile(`/lib/${name}.py`, source);
  }
  return {
    run: (source) => python.runPython(source),
    evaluate(expression) {
      python.runPython(`import json\n_result = json.dumps(${expression})`);
      return JSON.parse(python.globals.get("_result") as string);
    },
  };
}

async function startMicroPython(): Promise<MicroPython> {
  const entry = createRequire(import.meta.url).resolve(
    "@micropython/micropython-webassembly-pyscript/micropython.mjs",
  );
  const { loadMicroPython } = await import(pathToFileURL(entry).href);
  return loadMicroPython({ stdout: console.error, stderr: console.error });
}
