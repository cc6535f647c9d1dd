import { dirname, resolve } from "node:path";
import ts from "./api.cts";
import { readCode } from "../../support/read-text.ts";
import { resolveImport } from "./resolve.ts";

function relativeImports(path: string): string[] {
  try {
    const { importedFiles } = ts.preProcessFile(readCode(path));
    return importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith("."));
  } catch {
    // It is missing or cannot be read, which the build reports.
    return [];
  }
}

/** `program` and the files that it imports by path at any depth, even those that do not exist. */
export function namedFiles(program: string): string[] {
  const found = new Set([program]);
  for (const path of found) {
    for (const name of relativeImports(path)) {
      found.add(
        resolve(dirname(path), resolveImport(name, path, "types")?.resolvedFileName ?? name),
      );
    }
  }
  return [...found];
}
