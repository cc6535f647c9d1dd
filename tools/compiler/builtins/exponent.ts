// `**` and `**=`, which Espruino cannot parse.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { isSmallExponent } from "./needs.ts";
import { call, place, unwrap } from "./syntax.ts";

/** The replacement for `node`, if it raises to a power. */
export function rewriteExponent(
  context: FileContext,
  node: ts.Node,
  updated: ts.Node,
): ts.Node | undefined {
  if (!ts.isBinaryExpression(node) || !ts.isBinaryExpression(updated)) return undefined;
  const { factory } = context;
  const raise = (base: ts.Expression): ts.Expression =>
    isSmallExponent(node.right)
      ? factory.createCallExpression(
          factory.createPropertyAccessExpression(factory.createIdentifier("Math"), "pow"),
          undefined,
          [base, updated.right],
        )
      : call(context, "power.power", [base, updated.right]);
  const operator = node.operatorToken.kind;
  if (operator === ts.SyntaxKind.AsteriskAsteriskToken) return raise(updated.left);
  if (operator !== ts.SyntaxKind.AsteriskAsteriskEqualsToken) return undefined;
  const [first, again] = place(context, unwrap(updated.left));
  return factory.createAssignment(first, raise(again));
}
