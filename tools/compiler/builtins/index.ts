import ts from "../typescript/api.cts";
import type { FileContext, Rewriter } from "../file-context.ts";
import { rewriteArithmetic } from "./arithmetic.ts";
import { rewriteConstruction } from "./constructors.ts";
import { rewriteExponent } from "./exponent.ts";
import { rewriteGetterCall } from "./getters.ts";
import { rewriteComparison } from "./identity.ts";
import { rewriteIndex } from "./indexes.ts";
import { rewriteInherited } from "./inherited.ts";
import { MethodRewriter } from "./methods.ts";
import { checkFunctionName, needsErrorNames } from "./names.ts";
import { isOnly, receiverOf } from "./receivers.ts";
import { rewriteRegex } from "./regex/index.ts";
import { rewriteStatic } from "./statics.ts";
import { call, globalName, isAccess } from "./syntax.ts";
import { checkTraps } from "./traps.ts";

/** Whether `node` can be text that is about to be read as a number: `+text`, `text * 2` or `isNaN(text)`. */
function isConverted(node: ts.Node, checker: ts.TypeChecker): node is ts.Expression {
  const { parent } = node;
  if (!parent || !ts.isExpression(node)) return false;
  const isPlus = ts.isPrefixUnaryExpression(parent) && parent.operator === ts.SyntaxKind.PlusToken;
  const isOperand =
    ts.isBinaryExpression(parent) && /^[-*/%]$/.test(parent.operatorToken.getText());
  if (isOperand) return isOnly(node, checker, "String");
  const isTested =
    ts.isCallExpression(parent) &&
    parent.arguments[0] === node &&
    !ts.isSpreadElement(node) &&
    /^is(?:NaN|Finite)$/.test(globalName(parent.expression, checker) ?? "");
  return (isPlus || isTested) && receiverOf(node, checker).kinds.has("String");
}

/** The corrections that only a user's code gets. The library is written round these faults. */
function correct(
  context: FileContext,
  methods: MethodRewriter,
  node: ts.Node,
  updated: ts.Node,
): ts.Node | undefined {
  const lookedUp = rewriteInherited(context, methods, node, updated);
  if (lookedUp) return lookedUp;
  if (ts.isElementAccessExpression(node) && ts.isElementAccessExpression(updated)) {
    return rewriteIndex(context, node, updated);
  }
  if (ts.isCallOrNewExpression(node) && ts.isCallOrNewExpression(updated)) {
    return rewriteConstruction(context, node, updated) ?? rewriteGetterCall(context, node, updated);
  }
  return rewriteComparison(context, node, updated) ?? rewriteArithmetic(context, node, updated);
}

/** Adds, corrects or refuses the built-ins that a file uses. */
export function builtinsRewriter(context: FileContext): Rewriter {
  // The stand-ins are written on the native built-ins.
  if (context.kind === "runtime") return (_node, updated) => updated;
  const { checker } = context;
  const isUsers = context.kind === "user";
  const methods = new MethodRewriter(context);
  return (node, visited) => {
    if (ts.isSourceFile(node)) return visited;
    const updated = methods.resumeChain(node, visited);
    if (isUsers) checkTraps(context, node);
    if (isUsers && isAccess(node)) checkFunctionName(context, node);
    if (isUsers && needsErrorNames(node, checker)) context.importEffect("error-names");
    const result =
      rewriteRegex(context, node) ??
      rewriteExponent(context, node, updated) ??
      rewriteStatic(context, node, updated) ??
      methods.rewrite(node, updated) ??
      (isUsers ? correct(context, methods, node, updated) : undefined) ??
      updated;
    if (!isUsers || !isConverted(node, checker)) return result;
    return call(context, "number-text.toNumber", [result as ts.Expression]);
  };
}
