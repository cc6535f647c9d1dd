// What the text of a program proves about a value. Types cannot: `number` includes Infinity, and
// `list[index]` has the type of an item even where there is none.
import ts from "../typescript/api.cts";
import { globalName, isBuiltIn, isWritten, unwrap, wrapped } from "./syntax.ts";

const { SyntaxKind } = ts;
const MAX_DEPTH = 8;
/** Espruino takes a position as a 32-bit integer. Sums of a few of these stay within that. */
const MAX_POSITION = 1e8;

/** Operators whose result is a 32-bit integer. */
export const BITWISE = [
  SyntaxKind.AmpersandToken,
  SyntaxKind.BarToken,
  SyntaxKind.CaretToken,
  SyntaxKind.LessThanLessThanToken,
  SyntaxKind.GreaterThanGreaterThanToken,
  SyntaxKind.GreaterThanGreaterThanGreaterThanToken,
];

/** Operators whose result is natural if both operands are. */
const KEEP_NATURAL = [
  SyntaxKind.PlusToken,
  SyntaxKind.AsteriskToken,
  SyntaxKind.PercentToken,
  SyntaxKind.BarToken,
  SyntaxKind.LessThanLessThanToken,
  SyntaxKind.GreaterThanGreaterThanToken,
];

const mentions = new WeakMap<ts.SourceFile, Map<string, ts.Identifier[]>>();

function identifiersOf(file: ts.SourceFile): Map<string, ts.Identifier[]> {
  if (!mentions.has(file)) {
    const byName = new Map<string, ts.Identifier[]>();
    const collect = (node: ts.Node): void => {
      if (!ts.isIdentifier(node)) ts.forEachChild(node, collect);
      else if (byName.has(node.text)) byName.get(node.text)!.push(node);
      else byName.set(node.text, [node]);
    };
    collect(file);
    mentions.set(file, byName);
  }
  return mentions.get(file)!;
}

/** A variable that is declared once, with a value. */
export interface Variable {
  declaration: ts.VariableDeclaration;
  initial: ts.Expression;
  /** Its other mentions in the file that declares it. */
  uses(): ts.Identifier[];
}

/** The variable that `node` reads, if it is declared once and with a value. */
export function variableOf(node: ts.Node, checker: ts.TypeChecker): Variable | undefined {
  let symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  const [declaration, ...others] = symbol?.declarations ?? [];
  if (!declaration || others.length || !ts.isVariableDeclaration(declaration)) return undefined;
  if (!declaration.initializer) return undefined;
  const symbolOf = (use: ts.Identifier): ts.Symbol | undefined => {
    if (ts.isExportSpecifier(use.parent)) return checker.getExportSpecifierLocalTargetSymbol(use);
    return ts.isShorthandPropertyAssignment(use.parent)
      ? checker.getShorthandAssignmentValueSymbol(use.parent)
      : checker.getSymbolAtLocation(use);
  };
  const uses = (): ts.Identifier[] =>
    identifiersOf(declaration.getSourceFile())
      .get(declaration.name.getText())!
      .filter((use) => use !== declaration.name && symbolOf(use)?.valueDeclaration === declaration);
  return { declaration, initial: declaration.initializer, uses };
}

/** Says whether a change keeps a property: `operator` is such as `=`, `+=` or `++`. */
type KeptBy = (operator: ts.SyntaxKind, value?: ts.Expression) => boolean;

/** Whether the variable that `node` reads gets only values that pass `isKeptBy`. */
function alwaysHolds(node: ts.Node, checker: ts.TypeChecker, isKeptBy: KeptBy): boolean {
  const variable = variableOf(node, checker);
  if (!variable || !isKeptBy(SyntaxKind.EqualsToken, variable.initial)) return false;
  if (variable.declaration.parent.flags & ts.NodeFlags.Const) return true;
  return variable
    .uses()
    .filter(isWritten)
    .every((use) => {
      const { parent } = wrapped(use);
      if (ts.isBinaryExpression(parent)) return isKeptBy(parent.operatorToken.kind, parent.right);
      const isStep = ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent);
      return isStep && isKeptBy(parent.operator);
    });
}

function isBuiltInMember(node: ts.Node, names: RegExp, checker: ts.TypeChecker): boolean {
  if (!ts.isPropertyAccessExpression(node) || !names.test(node.name.text)) return false;
  return isBuiltIn(checker.getSymbolAtLocation(node));
}

/** Whether `node` is sure to be a whole number that is not negative. */
export function isNatural(node: ts.Expression, checker: ts.TypeChecker, depth = 0): boolean {
  node = unwrap(node);
  if (++depth > MAX_DEPTH) return false;
  const passes = (operand: ts.Expression): boolean => isNatural(operand, checker, depth);
  const type = checker.getTypeAtLocation(node);
  if (type.isNumberLiteral()) {
    return Number.isInteger(type.value) && type.value >= 0 && type.value <= MAX_POSITION;
  }
  if (isBuiltInMember(node, /^(?:length|byteLength|size)$/, checker)) return true;
  if (ts.isPostfixUnaryExpression(node)) return passes(node.operand);
  if (!ts.isBinaryExpression(node)) {
    return alwaysHolds(node, checker, (operator, value) => {
      if (!value) return operator === SyntaxKind.PlusPlusToken;
      const adds = operator === SyntaxKind.PlusEqualsToken || operator === SyntaxKind.EqualsToken;
      return adds && passes(value);
    });
  }
  const operator = node.operatorToken.kind;
  const operands = [node.left, node.right];
  if (operator === SyntaxKind.GreaterThanGreaterThanGreaterThanToken) return true;
  if (operator === SyntaxKind.AmpersandToken) return operands.some(passes);
  return KEEP_NATURAL.includes(operator) && operands.every(passes);
}

/** Whether `node` is sure to be a number that Espruino can take as a position: not Infinity. */
export function isBounded(node: ts.Expression, checker: ts.TypeChecker, depth = 0): boolean {
  node = unwrap(node);
  if (++depth > MAX_DEPTH) return false;
  const passes = (operand: ts.Expression): boolean => isBounded(operand, checker, depth);
  if (isNatural(node, checker, depth)) return true;
  if (ts.isPrefixUnaryExpression(node)) return passes(node.operand);
  if (ts.isCallExpression(node)) {
    const searches = /^(?:indexOf|lastIndexOf|findIndex|findLastIndex|search|charCodeAt)$/;
    return isBuiltInMember(node.expression, searches, checker);
  }
  if (!ts.isBinaryExpression(node)) {
    const steps = [SyntaxKind.EqualsToken, SyntaxKind.PlusEqualsToken, SyntaxKind.MinusEqualsToken];
    return alwaysHolds(
      node,
      checker,
      (operator, value) => !value || (steps.includes(operator) && passes(value)),
    );
  }
  const operator = node.operatorToken.kind;
  if (BITWISE.includes(operator)) return true;
  if (operator === SyntaxKind.PercentToken) return passes(node.right);
  const isSum = operator === SyntaxKind.PlusToken || operator === SyntaxKind.MinusToken;
  return isSum && passes(node.left) && passes(node.right);
}

/** Whether `node` is sure not to be undefined. */
export function isDefined(node: ts.Expression, checker: ts.TypeChecker, depth = 0): boolean {
  node = unwrap(node);
  if (++depth > MAX_DEPTH) return false;
  const passes = (operand: ts.Expression): boolean => isDefined(operand, checker, depth);
  const isFresh =
    ts.isLiteralExpression(node) ||
    ts.isTemplateExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isPostfixUnaryExpression(node) ||
    ts.isTypeOfExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isNewExpression(node);
  if (isFresh || isBuiltInMember(node, /^(?:length|byteLength|size|[A-Z\d_]+)$/, checker)) {
    return !ts.isOptionalChain(node);
  }
  if (ts.isConditionalExpression(node)) return passes(node.whenTrue) && passes(node.whenFalse);
  if (ts.isCallExpression(node)) {
    const { expression: callee } = node;
    const name = globalName(
      ts.isPropertyAccessExpression(callee) ? callee.expression : callee,
      checker,
    );
    return /^(?:Math|Date|performance|getTime|analogRead|Number|String|parseInt|parseFloat)$/.test(
      name ?? "",
    );
  }
  const isChoice = (operator: ts.SyntaxKind): boolean =>
    /^(?:=|,|(?:\|\||\?\?)=?)$/.test(ts.tokenToString(operator)!);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (isChoice(kind)) return passes(node.right);
    return !ts.tokenToString(kind)!.startsWith("&&") || (passes(node.left) && passes(node.right));
  }
  return alwaysHolds(node, checker, (operator, value) => {
    const takesValue = isChoice(operator) || operator === SyntaxKind.AmpersandAmpersandEqualsToken;
    return !takesValue || passes(value!);
  });
}
