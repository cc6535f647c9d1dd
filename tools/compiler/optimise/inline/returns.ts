import type { t } from "../../babel.ts";
import * as make from "../make.ts";
import { alwaysLeaves, clone, holds, listOf, sizeOf } from "../tree.ts";

/** What takes the place of `return value`, or of running off the end. */
export type Deliver = (value: t.Expression | undefined) => t.Statement[];

/** Code after an `if` is copied into both arms only up to this size. */
const MAX_COPIED_SIZE = 8;

const hasReturn = (node: t.Node): boolean => holds(node, ({ type }) => type === "ReturnStatement");

function rewriteIf(node: t.IfStatement, rest: t.Statement[], deliver: Deliver): t.Statement[] {
  const arms = [listOf(node.consequent), listOf(node.alternate)];
  if (!arms.some(alwaysLeaves) && sizeOf(make.block(rest)) > MAX_COPIED_SIZE) return [node];
  const [yes, no] = arms.map((arm) =>
    rewrite(alwaysLeaves(arm) ? arm : [...arm, ...rest.map(clone)], deliver),
  );
  return [make.branch(node.test, yes, no)];
}

/** Leaves a `return` where it cannot do without one. */
function rewrite(list: t.Statement[], deliver: Deliver): t.Statement[] {
  const index = list.findIndex(hasReturn);
  if (index < 0) return alwaysLeaves(list) ? list : [...list, ...deliver(undefined)];
  const [node, ...rest] = list.slice(index);
  const before = list.slice(0, index);
  if (node.type === "ReturnStatement") return [...before, ...deliver(node.argument ?? undefined)];
  if (node.type === "IfStatement") return [...before, ...rewriteIf(node, rest, deliver)];
  if (node.type !== "TryStatement" || rest.length) return list;
  node.block.body = rewrite(node.block.body, deliver);
  node.handler!.body.body = rewrite(node.handler!.body.body, deliver);
  return list;
}

/** A function's statements in a form that runs on to its end, if there is one. */
export function withoutReturns(list: t.Statement[], deliver: Deliver): t.Statement[] | undefined {
  const rewritten = rewrite(list, deliver);
  return rewritten.some(hasReturn) ? undefined : rewritten;
}
