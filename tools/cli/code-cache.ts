// Node spends a third of a build on compiling the JavaScript of the compiler itself. From version 22
// it can keep the result. This does the same for version 20.
import * as fs from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { cacheFolder } from "../support/cache-folder.ts";

/** The command's own bundle, and the large packages that it loads. */
const WORTH_KEEPING =
  /dist[/\\]cli\.cjs$|node_modules[/\\](?:@babel|@jridgewell|commander|rollup|terser|typescript|zod)[/\\]/;
/** Only a run that loads this calls most of the functions, which V8 compiles at their first call. */
const SIGN_OF_BUILD = /node_modules[/\\]rollup[/\\]/;
/** Past this, the folder is emptied. One installation needs about a fifth of it. */
const MAX_BYTES = 100 * 1024 * 1024;
/** An entry is a checksum of itself and of the source, whether a build made it, and V8's data. */
const BUILT_AT = 4;
const DATA_AT = 8;

interface Loaded {
  script: Script;
  path: string;
  sourceSum: number;
  /** Whether a build made its entry. Undefined if it has none. */
  isFromBuild?: boolean;
}

interface Compiling extends NodeJS.Module {
  _compile(source: string, filename: string, format?: string): unknown;
}

function readEntry(path: string, sourceSum: number): Buffer | undefined {
  try {
    const entry = fs.readFileSync(path);
    return entry.readUInt32LE() === crc32(entry.subarray(BUILT_AT), sourceSum) ? entry : undefined;
  } catch {
    return undefined;
  }
}

function load(source: string, filename: string, folder: string): Loaded {
  const path = join(folder, crc32(process.version + filename).toString(16));
  const sourceSum = crc32(source, crc32(process.version + process.arch));
  const entry = readEntry(path, sourceSum);
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
  const script = new Script(wrapped, { filename, cachedData: entry?.subarray(DATA_AT) });
  const isFromBuild = entry && !script.cachedDataRejected ? !!entry[BUILT_AT] : undefined;
  return { script, path, sourceSum, isFromBuild };
}

function save(loaded: Loaded[], folder: string, hasBuilt: boolean): void {
  const due = loaded.filter(
    ({ isFromBuild }) => isFromBuild === undefined || (hasBuilt && !isFromBuild),
  );
  if (!due.length) return;
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const held = fs.readdirSync(folder).map((name) => join(folder, name));
    if (held.reduce((sum, path) => sum + fs.statSync(path).size, 0) > MAX_BYTES) {
      for (const path of held) fs.rmSync(path);
    }
    for (const { script, path, sourceSum } of due) {
      const entry = Buffer.concat([Buffer.alloc(DATA_AT), script.createCachedData()]);
      entry[BUILT_AT] = Number(hasBuilt);
      entry.writeUInt32LE(crc32(entry.subarray(BUILT_AT), sourceSum));
      fs.writeFileSync(path, entry);
    }
  } catch {
    // A cache that cannot be written costs only time.
  }
}

/** Keeps what V8 makes of the large CommonJS files that this process loads from here on. */
export function keepCompiledCode(): void {
  const builtIn: (() => void) | undefined = Reflect.get(Module, "enableCompileCache");
  if (builtIn) return builtIn();
  const folder = join(cacheFolder(), "node-code");
  const loaded: Loaded[] = [];
  let hasBuilt = false;
  const prototype = Module.prototype as Compiling;
  const compileAsUsual = prototype._compile;
  prototype._compile = function (source, filename, format) {
    if (format === "module" || !WORTH_KEEPING.test(filename)) {
      return compileAsUsual.call(this, source, filename, format);
    }
    hasBuilt ||= SIGN_OF_BUILD.test(filename);
    const file = load(source, filename, folder);
    loaded.push(file);
    const require = Object.assign((name: string) => this.require(name), createRequire(filename));
    const run = file.script.runInThisContext();
    return run.call(this.exports, this.exports, require, this, filename, dirname(filename));
  };
  process.once("exit", () => save(loaded, folder, hasBuilt));
}
