// Calls that are not made, not waited for, or made on nothing.
import { isInLibrary } from "../../support/paths.ts";
import { isOnly, receiverOf } from "../builtins/receivers.ts";
import { contains, isAccess, unwrap } from "../builtins/syntax.ts";
import ts from "../typescript/api.cts";
import type { Adviser } from "./slip.ts";

/** Whether `node` calls a function or method of the library. */
export function callsLibrary(node: ts.Node, checker: ts.TypeChecker): node is ts.CallExpression {
  if (!ts.isCallExpression(node)) return false;
  const callee = checker.getNonNullableType(checker.getTypeAtLocation(node.expression));
  return callee
    .getCallSignatures()
    .some(({ declaration }) => declaration && isInLibrary(declaration));
}

/** Whether nothing is done with the value of `node`. */
function isDropped(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent)) return isDropped(parent);
  if (ts.isConditionalExpression(parent)) return parent.condition !== node && isDropped(parent);
  if (!ts.isBinaryExpression(parent)) return ts.isExpressionStatement(parent);
  return (
    parent.right === node &&
    /^(?:&&|\|\||\?\?|,)$/.test(parent.operatorToken.getText()) &&
    isDropped(parent)
  );
}

export const droppedPromise: Adviser = (node, checker) => {
  if (!ts.isCallExpression(node) || !isDropped(node) || !callsLibrary(node, checker))
    return undefined;
  const { kinds, isCertain } = receiverOf(node, checker);
  if (!isCertain || !kinds.has("Promise")) return undefined;
  const home = ts.findAncestor(node, ts.isFunctionLike);
  const canAwait = !home || ts.getCombinedModifierFlags(home) & ts.ModifierFlags.Async;
  return (
    `${node.expression.getText()}() only starts, and the next line runs at once. Put "await" before it` +
    `${canAwait ? "" : ', and "async" before its function'}. If you mean not to wait, put "void" before it.`
  );
};

export const missingBrackets: Adviser = (node, checker) => {
  if (!ts.isExpressionStatement(node)) return undefined;
  const { expression } = node;
  const value = unwrap(ts.isAwaitExpression(expression) ? expression.expression : expression);
  if (!isAccess(value) && !ts.isIdentifier(value)) return undefined;
  if (!checker.getTypeAtLocation(value).getCallSignatures().length) return undefined;
  return `This does nothing. To call it, add brackets: ${value.getText()}().`;
};

export const earlyCall: Adviser = (node, checker) => {
  if (!ts.isCallExpression(node) || !ts.isCallExpression(node.parent)) return undefined;
  const { expression, arguments: args } = node.parent;
  if (args[0] !== node || !/^set(?:Timeout|Interval|Watch)$/.test(expression.getText()))
    return undefined;
  const isNoFunction = checker.getTypeAtLocation(node).flags & ts.TypeFlags.VoidLike;
  if (!isNoFunction && !isOnly(node, checker, "Promise")) return undefined;
  return `This call runs at once, and not later. Write () => ${node.getText()}.`;
};

export const looseMethod: Adviser = (node, checker) => {
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const call = node.parent;
  if (!ts.isCallExpression(call) || !call.arguments.includes(node)) return undefined;
  // As in `list.forEach(arm.move, arm)`.
  if (call.arguments.some((other) => other.getText() === node.expression.getText()))
    return undefined;
  const method = checker.getSymbolAtLocation(node)?.declarations?.findLast(ts.isMethodDeclaration);
  if (!method || !contains(method, ({ kind }) => kind === ts.SyntaxKind.ThisKeyword))
    return undefined;
  // As in `this.tick = this.tick.bind(this)`.
  if (method.parent.getText().includes(`.${node.name.text}.bind(`)) return undefined;
  // `on` calls a listener on the object that emits.
  const holder = isAccess(call.expression) && call.expression.expression.getText();
  if (holder === node.expression.getText()) return undefined;
  return `Passed like this, the method loses ${node.expression.getText()}. Write () => ${node.getText()}().`;
};
