// Espruino's own modules are written for its interpreter, faults and all. So they are not compiled:
// they are made shorter, and go in front of the bundle as the Web IDE would put them there.
import { createRequire } from "node:module";
import { decodedMappings, TraceMap, type SourceMapSegment } from "@jridgewell/trace-mapping";
import type * as Terser from "terser";
import { UserError } from "../../support/user-error.ts";
import { describeProblem } from "../problems.ts";

/** A line of a bundle that loads one module, and where its parts came from. */
export interface ModuleLine {
  code: string;
  segments: SourceMapSegment[];
}

interface ScopedTree {
  figure_out_scope(): void;
  globals: Map<string, unknown>;
}

function minify(code: string, options: Terser.MinifyOptions): Terser.MinifyOutput {
  const terser: typeof Terser = createRequire(import.meta.url)("terser");
  // What terser's compressor writes is right in JavaScript, but not always on Espruino.
  return terser.minify_sync(code, { compress: false, ...options });
}

/** Short names that `code` assigns without declaring them. The bundle's own variables have such names. */
function strayVariables(code: string): string[] {
  const format = { ast: true, comments: false } as Terser.FormatOptions;
  const { ast, code: plain } = minify(code, { mangle: false, format }) as {
    ast: ScopedTree;
    code: string;
  };
  ast.figure_out_scope();
  const assigned = [...plain.matchAll(/(?<![.\w$])([a-zA-Z_$]{1,2})(?:=(?![=>])| in | of )/g)];
  return [...new Set(assigned.map((match) => match[1]))].filter((name) => ast.globals.has(name));
}

/** The line that makes `require(name)` give the module whose `text` is in the file at `path`. */
export function moduleLine(name: string, path: string, text: string): ModuleLine {
  const wrapped = `Modules.addCached(${JSON.stringify(name)},function(exports,module){${text}\n})`;
  try {
    const strays = strayVariables(wrapped);
    const { code, map } = minify(wrapped, {
      mangle: { reserved: ["exports", "module", ...strays] },
      format: { comments: false, ascii_only: true },
      sourceMap: true,
    });
    // Espruino declares a variable only when it gets there.
    const head = code!.indexOf("){") + 2;
    const declared = strays.length ? `var ${strays};` : "";
    const segments = decodedMappings(new TraceMap(map as string))[0].map(
      ([column, , line = 0, original = 0]): SourceMapSegment => [
        column < head ? column : column + declared.length,
        0,
        line,
        original,
      ],
    );
    return { code: code!.slice(0, head) + declared + code!.slice(head), segments };
  } catch (error) {
    const { line, col, message } = error as Error & { line?: number; col: number };
    if (line === undefined) throw error;
    throw new UserError(describeProblem({ file: path, line, column: col + 1 }, message + "."));
  }
}
