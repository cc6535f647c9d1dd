// Walks and builds the normal form of a bundle (see normalise.ts). Babel's own helpers check and
// cache far more than these passes need, which would double the time of a build.
import type { t } from "../babel.ts";

/** A function in normal form. Its variables are listed in `locals`, and have no declarations. */
export type Fn = { body: t.BlockStatement; params: t.Identifier[]; locals: string[] } & (
  t.FunctionDeclaration | t.FunctionExpression | t.ArrowFunctionExpression | t.ObjectMethod
);

/** The whole bundle in normal form. */
export type Program = t.Program & { locals: string[] };

/** What has variables. */
export type Owner = Fn | Program;

export type Call = t.CallExpression | t.NewExpression;

export type Primitive = undefined | null | boolean | number | string;

/** The parts of each kind of node that the optimiser knows, in the order in which they run. */
export const PARTS: Partial<Record<t.Node["type"], string[]>> = {
  Program: ["body"],
  BlockStatement: ["body"],
  ExpressionStatement: ["expression"],
  IfStatement: ["test", "consequent", "alternate"],
  ForStatement: ["init", "test", "body", "update"],
  ForInStatement: ["right", "left", "body"],
  ForOfStatement: ["right", "left", "body"],
  WhileStatement: ["test", "body"],
  DoWhileStatement: ["body", "test"],
  SwitchStatement: ["discriminant", "cases"],
  SwitchCase: ["test", "consequent"],
  TryStatement: ["block", "handler"],
  CatchClause: ["body"],
  ReturnStatement: ["argument"],
  ThrowStatement: ["argument"],
  BreakStatement: [],
  ContinueStatement: [],
  DebuggerStatement: [],
  // Only the output has these three.
  EmptyStatement: [],
  VariableDeclaration: ["declarations"],
  VariableDeclarator: ["init"],
  FunctionDeclaration: ["body"],
  FunctionExpression: ["body"],
  ArrowFunctionExpression: ["body"],
  ObjectMethod: ["body"],
  ObjectProperty: ["value"],
  ObjectExpression: ["properties"],
  ArrayExpression: ["elements"],
  MemberExpression: ["object", "property"],
  CallExpression: ["callee", "arguments"],
  NewExpression: ["callee", "arguments"],
  AssignmentExpression: ["left", "right"],
  BinaryExpression: ["left", "right"],
  LogicalExpression: ["left", "right"],
  ConditionalExpression: ["test", "consequent", "alternate"],
  SequenceExpression: ["expressions"],
  UnaryExpression: ["argument"],
  UpdateExpression: ["argument"],
  Identifier: [],
  ThisExpression: [],
  NumericLiteral: [],
  StringLiteral: [],
  BooleanLiteral: [],
  NullLiteral: [],
  RegExpLiteral: [],
};

type Fields = Record<string, t.Node | (t.Node | null)[] | null | undefined>;
type Visit<Extra> = (child: t.Node, extra: Extra) => unknown;

function eachOf<Extra>(list: (t.Node | null)[], visit: Visit<Extra>, extra: Extra): void {
  for (let index = 0; index < list.length; index++) if (list[index]) visit(list[index]!, extra);
}

/**
 * Visits the nodes directly inside `node`. Names of properties and parameters are not among them.
 * @param extra Is handed to `visit`, which spares a closure.
 */
export function eachChild<Extra = undefined>(
  node: t.Node,
  visit: Visit<Extra>,
  extra?: Extra,
): void {
  // Most nodes are of these few kinds, and this is where a build spends most time.
  switch (node.type) {
    case "Identifier":
    case "ThisExpression":
    case "NumericLiteral":
    case "StringLiteral":
      return;
    case "MemberExpression":
      visit(node.object, extra!);
      if (node.computed) visit(node.property, extra!);
      return;
    case "ExpressionStatement":
      return void visit(node.expression, extra!);
    case "AssignmentExpression":
    case "BinaryExpression":
    case "LogicalExpression":
      visit(node.left, extra!);
      return void visit(node.right, extra!);
    case "CallExpression":
      visit(node.callee, extra!);
      return eachOf(node.arguments, visit, extra!);
    case "BlockStatement":
      return eachOf(node.body, visit, extra!);
    case "UnaryExpression":
      return void visit(node.argument, extra!);
  }
  const keys = PARTS[node.type]!;
  for (let index = 0; index < keys.length; index++) {
    const part = (node as unknown as Fields)[keys[index]];
    if (Array.isArray(part)) eachOf(part, visit, extra!);
    else if (part) visit(part, extra!);
  }
}

/** Replaces each node directly inside `node` by what `change` gives for it. */
export function mapChildren(node: t.Node, change: (child: t.Node, key: string) => t.Node): void {
  switch (node.type) {
    case "Identifier":
    case "ThisExpression":
    case "NumericLiteral":
      return;
    case "MemberExpression":
      node.object = change(node.object, "object") as t.Expression;
      if (node.computed) node.property = change(node.property, "property") as t.Expression;
      return;
  }
  const fields = node as unknown as Fields;
  const keys = PARTS[node.type]!;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    const part = fields[key];
    if (Array.isArray(part)) fields[key] = part.map((child) => child && change(child, key));
    else if (part) fields[key] = change(part, key);
  }
}

/** Visits `root` and all inside it, but for the insides of a node for which `visit` gives false. */
export function walk(root: t.Node, visit: (node: t.Node) => boolean | void): void {
  if (visit(root) !== false) eachChild(root, walk, visit);
}

/** Whether `root`, or a node in it at any depth, passes `test`. */
export function holds(root: t.Node, test: (node: t.Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= test(node)));
  return found;
}

export function isFunction(node: t.Node): node is Fn {
  const { type } = node;
  return (
    type === "FunctionDeclaration" ||
    type === "FunctionExpression" ||
    type === "ArrowFunctionExpression" ||
    type === "ObjectMethod"
  );
}

export function isCall(node: t.Node): node is Call {
  return node.type === "CallExpression" || node.type === "NewExpression";
}

/** A test for the kinds of node whose names match `pattern`, which is quicker than the pattern. */
export function kinds(pattern: RegExp): (node: t.Node) => boolean {
  const types = new Set(Object.keys(PARTS).filter((type) => pattern.test(type)));
  return (node) => types.has(node.type);
}

export const isLoop = kinds(/^(For|While|DoWhile)/) as (node: t.Node) => node is t.Loop;

/** Whether `node` is an expression other than a name or a literal value. */
export const isCompound = kinds(/Expression$/);

/** Whether `node` may leave some of its operands unevaluated. */
export const isChoice = kinds(/^(Logical|Conditional)/);

const isExit = kinds(/^(Return|Throw|Break|Continue)/);

/** Visits the code of `owner` itself. Its inner functions are visited, but not their insides. */
export function walkOwn(owner: Owner, visit: (node: t.Node) => void): void {
  for (const statement of bodyOf(owner)) {
    walk(statement, (node) => {
      visit(node);
      return !isFunction(node);
    });
  }
}

/** Whether `root` uses the `this` of the function that it stands in. */
export function usesThis(root: t.Node): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= node.type === "ThisExpression";
    return !found && (!isFunction(node) || node.type === "ArrowFunctionExpression");
  });
  return found;
}

export function usesArguments(fn: Fn): boolean {
  return holds(fn.body, (node) => node.type === "Identifier" && node.name === "arguments");
}

export function bodyOf(owner: Owner): t.Statement[] {
  return owner.type === "Program" ? owner.body : owner.body.body;
}

const holdsLists = kinds(/^(Program|Block|If|For|While|DoWhile|Switch|Try|Catch)/);

/** Replaces each list of statements of `root`, inner ones first, without entering functions. */
export function mapLists(root: t.Node, change: (list: t.Statement[]) => t.Statement[]): void {
  if (!holdsLists(root)) return;
  eachChild(root, mapLists, change);
  if (root.type === "Program" || root.type === "BlockStatement") root.body = change(root.body);
  else if (root.type === "SwitchCase") root.consequent = change(root.consequent);
}

/** The number of nodes in `root`, which is about two thirds of its tokens. */
export function sizeOf(root: t.Node): number {
  let size = 0;
  walk(root, () => void size++);
  return size;
}

/** A copy that shares what is known about each node, and its place in the source. */
export function clone<Node extends t.Node>(node: Node): Node {
  const copy: t.Node = { ...node };
  if (copy.type === "MemberExpression" && !copy.computed) copy.property = { ...copy.property };
  if ("key" in copy) copy.key = { ...copy.key };
  if (copy.type === "CatchClause" && copy.param) copy.param = { ...copy.param };
  mapChildren(copy, clone);
  return copy as Node;
}

/** The name that a member is read by or a property is written with, unless it is computed. */
export function nameOf(node: t.MemberExpression | t.ObjectMember): string | undefined {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  if (key.type === "StringLiteral" || key.type === "NumericLiteral") return String(key.value);
  return key.type === "Identifier" && !node.computed ? key.name : undefined;
}

/** The `target = value` that `statement` consists of. */
export function assignmentIn(statement: t.Node): t.AssignmentExpression | undefined {
  if (statement.type !== "ExpressionStatement") return undefined;
  const { expression } = statement;
  const isPlain = expression.type === "AssignmentExpression" && expression.operator === "=";
  return isPlain ? expression : undefined;
}

/** The value of `node`, in a list of one, if it is written out. */
export function literalValue(node: t.Node): [Primitive] | undefined {
  switch (node.type) {
    case "NumericLiteral":
    case "StringLiteral":
    case "BooleanLiteral":
      return [node.value];
    case "NullLiteral":
      return [null];
    case "UnaryExpression":
      if (node.argument.type !== "NumericLiteral") return undefined;
      if (node.operator === "void") return [undefined];
      return node.operator === "-" ? [-node.argument.value] : undefined;
    default:
      return undefined;
  }
}

/** Whether `list` never runs on past its end. */
export function alwaysLeaves(list: t.Statement[]): boolean {
  const last = list.at(-1);
  if (last?.type === "IfStatement") {
    return alwaysLeaves(listOf(last.consequent)) && alwaysLeaves(listOf(last.alternate));
  }
  return !!last && isExit(last);
}

/** The statements of an arm of an `if`, or of a loop's body. */
export function listOf(arm: t.Statement | null | undefined): t.Statement[] {
  return arm ? (arm as t.BlockStatement).body : [];
}

/** Whether `identifier` is one of the program's variables, and not a global of the firmware. */
export const isVariable = (identifier: t.Identifier): boolean => identifier.name.includes(" ");

/** The expression that `statement` begins by evaluating once. */
export function headOf(statement: t.Statement): t.Expression | undefined {
  if (statement.type === "ExpressionStatement") return statement.expression;
  if (statement.type === "IfStatement") return statement.test;
  const hasArgument = statement.type === "ReturnStatement" || statement.type === "ThrowStatement";
  return (hasArgument && statement.argument) || undefined;
}

/** Puts `replacement` in the place of `old`, which is somewhere in `root`. */
export function replaceIn(root: t.Node, old: t.Node, replacement: t.Node): void {
  let isDone = false;
  walk(root, (node) => {
    if (isDone || isFunction(node)) return false;
    eachChild(node, (child) => void (isDone ||= child === old));
    if (isDone) mapChildren(node, (child) => (child === old ? replacement : child));
  });
}
