// Loops that are written as a chain of promises, each of which waits for the next.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { contains, isAccess, memberName, unwrap, wrapped } from "./syntax.ts";

/** Whether the value of `node` can be what its function returns. */
function isReturned(node: ts.Node): boolean {
  const outer = wrapped(node);
  const { parent } = outer;
  if (ts.isConditionalExpression(parent)) return parent.condition !== outer && isReturned(parent);
  if (ts.isBinaryExpression(parent)) return parent.right === outer && isReturned(parent);
  if (ts.isAwaitExpression(parent)) return isReturned(parent);
  return ts.isReturnStatement(parent) || ts.isArrowFunction(parent);
}

/** Whether each run of `home` ends by waiting for `call`. A retry, which has a way out, does not. */
function alwaysEndsIn(call: ts.CallExpression, home: ts.Node): boolean {
  const value = ts.isAwaitExpression(call.parent) ? call.parent : call;
  const statement = value.parent;
  const isAwaited = value !== call && ts.isExpressionStatement(statement);
  if (!isAwaited && !ts.isReturnStatement(statement)) return false;
  if (statement.parent.parent !== home) return false;
  if (!(ts.getCombinedModifierFlags(home as ts.Declaration) & ts.ModifierFlags.Async)) return false;
  return !contains(home, (part) => part !== statement && ts.isReturnStatement(part));
}

/** Warns of `return promise.then(loop)`, or a closing `await loop()`, in a function called `loop`. */
export function checkChain(context: FileContext, call: ts.CallExpression): void {
  const { checker } = context;
  const home = ts.findAncestor(call, ts.isFunctionLike);
  const name = home && ts.getNameOfDeclaration(home);
  if (!name || !ts.isIdentifier(name)) return;
  const isHome = (part: ts.Node): boolean =>
    ts.isIdentifier(part) &&
    part.text === name.text &&
    checker.getSymbolAtLocation(part) === checker.getSymbolAtLocation(name);
  const callee = unwrap(call.expression);
  const [handler] = call.arguments;
  const loops =
    isAccess(callee) && memberName(callee, checker) === "then"
      ? handler && isReturned(call) && contains(handler, isHome)
      : isHome(ts.isPropertyAccessExpression(callee) ? callee.name : callee) &&
        alwaysEndsIn(call, home);
  if (!loops) return;
  context.warn(
    call,
    "Each turn of this loop keeps a promise until the last ends, and a hub has room for a few " +
      "dozen. Use while and await, or do not wait for the next turn.",
  );
}
