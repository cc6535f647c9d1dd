// Espruino gives every object `on`, `emit` and more, which must not pass for the program's data.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { alternatives } from "../typescript/types.ts";
import { readAnyKey } from "./indexes.ts";
import type { MethodRewriter } from "./methods.ts";
import { variableOf } from "./proofs.ts";
import { isOpen, receiverOf, typeOf } from "./receivers.ts";
import {
  call,
  callOf,
  isAccess,
  isWritten,
  memberName,
  place,
  possibleTexts,
  unwrap,
  wrapped,
  type Access,
} from "./syntax.ts";

const ON_EVERY_OBJECT = [
  "addListener",
  "clone",
  "emit",
  "on",
  "prependListener",
  "removeAllListeners",
  "removeListener",
];

/** The operator that each logical assignment tests with. */
const LOGICAL = new Map<ts.SyntaxKind, ts.BinaryOperator>([
  [ts.SyntaxKind.QuestionQuestionEqualsToken, ts.SyntaxKind.QuestionQuestionToken],
  [ts.SyntaxKind.BarBarEqualsToken, ts.SyntaxKind.BarBarToken],
  [ts.SyntaxKind.AmpersandAmpersandEqualsToken, ts.SyntaxKind.AmpersandAmpersandToken],
]);

/** Whether `key` is the variable of a for-in loop over `object` itself, and so one that it has. */
function isListedKey(key: ts.Expression, object: ts.Expression, checker: ts.TypeChecker): boolean {
  const list = checker.getSymbolAtLocation(key)?.valueDeclaration?.parent;
  if (!list || !(list.flags & ts.NodeFlags.Const) || !ts.isForInStatement(list.parent))
    return false;
  const [listed, used] = [list.parent.expression, object].map((name) => variableOf(name, checker));
  if (!listed || listed.declaration !== used?.declaration) return false;
  return !!(listed.declaration.parent.flags & ts.NodeFlags.Const);
}

function canBeInherited(
  key: ts.Expression,
  object: ts.Expression,
  checker: ts.TypeChecker,
): boolean {
  const names = possibleTexts(key, checker);
  if (names) return names.some((name) => ON_EVERY_OBJECT.includes(name));
  return receiverOf(key, checker).kinds.has("String") && !isListedKey(key, object, checker);
}

function canLack(type: ts.Type, name: string, checker: ts.TypeChecker): boolean {
  return alternatives(checker, type).some((part) => {
    const property = part.getProperty(name);
    return !property || !!(property.flags & ts.SymbolFlags.Optional);
  });
}

/** Whether `node` reads data that may be missing, and could find such a method instead. */
function isAtRisk(node: ts.Node, checker: ts.TypeChecker): node is Access {
  if (!isAccess(node) || node.expression.kind === ts.SyntaxKind.SuperKeyword) return false;
  const name = memberName(node, checker);
  if (name !== undefined) {
    if (!ON_EVERY_OBJECT.includes(name)) return false;
    const { parent } = wrapped(node);
    // `object.on.bind(object)` means the firmware's method.
    if (isAccess(parent) && /^(?:call|apply|bind)$/.test(memberName(parent, checker) ?? ""))
      return false;
    return canLack(typeOf(node.expression, checker), name, checker);
  }
  const key = (node as ts.ElementAccessExpression).argumentExpression;
  return (
    canBeInherited(key, node.expression, checker) && !receiverOf(node.expression, checker).isCertain
  );
}

function lookUp(
  context: FileContext,
  access: Access,
  object = access.expression as ts.Expression,
): ts.Expression {
  const key = ts.isElementAccessExpression(access)
    ? access.argumentExpression
    : context.factory.createStringLiteral(access.name.text);
  return call(context, "objects.lookUp", [object, key]);
}

function rewriteOperator(
  context: FileContext,
  node: ts.BinaryExpression,
  updated: ts.BinaryExpression,
): ts.Node | undefined {
  const { checker, factory } = context;
  if (node.operatorToken.kind === ts.SyntaxKind.InKeyword) {
    if (ts.isPrivateIdentifier(node.left) || !canBeInherited(node.left, node.right, checker))
      return undefined;
    return call(context, "objects.has", [updated.left, updated.right]);
  }
  const test = LOGICAL.get(node.operatorToken.kind);
  if (!test || !isAtRisk(unwrap(node.left), checker)) return undefined;
  const [first, again] = place(context, unwrap(updated.left));
  return factory.createBinaryExpression(
    lookUp(context, first as Access),
    test,
    factory.createAssignment(again, updated.right),
  );
}

function checkBinding(context: FileContext, element: ts.BindingElement): void {
  const { checker } = context;
  const key = element.propertyName ?? element.name;
  if (!ts.isObjectBindingPattern(element.parent) || element.dotDotDotToken) return;
  if (!ts.isIdentifier(key) || !ON_EVERY_OBJECT.includes(key.text)) return;
  if (!canLack(checker.getTypeAtLocation(element.parent), key.text, checker)) return;
  context.warn(
    element,
    `On Espruino every object has a method "${key.text}", which this gets if the property is ` +
      `missing. Read it as object.${key.text}, or use another name.`,
  );
}

/** The replacement for `node`, if it could mistake such a method for data. */
export function rewriteInherited(
  context: FileContext,
  methods: MethodRewriter,
  node: ts.Node,
  updated: ts.Node,
): ts.Node | undefined {
  const { checker, factory } = context;
  if (ts.isBindingElement(node)) return void checkBinding(context, node);
  if (ts.isBinaryExpression(node) && ts.isBinaryExpression(updated))
    return rewriteOperator(context, node, updated);
  if (ts.isCallExpression(node) && ts.isCallExpression(updated) && node.questionDotToken) {
    const callee = unwrap(node.expression);
    if (ts.isOptionalChain(callee) || !isAtRisk(callee, checker)) return undefined;
    const [first, again] = place(context, unwrap(updated.expression));
    const invoked = factory.createCallExpression(again, undefined, updated.arguments);
    return methods.unlessMissing(node, lookUp(context, first as Access), invoked);
  }
  if (!isAccess(updated) || !isAtRisk(node, checker) || isWritten(node) || callOf(node))
    return undefined;
  // With no type, the key is most likely an index.
  const isUntyped =
    ts.isElementAccessExpression(node) && isOpen(typeOf(node.argumentExpression, checker));
  if (isUntyped && !ts.isOptionalChain(node))
    return readAnyKey(context, updated as ts.ElementAccessExpression);
  return methods.guarded(node, node, updated.expression, (object) =>
    lookUp(context, updated, object),
  );
}
