import ts from "./api.cts";
import type { BoardName } from "../../support/boards.ts";
import { builtinsRewriter } from "../builtins/index.ts";
import { storageWritesRewriter } from "../hardware/storage-writes.ts";
import { kindOf } from "../../support/paths.ts";
import { findFacts } from "../builtins/program-facts.ts";
import { constantsRewriter } from "./constants.ts";
import { iterationRewriter } from "./iteration.ts";
import { membersRewriter, type MemberUse } from "./members.ts";
import { describeAt, ownFiles } from "./program.ts";
import {
  arrayLengthRewriter,
  gettersWithEffects,
  refusalsRewriter,
  templateRewriter,
} from "./syntax.ts";
import { FileTransformer, type FileFacts } from "./transformer.ts";
import { findWaiting, type Waiting } from "./waiting.ts";

/** A file as modern JavaScript, with the corrections that needed its types. */
export interface Emitted {
  code: string;
  map: string;
  /** The import declarations that `code` needs besides its own. They go first. */
  imports: string;
  errors: string[];
  warnings: string[];
  members: MemberUse;
  /** The program's getters that an assignment must not run. */
  getters: string[];
  waiting: Waiting;
  dependsOnBoard: boolean;
}

/** Runs the type-directed passes on `file`, and removes its types. */
export function emitFile(program: ts.Program, file: ts.SourceFile, board: BoardName): Emitted {
  const errors: string[] = [];
  const warnings: string[] = [];
  let dependsOnBoard = false;
  const describe = (node: ts.Node, message: string): string =>
    describeAt(file, ts.getOriginalNode(node).getStart(file), message);
  const facts: FileFacts = {
    file,
    kind: kindOf(file.fileName),
    askBoard() {
      dependsOnBoard = true;
      return board;
    },
    program,
    facts: findFacts(ownFiles(program)),
    checker: program.getTypeChecker(),
    error: (node, message) => errors.push(describe(node, message)),
    warn: (node, message) => warnings.push(describe(node, message)),
  };
  const members: MemberUse = {
    internal: new Set(),
    plain: new Set(),
    unknown: new Set(),
    callable: new Set(),
    isDynamic: false,
  };
  const transformer = new FileTransformer(facts, [
    refusalsRewriter,
    (context) => membersRewriter(context, members),
    builtinsRewriter,
    arrayLengthRewriter,
    templateRewriter,
    constantsRewriter,
    iterationRewriter,
    storageWritesRewriter,
  ]);

  const getters = facts.kind === "user" ? ownFiles(program).flatMap(gettersWithEffects) : [];

  let code = "";
  let map = "";
  const keep = (path: string, text: string): void => {
    if (path.endsWith(".map")) map = text;
    else code = text;
  };
  if (file.fileName.endsWith(".json")) {
    // Every key is taken as a name that must stay.
    for (const [word] of file.text.matchAll(/\w+/g)) members.plain.add(word);
    code = `export default ${file.text};`;
    map = JSON.stringify({ version: 3, sources: [file.fileName], names: [], mappings: "AAAA" });
  } else program.emit(file, keep, undefined, false, { before: [transformer.transform] });
  const imports = transformer.imports.toString();
  const waiting = findWaiting(program, file);
  return { code, map, imports, errors, warnings, members, getters, waiting, dependsOnBoard };
}
