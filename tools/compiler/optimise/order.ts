// Decides whether code can be moved to, or taken from, a place inside an expression.
import type { t } from "../babel.ts";
import { addStep, commute, footprintOf, Reach, type Footprint } from "./effects.ts";
import { factOf } from "./flow/facts.ts";
import { eachChild, isCall, isFunction } from "./tree.ts";
import { targetOf, type Variables } from "./variables.ts";

/** `passed`: the place is not in this expression, but the code can be moved past all of it. */
export type Verdict = "reached" | "passed" | "blocked";

/** Code that is to go into an expression, or to come out of it and run just before it. */
export interface Move {
  code: t.Expression;
  /** The node that it replaces. Code that comes out is its own place. */
  place: t.Node;
  /** Whether it may go where it is not always evaluated. */
  isOptional: boolean;
}

/** Whether the field exists already. Espruino would otherwise make it before the value is ready. */
function isPresent(member: t.Node): boolean {
  const fact = factOf(member);
  if (!fact?.cells || fact.isOpaque) return false;
  return [...fact.cells].every(({ thing, name }) => thing?.own.has(name) && !thing.hasEscaped);
}

/** Goes through `root` in the order in which it runs, up to the place of `move`. */
export function approach(root: t.Node, move: Move, variables: Variables): Verdict {
  const { code, place } = move;
  const moved = footprintOf(code, variables);
  const goesIn = code !== place;
  let verdict: Verdict = "passed";

  function pass(node: t.Node): void {
    const step: Footprint = { reach: Reach.NONE, reads: [], writes: [] };
    addStep(step, node, variables);
    if (verdict === "passed" && !commute(step, moved)) verdict = "blocked";
  }

  /** Visits a part that the code must stay out of if `isBarred`. */
  function visitPart(node: t.Node, isBarred: boolean): void {
    if (verdict !== "passed") return;
    visit(node);
    if (isBarred && (verdict as Verdict) === "reached") verdict = "blocked";
  }

  function visitMember(node: t.MemberExpression): void {
    // Espruino reads the object only once it has the key.
    const isLate = node.computed && !commute(footprintOf(node.property, variables), moved);
    visitPart(node.object, goesIn && isLate);
    if (node.computed) visit(node.property);
  }

  function visitStore(node: t.Node, target: t.Node): void {
    const isMember = target.type === "MemberExpression";
    const isDeleted = node.type === "UnaryExpression";
    if (isMember) visitMember(target);
    if (isDeleted && goesIn && verdict === "reached") verdict = "blocked";
    if (node.type !== "AssignmentExpression" || node.operator !== "=") pass(target);
    if (node.type !== "AssignmentExpression") return;
    visitPart(node.right, goesIn && isMember && moved.reach === Reach.WRITES && !isPresent(target));
  }

  function visit(node: t.Node): void {
    if (verdict !== "passed" || isFunction(node)) return;
    if (node === place) return void (verdict = "reached");
    const target = targetOf(node);
    if (target) visitStore(node, target);
    else if (node.type === "MemberExpression") visitMember(node);
    else if (node.type === "LogicalExpression" || node.type === "ConditionalExpression") {
      const first = node.type === "LogicalExpression" ? node.left : node.test;
      eachChild(node, (part) => visitPart(part, part !== first && !move.isOptional));
    } else {
      // A member would become a method's call, and `typeof` would hide that a global is missing.
      const isCallee = isCall(node) && node.callee === place;
      const isHidden = node.type === "UnaryExpression" && code.type === "Identifier";
      eachChild(node, (part) =>
        visitPart(part, goesIn && part === place && (isCallee || isHidden)),
      );
    }
    pass(node);
  }

  visit(root);
  return verdict;
}
