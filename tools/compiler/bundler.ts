import { dirname, join, resolve } from "node:path";
import { rollup, type RollupLog } from "rollup";
import { UserError } from "../support/user-error.ts";
import type { Bundle, Target } from "./bundle.ts";
import type { Inputs } from "./inputs.ts";
import { hubPlugin } from "./plugin.ts";

/** A bundle that belongs to no hub yet. */
export interface Built extends Omit<Bundle, "name" | "board" | "map"> {
  map: { sources: string[] };
}

/** What rollup reports about code that is right, or that the passes have already dealt with. */
const HARMLESS = new Set(["CIRCULAR_DEPENDENCY", "EMPTY_BUNDLE", "THIS_IS_UNDEFINED"]);

async function runRollup(program: string, target: Target, inputs: Inputs): Promise<Built> {
  const warnings = new Set<string>();
  const onwarn = ({ code, message }: RollupLog): void => {
    if (!HARMLESS.has(code ?? "")) warnings.add(message.replace(/^\[plugin espruino\] /, ""));
  };
  const folder = dirname(program);
  const bundler = await rollup({
    input: program,
    plugins: [hubPlugin(target, () => inputs)],
    onwarn,
  });
  const { output } = await bundler.generate({
    file: join(folder, "bundle.js"),
    sourcemap: "hidden",
    sourcemapExcludeSources: true,
    sourcemapPathTransform: (path) => resolve(folder, path),
  });
  const [{ code, map }] = output;
  return { code, map: JSON.parse(map!.toString()), warnings: [...warnings] };
}

/** Rollup adds to the messages of errors that pass through it. This takes that off again. */
function asUserError(error: unknown): unknown {
  if (error instanceof UserError) {
    return new UserError(
      error.message.replace(/^Could not load .*?(?: \(imported by .*?\))?: /, ""),
    );
  }
  const { code, message } = error as RollupLog;
  return code === "MISSING_EXPORT" ? new UserError(message) : error;
}

/** Builds the program at the path `entry`. Throws a `UserError` for a fault in it. */
export async function bundleProgram(entry: string, target: Target, inputs: Inputs): Promise<Built> {
  try {
    return await runRollup(entry, target, inputs);
  } catch (error) {
    throw asUserError(error);
  }
}
