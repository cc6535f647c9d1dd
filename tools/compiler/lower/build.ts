// Short ways to make the syntax nodes that the passes use most.
import { t } from "../babel.ts";
import { OPAQUE } from "../markers.ts";

export const id = t.identifier;

/** `object.name`. */
export function member(object: t.Expression, name: string): t.MemberExpression {
  return t.memberExpression(object, id(name));
}

/** `object[key]`. */
export function element(object: t.Expression, key: t.Expression): t.MemberExpression {
  return t.memberExpression(object, key, true);
}

/** `target = value`. */
export function assignment(target: t.LVal, value: t.Expression): t.AssignmentExpression {
  return t.assignmentExpression("=", target, value);
}

/** `target = value;`. */
export function assign(target: t.LVal, value: t.Expression): t.Statement {
  return t.expressionStatement(assignment(target, value));
}

/** `var target = value;`. */
export function declare(
  target: t.VariableDeclarator["id"],
  value?: t.Expression,
  kind: "var" | "let" | "const" = "var",
): t.VariableDeclaration {
  return t.variableDeclaration(kind, [t.variableDeclarator(target, value)]);
}

export function nothing(): t.Expression {
  return t.unaryExpression("void", t.numericLiteral(0));
}

export function not(test: t.Expression): t.Expression {
  return t.unaryExpression("!", test);
}

/** `left === right`. */
export function same(left: t.Expression, right: t.Expression | number): t.Expression {
  const value = typeof right === "number" ? t.numericLiteral(right) : right;
  return t.binaryExpression("===", left, value);
}

export function block(...statements: t.Statement[]): t.BlockStatement {
  return t.blockStatement(statements);
}

/** Tells the bundler that it may drop `call` if the result is not used. */
export function pure<Call extends t.CallExpression | t.NewExpression>(call: Call): Call {
  return t.addComment(call, "leading", "#__PURE__");
}

/** Gives `node` the source position of `original`. */
export function at<Node extends t.Node>(original: t.Node, node: Node): Node {
  node.loc = original.loc;
  return node;
}

/** The name that a property or member is written with, unless it is computed at run time. */
export function keyName(key: t.Node, computed?: boolean | null): string | undefined {
  if (t.isStringLiteral(key)) return key.value;
  return !computed && t.isIdentifier(key) ? key.name : undefined;
}

/** Whether `root` holds a node that passes `test`, without looking inside nodes that are `closed`. */
export function contains(
  root: t.Node | null | undefined,
  test: (node: t.Node) => boolean,
  closed: (node: t.Node) => boolean = t.isFunction,
): boolean {
  if (!root) return false;
  if (test(root)) return true;
  return !closed(root) && children(root).some((child) => contains(child, test, closed));
}

/** Whether any node of `file` passes `test`. */
export function hasNode(file: t.File, test: (node: t.Node) => boolean): boolean {
  return t.traverseFast(file, (node) => (test(node) ? t.traverseFast.stop : undefined));
}

/** The nodes directly inside `node`, in source order. */
export function children(node: t.Node): t.Node[] {
  const fields = node as unknown as Record<string, t.Node | (t.Node | null)[] | null | undefined>;
  const found: t.Node[] = [];
  for (const key of t.VISITOR_KEYS[node.type]) {
    const field = fields[key];
    for (const child of Array.isArray(field) ? field : [field]) if (child) found.push(child);
  }
  return found;
}

/** The assignments that `declaration` makes, as one expression. */
export function initialisers(declaration: t.VariableDeclaration): t.Expression | undefined {
  const assignments = declaration.declarations.flatMap((declarator) =>
    declarator.init ? [at(declarator, assignment(declarator.id as t.LVal, declarator.init))] : [],
  );
  return assignments.length > 1 ? t.sequenceExpression(assignments) : assignments[0];
}

/** What an assignment with `operator` stores, given the `old` value. */
export function combined(operator: string, old: t.Expression, right: t.Expression): t.Expression {
  const inner = operator.slice(0, -1);
  if (inner === "&&" || inner === "||" || inner === "??")
    return t.logicalExpression(inner, old, right);
  return inner ? t.binaryExpression(inner as "+", old, right) : right;
}

export function isCall(node: t.Node): node is t.CallExpression | t.NewExpression {
  return t.isCallExpression(node) || t.isNewExpression(node);
}

/** Whether `node` itself calls or assigns something. */
export function runsCode(node: t.Node): boolean {
  if (isCall(node)) return !t.isIdentifier(node.callee, { name: OPAQUE });
  return t.isAssignmentExpression(node) || t.isUpdateExpression(node);
}
