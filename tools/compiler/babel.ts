// Babel 7 is CommonJS, whose default exports differ between loaders. This file hides that.
import { createRequire } from "node:module";
import type { GeneratorOptions } from "@babel/generator";
import { parse as parseModule } from "@babel/parser";
import type * as Traverse from "@babel/traverse";
import * as t from "@babel/types";
import type { SourceMapInput } from "@jridgewell/remapping";

export type { Binding, NodePath, Scope, Visitor } from "@babel/traverse";
export { t };

/** Loads one of Babel's packages. */
export const load = createRequire(import.meta.url);

const traversal: ((file: t.File, visitor: unknown) => void) & { cache: { clear(): void } } =
  load("@babel/traverse").default;
const generator: typeof import("@babel/generator") = load("@babel/generator");

/** Code, and its map back to the text that it was made from. */
export interface Mapped {
  code: string;
  map: SourceMapInput;
}

/** Visits `file` with scopes worked out afresh, so that no pass sees another's stale ones. */
export function traverse(file: t.File, visitor: Traverse.TraverseOptions): void {
  forgetScopes();
  traversal(file, visitor);
}

/** Forgets the scopes of every tree. */
export function forgetScopes(): void {
  traversal.cache.clear();
}

export function parse(
  code: string,
  sourceType: "module" | "script" | "commonjs" = "module",
): t.File {
  // Rollup takes no sloppy code, and could not say where it came from.
  return parseModule(code, { sourceType, ...(sourceType === "commonjs" && { strictMode: true }) });
}

export function print(file: t.File, options: GeneratorOptions): Mapped {
  const { code, decodedMap } = generator.generate(file, {
    sourceMaps: true,
    sourceFileName: "input",
    ...options,
  }) as unknown as { code: string; decodedMap: SourceMapInput };
  return { code, map: decodedMap };
}
