// Compiled files of the library and the runtime. They do not depend on the program that uses them.
import { join, posix } from "node:path";
import type { BoardName } from "../../support/boards.ts";
import type { CompiledFile } from "../compile-file.ts";
import type { Inputs } from "../inputs.ts";
import { hubTypesFile, rootFolder } from "../../support/paths.ts";
import { digest, digestWithImports } from "./digest.ts";
import { stages } from "./stages.ts";
import { readEntry, readEntryFile, writeEntry } from "./store.ts";

/** Where the package carries its library, compiled. */
export const precompiledFolder = posix.join(rootFolder, "dist", "library");

/** A compiled file, and the hash of all that went into it. */
export interface LibraryFile {
  key: string;
  file: CompiledFile;
}

/** What each path of the package last led to, which spares the next build reading it again. */
const latest = new Map<string, LibraryFile>();

function readOrCompile(
  [forAnyBoard, forThisBoard]: string[],
  compile: () => CompiledFile,
): LibraryFile {
  for (const key of [forAnyBoard, forThisBoard]) {
    const file =
      readEntryFile<CompiledFile>(join(precompiledFolder, key), key) ??
      readEntry<CompiledFile>(key);
    if (file) return { key, file };
  }
  const file = compile();
  const key = file.dependsOnBoard ? forThisBoard : forAnyBoard;
  writeEntry(key, file);
  return { key, file };
}

/** The compiled form of the package's file at `path`, and its key. `compile` makes it if need be. */
export function findLibraryFile(
  path: string,
  board: BoardName,
  inputs: Inputs,
  compile: () => CompiledFile,
): LibraryFile {
  const sources = digestWithImports([path, hubTypesFile], inputs, "all");
  const forAnyBoard = digest(stages.file, sources);
  const keys = [forAnyBoard, digest(forAnyBoard, board)];
  if (!keys.includes(latest.get(path)?.key ?? "")) latest.set(path, readOrCompile(keys, compile));
  return latest.get(path)!;
}
