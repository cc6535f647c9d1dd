import { t, type NodePath, type Visitor } from "../babel.ts";
import { INDEXED, OPAQUE } from "../markers.ts";
import {
  assign,
  assignment,
  at,
  block,
  contains,
  declare,
  element,
  id,
  isCall,
  member,
  not,
  runsCode,
} from "./build.ts";
import type { Lowering } from "./context.ts";

/** Whether the type checker found that `node` iterates over something that can be indexed. */
function isIndexed(node: t.Node | null | undefined): boolean {
  return !!node?.leadingComments?.some((comment) => comment.value === INDEXED);
}

/** The statement that gives a loop's variable its next value. */
function bind(loop: t.ForXStatement, value: t.Expression): t.Statement {
  const { left } = loop;
  if (!t.isVariableDeclaration(left)) return at(left, assign(left as t.LVal, value));
  return at(left, declare(left.declarations[0].id, value, left.kind as "let"));
}

function indexLoop(loop: t.ForXStatement, items: t.Expression, lowering: Lowering): t.ForStatement {
  const list = lowering.fresh("items");
  const index = lowering.fresh("index");
  const start = t.variableDeclaration("var", [
    t.variableDeclarator(id(list), items),
    t.variableDeclarator(id(index), t.numericLiteral(0)),
  ]);
  const test = t.binaryExpression("<", id(index), member(id(list), "length"));
  const item = element(id(list), t.updateExpression("++", id(index)));
  return at(loop, t.forStatement(start, test, null, block(bind(loop, item), loop.body)));
}

/** Puts `wrap(loop)` in the place of the loop at `path`, with the labels still on the loop. */
function replaceLoop(
  path: NodePath,
  loop: t.Statement,
  wrap: (loop: t.Statement) => t.Statement,
): void {
  while (path.parentPath!.isLabeledStatement()) {
    path = path.parentPath;
    loop = t.labeledStatement((path.node as t.LabeledStatement).label, loop);
  }
  path.replaceWith(wrap(loop));
}

function lowerIteratorLoop(path: NodePath<t.ForOfStatement>, lowering: Lowering): void {
  const { node } = path;
  const iterator = lowering.fresh("iterator");
  // Holds a result only while the body runs, which is when leaving must close the iterator.
  const step = lowering.fresh("step");
  const settle = (value: t.Expression): t.Expression =>
    node.await ? t.awaitExpression(value) : value;
  const next = settle(t.callExpression(member(id(iterator), "next"), []));
  const test = t.sequenceExpression([
    assignment(id(step), t.numericLiteral(0)),
    not(member(assignment(id(step), next), "done")),
  ]);
  const loop = t.whileStatement(test, block(bind(node, member(id(step), "value")), node.body));
  const isOpen = t.logicalExpression("&&", id(step), not(member(id(step), "done")));
  const close = t.expressionStatement(settle(lowering.call("closeIterator", id(iterator))));
  const open = lowering.call(node.await ? "iterateAsync" : "iterate", node.right);
  const closing = Object.assign(block(t.ifStatement(isOpen, close)), {
    extra: { keepsError: lowering.kind === "user" },
  });
  replaceLoop(path, at(node, loop), (labelled) =>
    block(
      at(node, declare(id(iterator), open)),
      declare(id(step)),
      t.tryStatement(block(labelled), null, closing),
    ),
  );
}

/** Espruino's own for-in ends early after a `delete`, lists methods, and fails on null. */
function lowerForIn(path: NodePath<t.ForInStatement>, lowering: Lowering): void {
  const { node } = path;
  const object = lowering.fresh("object");
  const key = lowering.fresh("key");
  const keys = lowering.call("enumerate", assignment(id(object), node.right));
  const isPresent = t.logicalExpression(
    "||",
    t.binaryExpression("!==", t.unaryExpression("typeof", id(object)), t.stringLiteral("object")),
    t.binaryExpression("in", id(key), id(object)),
  );
  const body = t.ifStatement(isPresent, block(bind(node, id(key)), node.body));
  const loop = indexLoop(at(node, t.forInStatement(declare(id(key)), keys, body)), keys, lowering);
  (loop.init as t.VariableDeclaration).declarations.unshift(t.variableDeclarator(id(object)));
  path.replaceWith(loop);
}

/** Lowers for-of and for-in, and lets array patterns index their value where they can. */
export function loopVisitor(lowering: Lowering): Visitor {
  return {
    ForOfStatement(path) {
      const { node } = path;
      if (node.await || !isIndexed(node)) return lowerIteratorLoop(path, lowering);
      path.replaceWith(indexLoop(node, node.right, lowering));
    },
    ForInStatement: (path) => lowerForIn(path, lowering),
  };
}

/** Rollup drops a loop that has no effect, although it takes time, or never ends. */
export const keptLoopVisitor: Visitor = {
  "While|ForStatement"(path) {
    const node = path.node as t.While | t.ForStatement;
    const hasEffect = (part: t.Node): boolean =>
      t.isAwaitExpression(part) || t.isYieldExpression(part) || (isCall(part) && runsCode(part));
    if (contains(node.body, hasEffect)) return;
    node.body = block(
      t.expressionStatement(t.callExpression(id(OPAQUE), [t.numericLiteral(0)])),
      node.body,
    );
  },
};

/** `[a, b]` becomes `{ 0: a, 1: b }`, which needs no iterator, where the types allow. */
export const indexedPatternVisitor: Visitor = {
  ArrayPattern(path) {
    const { node, parent } = path;
    // A comment belongs to the outermost node that starts after it.
    const owner = path
      .getAncestry()
      .findLast((outer) => outer.node.start === node.start && !outer.isProgram());
    const value = t.isAssignmentExpression(parent) ? parent.right : Reflect.get(parent, "init");
    if (!isIndexed(owner!.node) && !isIndexed(node)) return;
    if (t.isArrayExpression(value) || t.isRestElement(node.elements.at(-1))) return;
    const properties = node.elements.flatMap((target, index) =>
      target ? [t.objectProperty(t.numericLiteral(index), target as t.PatternLike)] : [],
    );
    if (properties.length) path.replaceWith(at(node, t.objectPattern(properties)));
  },
};
