// Puts constants in place of what always gives them, and removes the code that never runs.
import type { t } from "../babel.ts";
import { effectsOf, hasEffects } from "./effects.ts";
import { Fact, factOf, setFact, soleTarget } from "./flow/facts.ts";
import {
  isNullish,
  isOutside,
  isPrimitive,
  isString,
  STRING,
  truthOf,
  type Value,
} from "./flow/values.ts";
import * as make from "./make.ts";
import { statementsFor, tidy } from "./tidy.ts";
import {
  holds,
  isCall,
  isCompound,
  isFunction,
  listOf,
  literalValue,
  mapChildren,
  mapLists,
  walkOwn,
  type Fn,
  type Owner,
  type Primitive,
} from "./tree.ts";
import { targetOf } from "./variables.ts";

/** Longer text is not copied to each place that reads it. */
const MAX_TEXT_LENGTH = 24;
/** Espruino takes longer to read more digits of a fraction than to look a name up. */
const MAX_FRACTION_LENGTH = 4;

const valueOf = (node: t.Node): Value => factOf(node)?.value ?? [];

function isWorthWriting(value: Primitive, node: t.Expression): boolean {
  const isLookUp = node.type === "Identifier" || node.type === "MemberExpression";
  if (typeof value === "string") return !isLookUp || value.length <= MAX_TEXT_LENGTH;
  if (typeof value !== "number" || Number.isSafeInteger(value)) return true;
  if (String(Math.abs(value)).length <= MAX_FRACTION_LENGTH) return true;
  const isQuotient =
    node.type === "BinaryExpression" && [node.left, node.right].every(literalValue);
  return !isLookUp && !isQuotient;
}

/** `value`, after whatever `dropped` does. */
function after(dropped: t.Expression, value: t.Expression): t.Expression {
  return make.sequence([...effectsOf(dropped), value]);
}

/** The position of the parameter that `fn` always returns as it is, as a check does. */
function returnedParameter(fn: Fn): number {
  const results = new Set<string | undefined>();
  walkOwn(fn, (node) => {
    if (node.type === "ReturnStatement") results.add((node.argument as t.Identifier | null)?.name);
  });
  const [name] = results;
  if (results.size !== 1 || fn.body.body.at(-1)!.type !== "ReturnStatement") return -1;
  const assigns = (node: t.Node): boolean => (targetOf(node) as t.Identifier)?.name === name;
  return !name || holds(fn.body, assigns) ? -1 : fn.params.findIndex((one) => one.name === name);
}

/** A check that is sure to pass gives way to the value that it checks. */
function foldCall(node: t.CallExpression): t.Expression {
  const target = soleTarget(node);
  const { hasEffect, passesThis } = factOf(node)!;
  if (!target || hasEffect || passesThis || hasEffects(node.callee)) return node;
  const checked = node.arguments[returnedParameter(target)] as t.Expression | undefined;
  const isAlone = node.arguments.every((part) => part === checked || !hasEffects(part));
  return checked && isAlone ? checked : node;
}

function foldLogical(node: t.LogicalExpression, left: Value, isTest: boolean): t.Expression {
  if (!left.length) return node.left;
  if (node.operator === "??") {
    if (left.every(isNullish)) return after(node.left, node.right);
    return left.some((atom) => isNullish(atom) || isOutside(atom)) ? node : node.left;
  }
  const goesOn = node.operator === "&&";
  const truth = truthOf(left);
  if (truth !== undefined) return truth === goesOn ? after(node.left, node.right) : node.left;
  const right = isTest ? literalValue(node.right) : undefined;
  return right && !!right[0] === goesOn ? node.left : node;
}

const isSum = (node: t.Node): node is t.BinaryExpression & { left: t.Expression } =>
  node.type === "BinaryExpression" && node.operator === "+";

function isText(node: t.Node): boolean {
  if (isSum(node)) return isText(node.left) || isText(node.right);
  const value = valueOf(node);
  return node.type === "StringLiteral" || (value.length > 0 && value.every(isString));
}

/** A sum that gives text, and has the effects of the sum `like`. */
function textSum(left: t.Expression, right: t.Expression, like: t.Node): t.Expression {
  const fact = Object.assign(new Fact(), factOf(like), { value: STRING });
  return setFact(make.binary(left, "+", right), fact);
}

/** Joins the pieces of text that stand next to each other in a sum. */
function joinText(left: t.Expression, right: t.Expression): t.Expression | undefined {
  if (left.type === "StringLiteral" && !left.value && isText(right)) return right;
  if (isSum(right) && isText(left) && isText(right.left)) {
    const start = joinText(left, right.left);
    return start && textSum(start, right.right, right);
  }
  const last = isSum(left) ? left.right : left;
  const [piece] = literalValue(right) ?? [];
  const isSpelt = typeof piece === "string" || Number.isSafeInteger(piece);
  if (last.type !== "StringLiteral" || !isSpelt) return undefined;
  const text = make.at(last, make.literal(last.value + piece));
  return isSum(left) ? textSum(left.left, text, left) : text;
}

function foldOperation(node: t.Expression, isTest: boolean): t.Expression {
  const first = valueOf(Reflect.get(node, "left") ?? Reflect.get(node, "test") ?? node);
  foldParts(node, isTest);
  switch (node.type) {
    case "LogicalExpression":
      return foldLogical(node, first, isTest);
    case "ConditionalExpression": {
      const truth = truthOf(first);
      if (truth === undefined) return node;
      return after(node.test, truth ? node.consequent : node.alternate);
    }
    case "SequenceExpression":
      return make.sequence([
        ...node.expressions.slice(0, -1).flatMap(effectsOf),
        node.expressions.at(-1)!,
      ]);
    case "UnaryExpression": {
      const { operator, argument } = node;
      const isTwice = argument.type === "UnaryExpression" && argument.operator === "!";
      return isTest && operator === "!" && isTwice ? argument.argument : node;
    }
    case "BinaryExpression":
      return (isSum(node) && joinText(node.left, node.right)) || node;
    case "CallExpression":
      return foldCall(node);
    default:
      return node;
  }
}

function foldExpression(node: t.Expression, isTest: boolean): t.Expression {
  if (!factOf(node) || isFunction(node) || literalValue(node)) return node;
  const value = valueOf(node);
  const folded = foldOperation(node, isTest);
  const truth = isTest ? truthOf(value) : undefined;
  const constant = truth ?? value[0];
  if (truth === undefined && value.length !== 1) return folded;
  if (!isPrimitive(constant) || !isWorthWriting(constant, node) || hasEffects(folded))
    return folded;
  return make.at(node, make.literal(constant));
}

function isTestIn(parent: t.Node, key: string, isTest: boolean): boolean {
  if (parent.type === "LogicalExpression") return isTest && parent.operator !== "??";
  if (parent.type === "UnaryExpression") return parent.operator === "!";
  return key === "test" && parent.type !== "SwitchCase";
}

/** Folds all that is inside `parent`, but not in other functions. */
function foldParts(parent: t.Node, isTest: boolean): void {
  const target = targetOf(parent);
  mapChildren(parent, (child, key) => {
    if (isFunction(child)) return child;
    const isOperation = child.type === "Identifier" || isCompound(child);
    const isCallee = key === "callee" && isCall(parent);
    if (!isOperation || child === target || (isCallee && child.type === "MemberExpression")) {
      foldParts(child, false);
      return child;
    }
    const folded = foldExpression(child as t.Expression, isTestIn(parent, key, isTest));
    return isCallee ? make.withoutReceiver(folded) : folded;
  });
}

function dropUnreached(list: t.Statement[]): t.Statement[] {
  return list.flatMap((node) => {
    if (!factOf(node)) return [];
    const truth = "test" in node && node.test ? truthOf(valueOf(node.test)) : undefined;
    if (node.type === "IfStatement" && truth !== undefined) {
      return [make.statement(node.test), ...listOf(truth ? node.consequent : node.alternate)];
    }
    if (truth !== false || node.type === "DoWhileStatement") return [node];
    const { init, test } = node as t.ForStatement;
    return [init, test].flatMap((part) => (part ? statementsFor(part as t.Expression) : []));
  });
}

/** Uses the facts of an analysis that has just been made of `owners`. */
export function fold(owners: Owner[]): void {
  for (const owner of owners) {
    if (owner.type !== "Program" && !factOf(owner)?.thing?.isCalled) {
      // Code may still test whether it is there.
      Object.assign(owner, { params: [], locals: [], body: make.block([]) });
      continue;
    }
    const root = owner.type === "Program" ? owner : owner.body;
    mapLists(root, dropUnreached);
    foldParts(root, false);
    tidy(owner);
  }
}
