// Which files finish later than they are loaded, because of an `await` at their top level.
import ts from "./api.cts";
import { kindOf } from "../../support/paths.ts";
import { resolveImport } from "./resolve.ts";

/** What a file has to do with top-level `await`. */
export interface Waiting {
  /** Whether the files that import it wait for it. */
  isAwaited: boolean;
  /** The specifiers of its imports that it has to wait for. */
  imports: string[];
}

export const NO_WAITING: Waiting = { isAwaited: false, imports: [] };

function awaits(node: ts.Node): boolean {
  if (ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier)) return true;
  return !ts.isFunctionLike(node) && !!ts.forEachChild(node, awaits);
}

/** The user's files that `file` imports, by specifier. Nothing waits for the hub's own program. */
function importsOf(program: ts.Program, file: ts.SourceFile): [string, ts.SourceFile][] {
  return file.statements.flatMap((statement): [string, ts.SourceFile][] => {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
    const specifier = (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text;
    const path = specifier && resolveImport(specifier, file.fileName, "code")?.resolvedFileName;
    const target = path && kindOf(path) === "user" && program.getSourceFile(path);
    return target && canBeAwaited(program, target) ? [[specifier, target]] : [];
  });
}

function canBeAwaited(program: ts.Program, file: ts.SourceFile): boolean {
  const isRoot = program.getRootFileNames().includes(file.fileName);
  return !isRoot && !program.isSourceFileFromExternalLibrary(file);
}

/** Whether `file`, or one that it imports at any depth, awaits at its top level. */
function finishesLate(program: ts.Program, file: ts.SourceFile): boolean {
  const reached = new Set([file]);
  for (const each of reached) {
    if (awaits(each)) return true;
    for (const [, target] of importsOf(program, each)) reached.add(target);
  }
  return false;
}

/** Finds what `file` waits for, and whether it is waited for. */
export function findWaiting(program: ts.Program, file: ts.SourceFile): Waiting {
  if (kindOf(file.fileName) !== "user") return NO_WAITING;
  const late = importsOf(program, file).filter(([, target]) => finishesLate(program, target));
  return {
    isAwaited: canBeAwaited(program, file) && (late.length > 0 || awaits(file)),
    imports: late.map(([specifier]) => specifier),
  };
}
