import type ts from "typescript";
import type { BoardName } from "../support/boards.ts";
import type { FileKind } from "../support/paths.ts";
import type { Fact } from "./builtins/program-facts.ts";

/** What a type-directed pass is given for one source file. */
export interface FileContext {
  file: ts.SourceFile;
  kind: FileKind;
  /** The board that the file is built for. A file for which nobody asks serves every board. */
  askBoard(): BoardName;
  program: ts.Program;
  checker: ts.TypeChecker;
  /** What the user's files and packages do anywhere. */
  facts: ReadonlySet<Fact>;
  factory: ts.NodeFactory;
  /** Stops the build. The message says what is wrong and what to write instead. */
  error(node: ts.Node, message: string): void;
  /** Like `error`, but the build goes on. */
  warn(node: ts.Node, message: string): void;
  /** Imports `name` from `runtime/builtins/<module>.ts`, and gives the expression that reads it. */
  importName(module: string, name: string): ts.Identifier;
  /** Imports `runtime/builtins/<module>.ts` for its top-level statements, before the file's code. */
  importEffect(module: string): void;
  /** Imports the function that gives what `require(specifier)` would. */
  importLoader(specifier: string): ts.Identifier;
  /** A new variable in the enclosing function. */
  temporary(): ts.Identifier;
}

/**
 * Called for each node of a file that is not a type, children first. `node` is as it was parsed,
 * so the checker knows it; `updated` has the rewritten children. Returns `updated` or a replacement.
 */
export type Rewriter = (node: ts.Node, updated: ts.Node) => ts.Node;
