import { createHash } from "node:crypto";
import { parse, print, t, traverse, type Mapped, type Visitor } from "../babel.ts";
import type { FileKind } from "../../support/paths.ts";
import type { Waiting } from "../typescript/waiting.ts";
import { lowerBlockScopes, lowerPatterns } from "./babel-plugins.ts";
import { hasNode } from "./build.ts";
import { classVisitor } from "./classes.ts";
import { wrapCommonJs } from "./commonjs.ts";
import { Lowering } from "./context.ts";
import { correctionVisitor } from "./corrections.ts";
import { expressionVisitor } from "./expressions.ts";
import { doWhileVisitor, finallyVisitor, hasFinally, labelVisitor } from "./jumps.ts";
import { markLibraryStatements } from "./library.ts";
import { indexedPatternVisitor, keptLoopVisitor, loopVisitor } from "./loops.ts";
import {
  argumentsVisitor,
  hasUnusualParameters,
  isArguments,
  parameterVisitor,
} from "./parameters.ts";
import { privateNameVisitor } from "./private-names.ts";
import { spreadVisitor } from "./spread.ts";
import { canSuspend, catchVisitor, suspendVisitor } from "./suspend/index.ts";
import { textVisitor } from "./text.ts";
import { lowerTopLevelAwait } from "./top-level-await.ts";

/** A module of modern JavaScript. */
export interface ModuleText {
  code: string;
  /** The import declarations that `code` needs besides its own. They go first. */
  imports: string;
  getters: string[];
  waiting: Waiting;
  kind: FileKind;
  isEntry: boolean;
  isCommonJs: boolean;
}

function parseModule(
  { code, imports, waiting, isEntry, isCommonJs }: ModuleText,
  lowering: Lowering,
): t.File {
  const file = parse(code, isCommonJs ? "commonjs" : "module");
  if (isCommonJs) wrapCommonJs(file.program, lowering);
  const added = parse(imports).program.body;
  for (const declaration of added) t.removePropertiesDeep(declaration);
  file.program.body.unshift(...added);
  lowerTopLevelAwait(file, waiting, isEntry);
  return file;
}

/** Rewrites a module in the part of the language that Espruino gets right. */
export function lowerModule(module: ModuleText): Mapped {
  const lowering = new Lowering(module.kind);
  const file = parseModule(module, lowering);
  const fileTag = createHash("sha1").update(module.code).digest("hex").slice(0, 8);
  if (module.kind === "library") markLibraryStatements(file.program);

  /** A traversal works out every scope afresh, so a file with no node that needs it goes without. */
  const lower = (isNeededBy: (node: t.Node) => boolean, visitor: Visitor): void => {
    if (hasNode(file, isNeededBy)) traverse(file, visitor);
  };

  traverse(file, {
    noScope: true,
    ...textVisitor,
    ...indexedPatternVisitor,
    ...(module.kind === "user" && keptLoopVisitor),
  });
  lower(t.isPrivateName, privateNameVisitor(lowering, fileTag));
  lower(t.isClass, classVisitor(lowering));
  lower((node) => isArguments(node) || t.isForXStatement(node), {
    ...argumentsVisitor(lowering),
    ...loopVisitor(lowering),
  });
  lower((node) => hasUnusualParameters(node) || t.isCatchClause(node), {
    ...parameterVisitor(lowering),
    ...catchVisitor(lowering),
  });
  const expressions = expressionVisitor(lowering);
  lower(({ type }) => type in expressions, expressions);
  lowerPatterns(file, lowering);
  lower(t.isSpreadElement, spreadVisitor(lowering));
  lowerBlockScopes(file, lowering);
  if (module.kind === "user") traverse(file, correctionVisitor(lowering, module.getters));
  lower((node) => hasFinally(node) || t.isDoWhileStatement(node), {
    ...finallyVisitor(lowering),
    ...doWhileVisitor(lowering),
  });
  lower(canSuspend, suspendVisitor(lowering));
  lower(t.isLabeledStatement, labelVisitor(lowering));

  file.program.body.push(...lowering.imports());
  return print(file, { shouldPrintComment: (comment) => comment.includes("__PURE__") });
}
