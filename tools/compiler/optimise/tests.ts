// Espruino looks up and calls `valueOf` on each object that it compares or that `?:` tests, which
// takes as long as eight operators. `!` does neither.
import type { t } from "../babel.ts";
import { factOf } from "./flow/facts.ts";
import { isNullish, isOutside, isThing, type Atom } from "./flow/values.ts";
import * as make from "./make.ts";
import { literalValue, mapChildren, type Program } from "./tree.ts";

/** `!x` or `!!x` for a comparison of `x` with nothing, if all else that `x` can be is an object. */
function asPresenceTest(node: t.BinaryExpression, isTest: boolean): t.Expression | undefined {
  const { operator, right } = node;
  const left = node.left as t.Expression;
  const constant = literalValue(right);
  if (!/^[!=]==?$/.test(operator) || !constant || !isNullish(constant[0])) return undefined;
  const isMatch = (atom: Atom): boolean =>
    operator.length === 2 ? isNullish(atom) : atom === constant[0];
  const value = factOf(left)?.value;
  if (!value?.length || !value.every((atom) => isThing(atom) || isMatch(atom))) return undefined;
  const missing = make.unary("!", left);
  if (operator[0] === "=") return missing;
  return isTest ? left : make.unary("!", missing);
}

function mayBeObject(node: t.Node): boolean {
  if (node.type === "LogicalExpression") return mayBeObject(node.left) || mayBeObject(node.right);
  return !!factOf(node)?.value.some((atom) => isThing(atom) || isOutside(atom));
}

export function cheapenTests(program: Program): void {
  function visit(node: t.Node, isTest: boolean): t.Node {
    const passesTest = isTest && node.type === "LogicalExpression" && node.operator !== "??";
    mapChildren(node, (child, key) =>
      visit(child, passesTest || (key === "test" && node.type !== "SwitchCase")),
    );
    if (node.type === "BinaryExpression") return asPresenceTest(node, isTest) ?? node;
    if (node.type !== "ConditionalExpression" || !mayBeObject(node.test)) return node;
    const { test, consequent, alternate } = node;
    const swapped = { test: make.unary("!", test), consequent: alternate, alternate: consequent };
    return Object.assign(node, swapped);
  }
  visit(program, false);
}
