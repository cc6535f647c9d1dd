// Reading a variable costs a search of every scope, and holding one costs blocks: a literal is free.
import ts from "./api.cts";
import type { FileContext, Rewriter } from "../file-context.ts";

type Constant = string | number | boolean;

/** A longer text is cheaper kept once than repeated. */
const MAX_TEXT_LENGTH = 16;
const MAX_DEPTH = 16;

const arithmetic = new Map<ts.SyntaxKind, (a: number, b: number) => number>([
  [ts.SyntaxKind.PlusToken, (a, b) => a + b],
  [ts.SyntaxKind.MinusToken, (a, b) => a - b],
  [ts.SyntaxKind.AsteriskToken, (a, b) => a * b],
  [ts.SyntaxKind.SlashToken, (a, b) => a / b],
  [ts.SyntaxKind.LessThanLessThanToken, (a, b) => a << b],
  [ts.SyntaxKind.BarToken, (a, b) => a | b],
]);

function valueOfName(name: ts.Node, context: FileContext, depth: number): Constant | undefined {
  const { checker } = context;
  let symbol = ts.isShorthandPropertyAssignment(name)
    ? checker.getShorthandAssignmentValueSymbol(name)
    : checker.getSymbolAtLocation(name);
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  if (symbol?.name === "__BOARD__") return context.askBoard();
  const declaration = symbol?.valueDeclaration;
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer) return;
  const list = declaration.parent;
  if (!(list.flags & ts.NodeFlags.Const) || !ts.isSourceFile(list.parent.parent)) return;
  return valueOf(declaration.initializer, context, depth + 1);
}

function valueOf(node: ts.Expression, context: FileContext, depth: number): Constant | undefined {
  if (depth > MAX_DEPTH) return undefined;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (ts.isIdentifier(node)) return valueOfName(node, context, depth);
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node)) {
    return valueOf(node.expression, context, depth);
  }
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const value = valueOf(node.operand, context, depth);
    return typeof value === "number" ? -value : undefined;
  }
  if (ts.isConditionalExpression(node)) {
    const condition = valueOf(node.condition, context, depth);
    if (condition === undefined) return undefined;
    return valueOf(condition ? node.whenTrue : node.whenFalse, context, depth);
  }
  return ts.isBinaryExpression(node) ? valueOfBinary(node, context, depth) : undefined;
}

function valueOfBinary(
  node: ts.BinaryExpression,
  context: FileContext,
  depth: number,
): Constant | undefined {
  const left = valueOf(node.left, context, depth);
  const right = left === undefined ? undefined : valueOf(node.right, context, depth);
  if (right === undefined) return undefined;
  const operator = node.operatorToken.kind;
  if (operator === ts.SyntaxKind.EqualsEqualsEqualsToken) return left === right;
  if (operator === ts.SyntaxKind.ExclamationEqualsEqualsToken) return left !== right;
  if (operator === ts.SyntaxKind.BarBarToken) return left || right;
  if (operator === ts.SyntaxKind.AmpersandAmpersandToken) return left && right;
  if (typeof left !== "number" || typeof right !== "number") return undefined;
  const result = arithmetic.get(operator)?.(left, right);
  // A fraction would be a long literal that is slow to parse.
  return Number.isSafeInteger(result) ? result : undefined;
}

function literalOf(value: Constant, factory: ts.NodeFactory): ts.Expression | undefined {
  if (typeof value === "boolean") return value ? factory.createTrue() : factory.createFalse();
  if (typeof value === "string") {
    const isShortAscii = value.length <= MAX_TEXT_LENGTH && /^[ -~]*$/.test(value);
    return isShortAscii ? factory.createStringLiteral(value) : undefined;
  }
  if (!Number.isFinite(value) || String(value).length > MAX_TEXT_LENGTH) return undefined;
  const digits = factory.createNumericLiteral(Math.abs(value));
  if (value > 0 || Object.is(value, 0)) return digits;
  const negative = factory.createPrefixUnaryExpression(ts.SyntaxKind.MinusToken, digits);
  return factory.createParenthesizedExpression(negative);
}

/** Whether `name` stands where a value is read, rather than naming something. */
function isRead(name: ts.Identifier): boolean {
  const parent = name.parent as ts.Node & Record<string, unknown>;
  if (parent.name === name || parent.propertyName === name || parent.label === name) return false;
  if (ts.isBinaryExpression(parent) && parent.left === name) {
    const operator = parent.operatorToken.kind;
    return operator < ts.SyntaxKind.FirstAssignment || operator > ts.SyntaxKind.LastAssignment;
  }
  return !ts.isQualifiedName(parent);
}

/** Puts the values of `__BOARD__` and of top-level constants where they are read. */
export function constantsRewriter(context: FileContext): Rewriter {
  const { factory } = context;
  return (node, updated) => {
    const shorthand = ts.isShorthandPropertyAssignment(node) && updated === node;
    if (!shorthand && !(ts.isIdentifier(node) && updated === node && isRead(node))) return updated;
    const value = valueOfName(node, context, 0);
    const literal = value === undefined ? undefined : literalOf(value, factory);
    if (!literal) return updated;
    ts.setSourceMapRange(literal, node);
    return shorthand ? factory.createPropertyAssignment(node.name.text, literal) : literal;
  };
}
