// Espruino's `x += y` differs from `x = x + y`, and the minifier turns the second into the first.
import { t, type Binding, type NodePath, type Visitor } from "../../babel.ts";
import { combined, contains, id, runsCode } from "../../lower/build.ts";

/** Whether `node` can assign the variable: by itself, or by a call or getter in another function. */
function mayAssign(node: t.Node, binding: Binding): boolean {
  const home = binding.scope.getFunctionParent();
  const writes = binding.constantViolations;
  if (writes.some((write) => write.node.start! >= node.start! && write.node.end! <= node.end!)) {
    return true;
  }
  const isShared = writes.some((write) => write.scope.getFunctionParent() !== home);
  return isShared && contains(node, (part) => runsCode(part) || t.isMemberExpression(part));
}

/** Whether the value that `use` reads is still needed while the variable can be assigned. */
function isHeld(use: NodePath, binding: Binding): boolean {
  for (let path = use; path.parentPath?.isExpression(); path = path.parentPath) {
    const { parent, node } = path;
    const operands: t.Node[] = t.isBinaryExpression(parent)
      ? [parent.right]
      : t.isCallExpression(parent)
        ? parent.arguments
        : [];
    if (operands.some((later) => later.start! >= node.end! && mayAssign(later, binding)))
      return true;
  }
  return false;
}

/** Writes out the compound assignments that would go wrong, and leaves the others fast. */
export const compoundVisitor: Visitor = {
  AssignmentExpression({ node, scope }) {
    const { left, operator, right } = node;
    const binding = operator !== "=" && t.isIdentifier(left) && scope.getBinding(left.name);
    if (!binding) return;
    // It reads its target last, and lengthens a string in place even if that is still in use.
    const mayAppend = operator === "+=" && !t.isNumericLiteral(right);
    const uses = mayAppend ? [...binding.referencePaths, ...binding.constantViolations] : [];
    if (!mayAssign(right, binding) && !uses.some((use) => isHeld(use, binding))) return;
    Object.assign(node, { operator: "=", right: combined(operator, id(left.name), right) });
  },
};
