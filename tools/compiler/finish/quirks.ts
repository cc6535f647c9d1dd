// Valid ES5 that Espruino runs wrongly. The minifier can produce these forms, so they are mended last.
import { t } from "../babel.ts";
import {
  assignment,
  block,
  contains,
  declare,
  id,
  isCall,
  keyName,
  member,
  not,
  runsCode,
} from "../lower/build.ts";
import { isArguments } from "../lower/parameters.ts";
import { caseIndex, numberCases } from "../lower/switches.ts";
import { holdInCall, holdInVariable, needsHolding } from "./fleeting.ts";
import { ancestors, rewrite, type Place, type Rules } from "./rewrite.ts";

/** The value of `node` itself. Espruino would keep a reference, and read it again at each use. */
function readOnce(node: t.Expression): t.Expression {
  return t.conditionalExpression(t.numericLiteral(1), node, t.numericLiteral(0));
}

/** Whether a case's test can be evaluated when it should not be, as Espruino evaluates them all. */
function isHarmless(test: t.Node | null | undefined): boolean {
  if (t.isUnaryExpression(test)) return isHarmless(test.argument);
  return !test || t.isLiteral(test) || t.isIdentifier(test);
}

/** The variables that mending has added, for each function and for the program. */
type Added = Map<t.Node, string[]>;

/** What the rules need to know of the whole program. */
interface Survey {
  declared: Set<string>;
  definesValueOf: boolean;
  added: Added;
}

function survey(program: t.Program): Survey {
  const found: Survey = { declared: new Set(), definesValueOf: false, added: new Map() };
  t.traverseFast(program, (node) => {
    const names = t.isFunction(node) ? node.params : t.isVariableDeclarator(node) ? [node.id] : [];
    for (const name of names) if (t.isIdentifier(name)) found.declared.add(name.name);
    const target = t.isAssignmentExpression(node) && t.isMemberExpression(node.left) && node.left;
    const key = target ? target.property : t.isObjectMember(node) && node.key;
    found.definesValueOf ||= !!key && keyName(key) === "valueOf";
  });
  return found;
}

function ownerOf(place: Place): t.Node {
  return ancestors(place).find(({ node }) => t.isFunction(node) || t.isProgram(node))!.node;
}

function newVariable(place: Place, added: Added): string {
  const owner = ownerOf(place);
  const names = added.get(owner) ?? [];
  added.set(owner, names);
  // Other variables have names of letters alone, and no function needs those of another.
  names.push("_" + names.length);
  return names.at(-1)!;
}

function mendMember(place: Place<t.MemberExpression>, added: Added): t.Node | void {
  if (!needsHolding(place)) return;
  const owner = ownerOf(place);
  // A global, or a variable beside a closure, would keep the object for good.
  const isLasting = !t.isFunction(owner) || contains(owner.body, t.isFunction);
  return isLasting ? holdInCall(place.node) : holdInVariable(place.node, newVariable(place, added));
}

/** A throw from any value of an object literal but its last escapes a `try` in the same function. */
function mendObject(place: Place<t.ObjectExpression>, program: Survey): t.Node | void {
  const guard = ancestors(place).find(({ node, key }) => t.isFunction(node) || key === "block");
  if (guard?.key !== "block") return;
  const { properties } = place.node;
  const mayThrow = (node: t.Node): boolean =>
    runsCode(node) ||
    t.isMemberExpression(node) ||
    (t.isIdentifier(node) && !program.declared.has(node.name));
  const isSafe = (part: t.Node): boolean =>
    !t.isObjectProperty(part) || !contains(part.value, mayThrow);
  const count = properties.slice(0, -1).findLastIndex((part) => !isSafe(part)) + 1;
  const early = properties.slice(0, count).flatMap((part) => {
    if (!t.isObjectProperty(part) || t.isLiteral(part.value) || t.isFunction(part.value)) return [];
    const keep = assignment(id(newVariable(place, program.added)), part.value as t.Expression);
    part.value = t.cloneNode(keep.left as t.Identifier);
    return [keep];
  });
  if (early.length) return t.sequenceExpression([...early, place.node]);
}

/**
 * Once a function has read `arguments`, its inner functions find that one in place of their own.
 * On the global object Espruino offers the running function's; Node has none there.
 */
function mendArguments(place: Place<t.Identifier>): t.Node | void {
  if (!isArguments(place.node) || !t.isReferenced(place.node, place.parent!.node)) return;
  const [, ...outer] = ancestors(place).filter(({ node }) => t.isFunction(node));
  if (!outer.some(({ node }) => contains((node as t.Function).body, isArguments))) return;
  return t.logicalExpression("||", member(id("globalThis"), "arguments"), place.node);
}

function mendSwitch(place: Place<t.SwitchStatement>, added: Added): void {
  const { node } = place;
  // A loop in a case that is being skipped takes the pending `break` for its own. A block hides it.
  for (const clause of node.cases) {
    if (clause.consequent.some((part) => contains(part, t.isLoop))) {
      clause.consequent = [block(...clause.consequent)];
    }
  }
  const hasEarlyDefault = node.cases.slice(0, -1).some(({ test }) => !test);
  if (hasEarlyDefault || !node.cases.every(({ test }) => isHarmless(test))) {
    const name = newVariable(place, added);
    const keep = assignment(id(name), node.discriminant);
    node.discriminant = t.sequenceExpression([keep, caseIndex(node, () => id(name))]);
    numberCases(node);
  } else if (!t.isIdentifier(node.discriminant) && !t.isConditionalExpression(node.discriminant)) {
    node.discriminant = readOnce(node.discriminant);
  }
}

/** Espruino does not call a getter whose value is not used. */
function forceRead(node: t.Expression): t.Expression {
  if (t.isLogicalExpression(node)) node.right = forceRead(node.right);
  return t.isMemberExpression(node) ? not(node) : node;
}

/** Espruino's `delete` cannot read past a call, unless that is between brackets. */
function mendDelete(target: t.Node): void {
  if (!t.isMemberExpression(target)) return;
  if (isCall(target.object)) target.object = readOnce(target.object);
  else mendDelete(target.object);
}

const PLAIN_RULES: Rules = {
  Identifier: mendArguments,
  BinaryExpression({ node }) {
    // To compare an object with null loosely, Espruino turns it into text.
    if (node.operator !== "==" && node.operator !== "!=") return;
    const isNothing = (side: t.Node): boolean =>
      t.isNullLiteral(side) ||
      (t.isUnaryExpression(side, { operator: "void" }) && t.isLiteral(side.argument));
    const other = isNothing(node.left) ? node.right : isNothing(node.right) && node.left;
    if (!other) return;
    node.left = t.logicalExpression("??", other as t.Expression, t.nullLiteral());
    node.right = t.nullLiteral();
    node.operator = node.operator === "==" ? "===" : "!==";
  },
  ForStatement({ node: loop }) {
    // There Espruino takes every `in` for that of a for-in, even between brackets.
    const { init } = loop;
    const isIn = (node: t.Node): boolean => t.isBinaryExpression(node, { operator: "in" });
    if (!init || !contains(init, isIn, t.isBlockStatement)) return;
    loop.init = null;
    return block(t.isExpression(init) ? t.expressionStatement(init) : init, loop);
  },
  ExpressionStatement({ node }) {
    if (t.isSequenceExpression(node.expression)) {
      node.expression.expressions = node.expression.expressions.map(forceRead);
    } else node.expression = forceRead(node.expression);
  },
  SequenceExpression({ node }) {
    const last = node.expressions.pop()!;
    node.expressions = [...node.expressions.map(forceRead), last];
  },
  UnaryExpression({ node }) {
    if (node.operator === "void") node.argument = forceRead(node.argument);
    if (node.operator === "delete") mendDelete(node.argument);
  },
  ArrowFunctionExpression({ node }) {
    // In a body without braces, an inner function makes Espruino forget an earlier `this`.
    const { body } = node;
    if (t.isBlockStatement(body) || !contains(body, t.isFunction)) return;
    if (contains(body, t.isThisExpression, () => false)) node.body = block(t.returnStatement(body));
  },
};

/** Espruino's `?:` tests the `valueOf` of an object. For programs that define one. */
const VALUE_OF_RULES: Rules = {
  ConditionalExpression({ node }) {
    if (!t.isBinaryExpression(node.test) && !t.isUnaryExpression(node.test))
      node.test = not(not(node.test));
  },
};

export function mendQuirks(program: t.Program): void {
  const found = survey(program);
  rewrite(program, {
    ...PLAIN_RULES,
    ...(found.definesValueOf && VALUE_OF_RULES),
    SwitchStatement: (place) => mendSwitch(place, found.added),
    MemberExpression: (place) => mendMember(place, found.added),
    ObjectExpression: (place) => mendObject(place, found),
  });
  for (const [owner, names] of found.added) {
    if (t.isArrowFunctionExpression(owner) && t.isExpression(owner.body)) {
      owner.body = block(t.returnStatement(owner.body));
    }
    const { body } = t.isFunction(owner) ? (owner.body as t.BlockStatement) : program;
    body.unshift(...names.map((name) => declare(id(name))));
  }
}
