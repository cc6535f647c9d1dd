import ts from "./api.cts";
import type { FileContext, Rewriter } from "../file-context.ts";
import { INDEXED, ITERATOR_KEYS } from "../markers.ts";
import { isIndexed } from "./types.ts";

function iteratedType(node: ts.Node, checker: ts.TypeChecker): ts.Type | undefined {
  if (ts.isForOfStatement(node)) return checker.getTypeAtLocation(node.expression);
  if (ts.isArrayBindingPattern(node)) return checker.getTypeAtLocation(node);
  if (!ts.isArrayLiteralExpression(node) || !ts.isBinaryExpression(node.parent)) return undefined;
  const { left, operatorToken, right } = node.parent;
  const isPattern = left === node && operatorToken.kind === ts.SyntaxKind.EqualsToken;
  return isPattern ? checker.getTypeAtLocation(right) : undefined;
}

/** The key that stands for `node`, if that is `Symbol.iterator` or `Symbol.asyncIterator`. */
export function iteratorKey(node: ts.Node): string | undefined {
  if (!ts.isPropertyAccessExpression(node) || !ts.isIdentifier(node.expression)) return undefined;
  return node.expression.text === "Symbol" ? ITERATOR_KEYS.get(node.name.text) : undefined;
}

/** Marks the loops and patterns that can index their value, and so need no iterator. */
export function iterationRewriter({ checker, factory }: FileContext): Rewriter {
  return (node, updated) => {
    const type = iteratedType(node, checker);
    if (!type || !isIndexed(checker, type)) return updated;
    // A comment must not be left on a parsed node, as those are shared between builds.
    const marked = ts.isForOfStatement(updated)
      ? factory.createForOfStatement(
          updated.awaitModifier,
          updated.initializer,
          updated.expression,
          updated.statement,
        )
      : ts.isArrayBindingPattern(updated)
        ? factory.createArrayBindingPattern(updated.elements)
        : factory.createArrayLiteralExpression((updated as ts.ArrayLiteralExpression).elements);
    ts.setTextRange(ts.setOriginalNode(marked, node), node);
    return ts.addSyntheticLeadingComment(marked, ts.SyntaxKind.MultiLineCommentTrivia, INDEXED);
  };
}
