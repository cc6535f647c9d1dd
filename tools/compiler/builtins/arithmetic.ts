// On Espruino every operator gives undefined if both its operands are, and `++text` appends a "1".
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { OPAQUE } from "../markers.ts";
import { BITWISE, isDefined } from "./proofs.ts";
import { isOnly, receiverOf, typeAllowsMissing } from "./receivers.ts";
import { place, unwrap, wrapped } from "./syntax.ts";

const { SyntaxKind } = ts;

const ARITHMETIC = [
  SyntaxKind.PlusToken,
  SyntaxKind.MinusToken,
  SyntaxKind.AsteriskToken,
  SyntaxKind.SlashToken,
  SyntaxKind.PercentToken,
];
const ORDERING = [
  SyntaxKind.LessThanToken,
  SyntaxKind.LessThanEqualsToken,
  SyntaxKind.GreaterThanToken,
  SyntaxKind.GreaterThanEqualsToken,
];

/** The operator of each assignment such as `+=`. */
const COMPOUND = new Map(
  [...ARITHMETIC, ...BITWISE].map((kind) => [ts.tokenToString(kind) + "=", kind]),
);

/** Whether only the truth of `node` matters. */
function isTested(node: ts.Node): boolean {
  const outer = wrapped(node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent)) {
    return /^(?:&&|\|\|)$/.test(parent.operatorToken.getText()) && isTested(parent);
  }
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === SyntaxKind.ExclamationToken;
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent))
    return parent.condition === outer;
  return ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent);
}

/** Whether the operator around `node` takes undefined as it would take NaN. */
function passesOn(node: ts.BinaryExpression, checker: ts.TypeChecker): boolean {
  const { parent } = wrapped(node);
  if (!ts.isBinaryExpression(parent) || !ARITHMETIC.includes(node.operatorToken.kind)) return false;
  const { kind } = parent.operatorToken;
  if (kind === SyntaxKind.PlusToken) return isOnly(parent, checker, "Number");
  return [...ARITHMETIC, ...BITWISE, ...ORDERING].includes(kind);
}

/** Whether `node` could be undefined on the hub, where a correction may be left to its consumer. */
function mayBeUndefined(node: ts.Expression, checker: ts.TypeChecker): boolean {
  node = unwrap(node);
  if (!ts.isBinaryExpression(node) || !passesOn(node, checker)) return !isDefined(node, checker);
  return mayBeUndefined(node.right, checker) && mayBeUndefined(node.left, checker);
}

/** `value ?? ` what JavaScript gives for `undefined operator undefined`. */
function orFallback(
  value: ts.Expression,
  operator: ts.SyntaxKind,
  factory: ts.NodeFactory,
): ts.Expression {
  let fallback: ts.Expression = factory.createIdentifier("NaN");
  if (BITWISE.includes(operator)) fallback = factory.createNumericLiteral(0);
  if (ORDERING.includes(operator)) fallback = factory.createFalse();
  // Rollup knows that `[][0] - [][1]` is NaN, and would drop the fallback.
  const opaque = factory.createCallExpression(factory.createIdentifier(OPAQUE), undefined, [value]);
  ts.addSyntheticLeadingComment(opaque, SyntaxKind.MultiLineCommentTrivia, "#__PURE__");
  return factory.createParenthesizedExpression(
    factory.createBinaryExpression(opaque, SyntaxKind.QuestionQuestionToken, fallback),
  );
}

function rewriteBinary(
  context: FileContext,
  node: ts.BinaryExpression,
  updated: ts.BinaryExpression,
): ts.Node | undefined {
  const { checker, factory } = context;
  const assigned = COMPOUND.get(ts.tokenToString(node.operatorToken.kind)!);
  const operator = assigned ?? node.operatorToken.kind;
  if (![...ARITHMETIC, ...BITWISE, ...ORDERING].includes(operator)) return undefined;
  if (!mayBeUndefined(node.right, checker) || !mayBeUndefined(node.left, checker)) return undefined;
  if (!assigned) {
    return isTested(node) || passesOn(node, checker)
      ? undefined
      : orFallback(updated, operator, factory);
  }
  const isNumeric = [node.left, node.right].every((side) => isOnly(side, checker, "Number"));
  if (isNumeric && !typeAllowsMissing(node.right, checker)) {
    const right = orFallback(updated.right, operator, factory);
    return factory.updateBinaryExpression(updated, updated.left, updated.operatorToken, right);
  }
  const [first, again] = place(context, unwrap(updated.left));
  const value = factory.createBinaryExpression(again, operator as ts.BinaryOperator, updated.right);
  return factory.createAssignment(first, orFallback(value, operator, factory));
}

/** The replacement for an operator that could meet two missing values, or count text up. */
export function rewriteArithmetic(
  context: FileContext,
  node: ts.Node,
  updated: ts.Node,
): ts.Node | undefined {
  const { checker, factory } = context;
  if (ts.isBinaryExpression(node) && ts.isBinaryExpression(updated)) {
    return rewriteBinary(context, node, updated);
  }
  if (!ts.isPrefixUnaryExpression(node) || !ts.isPrefixUnaryExpression(updated)) return undefined;
  if (node.operator !== SyntaxKind.PlusPlusToken) return undefined;
  if (!receiverOf(node.operand, checker).kinds.has("String")) return undefined;
  const minusOne = factory.createPrefixMinus(factory.createNumericLiteral(1));
  return factory.createBinaryExpression(updated.operand, SyntaxKind.MinusEqualsToken, minusOne);
}
