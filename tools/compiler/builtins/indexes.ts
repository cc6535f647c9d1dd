// Espruino throws at an index into a string or typed array that is negative, a fraction or NaN.
// JavaScript finds nothing there.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { isNatural } from "./proofs.ts";
import { isOnly, receiverOf } from "./receivers.ts";
import { call, callOf, isWritten, twice } from "./syntax.ts";

const PAST_ANY_END = 1e9;
/** Espruino can count all the way up to an index into a string. */
const PAST_ANY_TEXT = 1e5;

/** `first === again >>> 0 ? natural : other`. */
function ifNatural(
  [first, again]: ts.Expression[],
  natural: ts.Expression,
  other: ts.Expression,
  factory: ts.NodeFactory,
): ts.Expression {
  const whole = factory.createUnsignedRightShift(again, factory.createNumericLiteral(0));
  const test = factory.createStrictEquality(first, whole);
  return factory.createConditionalExpression(test, undefined, natural, undefined, other);
}

/** Reads `access` natively if its key turns out to be a natural number, which saves a call. */
export function readAnyKey(
  context: FileContext,
  access: ts.ElementAccessExpression,
): ts.Expression {
  const { factory } = context;
  // The key's code could change the variable that holds the object.
  const isKeyPlain = ts.isIdentifier(access.argumentExpression);
  const held = isKeyPlain && ts.isIdentifier(access.expression) ? undefined : context.temporary();
  const object = held ?? access.expression;
  const keys = twice(context, access.argumentExpression);
  const native = factory.createElementAccessExpression(object, keys[1]);
  const read = ifNatural(keys, native, call(context, "objects.item", [object, keys[1]]), factory);
  return factory.createParenthesizedExpression(
    held ? factory.createComma(factory.createAssignment(held, access.expression), read) : read,
  );
}

/** Makes an index that is not proved to be natural find nothing if it is not. */
export function rewriteIndex(
  context: FileContext,
  node: ts.ElementAccessExpression,
  updated: ts.ElementAccessExpression,
): ts.Node | undefined {
  const { checker, factory } = context;
  const index = node.argumentExpression;
  const { kinds, isCertain } = receiverOf(node.expression, checker);
  if (!kinds.has("String") && !kinds.has("TypedArray")) return undefined;
  if (!receiverOf(index, checker).kinds.has("Number") || isNatural(index, checker))
    return undefined;
  if (!isCertain || kinds.has("Array") || !isOnly(index, checker, "Number")) {
    const isRead = !isWritten(node) && !callOf(node) && !ts.isOptionalChain(node);
    return isRead ? readAnyKey(context, updated) : undefined;
  }
  const keys = twice(context, updated.argumentExpression);
  if (kinds.has("String") && !ts.isOptionalChain(node)) {
    const [text, again] = twice(context, updated.expression);
    const end = factory.createPropertyAccessExpression(again, "length");
    return factory.createElementAccessExpression(text, ifNatural(keys, keys[1], end, factory));
  }
  const end = factory.createNumericLiteral(kinds.has("String") ? PAST_ANY_TEXT : PAST_ANY_END);
  const safe = ifNatural(keys, keys[1], end, factory);
  return factory.updateElementAccessExpression(updated, updated.expression, safe);
}
