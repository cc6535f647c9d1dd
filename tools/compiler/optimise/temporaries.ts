// Removes variables that only give a name to a value: copies, and those that are read once.
import type { t } from "../babel.ts";
import { hasEffects } from "./effects.ts";
import { factOf } from "./flow/facts.ts";
import { isOutside, isString } from "./flow/values.ts";
import * as make from "./make.ts";
import { approach } from "./order.ts";
import { tidy } from "./tidy.ts";
import {
  assignmentIn,
  headOf,
  holds,
  isFunction,
  literalValue,
  mapChildren,
  mapLists,
  nameOf,
  replaceIn,
  walk,
  type Program,
} from "./tree.ts";
import { isFixed, Survey, surveyVariables, type Variable, type Variables } from "./variables.ts";

/** Text is written out at each use if that adds no more bytes than this. It then takes no blocks. */
const MAX_COPIED_TEXT = 120;
/** How many statements a value may be moved past. */
const MAX_DISTANCE = 8;

function isCopy(variable: Variable, value: t.Node, variables: Variables, isOnce: boolean): boolean {
  if (value.type === "StringLiteral") {
    return value.value.length * (variable.reads - 1) <= MAX_COPIED_TEXT;
  }
  if (literalValue(value)) return !variable.isCaptured && variable.reads === 1;
  if (value.type === "ThisExpression") return !variable.isCaptured;
  const source = value.type === "Identifier" && variables.get(value.name);
  if (!source || !isFixed(source)) return false;
  return !variable.isCaptured || (isOnce && source.owner === variable.owner);
}

/** Reads each copy's source in its place. The copy is then left for the sweep. */
function bypassCopies(program: Program): void {
  const variables = surveyVariables(program);
  const topLevel = new Set(program.body.map(assignmentIn));
  const sources = new Map<string, t.Expression>();
  for (const [name, variable] of variables) {
    const { setBy } = variable;
    if (!setBy || !isFixed(variable)) continue;
    if (isCopy(variable, setBy.right, variables, topLevel.has(setBy)))
      sources.set(name, setBy.right);
  }
  const visit = (node: t.Node): t.Node => {
    const source = node.type === "Identifier" && sources.get(node.name);
    if (source) return visit(make.at(node, { ...source }));
    if (node.type === "AssignmentExpression" && node.left.type === "Identifier") {
      node.right = visit(node.right) as t.Expression;
    } else mapChildren(node, visit);
    return node;
  };
  if (sources.size) visit(program);
}

/** The one read of `name` in `root`, outside functions. */
export function findRead(root: t.Node, name: string): t.Node | undefined {
  let found: t.Node | undefined;
  walk(root, (node) => {
    if (node.type === "Identifier" && node.name === name) found = node;
    return !found && !isFunction(node);
  });
  return found;
}

/** Gives a test for reads of text that Espruino's `+=` lengthens in place if no variable holds it. */
export function findGrowingText(program: Program): (code: t.Node) => boolean {
  const fields = new Set<string | undefined>();
  walk(program, (node) => {
    if (node.type !== "AssignmentExpression" || node.operator !== "+=") return;
    const mayBeText = factOf(node)?.value.some(isString) ?? true;
    if (mayBeText && node.left.type === "MemberExpression") fields.add(nameOf(node.left));
  });
  const isGrowing = (node: t.Node): boolean =>
    node.type === "MemberExpression" &&
    fields.has(nameOf(node)) &&
    !!factOf(node)?.value.some((atom) => isString(atom) || isOutside(atom));
  return (code) => fields.size > 0 && holds(code, isGrowing);
}

/** Moves `code` to the read of `name` in one of `statements`, if nothing can tell. */
function moveToRead(
  name: string,
  code: t.Expression,
  statements: t.Statement[],
  variables: Variables,
): boolean {
  const isOptional = !hasEffects(code);
  for (const statement of statements) {
    const head = headOf(statement);
    if (!head) return false;
    const place = findRead(head, name) ?? statement;
    const verdict = approach(head, { code, place, isOptional }, variables);
    if (verdict === "reached") replaceIn(statement, place, code);
    if (verdict !== "passed" || statement.type !== "ExpressionStatement") {
      return verdict === "reached";
    }
  }
  return false;
}

export function foldTemporaries(program: Program): void {
  bypassCopies(program);
  const { variables, owners } = new Survey(program);
  const readsGrowingText = findGrowingText(program);
  const foldList = (list: t.Statement[]): t.Statement[] => {
    for (let index = list.length - 1; index >= 0; index--) {
      const step = assignmentIn(list[index]);
      if (step?.left.type !== "Identifier") continue;
      const { name } = step.left;
      const variable = variables.get(name);
      if (variable?.setBy !== step || variable.writes > 1 || variable.isCaptured) continue;
      if (!variable.reads) list[index] = make.statement(step.right);
      if (variable.reads !== 1 || readsGrowingText(step.right)) continue;
      const following = list.slice(index + 1, index + 1 + MAX_DISTANCE);
      if (moveToRead(name, step.right, following, variables)) list.splice(index, 1);
    }
    return list;
  };
  for (const owner of owners) {
    mapLists(owner.type === "Program" ? owner : owner.body, foldList);
    tidy(owner);
  }
}
