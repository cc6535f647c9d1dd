// Makes nodes without the checks of Babel's builders.
import type { t } from "../babel.ts";
import type { Primitive } from "./tree.ts";

type Expression = t.Expression;

/** Gives `node` the place of `original` in the source. */
export function at<Node extends t.Node>(original: t.Node, node: Node): Node {
  node.loc = original.loc;
  node.start = original.start;
  return node;
}

export const name = (text: string): t.Identifier => ({ type: "Identifier", name: text });

export const self = (): t.ThisExpression => ({ type: "ThisExpression" });

export function unary(operator: t.UnaryExpression["operator"], argument: Expression): Expression {
  return at(argument, { type: "UnaryExpression", operator, argument, prefix: true });
}

export function binary(
  left: Expression,
  operator: t.BinaryExpression["operator"],
  right: Expression,
): Expression {
  return at(left, { type: "BinaryExpression", operator, left, right });
}

export function logical(
  left: Expression,
  operator: t.LogicalExpression["operator"],
  right: Expression,
): Expression {
  return at(left, { type: "LogicalExpression", operator, left, right });
}

export function choice(
  test: Expression,
  consequent: Expression,
  alternate: Expression,
): Expression {
  return at(test, { type: "ConditionalExpression", test, consequent, alternate });
}

export function literal(value: Primitive): Expression {
  if (value === undefined) return unary("void", literal(0));
  if (value === null) return { type: "NullLiteral" };
  if (typeof value === "boolean") return { type: "BooleanLiteral", value };
  if (typeof value === "string") return { type: "StringLiteral", value };
  if (!Number.isFinite(value) && !(value < 0)) return name(String(value));
  return value < 0 ? unary("-", literal(-value)) : { type: "NumericLiteral", value };
}

export function member(object: Expression, key: string): t.MemberExpression {
  return at(object, { type: "MemberExpression", object, property: name(key), computed: false });
}

export function call(callee: Expression, args: Expression[]): t.CallExpression {
  return at(callee, { type: "CallExpression", callee, arguments: args });
}

/** `variable = value`. */
export function assignment(variable: string, value: Expression): t.AssignmentExpression {
  const left = at(value, name(variable));
  return at(value, { type: "AssignmentExpression", operator: "=", left, right: value });
}

/** All of `parts` in turn, with the value of the last. */
export function sequence(parts: Expression[]): Expression {
  const expressions = parts.flatMap((part) =>
    part.type === "SequenceExpression" ? part.expressions : part,
  );
  if (expressions.length === 1) return expressions[0];
  return at(expressions[0], { type: "SequenceExpression", expressions });
}

export function statement(expression: Expression): t.Statement {
  return at(expression, { type: "ExpressionStatement", expression });
}

export function block(body: t.Statement[]): t.BlockStatement {
  return { type: "BlockStatement", body, directives: [] };
}

export function branch(test: Expression, yes: t.Statement[], no: t.Statement[]): t.IfStatement {
  const alternate = no.length ? block(no) : null;
  return at(test, { type: "IfStatement", test, consequent: block(yes), alternate });
}

export function give(argument?: Expression | null): t.ReturnStatement {
  const made: t.ReturnStatement = { type: "ReturnStatement", argument };
  return argument ? at(argument, made) : made;
}

const OPPOSITES: Record<string, "==" | "!=" | "===" | "!=="> = {
  "==": "!=",
  "!=": "==",
  "===": "!==",
  "!==": "===",
};

/** A test that passes where `test` fails. */
export function opposite(test: Expression): Expression {
  if (test.type === "UnaryExpression" && test.operator === "!") return test.argument;
  if (test.type !== "BinaryExpression" || !OPPOSITES[test.operator]) return unary("!", test);
  return binary(test.left as Expression, OPPOSITES[test.operator], test.right);
}

let serial = 0;

/** A name for a variable that no other has. No name in source code has a space. */
export function freshName(like: string): string {
  return `${like.split(" ")[0]} ${++serial}`;
}

/** `callee` in a form that is called without a receiver, even if it is a member. */
export function withoutReceiver(callee: Expression): Expression {
  return callee.type === "MemberExpression" ? sequence([at(callee, literal(0)), callee]) : callee;
}
