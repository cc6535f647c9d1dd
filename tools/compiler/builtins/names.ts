// The names that Espruino leaves off errors and functions.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { alternatives } from "../typescript/types.ts";
import { inherits, isOpen, typeOf } from "./receivers.ts";
import {
  globalName,
  isAccess,
  isBuiltIn,
  isWritten,
  memberName,
  unwrap,
  type Access,
} from "./syntax.ts";

/** Whether `type` is `Error`, or extends it. */
export function isErrorType(type: ts.Type, checker: ts.TypeChecker): boolean {
  return inherits(type, checker, ({ symbol }) => isBuiltIn(symbol) && symbol.name === "Error");
}

function isError(node: ts.Expression, checker: ts.TypeChecker): boolean {
  return alternatives(checker, typeOf(node, checker)).some(
    (type) => isOpen(type) || isErrorType(type, checker),
  );
}

/** Whether `node` needs the native errors to have names, and to descend from `Error`. */
export function needsErrorNames(node: ts.Node, checker: ts.TypeChecker): boolean {
  if (ts.isExpressionWithTypeArguments(node)) {
    return /Error$/.test(globalName(node.expression, checker) ?? "");
  }
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) {
    return globalName(unwrap(node.right), checker) === "Error";
  }
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
    const key = node.propertyName ?? node.name;
    return ts.isIdentifier(key) && key.text === "name" && isError(node.parent as never, checker);
  }
  return (
    isAccess(node) && memberName(node, checker) === "name" && isError(node.expression, checker)
  );
}

/** Refuses the `name` of a function or class. */
export function checkFunctionName(context: FileContext, access: Access): void {
  const { checker } = context;
  if (memberName(access, checker) !== "name" || isWritten(access)) return;
  const holder = unwrap(access.expression);
  const type = checker.getNonNullableType(typeOf(holder, checker));
  const isFunction =
    (isAccess(holder) && memberName(holder, checker) === "constructor") ||
    type.getCallSignatures().length + type.getConstructSignatures().length > 0 ||
    (isBuiltIn(type.symbol) && type.symbol.name === "Function");
  if (isFunction && !type.getProperty("name")) {
    context.error(
      access,
      "Functions and classes have no name on Espruino. Write the name as a string, or in a field.",
    );
  }
}
