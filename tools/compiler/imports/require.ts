import { isCaught } from "../builtins/syntax.ts";
import type { FileContext, Rewriter } from "../file-context.ts";
import ts from "../typescript/api.cts";
import type { ImportFinder } from "./finder.ts";
import { requiredName } from "./requests.ts";

/** Makes a `require` of a file or package load it from the bundle. Others are left to the hub. */
export function requireRewriter(context: FileContext, finder: ImportFinder): Rewriter {
  const { checker, factory, file } = context;
  return (node, updated) => {
    const name = requiredName(node);
    if (!name) return updated;
    const declared = checker.resolveName("require", node, ts.SymbolFlags.Value, false);
    if (declared?.valueDeclaration?.getSourceFile() === file) return updated;
    const found = finder.find(name.text, file.fileName, true);
    if ("problem" in found && !isCaught(node)) context.error(node, found.problem);
    if (!("path" in found)) return updated;
    if (!/\.c?js$/i.test(file.fileName) && name.text.startsWith(".")) {
      context.error(
        node,
        "In TypeScript, require loads none of your files. Write an import declaration.",
      );
    }
    return factory.createCallExpression(context.importLoader(name.text), undefined, []);
  };
}
