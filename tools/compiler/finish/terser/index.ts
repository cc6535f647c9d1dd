// The way to a bundle when the optimiser is off: a stock minifier, and a mending of what it assumes.
import { parse, print, traverse, type Mapped, type t } from "../../babel.ts";
import { compoundVisitor } from "./compound.ts";
import { hoistVisitor } from "./hoist.ts";
import { minify } from "./minify.ts";
import { shieldSums, unshieldSums } from "./sums.ts";

/** @returns The minified program, and the maps that lead from its positions back to those of `file`. */
export function minifyWithTerser(file: t.File): { program: t.Program; maps: Mapped["map"][] } {
  shieldSums(file.program);
  const linked = print(file, { compact: true });
  const minified = minify(linked.code);
  const result = parse(minified.code);
  unshieldSums(result.program);
  traverse(result, { ...compoundVisitor, ...hoistVisitor });
  return { program: result.program, maps: [minified.map, linked.map] };
}
