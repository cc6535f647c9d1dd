// terser 5.51 turns `"a" + x + 1 + 2` into `"a" + x + 3`. A call that it cannot see through keeps it
// from regrouping such a sum, and is taken out again afterwards.
import { t } from "../../babel.ts";
import { id, pure } from "../../lower/build.ts";

const SHIELD = "__sum__";

const isSum = (node: t.Node): node is t.BinaryExpression =>
  t.isBinaryExpression(node, { operator: "+" });

export function shieldSums(program: t.Program): void {
  t.traverseFast(program, (node) => {
    if (!isSum(node) || !isSum(node.left)) return;
    if (t.isStringLiteral(node.right) || t.isStringLiteral(node.left.right)) return;
    node.left = pure(t.callExpression(id(SHIELD), [node.left]));
  });
}

export function unshieldSums(program: t.Program): void {
  t.traverseFast(program, (node) => {
    while (t.isCallExpression(node) && t.isIdentifier(node.callee, { name: SHIELD })) {
      const { start } = node;
      Object.assign(node, node.arguments[0]);
      // What began with the call now begins with the sum.
      t.traverseFast(
        node,
        (part) => void (part.start === start! + SHIELD.length + 1 && (part.start = start)),
      );
    }
  });
}
