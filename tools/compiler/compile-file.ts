import type ts from "typescript";
import type { BoardName } from "../support/boards.ts";
import { digest } from "./cache/digest.ts";
import { stages } from "./cache/stages.ts";
import { cached } from "./cache/store.ts";
import { lowerFile, type MappedCode } from "./lower-file.ts";
import { kindOf } from "../support/paths.ts";
import { throwErrors } from "./problems.ts";
import { emitFile } from "./typescript/emit.ts";
import type { MemberUse } from "./typescript/members.ts";

/** One source file as a module that Espruino can run once it is bundled. */
export interface CompiledFile extends MappedCode {
  warnings: string[];
  members: MemberUse;
  /** Whether the code would differ for another board. */
  dependsOnBoard: boolean;
}

/** Compiles one file of `program`. */
export function compileFile(
  program: ts.Program,
  file: ts.SourceFile,
  board: BoardName,
  isEntry: boolean,
): CompiledFile {
  const { errors, warnings, members, dependsOnBoard, map, ...text } = emitFile(
    program,
    file,
    board,
  );
  throwErrors(errors);
  const { mappings, names } = JSON.parse(map);
  const module = { ...text, mappings, names, kind: kindOf(file.fileName), isEntry };
  // A change to one file seldom changes what TypeScript emits for those that import it.
  const lowered = cached(digest(stages.lowering, module), () => lowerFile(file.fileName, module));
  return { ...lowered, warnings, members, dependsOnBoard };
}
