// A package often holds code for other platforms, which never runs on a hub.
import { isAccess, isCaught } from "../builtins/syntax.ts";
import ts from "../typescript/api.cts";

/** The name that a problem at `node` is about, such as `WeakMap`. A bundle without it has no problem. */
export function subjectOf(node: ts.Node): string | undefined {
  if (ts.isIdentifier(node)) return node.text;
  if (ts.isCallOrNewExpression(node)) return subjectOf(node.expression);
  return ts.isPropertyAccessExpression(node) ? node.name.text : undefined;
}

/** Whether the file of `node` is ready for a built-in to be missing: it asks first, or catches. */
export function isGuarded(node: ts.Node): boolean {
  if (isCaught(node)) return true;
  if (!ts.isIdentifier(node) && !isAccess(node)) return false;
  const escape = (part: ts.Node): string => part.getText().replace(/\W/g, "\\$&");
  const asked = `(?:typeof |if ?\\(|!)${escape(node)}(?![\\w.(])|${escape(node)}\\s*(?:&&|\\|\\||\\?)`;
  const holder = isAccess(node) ? `|typeof ${escape(node.expression)}\\b` : "";
  return new RegExp(asked + holder).test(node.getSourceFile().text);
}

/** Whether `node` sets the flags of a property, but hides no data from `Object.keys` that way. */
export function hidesNoData(node: ts.Node): boolean {
  if (
    !ts.isCallExpression(node) ||
    !/^(?:definePropert(?:y|ies)|create)$/.test(subjectOf(node) ?? "")
  )
    return false;
  const text = node.getText();
  return (
    !/\bvalue:/.test(text) ||
    /__esModule|toStringTag|constructor|enumerable: ?(?:true|!0)/.test(text)
  );
}
