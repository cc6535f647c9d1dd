// Brings a bundle into the form that the passes work on:
// - every variable has a name of its own, and stands in its function's `locals`;
// - `var x = y` is a plain assignment, and declared functions come first in their list;
// - every arm, loop and arrow function has a block, and no other blocks are left.
import { t } from "../babel.ts";
import * as make from "./make.ts";
import { isFunction, mapChildren, PARTS, type Fn, type Owner, type Program } from "./tree.ts";

type Names = Record<string, string | undefined>;

/** Code that can reach variables by name, or change what every object inherits. */
function isReflective(node: t.Node, parent: t.Node): boolean {
  if (node.type === "Identifier") return node.name === "eval" && t.isReferenced(node, parent);
  if (node.type !== "MemberExpression" || !t.matchesPattern(node, "Object.prototype")) return false;
  return parent.type !== "BinaryExpression" && parent.type !== "MemberExpression";
}

function isKnown(node: t.Node, parent: t.Node, isBody: boolean): boolean {
  switch (node.type) {
    case "VariableDeclaration":
      return node.kind === "var";
    case "VariableDeclarator":
    case "EmptyStatement":
    case "Directive":
    case "DirectiveLiteral":
      return true;
    case "FunctionDeclaration":
      return isBody;
    case "TryStatement":
      return !node.finalizer;
    case "ObjectMethod":
    case "ObjectProperty":
      return !node.computed;
    default:
      return node.type in PARTS && !isReflective(node, parent);
  }
}

/** Whether `program` keeps to the part of the language that the passes understand. */
export function canNormalise(program: t.Program): boolean {
  const check = (parent: t.Node, isBody: boolean): boolean =>
    t.VISITOR_KEYS[parent.type].every((key) => {
      const part: t.Node | (t.Node | null)[] | null = Reflect.get(parent, key);
      const isFine = (node: t.Node | null): boolean =>
        !node || (isKnown(node, parent, isBody) && check(node, isFunction(parent)));
      return Array.isArray(part) ? part.every(isFine) : isFine(part);
    });
  return check(program, true);
}

function declaredVariables(node: t.Node | null | undefined, found: Set<string>): void {
  if (!node || isFunction(node) || node.type.endsWith("Expression")) return;
  if (node.type === "VariableDeclarator") return void found.add((node.id as t.Identifier).name);
  for (const key of t.VISITOR_KEYS[node.type]) {
    const part: t.Node | t.Node[] | null = Reflect.get(node, key);
    if (Array.isArray(part)) for (const child of part) declaredVariables(child, found);
    else declaredVariables(part, found);
  }
}

function declare(identifier: t.Identifier, names: Names): t.Identifier {
  names[identifier.name] = make.freshName(identifier.name);
  return make.at(identifier, make.name(names[identifier.name]!));
}

function assignments({ declarations }: t.VariableDeclaration): t.Expression[] {
  return declarations.flatMap((declarator) => {
    const { id, init } = declarator;
    return init ? make.at(declarator, make.assignment((id as t.Identifier).name, init)) : [];
  });
}

function normaliseList(list: t.Statement[], names: Names): t.Statement[] {
  return list.flatMap((statement) => {
    if (statement.type === "EmptyStatement") return [];
    if (statement.type === "BlockStatement") return normaliseList(statement.body, names);
    if (statement.type === "VariableDeclaration") {
      return normaliseList(assignments(statement).map(make.statement), names);
    }
    return normaliseNode(statement, names) as t.Statement;
  });
}

/** Normalises the statements of `owner`, whose parameters are already in `names`. */
function normaliseBody(owner: Owner, body: t.Statement[], names: Names): t.Statement[] {
  const variables = new Set<string>();
  for (const statement of body) declaredVariables(statement, variables);
  owner.locals = [];
  for (const name of variables) {
    if (!Object.hasOwn(names, name)) owner.locals.push(declare(make.name(name), names).name);
  }
  const declarations = body.filter((statement) => statement.type === "FunctionDeclaration");
  const hoisted = declarations.map((declared): t.Statement => {
    const { name } = declared.id!;
    if (!Object.hasOwn(names, name)) {
      declared.id = declare(declared.id!, names);
      return declared;
    }
    const value = { ...declared, type: "FunctionExpression", id: null } as t.FunctionExpression;
    return make.statement(make.assignment(name, value));
  });
  const rest = body.filter((statement) => statement.type !== "FunctionDeclaration");
  return normaliseList([...hoisted, ...rest], names);
}

function normaliseFunction(fn: Fn, outer: Names): void {
  if (fn.type === "FunctionExpression" && fn.id) {
    outer = Object.create(outer);
    fn.id = declare(fn.id, outer);
  }
  const names: Names = Object.create(outer);
  fn.params = fn.params.map((param) => declare(param as t.Identifier, names));
  const written = fn.body as t.BlockStatement | t.Expression;
  // Espruino gives a meaning to the directives "ram" and "jit", so the block is kept.
  fn.body = written.type === "BlockStatement" ? written : make.block([make.give(written)]);
  fn.body.body = normaliseBody(fn, fn.body.body, names);
}

function normaliseNode(node: t.Node, names: Names): t.Node {
  if (node.leadingComments?.some(({ value }) => value.includes("__PURE__"))) {
    node.extra = { isDroppable: true };
  } else if (node.extra?.parenthesized) node.extra.parenthesized = false;
  if (node.type === "Identifier") {
    if (names[node.name]) return make.at(node, make.name(names[node.name]!));
    return node.name === "undefined" ? make.at(node, make.literal(undefined)) : node;
  }
  if (isFunction(node)) normaliseFunction(node, names);
  else if (node.type === "SwitchCase") {
    node.test &&= normaliseNode(node.test, names) as t.Expression;
    node.consequent = normaliseList(node.consequent, names);
  } else {
    if (node.type === "ObjectProperty") node.shorthand = false;
    if (node.type === "CatchClause" && node.param) {
      names = Object.create(names);
      node.param = declare(node.param as t.Identifier, names);
    }
    if (node.type === "ForStatement" && node.init?.type === "VariableDeclaration") {
      const parts = assignments(node.init);
      node.init = parts.length ? make.sequence(parts) : null;
    }
    mapChildren(node, (child) => {
      if (t.isForXStatement(node) && child === node.left && child.type === "VariableDeclaration") {
        return normaliseNode(child.declarations[0].id, names);
      }
      const isStatement = child.type.endsWith("Statement") || child.type === "VariableDeclaration";
      if (!isStatement) return normaliseNode(child, names);
      return make.block(normaliseList([child as t.Statement], names));
    });
  }
  return node;
}

/** Rewrites `program`, which {@link canNormalise} has accepted, in the normal form. */
export function normalise(program: t.Program): Program {
  const normal = program as Program;
  normal.body = normaliseBody(normal, program.body, Object.create(null));
  return normal;
}
