// Turns a config's TypeScript into CommonJS. TypeScript is loaded only for a text that is new.
import { createRequire } from "node:module";
import type TypeScript from "typescript";
import { digest } from "../../compiler/cache/digest.ts";
import { stages } from "../../compiler/cache/stages.ts";
import { cached } from "../../compiler/cache/store.ts";
import { checkReadable, readCode } from "../../support/read-text.ts";
import { shownPath } from "../../support/shown-path.ts";
import { UserError } from "../../support/user-error.ts";

/** CommonJS has no `import.meta`, so it becomes a parameter of this name. */
export const META = "__importMeta";

interface Transpiled {
  code: string;
  map: string;
}

function convert(file: string, text: string): Transpiled {
  const ts: typeof TypeScript = createRequire(import.meta.url)("typescript");
  checkReadable(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  const replaceImportMeta: TypeScript.TransformerFactory<TypeScript.SourceFile> =
    (context) => (root) => {
      const visit = (node: TypeScript.Node): TypeScript.Node =>
        ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword
          ? context.factory.createIdentifier(META)
          : ts.visitEachChild(node, visit, context);
      return ts.visitEachChild(root, visit, context);
    };
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
    fileName: "config.ts",
    reportDiagnostics: true,
    transformers: { before: [replaceImportMeta] },
    compilerOptions: {
      module: ts.ModuleKind.CommonJS,
      target: ts.ScriptTarget.ES2022,
      sourceMap: true,
    },
  });
  const problem = diagnostics?.find((each) => each.file);
  if (problem) {
    const { line } = problem.file!.getLineAndCharacterOfPosition(problem.start!);
    const message = ts.flattenDiagnosticMessageText(problem.messageText, " ");
    throw new UserError(`${shownPath(file)}:${line + 1}: ${message}`);
  }
  return { code: outputText, map: sourceMapText! };
}

/** The code of the config at `file`, or of a file that it imports, and its source map. */
export function transpile(file: string): Transpiled {
  const text = readCode(file);
  return cached(digest(stages.config, text), () => convert(file, text));
}
