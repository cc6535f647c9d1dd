import { dirname, posix, relative } from "node:path";
import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { packageName } from "../../support/package-root.ts";
import type { Bundle } from "../bundle.ts";
import { kindOf, libraryFolder, runtimeFolder, withSlashes } from "../../support/paths.ts";

/** How much of a bundle came from one file. */
export interface ModuleSize {
  module: string;
  bytes: number;
}

const GENERATED = "(declarations)";

function moduleName(source: string, program: string): string {
  const path = withSlashes(source);
  const kind = kindOf(path);
  if (kind === "user") return withSlashes(relative(dirname(program), path));
  const [prefix, folder] =
    kind === "library" ? [packageName, libraryFolder] : ["(runtime)", runtimeFolder];
  return `${prefix}/${posix.relative(folder, path).replace(/\.ts$/, "")}`;
}

/** The bytes of each module of the bundle of `program`, largest first. They add up to its size. */
export function sizesByModule({ code, map }: Bundle, program: string): ModuleSize[] {
  const lines = code.split("\n");
  const starts = lines.map((): { column: number; module: string }[] => []);
  eachMapping(new TraceMap(map), ({ generatedLine, generatedColumn, source }) => {
    if (source) starts[generatedLine - 1]?.push({ column: generatedColumn, module: source });
  });
  const bytes = new Map<string, number>();
  starts.forEach((pieces, index) => {
    const length = lines[index].length + (index < lines.length - 1 ? 1 : 0);
    if (!pieces.length) pieces.push({ column: 0, module: "" });
    pieces.forEach(({ column, module }, at) => {
      const size = (pieces[at + 1]?.column ?? length) - (at ? column : 0);
      if (size) bytes.set(module, (bytes.get(module) ?? 0) + size);
    });
  });
  return [...bytes]
    .map(([source, size]) => ({
      module: source ? moduleName(source, program) : GENERATED,
      bytes: size,
    }))
    .sort((a, b) => b.bytes - a.bytes);
}
