import type { MinifyOptions } from "terser";
import { load, type Mapped } from "../../babel.ts";
import { variableNames } from "../variable-names.ts";

const OPTIONS: MinifyOptions = {
  ecma: 5,
  toplevel: true,
  compress: {
    // A function put where it is called would be made anew at every call.
    inline: 1,
    reduce_funcs: false,
    // These give forms that Espruino runs wrongly or more slowly.
    arrows: false,
    sequences: false,
    keep_infinity: true,
    negate_iife: false,
    // Espruino reads a variable only when it needs the value, so assignments stay where they are.
    collapse_vars: false,
    lhs_constants: false,
    // Espruino gives a meaning to "ram" and "jit".
    directives: false,
  },
  format: { comments: false },
};

/** Shortens names and removes dead code. */
export function minify(code: string): Mapped {
  // Most builds do without it, and it is slow to load.
  const terser: typeof import("terser") = load("terser");
  const result = terser.minify_sync(code, {
    ...structuredClone(OPTIONS),
    mangle: { nth_identifier: variableNames(code) },
    sourceMap: { asObject: true },
  });
  return { code: result.code!, map: result.decoded_map as Mapped["map"] };
}
