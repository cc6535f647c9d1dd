// Espruino's `x += y` reads `x` last, and lengthens a string in place even if that is still in use.
import type { t } from "../../babel.ts";
import { factOf } from "../flow/facts.ts";
import { isString } from "../flow/values.ts";
import * as make from "../make.ts";
import { holds, isCall, walk, type Program } from "../tree.ts";
import { targetOf, type Variables } from "../variables.ts";

/** The operands whose values Espruino holds while it evaluates the ones after them. */
function operandsOf(node: t.Node): t.Node[] {
  if (node.type === "BinaryExpression") return [node.left, node.right];
  if (!isCall(node)) return [];
  return [node.callee, ...node.arguments];
}

/** Writes out the compound assignments that would go wrong, and leaves the others fast. */
export function mendCompoundAssignments(program: Program, variables: Variables): void {
  const isNamed = (node: t.Node | undefined, name: string): boolean =>
    node?.type === "Identifier" && node.name === name;
  const mayAssign = (code: t.Node, name: string): boolean =>
    holds(code, (node) => {
      const mayCall = isCall(node) || !!factOf(node)?.mayRunCode;
      return isNamed(targetOf(node), name) || (mayCall && variables.get(name)!.isWrittenInside);
    });
  const isHeld = (name: string): boolean =>
    holds(variables.get(name)!.owner, (node) => {
      const operands = operandsOf(node);
      const first = operands.findIndex((one) => holds(one, (part) => isNamed(part, name)));
      return first >= 0 && operands.slice(first + 1).some((later) => mayAssign(later, name));
    });

  walk(program, (node) => {
    if (node.type !== "AssignmentExpression" || node.operator === "=") return;
    const { left, operator, right } = node;
    if (left.type !== "Identifier" || !variables.has(left.name)) return;
    const mayAppend = operator === "+=" && (factOf(node)?.value.some(isString) ?? true);
    if (!mayAssign(right, left.name) && !(mayAppend && isHeld(left.name))) return;
    node.right = make.binary({ ...left }, operator.slice(0, -1) as "+", right);
    node.operator = "=";
  });
}
