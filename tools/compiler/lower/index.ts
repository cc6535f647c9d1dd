import { createHash } from "node:crypto";
import { parse, print, t, traverse, type Mapped } from "../babel.ts";
import type { FileKind } from "../../support/paths.ts";
import type { Waiting } from "../typescript/waiting.ts";
import { lowerBlockScopes, lowerPatterns } from "./babel-plugins.ts";
import { classVisitor } from "./classes.ts";
import { wrapCommonJs } from "./commonjs.ts";
import { Lowering } from "./context.ts";
import { correctionVisitor } from "./corrections.ts";
import { expressionVisitor } from "./expressions.ts";
import { doWhileVisitor, finallyVisitor, labelVisitor } from "./jumps.ts";
import { markLibraryStatements } from "./library.ts";
import { indexedPatternVisitor, keptLoopVisitor, loopVisitor } from "./loops.ts";
import { argumentsVisitor, parameterVisitor } from "./parameters.ts";
import { privateNameVisitor } from "./private-names.ts";
import { spreadVisitor } from "./spread.ts";
import { catchVisitor, suspendVisitor } from "./suspend/index.ts";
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

  traverse(file, {
    ...textVisitor,
    ...indexedPatternVisitor,
    ...(module.kind === "user" && keptLoopVisitor),
  });
  if (module.code.includes("class")) {
    traverse(file, privateNameVisitor(lowering, fileTag));
    traverse(file, classVisitor(lowering));
  }
  traverse(file, { ...argumentsVisitor(lowering), ...loopVisitor(lowering) });
  traverse(file, { ...parameterVisitor(lowering), ...catchVisitor(lowering) });
  traverse(file, expressionVisitor(lowering));
  lowerPatterns(file, lowering);
  traverse(file, spreadVisitor(lowering));
  lowerBlockScopes(file, lowering);
  if (module.kind === "user") traverse(file, correctionVisitor(lowering, module.getters));
  traverse(file, { ...finallyVisitor(lowering), ...doWhileVisitor(lowering) });
  traverse(file, suspendVisitor(lowering));
  traverse(file, labelVisitor(lowering));

  file.program.body.push(...lowering.imports());
  return print(file, { shouldPrintComment: (comment) => comment.includes("__PURE__") });
}
