// Questions about where a node stands, and small builders.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { ITERATOR_KEYS } from "../markers.ts";

/** `a.b` or `a[b]`. */
export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

/** Whether `node` is an {@link Access}. */
export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

function isWrapper(node: ts.Node): node is ts.Node & { expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

/** `node` without its brackets and type assertions. */
export function unwrap(node: ts.Expression): ts.Expression {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** `node` with the brackets and type assertions round it. */
export function wrapped(node: ts.Node): ts.Node {
  return isWrapper(node.parent) ? wrapped(node.parent) : node;
}

/** The call of which `node` is the callee, if any. */
export function callOf(node: ts.Node): ts.CallExpression | undefined {
  const outer = wrapped(node);
  const { parent } = outer;
  return ts.isCallExpression(parent) && parent.expression === outer ? parent : undefined;
}

/** Whether `node` is assigned to, counted up or down, or deleted. */
export function isWritten(node: ts.Node): boolean {
  const outer = wrapped(node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
    return assigns && parent.left === outer;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(parent.operator);
  }
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === outer;
  if (
    ts.isPropertyAssignment(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isSpreadElement(parent)
  ) {
    return !ts.isCallOrNewExpression(parent.parent) && isWritten(parent.parent);
  }
  return (
    ts.isDeleteExpression(parent) || (ts.isArrayLiteralExpression(parent) && isWritten(parent))
  );
}

/** Whether `name` stands for a variable, rather than naming a property, label or declaration. */
export function isReference(name: ts.Identifier): boolean {
  const parent = name.parent as ts.Node & Record<string, unknown>;
  return parent.name !== name && parent.propertyName !== name && parent.label !== name;
}

/** Whether `symbol` comes from the declarations of the language and the firmware. */
export function isBuiltIn(symbol: ts.Symbol | undefined): boolean {
  return !!symbol?.declarations?.some((declaration) => {
    const file = declaration.getSourceFile();
    return file.isDeclarationFile && !ts.isExternalModule(file);
  });
}

/** The name of the global that `node` reads, as `Math` or as `globalThis.Math`. */
export function globalName(node: ts.Node, checker: ts.TypeChecker): string | undefined {
  if (ts.isPropertyAccessExpression(node)) {
    const holder = globalName(unwrap(node.expression), checker);
    return holder === "globalThis" || holder === "global" ? node.name.text : undefined;
  }
  if (!ts.isIdentifier(node)) return undefined;
  const symbol = checker.resolveName(node.text, node, ts.SymbolFlags.Value, false);
  const isOwn = symbol?.declarations?.some(
    (declaration) =>
      !ts.isIdentifier(declaration) &&
      !declaration.getSourceFile().isDeclarationFile &&
      !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient),
  );
  return isOwn && !isBuiltIn(symbol) ? undefined : node.text;
}

/** Every text that `node` can be, if its type says. */
export function possibleTexts(node: ts.Expression, checker: ts.TypeChecker): string[] | undefined {
  const found = checker.getTypeAtLocation(node);
  const type = checker.getBaseConstraintOfType(found) ?? found;
  const parts = type.isUnion() ? type.types : [type];
  return parts.every((part) => part.isStringLiteral())
    ? parts.map((part) => part.value)
    : undefined;
}

/** The one text that `node` is, if its type says. */
export function constantText(node: ts.Expression, checker: ts.TypeChecker): string | undefined {
  const texts = possibleTexts(node, checker);
  return texts?.length === 1 ? texts[0] : undefined;
}

/** The name of the member that `access` reads, if that is known. */
export function memberName(access: Access, checker: ts.TypeChecker): string | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  const key = access.argumentExpression;
  const isSymbol =
    ts.isPropertyAccessExpression(key) && globalName(key.expression, checker) === "Symbol";
  return isSymbol ? ITERATOR_KEYS.get(key.name.text) : constantText(key, checker);
}

/** Whether `test` holds for `node` or for anything in it. */
export function contains(node: ts.Node, test: (part: ts.Node) => boolean): boolean {
  return test(node) || !!ts.forEachChild(node, (child) => contains(child, test));
}

/** Whether a `catch` in the same function gets what `node` throws. */
export function isCaught(node: ts.Node): boolean {
  return !!ts.findAncestor(node, (part) => {
    if (ts.isFunctionLike(part) || !part.parent) return "quit";
    const { parent } = part;
    return ts.isTryStatement(parent) && parent.tryBlock === part && !!parent.catchClause;
  });
}

/** An export of a file in `runtime/builtins`, as `file.name`. */
export type StandIn = `${string}.${string}`;

/** The expression that reads `standIn`. */
export function read(context: FileContext, standIn: StandIn): ts.Expression {
  const [module, name] = standIn.split(".");
  return context.importName(module, name);
}

/** A call of `standIn`. */
export function call(
  context: FileContext,
  standIn: StandIn,
  args: readonly ts.Expression[],
): ts.Expression {
  return context.factory.createCallExpression(read(context, standIn), undefined, args);
}

/** Two expressions: one that evaluates `value`, and one that then gives it again. */
export function twice(context: FileContext, value: ts.Expression): [ts.Expression, ts.Expression] {
  if (ts.isIdentifier(value) || value.kind === ts.SyntaxKind.ThisKeyword) return [value, value];
  const temporary = context.temporary();
  return [context.factory.createAssignment(temporary, value), temporary];
}

/** Two forms of `target`: one that evaluates its parts, and one that then reads the same place. */
export function place(context: FileContext, target: ts.Expression): [ts.Expression, ts.Expression] {
  const { factory } = context;
  if (ts.isPropertyAccessExpression(target)) {
    const [first, again] = twice(context, target.expression);
    return [
      factory.createPropertyAccessExpression(first, target.name),
      factory.createPropertyAccessExpression(again, target.name),
    ];
  }
  if (!ts.isElementAccessExpression(target)) return [target, target];
  const objects = twice(context, target.expression);
  const keys = twice(context, target.argumentExpression);
  return [
    factory.createElementAccessExpression(objects[0], keys[0]),
    factory.createElementAccessExpression(objects[1], keys[1]),
  ];
}
