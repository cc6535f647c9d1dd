// While a loop runs without waiting, no timer does: no motor is regulated, and no message arrives.
import { contains, isBuiltIn, isWritten, unwrap } from "../builtins/syntax.ts";
import ts from "../typescript/api.cts";
import { callsLibrary } from "./calls.ts";
import type { Adviser } from "./slip.ts";

type Loop = ts.WhileStatement | ts.DoStatement | ts.ForStatement;

const REMEDY = 'Put "await wait(20)" in it.';

function holds(node: ts.Node, test: (part: ts.Node) => boolean): boolean {
  return (
    !ts.isFunctionLike(node) &&
    (test(node) || !!ts.forEachChild(node, (child) => holds(child, test)))
  );
}

function waits(node: ts.Node): boolean {
  return (
    ts.isAwaitExpression(node) ||
    ts.isYieldExpression(node) ||
    (ts.isForOfStatement(node) && !!node.awaitModifier)
  );
}

function leaves(node: ts.Node, loop: Loop): boolean {
  if (ts.isReturnStatement(node) || ts.isThrowStatement(node)) return true;
  if (!ts.isBreakOrContinueStatement(node)) return false;
  if (node.label) return true;
  const isTarget = (outer: ts.Node): boolean =>
    ts.isIterationStatement(outer, false) || ts.isSwitchStatement(outer);
  return ts.isBreakStatement(node) && ts.findAncestor(node, isTarget) === loop;
}

/** Whether nothing in `loop` can make its `condition` false, as far as its text shows. */
function cannotEnd(
  loop: Loop,
  condition: ts.Expression | undefined,
  checker: ts.TypeChecker,
): boolean {
  const text = condition ? unwrap(condition).getText() : "true";
  if (/^(?:false|0)$/.test(text)) return false;
  if (/^(?:true|1)$/.test(text)) return true;
  const isCall = (part: ts.Node): boolean => ts.isCallOrNewExpression(part);
  // A part's state changes between turns of the event loop. That of a plain object need not.
  const asksPart = (part: ts.Node): boolean =>
    callsLibrary(part, checker) && ts.isPropertyAccessExpression(part.expression);
  if (
    contains(
      condition!,
      (part) => isCall(part) && !asksPart(part) && !/^Math\./.test(part.getText()),
    )
  )
    return false;
  const prints = (part: ts.Node): boolean => /^(?:console\.|print\(|Math\.)/.test(part.getText());
  const isWrite = (part: ts.Node): boolean =>
    (ts.isIdentifier(part) ||
      ts.isPropertyAccessExpression(part) ||
      ts.isElementAccessExpression(part)) &&
    isWritten(part);
  const mayChange = (part: ts.Node): boolean => {
    if (isWrite(part)) return !ts.isIdentifier(part) || text.includes(part.text);
    if (!isCall(part) || prints(part) || callsLibrary(part, checker)) return false;
    const callee = (part as ts.CallExpression).expression;
    return !ts.isIdentifier(callee) || !isBuiltIn(checker.getSymbolAtLocation(callee));
  };
  const isReading = /\.(?:read\w*|next|take\w*|shift|pop)\(/.test(text);
  return !isReading && !holds(loop, mayChange);
}

export const busyLoop: Adviser = (node, checker) => {
  if (!ts.isWhileStatement(node) && !ts.isDoStatement(node) && !ts.isForStatement(node))
    return undefined;
  if (holds(node, waits) || holds(node, (part) => leaves(part, node))) return undefined;
  const condition = ts.isForStatement(node) ? node.condition : node.expression;
  if (cannotEnd(node, condition, checker)) {
    return `This loop never waits, so nothing else on the hub gets a turn, and it may never end. ${REMEDY}`;
  }
  const body = node.statement;
  const isEmpty = ts.isEmptyStatement(body) || (ts.isBlock(body) && !body.statements.length);
  const watchesOutside = /\b(?:getTime|now|digitalRead|analogRead|read)\(/.test(
    condition?.getText() ?? "",
  );
  const watchesClock = /\b(?:getTime|now)\(/.test(condition?.getText() ?? "");
  if (watchesClock && holds(body, (part) => callsLibrary(part, checker))) {
    return `This loop never waits, so nothing else on the hub gets a turn until it ends. ${REMEDY}`;
  }
  const onlyCounts =
    ts.isForStatement(node) && !!node.initializer && ts.isVariableDeclarationList(node.initializer);
  if (!isEmpty || !(watchesOutside || onlyCounts)) return undefined;
  return 'This empty loop holds up everything else on the hub. To let time pass, write "await wait(ms)".';
};
