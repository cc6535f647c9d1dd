// Where Espruino calls what an object's own getter gives, it runs the getter with the wrong `this`.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { receiverOf } from "./receivers.ts";
import { isAccess, memberName, twice, unwrap, type Access } from "./syntax.ts";

function mayBeOwnGetter(node: ts.Node, { checker, facts }: FileContext): boolean {
  if (!facts.has("definesGetters") || !isAccess(node)) return false;
  if (node.expression.kind === ts.SyntaxKind.SuperKeyword) return false;
  if (receiverOf(node.expression, checker).isCertain) return false;
  const name = memberName(node, checker);
  return name === undefined || facts.has(`definesGetter:${name}`);
}

function withObject(access: Access, object: ts.Expression, factory: ts.NodeFactory): ts.Expression {
  return ts.isPropertyAccessExpression(access)
    ? factory.createPropertyAccessChain(object, access.questionDotToken, access.name)
    : factory.createElementAccessChain(object, access.questionDotToken, access.argumentExpression);
}

/** The replacement for a call or a `new` whose function could come from such a getter. */
export function rewriteGetterCall(
  context: FileContext,
  node: ts.CallExpression | ts.NewExpression,
  updated: ts.CallExpression | ts.NewExpression,
): ts.Node | undefined {
  const { factory } = context;
  const callee = unwrap(updated.expression);
  if (!isAccess(callee) || !mayBeOwnGetter(unwrap(node.expression), context)) return undefined;
  if (ts.isNewExpression(updated)) {
    const args = factory.createArrayLiteralExpression(updated.arguments);
    return factory.createCallExpression(
      context.importName("../construct", "construct"),
      undefined,
      [callee, args],
    );
  }
  // `object.name?.()` is lowered to this form anyway.
  if (updated.questionDotToken) return undefined;
  const [first, again] = twice(context, callee.expression);
  const method = factory.createPropertyAccessChain(
    withObject(callee, first, factory),
    undefined,
    "call",
  );
  return factory.createCallChain(method, undefined, undefined, [again, ...updated.arguments]);
}
