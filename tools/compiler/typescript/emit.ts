import ts from "./api.cts";
import type { BoardName } from "../../support/boards.ts";
import { builtinsRewriter } from "../builtins/index.ts";
import { storageWritesRewriter } from "../hardware/storage-writes.ts";
import { kindOf } from "../../support/paths.ts";
import type { Fact } from "../builtins/program-facts.ts";
import type { FileContext } from "../file-context.ts";
import type { ImportFinder } from "../imports/finder.ts";
import { hidesNoData, isGuarded, subjectOf } from "../imports/guards.ts";
import { requireRewriter } from "../imports/require.ts";
import type { Problem } from "../problems.ts";
import { constantsRewriter } from "./constants.ts";
import { iterationRewriter } from "./iteration.ts";
import { membersRewriter, type MemberUse } from "./members.ts";
import { describeAt } from "./program.ts";
import { arrayLengthRewriter, refusalsRewriter, templateRewriter } from "./syntax.ts";
import { FileTransformer, type FileFacts } from "./transformer.ts";
import { findWaiting, NO_WAITING, type Waiting } from "./waiting.ts";

/** A file as modern JavaScript, with the corrections that needed its types. */
export interface Emitted {
  code: string;
  map: string;
  /** The import declarations that `code` needs besides its own. They go first. */
  imports: string;
  problems: Problem[];
  members: MemberUse;
  waiting: Waiting;
  dependsOnBoard: boolean;
}

/** What the passes need to know about the program that a file is part of. */
export interface Setting {
  board: BoardName;
  facts: ReadonlySet<Fact>;
  /** The program's getters that an assignment must not run. */
  getters: string[];
  /** The library has none: all that it requires is in the firmware. */
  finder?: ImportFinder;
  isEntry?: boolean;
  isPackage?: boolean;
  isCommonJs?: boolean;
}

/** Runs the type-directed passes on `file`, and removes its types. */
export function emitFile(program: ts.Program, file: ts.SourceFile, setting: Setting): Emitted {
  const { finder, isPackage, isCommonJs } = setting;
  const problems: Problem[] = [];
  let dependsOnBoard = false;
  const report = (updated: ts.Node, message: string, isFatal: boolean): void => {
    const node = ts.getOriginalNode(updated);
    const subject = subjectOf(node);
    if (isPackage && (isGuarded(node) || hidesNoData(node))) return;
    problems.push({ message: describeAt(file, node.getStart(file), message), isFatal, subject });
  };
  const facts: FileFacts = {
    file,
    kind: kindOf(file.fileName),
    askBoard() {
      dependsOnBoard = true;
      return setting.board;
    },
    program,
    facts: setting.facts,
    checker: program.getTypeChecker(),
    error: (node, message) => report(node, message, true),
    warn: (node, message) => report(node, message, false),
  };
  const members: MemberUse = {
    internal: new Set(),
    plain: new Set(),
    unknown: new Set(),
    callable: new Set(),
    isDynamic: false,
  };
  const transformer = new FileTransformer(facts, [
    (context) => refusalsRewriter(context, !!isCommonJs || !!isPackage),
    (context) => membersRewriter(context, members),
    builtinsRewriter,
    arrayLengthRewriter,
    templateRewriter,
    constantsRewriter,
    iterationRewriter,
    storageWritesRewriter,
    ...(finder ? [(context: FileContext) => requireRewriter(context, finder)] : []),
  ]);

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
  const waiting = isPackage || isCommonJs ? NO_WAITING : findWaiting(program, file);
  return { code, map, imports, problems, members, waiting, dependsOnBoard };
}
