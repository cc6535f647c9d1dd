import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { boardNames } from "../support/boards.ts";
import { libraryFolder, withSlashes } from "../support/paths.ts";
import { replaceFile } from "../support/replace-file.ts";
import { precompiledFolder } from "./cache/library.ts";
import { encodeEntry } from "./cache/store.ts";
import { Inputs } from "./inputs.ts";
import { LibraryCompiler, runtimeFiles } from "./library-compiler.ts";
import ts from "./typescript/api.cts";

/** Compiles the library and the runtime for every board, into the folder that the package carries. */
export function precompileLibrary(onProgress: (done: number, count: number) => void): void {
  const library = ts.sys.readDirectory(libraryFolder, [".ts"]).map(withSlashes);
  const compiler = new LibraryCompiler(library, new Inputs());
  const paths = [...library, ...runtimeFiles()];
  const keys = new Set<string>();
  mkdirSync(precompiledFolder, { recursive: true });
  paths.forEach((path, index) => {
    onProgress(index, paths.length);
    for (const board of boardNames) {
      const { key, file } = compiler.compile(path, board);
      replaceFile(join(precompiledFolder, key), encodeEntry(key, file));
      keys.add(key);
      if (!file.dependsOnBoard) break;
    }
  });
  for (const name of readdirSync(precompiledFolder)) {
    if (!keys.has(name)) rmSync(join(precompiledFolder, name));
  }
}
