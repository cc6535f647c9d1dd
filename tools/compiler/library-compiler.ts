import ts from "./typescript/api.cts";
import type { BoardName } from "../support/boards.ts";
import { findLibraryFile, type LibraryFile } from "./cache/library.ts";
import { compileFile } from "./compile-file.ts";
import type { Inputs } from "./inputs.ts";
import { kindOf, runtimeFolder, withSlashes } from "../support/paths.ts";
import { createProgram } from "./typescript/program.ts";

/** The paths of all files of the runtime. */
export function runtimeFiles(): string[] {
  return ts.sys.readDirectory(runtimeFolder, [".ts"]).map(withSlashes);
}

/**
 * Compiles files of the library and the runtime that are not in the cache. No file of a user's is
 * in sight, so that no program's declarations can change what all programs get.
 */
export class LibraryCompiler {
  private library: ts.Program | undefined;
  private runtime: ts.Program | undefined;

  /** @param libraryFiles Those that may be asked for. */
  constructor(
    private readonly libraryFiles: string[],
    private readonly inputs: Inputs,
  ) {}

  compile(path: string, board: BoardName): LibraryFile {
    return findLibraryFile(path, board, this.inputs, () => {
      const program = this.programWith(path);
      return compileFile(program, program.getSourceFile(path)!, {
        board,
        facts: new Set(),
        getters: [],
      });
    });
  }

  private programWith(path: string): ts.Program {
    if (kindOf(path) === "runtime") {
      return (this.runtime ??= createProgram(runtimeFiles(), this.inputs));
    }
    this.library ??= createProgram(this.libraryFiles, this.inputs);
    return this.library.getSourceFile(path) ? this.library : createProgram([path], this.inputs);
  }
}
