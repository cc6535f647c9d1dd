// The watchdog must not reset a hub in the middle of a write to Storage.
import type { FileContext, Rewriter } from "../file-context.ts";
import ts from "../typescript/api.cts";
import { isShipped } from "../../support/paths.ts";

const WRITES = new Set(["write", "writeJSON", "erase"]);
const OWNERS = new Set(["Storage", "StorageFile"]);

function isStorageWrite(node: ts.Node, checker: ts.TypeChecker): boolean {
  if (!ts.isCallExpression(node) || ts.isOptionalChain(node)) return false;
  const callee = node.expression;
  if (!ts.isPropertyAccessExpression(callee) || !WRITES.has(callee.name.text)) return false;
  const owner = checker.getSymbolAtLocation(callee.name)?.valueDeclaration?.parent;
  return (
    !!owner &&
    ts.isInterfaceDeclaration(owner) &&
    OWNERS.has(owner.name.text) &&
    isShipped(owner.getSourceFile().fileName)
  );
}

/** Has each of a user's own writes to Storage feed the watchdog first, as `LogFile` does. */
export function storageWritesRewriter(context: FileContext): Rewriter {
  const { factory } = context;
  return (node, updated) => {
    if (context.kind !== "user" || !isStorageWrite(node, context.checker)) return updated;
    const feed = context.importName("storage", "feedForWrite");
    const fed = factory.createCallExpression(feed, undefined, []);
    return factory.createParenthesizedExpression(
      factory.createComma(fed, updated as ts.Expression),
    );
  };
}
