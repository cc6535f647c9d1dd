// In `read().error`, Espruino frees the object before it looks at the field. If the field is there
// and holds undefined, it then takes it for a variable that does not exist, and throws.
import { t } from "../babel.ts";
import { assignment, id, isCall, keyName } from "../lower/build.ts";
import { factOf } from "../optimise/flow/facts.ts";
import { isNumber, isOutside } from "../optimise/flow/values.ts";
import { targetOf } from "../optimise/variables.ts";
import type { Place } from "./rewrite.ts";

/** Whether `node` may give an object that no variable leads to. */
function isFleeting(node: t.Node): boolean {
  if (t.isMemberExpression(node)) return isFleeting(node.object);
  if (t.isSequenceExpression(node)) return isFleeting(node.expressions.at(-1)!);
  if (t.isLogicalExpression(node)) return [node.left, node.right].some(isFleeting);
  if (t.isConditionalExpression(node)) return [node.consequent, node.alternate].some(isFleeting);
  return isCall(node) || t.isObjectExpression(node) || t.isArrayExpression(node);
}

function mayHoldUndefined(member: t.MemberExpression): boolean {
  const { property, computed } = member;
  const isIndex = t.isNumericLiteral(property) || factOf(property)?.value.every(isNumber);
  if ((computed && isIndex) || keyName(property, computed) === "length") return false;
  return factOf(member)?.value.some((atom) => atom === undefined || isOutside(atom)) ?? true;
}

/** Whether this read goes wrong unless something holds its object. */
export function needsHolding({ node, parent, key }: Place<t.MemberExpression>): boolean {
  // These throw for undefined in any case.
  if (key === "callee" || key === "object") return false;
  return targetOf(parent!.node) !== node && isFleeting(node.object) && mayHoldUndefined(node);
}

/** `member`, with its object in the variable `name`. */
export function holdInVariable(member: t.MemberExpression, name: string): t.Expression {
  return { ...member, object: assignment(id(name), member.object) };
}

/** `member` as a call, which is slower than a variable but lets go of the object at once. */
export function holdInCall(member: t.MemberExpression): t.Expression {
  const { object, property, computed, loc } = member;
  const read = { ...member, object: id("o"), property: computed ? id("k") : property };
  const reader = t.arrowFunctionExpression(computed ? [id("o"), id("k")] : [id("o")], read);
  const args = computed ? [object, property as t.Expression] : [object];
  return { ...t.callExpression(reader, args), loc };
}
