// Uses of built-ins that go wrong on Espruino, and that a stand-in cannot put right at a fair cost.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { alternatives } from "../typescript/types.ts";
import { checkChain } from "./chains.ts";
import { isOnly, ownerName, typeOf } from "./receivers.ts";
import { constantText, globalName, isAccess, isCaught, memberName, unwrap } from "./syntax.ts";

const SKIP_HOLES = /^(?:map|concat|find|findIndex)$/;

function isCallTo(node: ts.Node, name: string, checker: ts.TypeChecker): node is ts.CallExpression {
  if (!ts.isCallExpression(node)) return false;
  const callee = unwrap(node.expression);
  return isAccess(callee) && memberName(callee, checker) === name;
}

/** `node`, or what the constant that it names was set to. */
function origin(node: ts.Expression, checker: ts.TypeChecker): ts.Expression {
  node = unwrap(node);
  const declaration = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)?.valueDeclaration;
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer)
    return node;
  return declaration.parent.flags & ts.NodeFlags.Const ? unwrap(declaration.initializer) : node;
}

function checkMethodCall(context: FileContext, node: ts.CallExpression): void {
  const { checker } = context;
  const callee = unwrap(node.expression);
  if (!isAccess(callee)) return;
  const name = memberName(callee, checker) ?? "";
  const holder = unwrap(callee.expression);
  const path = `${ownerName(holder, checker)}.${name}`;
  const args = node.arguments;
  if (/^Object\.definePropert(?:y|ies)$/.test(path) || (path === "Object.create" && args[1])) {
    context.warn(
      node,
      "A hub ignores writable, and ignores enumerable except in Object.keys, values and entries. " +
        "Use an assignment, or get and set in a class or an object literal.",
    );
  } else if (
    path.startsWith("console.") &&
    args[1] &&
    /%[sdifoOjc]/.test(constantText(args[0], checker) ?? "")
  ) {
    context.warn(node, "Espruino does not fill in %s and its kin. Use a template literal.");
  } else if (
    path === "String.fromCharCode" &&
    args.some((code) => ts.isNumericLiteral(code) && Number(code.text) > 255)
  ) {
    context.warn(
      node,
      "Strings on a hub hold bytes, so this code is cut. Use String.fromCodePoint.",
    );
  } else if (
    /^(?:call|apply)$/.test(name) &&
    /^(?:Object\.prototype|\(\{\}\)|\{\})\.toString$/.test(holder.getText())
  ) {
    context.error(
      node,
      "Espruino gives no [object ...] tags. Use typeof, Array.isArray or instanceof.",
    );
  } else if (name === "bind" && isCallTo(origin(holder, checker), "bind", checker)) {
    context.warn(node, "On Espruino a second bind replaces the first. Use an arrow function.");
  } else if (name === "localeCompare" && args.length > 1) {
    context.error(node, "A hub has no locales or options for localeCompare. Compare with < and >.");
  } else if (
    SKIP_HOLES.test(name) &&
    ts.isCallOrNewExpression(holder) &&
    holder.arguments?.length === 1
  ) {
    if (globalName(holder.expression, checker) !== "Array") return;
    context.warn(
      node,
      "Espruino drops the empty slots of Array(n). Use Array.from({ length: n }).",
    );
  }
}

function checkConstruction(context: FileContext, node: ts.NewExpression): void {
  const { checker } = context;
  const name = globalName(unwrap(node.expression), checker) ?? "";
  if (name === "Uint8ClampedArray") {
    context.warn(node, "Espruino's Uint8ClampedArray drops fractions. Store Math.round(value).");
  } else if (/^(?:String|Number|Boolean)$/.test(name)) {
    context.warn(node, `Espruino has no ${name} objects. Leave out "new".`);
  } else if (isCallTo(origin(node.expression, checker), "bind", checker)) {
    context.error(
      node,
      "Espruino cannot use new on a bound function. Wrap new in an arrow function.",
    );
  }
}

function checkCall(context: FileContext, node: ts.CallExpression): void {
  const { checker } = context;
  checkMethodCall(context, node);
  checkChain(context, node);
  const [callback] = node.arguments;
  if (!/^set(?:Timeout|Interval|Watch)$/.test(globalName(node.expression, checker) ?? "")) return;
  if (!callback || !isOnly(callback, checker, "String")) return;
  context.warn(
    callback,
    "Code in a string cannot reach the program's functions and variables. Pass a function.",
  );
}

function checkThrow(context: FileContext, { expression }: ts.ThrowStatement): void {
  const isBare =
    ts.isObjectLiteralExpression(unwrap(expression)) ||
    isOnly(expression, context.checker, "String", "Number");
  if (!isBare || isCaught(expression)) return;
  context.warn(
    expression,
    "If this is not caught, no line is shown for it. Throw new Error(text).",
  );
}

/** Whether `node` compares an array with a number or a boolean, by `==` or `!=`. */
function comparesListLoosely(node: ts.BinaryExpression, checker: ts.TypeChecker): boolean {
  const isNumeric = (side: ts.Expression): boolean =>
    alternatives(checker, typeOf(side, checker)).every(
      ({ flags }) => flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike),
    );
  const isList = (side: ts.Expression): boolean => isOnly(side, checker, "Array", "TypedArray");
  const { left, right } = node;
  if (!/^[=!]=$/.test(node.operatorToken.getText())) return false;
  return (isNumeric(right) && isList(left)) || (isNumeric(left) && isList(right));
}

function checkComparison(context: FileContext, node: ts.BinaryExpression): void {
  const { checker } = context;
  const right = globalName(unwrap(node.right), checker) ?? "";
  const left = unwrap(node.left);
  if (node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) {
    if (right === "TypeError" && !/(?:new|extends) TypeError/.test(node.getSourceFile().text)) {
      context.warn(node, "Espruino throws a plain Error for most such faults. Test for Error.");
    }
    if (!/^(?:String|Number|Boolean)$/.test(right)) return;
    context.warn(
      node,
      `On Espruino every ${right.toLowerCase()} is an instance of ${right}. Use typeof.`,
    );
  } else if (comparesListLoosely(node, checker)) {
    context.warn(node, "Espruino does not turn an array into a number for ==. Test its length.");
  } else if (right === "Object" && isAccess(left) && memberName(left, checker) === "constructor") {
    context.warn(
      node,
      "A plain object has no constructor on Espruino. " +
        "Use Object.getPrototypeOf(value) === Object.prototype.",
    );
  }
}

function checkMember(
  context: FileContext,
  member: ts.MethodDeclaration | ts.AccessorDeclaration,
): void {
  const { name, parent } = member;
  if (!ts.isClassLike(parent)) return;
  const isNumbered = ts.isComputedPropertyName(name)
    ? isOnly(name.expression, context.checker, "Number")
    : /^\d+$/.test(name.text);
  if (isNumbered && !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static)) {
    context.error(
      name,
      "On Espruino an instance does not inherit a member whose name is a number. Give it a " +
        "name, or keep such functions in an object literal.",
    );
  } else if (ts.isMethodDeclaration(member) && ts.isIdentifier(name) && name.text === "then") {
    context.warn(
      name,
      "Espruino's promises do not see an inherited then. Make it a field: then = (...) => ...",
    );
  }
}

function checkForIn(context: FileContext, { expression }: ts.ForInStatement): void {
  const type = context.checker.getNonNullableType(typeOf(expression, context.checker));
  const hasNumbers =
    type.getNumberIndexType() || type.getProperties().some(({ name }) => /^\d+$/.test(name));
  if (!hasNumbers || type.getProperty("length") || type.getStringIndexType()) return;
  context.warn(
    expression,
    "Espruino lists numbers in the order that they were added. For rising order, loop over Object.keys.",
  );
}

/** Reports `node` if it is one of these uses. */
export function checkTraps(context: FileContext, node: ts.Node): void {
  if (ts.isCallExpression(node)) checkCall(context, node);
  else if (ts.isForInStatement(node)) checkForIn(context, node);
  else if (ts.isThrowStatement(node)) checkThrow(context, node);
  else if (ts.isNewExpression(node)) checkConstruction(context, node);
  else if (ts.isBinaryExpression(node)) checkComparison(context, node);
  else if (ts.isMethodDeclaration(node) || ts.isAccessor(node)) checkMember(context, node);
}
