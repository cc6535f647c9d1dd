import { dirname, join, resolve } from "node:path";
import { rollup, type RollupLog } from "rollup";
import { isShipped } from "../support/paths.ts";
import { shownPath } from "../support/shown-path.ts";
import { UserError } from "../support/user-error.ts";
import type { Bundle, Target } from "./bundle.ts";
import type { Inputs } from "./inputs.ts";
import { hubPlugin } from "./plugin.ts";
import { isStackOverflow } from "./limits.ts";

/** A bundle that belongs to no hub yet. */
export interface Built extends Omit<Bundle, "name" | "board" | "map"> {
  map: { sources: string[] };
  files: string[];
}

/** What rollup reports about code that is right, or that the passes have already dealt with. */
const HARMLESS = new Set(["CIRCULAR_DEPENDENCY", "EMPTY_BUNDLE", "THIS_IS_UNDEFINED"]);

async function runRollup(program: string, target: Target, inputs: Inputs): Promise<Built> {
  const warnings = new Set<string>();
  const onwarn = ({ code, message }: RollupLog): void => {
    if (!HARMLESS.has(code ?? "")) warnings.add(message.replace(/^\[plugin espruino\] /, ""));
  };
  const folder = dirname(program);
  const plugin = hubPlugin(target, () => inputs);
  const bundler = await rollup({
    input: program,
    plugins: [plugin],
    onwarn,
  });
  const { output } = await bundler.generate({
    file: join(folder, "bundle.js"),
    sourcemap: "hidden",
    sourcemapExcludeSources: true,
    sourcemapPathTransform: (path) => resolve(folder, path),
  });
  const [{ code, map }] = output;
  const parsed = JSON.parse(map!.toString());
  return {
    code,
    map: { ...parsed, ...plugin.api!.completeMap(parsed) },
    warnings: [...warnings],
    files: inputs
      .filesRead()
      .filter((path) => !isShipped(path))
      .map((path) => resolve(path)),
  };
}

/** Rollup adds to the messages of errors that pass through it. This takes that off again. */
function asUserError(error: unknown, entry: string): unknown {
  if (isStackOverflow(error)) {
    return new UserError(`${shownPath(entry)} has code that is nested too deeply. Split it up.`);
  }
  if (error instanceof UserError) {
    return new UserError(
      error.message.replace(/^Could not load .*?(?: \(imported by .*?\))?: /, ""),
    );
  }
  const { code, message, cause } = error as RollupLog;
  // A script may use names that a module may not, such as `await`.
  if (code === "PARSE_ERROR")
    return new UserError(`${shownPath(entry)} imports code that a hub cannot run: ${message}`, {
      cause,
    });
  return code === "MISSING_EXPORT" ? new UserError(message) : error;
}

/** Builds the program at the path `entry`. Throws a `UserError` for a fault in it. */
export async function bundleProgram(entry: string, target: Target, inputs: Inputs): Promise<Built> {
  try {
    return await runRollup(entry, target, inputs);
  } catch (error) {
    throw asUserError(error, entry);
  }
}
