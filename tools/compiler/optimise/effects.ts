// What an expression does besides giving a value, and which two expressions may change places.
import type { t } from "../babel.ts";
import { factOf } from "./flow/facts.ts";
import type { Cell } from "./flow/heap.ts";
import { isArithmetic, SAFE_GLOBALS } from "./flow/natives.ts";
import { Native } from "./flow/values.ts";
import * as make from "./make.ts";
import { eachChild, isCall, isFunction, isVariable, walk } from "./tree.ts";
import { isFixed, targetOf, type Variables } from "./variables.ts";

/** Whether the operation of `node` itself, apart from its operands, can throw or change anything. */
function acts(node: t.Node): boolean {
  if (targetOf(node)) return true;
  if (node.type === "Identifier") return !isVariable(node) && !SAFE_GLOBALS.has(node.name);
  const isAccess = node.type === "MemberExpression" || isCall(node);
  return factOf(node)?.hasEffect ?? isAccess;
}

/** What must still run of `node` if its value is not needed. */
export function effectsOf(node: t.Node): t.Expression[] {
  if (isFunction(node)) return [];
  if (isCall(node) && node.extra?.isDroppable) return node.arguments.flatMap(effectsOf);
  if (acts(node)) return [node as t.Expression];
  if (node.type === "UnaryExpression" && node.operator === "typeof") {
    if (node.argument.type === "Identifier") return [];
  }
  if (node.type === "LogicalExpression") {
    const right = effectsOf(node.right);
    if (!right.length) return effectsOf(node.left);
    return [make.logical(node.left, node.operator, make.sequence(right))];
  }
  if (node.type === "ConditionalExpression") {
    const [yes, no] = [effectsOf(node.consequent), effectsOf(node.alternate)];
    if (!yes.length && !no.length) return effectsOf(node.test);
    if (!yes.length) return [make.logical(node.test, "||", make.sequence(no))];
    if (!no.length) return [make.logical(node.test, "&&", make.sequence(yes))];
    return [make.choice(node.test, make.sequence(yes), make.sequence(no))];
  }
  const effects: t.Expression[] = [];
  eachChild(node, (child) => effects.push(...effectsOf(child)));
  return effects;
}

export const hasEffects = (node: t.Node): boolean => effectsOf(node).length > 0;

/** Two pieces of code may change places if their reaches add up to no more than `WRITES`. */
export const Reach = { NONE: 0, READS: 1, WRITES: 2 } as const;

/** What a piece of code depends on and changes. Variables that no call can change go by name. */
export interface Footprint {
  reach: number;
  reads: string[];
  writes: string[];
}

/** Each reading of the time counts as a write of this, so that no two change places. */
const CLOCK = "(clock)";

const isSteady = ({ thing, changes }: Cell): boolean =>
  !!thing && thing.kind !== "array" && !thing.hasEscaped && !changes;

function reachOfRead(member: t.MemberExpression): number {
  const fact = factOf(member);
  if (!fact) return Reach.WRITES;
  if (fact.hasEffect) return fact.mayRunCode ? Reach.WRITES : Reach.READS;
  const isBuiltIn = member.object.type === "Identifier" && !isVariable(member.object);
  if (isBuiltIn) return Reach.NONE;
  return !fact.isOpaque && [...(fact.cells ?? [])].every(isSteady) ? Reach.NONE : Reach.READS;
}

function reachOfCall(call: t.CallExpression | t.NewExpression): number {
  if (acts(call)) return Reach.WRITES;
  const isPlain = factOf(call.callee)?.value.every(
    (callee) => callee instanceof Native && isArithmetic(callee.path),
  );
  return isPlain ? Reach.NONE : Reach.READS;
}

/** Adds the operation of `node` itself to `footprint`. */
export function addStep(footprint: Footprint, node: t.Node, variables: Variables): void {
  let reach: number = Reach.NONE;
  const target = targetOf(node);
  if (target?.type === "Identifier" && isVariable(target)) {
    const variable = variables.get(target.name);
    footprint.writes.push(target.name);
    // A `catch`, or a function that is called, could tell whether it has been assigned yet.
    if (!variable || !isFixed(variable) || variable.isCaptured) reach = Reach.WRITES;
  } else if (node.type === "Identifier" && isVariable(node)) {
    footprint.reads.push(node.name);
    if (variables.get(node.name)?.isWrittenInside) reach = Reach.READS;
  } else if (node.type === "Identifier") reach = acts(node) ? Reach.READS : Reach.NONE;
  else if (node.type === "MemberExpression") reach = reachOfRead(node);
  else if (isCall(node)) reach = reachOfCall(node);
  else if (acts(node)) reach = Reach.WRITES;
  // An operator reads the items of an array that it is given.
  else if (factOf(node)?.readsObject) reach = Reach.READS;
  if (factOf(node)?.readsClock) footprint.writes.push(CLOCK);
  footprint.reach = Math.max(footprint.reach, reach);
}

export function footprintOf(root: t.Node, variables: Variables): Footprint {
  const footprint: Footprint = { reach: Reach.NONE, reads: [], writes: [] };
  walk(root, (node) => {
    if (isFunction(node)) return false;
    addStep(footprint, node, variables);
  });
  return footprint;
}

export function commute(first: Footprint, second: Footprint): boolean {
  const disturbs = (one: Footprint, other: Footprint): boolean =>
    one.writes.some((name) => other.reads.includes(name) || other.writes.includes(name));
  if (first.reach + second.reach > Reach.WRITES) return false;
  return !disturbs(first, second) && !disturbs(second, first);
}
