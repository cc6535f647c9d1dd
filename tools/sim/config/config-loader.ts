// Runs a robot.config.ts afresh each time, with nothing installed beside it.
import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { TraceMap, originalPositionFor } from "@jridgewell/trace-mapping";
import * as simulator from "../parts.ts";
import { packageName, packageRoot } from "../../support/package-root.ts";
import { readText } from "../../support/read-text.ts";
import { UserError } from "../../support/user-error.ts";
import { shownPath } from "../../support/shown-path.ts";
import { META, transpile } from "./transpile.ts";

/** A config that has been run. */
export interface LoadedConfig {
  /** Its default export. */
  value: unknown;
  /** It and the files that it imports by path. */
  files: string[];
}

/** Node's own frames in a failed `require` can fill its usual ten, and hide the config's line. */
const STACK_FRAMES = 200;

/** The source map of each config file as it was last loaded. */
const maps = new Map<string, string>();

/** A config is not type-checked, so a call of a method that is not there shows only as it runs. */
function adviceFor(message: string): string {
  if (/\.device\(\.\.\.\)\.\w+ is not a function$/.test(message))
    return ". `npm run typecheck` or your editor tells what that device has.";
  const [, name, method] = /^(\w+)\.(\w+) is not a function$/.exec(message) ?? [];
  if (!name || name === "sim") return "";
  return `. If ${name} is a device, write sim.device(${name}).${method}.`;
}

/** An error from a config's code as one message, with the file and line where there is one. */
export function configError(error: unknown): UserError | undefined {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const frames = [...stack.matchAll(/^ {4}at (?:.*? \()?(.+)\?config:(\d+):(\d+)\)?$/gm)];
  if (!frames.length) return error instanceof UserError ? error : undefined;
  const [, file, line, column] = frames[0];
  const place = originalPositionFor(new TraceMap(maps.get(file)!), {
    line: +line,
    column: +column - 1,
  });
  const { message } = error as Error;
  return new UserError(`${shownPath(file)}:${place.line ?? line}: ${message}${adviceFor(message)}`);
}

function findFile(path: string): string | undefined {
  return [path, path.replace(/\.js$/, ".ts"), path + ".ts", path + ".js", path + "/index.ts"].find(
    (candidate) => existsSync(candidate) && statSync(candidate).isFile(),
  );
}

/** Runs a config and what it imports. The simulator that it gets is the one that is running. */
export function loadConfig(path: string): LoadedConfig {
  const modules = new Map<string, { exports: Record<string, unknown> }>();

  function importFrom(importer: string, name: string): unknown {
    if (name === `${packageName}/sim`) return simulator;
    const isOwn = name.startsWith(packageName + "/");
    if (!isOwn && !name.startsWith(".")) return createRequire(importer)(name);
    const file = findFile(
      isOwn
        ? resolve(packageRoot, "modules", name.slice(packageName.length + 1))
        : resolve(dirname(importer), name),
    );
    if (!file) throw new Error(`Cannot find module '${name}'`);
    return run(file);
  }

  function run(file: string): Record<string, unknown> {
    let module = modules.get(file);
    if (module) return module.exports;
    modules.set(file, (module = { exports: {} }));
    if (file.endsWith(".json")) return (module.exports = JSON.parse(readText(file)));
    const { code, map } = transpile(file);
    maps.set(file, map);
    const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
    const body = compileFunction(code, ["exports", "module", "require", META], {
      filename: file + "?config",
    });
    body(module.exports, module, (name: string) => importFrom(file, name), meta);
    return module.exports;
  }

  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = STACK_FRAMES;
  try {
    const exports = run(path);
    return { value: exports.default ?? (exports.hubs && exports), files: [...modules.keys()] };
  } catch (error) {
    const failure = configError(error) ?? new UserError(`${shownPath(path)}: ${error}`);
    throw new UserError(failure.message.split("\n")[0]);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
