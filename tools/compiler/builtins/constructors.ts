// `new` on the built-ins whose constructors differ.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { isErrorType } from "./names.ts";
import { isOnly, ownerName } from "./receivers.ts";
import { call, contains, globalName, isBuiltIn, unwrap } from "./syntax.ts";

const KEEPERS = ["setTimeout", "setInterval", "setWatch"];

/** Whether the first thing that `executor` does is to call its `resolve`, or give it to a timer. */
function keepsResolve(executor: ts.Expression | undefined, checker: ts.TypeChecker): boolean {
  if (!executor || !(ts.isArrowFunction(executor) || ts.isFunctionExpression(executor)))
    return false;
  const { body, parameters } = executor;
  const statement = ts.isBlock(body) ? body.statements[0] : body;
  const first = statement && ts.isExpressionStatement(statement) ? statement.expression : statement;
  if (!first || !ts.isCallExpression(first)) return false;
  const isParameter = (node: ts.Node): boolean =>
    ts.isIdentifier(node) &&
    parameters.some(({ name }) => ts.isIdentifier(name) && name.text === node.text);
  if (isParameter(first.expression)) return true;
  const isKeeper = KEEPERS.includes(globalName(first.expression, checker) ?? "");
  return isKeeper && !!first.arguments[0] && contains(first.arguments[0], isParameter);
}

function isPositive(node: ts.Expression): boolean {
  return ts.isNumericLiteral(node) && Number(node.text) > 0;
}

/** The replacement for a `new` expression, or for a call of an error's constructor. */
export function rewriteConstruction(
  context: FileContext,
  node: ts.NewExpression | ts.CallExpression,
  updated: ts.NewExpression | ts.CallExpression,
): ts.Node | undefined {
  const { checker, factory } = context;
  const args = node.arguments ?? [];
  const newArgs = updated.arguments ?? [];
  if (
    /^(?:Type|Syntax|Reference)?Error$/.test(globalName(unwrap(node.expression), checker) ?? "")
  ) {
    if (!args.length) context.importEffect("error-names");
    if (args.length < 2) return undefined;
    const error = factory.createNewExpression(updated.expression, undefined, [newArgs[0]]);
    return call(context, "error-kinds.withCause", [error, newArgs[1]]);
  }
  if (!ts.isNewExpression(node)) return undefined;
  const made = checker.getTypeAtLocation(node);
  if (!isBuiltIn(made.symbol) && isErrorType(made, checker)) {
    const here = factory.createNewExpression(factory.createIdentifier("Error"), undefined, []);
    return call(context, "error-kinds.madeAt", [updated, ts.setSourceMapRange(here, node)]);
  }
  const isSpread = args.some(ts.isSpreadElement);
  switch (ownerName(node.expression, checker)) {
    case "Promise":
      return keepsResolve(args[0], checker)
        ? undefined
        : call(context, "promises.newPromise", newArgs);
    case "DataView":
      return args.length > 1 || isSpread ? call(context, "binary.newDataView", newArgs) : undefined;
    case "Date":
      if (args.length === 1 && isOnly(args[0], checker, "Date")) {
        const time = call(context, "system.wholeTime", newArgs);
        return factory.createNewExpression(updated.expression, undefined, [time]);
      }
      // Espruino takes a missing day for day 0.
      if (args.length !== 2 || isSpread) return undefined;
      return factory.createNewExpression(updated.expression, undefined, [
        ...newArgs,
        factory.createNumericLiteral(1),
      ]);
    case "TypedArray": {
      const isNative =
        !isSpread &&
        args.length > 0 &&
        isOnly(args[0], checker, "Number", "Array", "TypedArray", "ArrayBuffer") &&
        (args.length < 3 || isPositive(args[2]));
      return isNative
        ? undefined
        : call(context, "binary.newTyped", [updated.expression, ...newArgs]);
    }
  }
  return undefined;
}
