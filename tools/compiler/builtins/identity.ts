// Espruino compares typed arrays by their content, and other objects by their `valueOf`.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { alternatives } from "../typescript/types.ts";
import type { Need } from "./needs.ts";
import { isOpen, receiverOf, typeOf } from "./receivers.ts";
import { call, unwrap } from "./syntax.ts";

const { SyntaxKind } = ts;

const STRICT = [SyntaxKind.EqualsEqualsEqualsToken, SyntaxKind.ExclamationEqualsEqualsToken];
const LOOSE = [SyntaxKind.EqualsEqualsToken, SyntaxKind.ExclamationEqualsToken];

function canBeObject(node: ts.Expression, checker: ts.TypeChecker): boolean {
  const type = typeOf(node, checker);
  if (type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) return false;
  return alternatives(checker, type).some(
    (part) => isOpen(part) || part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
  );
}

function canBeBytes(node: ts.Expression, checker: ts.TypeChecker): boolean {
  const { kinds } = receiverOf(node, checker);
  return canBeObject(node, checker) && (kinds.has("TypedArray") || kinds.has("ArrayBuffer"));
}

/** The item that is looked for could be a typed array. */
export const seeksBytes: Need = ({ args, checker }) => !!args[0] && canBeBytes(args[0], checker);

function isNothing(node: ts.Expression): boolean {
  node = unwrap(node);
  return ts.isVoidExpression(node) || /^(?:null|undefined)$/.test(node.getText());
}

/** Whether the native comparison could take two things for one. */
function mayConfuse(context: FileContext, sides: ts.Expression[], isStrict: boolean): boolean {
  const { checker, facts } = context;
  if (sides.some(isNothing)) return false;
  const objects = sides.filter((side) => canBeObject(side, checker));
  if (objects.length < (isStrict ? 1 : 2)) return false;
  if (facts.has("definesValueOf")) return true;
  if (objects.length < 2) return false;
  return (
    sides.every((side) => canBeBytes(side, checker)) ||
    sides.every((side) => receiverOf(side, checker).kinds.has("Date"))
  );
}

function rewriteSwitch(
  context: FileContext,
  node: ts.SwitchStatement,
  updated: ts.SwitchStatement,
): ts.Node | undefined {
  const { factory } = context;
  const tests = node.caseBlock.clauses.filter(ts.isCaseClause).map((clause) => clause.expression);
  if (!tests.some((test) => mayConfuse(context, [node.expression, test], true))) return undefined;
  const value = context.temporary();
  const clauses = updated.caseBlock.clauses.map((clause) => {
    if (!ts.isCaseClause(clause)) return clause;
    const test = call(context, "identity.same", [value, clause.expression]);
    return factory.updateCaseClause(clause, test, clause.statements);
  });
  return factory.updateSwitchStatement(
    updated,
    factory.createComma(factory.createAssignment(value, updated.expression), factory.createTrue()),
    factory.updateCaseBlock(updated.caseBlock, clauses),
  );
}

/** The replacement for a comparison or a `switch` that could take two objects for one. */
export function rewriteComparison(
  context: FileContext,
  node: ts.Node,
  updated: ts.Node,
): ts.Node | undefined {
  if (ts.isSwitchStatement(node) && ts.isSwitchStatement(updated)) {
    return rewriteSwitch(context, node, updated);
  }
  if (!ts.isBinaryExpression(node) || !ts.isBinaryExpression(updated)) return undefined;
  const operator = node.operatorToken.kind;
  const isStrict = STRICT.includes(operator);
  if (!isStrict && !LOOSE.includes(operator)) return undefined;
  if (!mayConfuse(context, [node.left, node.right], isStrict)) return undefined;
  const standIn = isStrict ? "identity.same" : "identity.looselySame";
  const isSame = call(context, standIn, [updated.left, updated.right]);
  const isNegated = node.operatorToken.getText().startsWith("!");
  return isNegated ? context.factory.createLogicalNot(isSame) : isSame;
}
