import type ts from "typescript";
import { kindOf } from "../support/paths.ts";
import { digest } from "./cache/digest.ts";
import { stages } from "./cache/stages.ts";
import { cached } from "./cache/store.ts";
import { lowerFile, type MappedCode } from "./lower-file.ts";
import { throwErrors, type Problem } from "./problems.ts";
import { emitFile, type Setting } from "./typescript/emit.ts";
import type { MemberUse } from "./typescript/members.ts";

/** One source file as a module that Espruino can run once it is bundled. */
export interface CompiledFile extends MappedCode {
  /** Warnings. Only a package's can be fatal, as the rest of it may still be of use. */
  problems: Problem[];
  members: MemberUse;
  /** Whether the code would differ for another board. */
  dependsOnBoard: boolean;
}

/** Compiles one file of `program`. */
export function compileFile(
  program: ts.Program,
  file: ts.SourceFile,
  setting: Setting,
): CompiledFile {
  const { problems, members, dependsOnBoard, map, ...text } = emitFile(program, file, setting);
  const { getters, isEntry = false, isCommonJs = false, isPackage } = setting;
  if (!isPackage) throwErrors(problems.flatMap(({ isFatal, message }) => (isFatal ? message : [])));
  const { mappings, names } = JSON.parse(map);
  const kind = kindOf(file.fileName);
  const module = { ...text, mappings, names, kind, getters, isEntry, isCommonJs };
  // A change to one file seldom changes what TypeScript emits for those that import it.
  const lowered = cached(digest(stages.lowering, module), () => lowerFile(file.fileName, module));
  return { ...lowered, problems, members, dependsOnBoard };
}
