// Espruino throws at a negative index into a string or typed array, where JavaScript finds nothing.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { receiverOf } from "./receivers.ts";
import { call, callOf, contains, isWritten, twice, unwrap } from "./syntax.ts";

const { SyntaxKind } = ts;
const PAST_ANY_END = 1e9;
const MAX_DEPTH = 8;
/** Operators whose result is not negative if neither operand is. */
const KEEP_SIGN = [
  SyntaxKind.PlusToken,
  SyntaxKind.AsteriskToken,
  SyntaxKind.SlashToken,
  SyntaxKind.PercentToken,
  SyntaxKind.BarToken,
  SyntaxKind.LessThanLessThanToken,
  SyntaxKind.GreaterThanGreaterThanToken,
];

/** Whether the variable starts at 0 or more, and is only ever counted up. */
function isCounter(name: ts.Identifier, checker: ts.TypeChecker, depth: number): boolean {
  const symbol = checker.getSymbolAtLocation(name);
  const declaration = symbol?.valueDeclaration;
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer)
    return false;
  if (!isNatural(declaration.initializer, checker, depth)) return false;
  return !contains(declaration.parent.parent.parent, (use) => {
    if (!ts.isIdentifier(use) || use.text !== name.text || !isWritten(use)) return false;
    if (checker.getSymbolAtLocation(use) !== symbol) return false;
    const { parent } = use;
    if (!ts.isBinaryExpression(parent)) {
      return (parent as ts.PostfixUnaryExpression).operator !== SyntaxKind.PlusPlusToken;
    }
    const adds = [SyntaxKind.PlusEqualsToken, SyntaxKind.EqualsToken].includes(
      parent.operatorToken.kind,
    );
    return !adds || !isNatural(parent.right, checker, depth);
  });
}

/** Whether `node` is sure not to be negative. */
export function isNatural(node: ts.Expression, checker: ts.TypeChecker, depth = 0): boolean {
  node = unwrap(node);
  if (++depth > MAX_DEPTH) return false;
  const type = checker.getTypeAtLocation(node);
  if (type.isNumberLiteral()) return type.value >= 0;
  if (ts.isIdentifier(node)) return isCounter(node, checker, depth);
  if (ts.isPropertyAccessExpression(node)) return node.name.text === "length";
  if (ts.isPostfixUnaryExpression(node)) return isNatural(node.operand, checker, depth);
  if (!ts.isBinaryExpression(node)) return false;
  const operator = node.operatorToken.kind;
  const operands = [node.left, node.right];
  const passes = (operand: ts.Expression): boolean => isNatural(operand, checker, depth);
  if (operator === SyntaxKind.GreaterThanGreaterThanGreaterThanToken) return true;
  if (operator === SyntaxKind.AmpersandToken) return operands.some(passes);
  return KEEP_SIGN.includes(operator) && operands.every(passes);
}

/** Turns an index that may be negative into one past the end. */
export function rewriteIndex(
  context: FileContext,
  node: ts.ElementAccessExpression,
  updated: ts.ElementAccessExpression,
): ts.Node | undefined {
  const { checker, factory } = context;
  const index = node.argumentExpression;
  const { kinds, isCertain } = receiverOf(node.expression, checker);
  if (!kinds.has("String") && !kinds.has("TypedArray")) return undefined;
  if (!receiverOf(index, checker).kinds.has("Number") || isNatural(index, checker))
    return undefined;
  if (!isCertain || kinds.has("Array")) {
    // The test costs a call here, so it is made only where the index is plainly counted down.
    const isRead = !isWritten(node) && !callOf(node) && !ts.isOptionalChain(node);
    if (!isRead || !index.getText().includes("-")) return undefined;
    return call(context, "dispatch.item", [updated.expression, updated.argumentExpression]);
  }
  const [first, again] = twice(context, updated.argumentExpression);
  const safe = factory.createConditionalExpression(
    factory.createLessThan(first, factory.createNumericLiteral(0)),
    undefined,
    factory.createNumericLiteral(PAST_ANY_END),
    undefined,
    again,
  );
  return factory.updateElementAccessExpression(updated, updated.expression, safe);
}
