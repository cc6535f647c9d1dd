// Whether one call needs a correction. It does, unless types or the program's text prove otherwise.
import ts from "../typescript/api.cts";
import { alternatives, isArray } from "../typescript/types.ts";
import type { Fact } from "./program-facts.ts";
import { isBounded, isNatural } from "./proofs.ts";
import { canBeMissing, isOnly, isOpen, receiverOf, typeOf } from "./receivers.ts";
import { constantText, globalName, isBuiltIn, isCaught, unwrap, wrapped } from "./syntax.ts";

/** A call with no spread among its arguments. */
export interface Use {
  call: ts.CallExpression;
  args: readonly ts.Expression[];
  checker: ts.TypeChecker;
  facts: ReadonlySet<Fact>;
}

/** Says whether the native built-in could go wrong in a call. */
export type Need = (use: Use) => boolean;

const MAX_DEPTH = 6;

/** One of `needs` holds. */
export const either =
  (...needs: Need[]): Need =>
  (use) =>
    needs.some((need) => need(use));

/** The program does `fact` somewhere. */
export const anywhere =
  (fact: Fact): Need =>
  ({ facts }) =>
    facts.has(fact);

/** The call has at least `count` arguments. */
export const given =
  (count: number): Need =>
  ({ args }) =>
    args.length >= count;

/** The argument at `index` is given, and could be the empty string. */
export const mayBeEmpty =
  (index: number): Need =>
  ({ args, checker }) =>
    index < args.length && !constantText(args[index], checker);

/** The argument at `index` is given, and could be undefined. */
export const mayBeMissing =
  (index: number): Need =>
  ({ args, checker }) =>
    index < args.length && canBeMissing(args[index], checker);

/** The count of `splice` could be negative or undefined, or its start Infinity. */
export const oddSplice: Need = ({ args: [start, count], checker }) =>
  !start || !isBounded(start, checker) || (!!count && !isNatural(count, checker));

/** Whether `exponent` is one of 0 to 9, for which native `pow` multiplies. */
export function isSmallExponent(exponent: ts.Expression | undefined): boolean {
  return !!exponent && ts.isNumericLiteral(exponent) && /^\d$/.test(exponent.text);
}

/** Native `pow` would go through a logarithm. */
export const inexactPower: Need = ({ args }) => !isSmallExponent(args[1]);

function byteLength(text: ts.Expression | undefined, checker: ts.TypeChecker): number {
  const constant = text && constantText(text, checker);
  return constant === undefined ? Infinity : Buffer.byteLength(constant);
}

/** Native searches are right for one byte. They find a longer text where only its start fits. */
export const notOneByte: Need = ({ args, checker }) => byteLength(args[0], checker) !== 1;

/** Native `split` is right for one byte or none, without a limit. */
export const complexSplit: Need = ({ args, checker }) =>
  args.length !== 1 || byteLength(args[0], checker) > 1;

const isPlainText = (node: ts.Expression | undefined, checker: ts.TypeChecker): boolean =>
  !!node && !(constantText(node, checker) ?? "$").includes("$");

/** Native `replace` is right for one byte, and a plain text in its place. */
export const complexReplace: Need = (use) =>
  notOneByte(use) || !isPlainText(use.args[1], use.checker);

/** A known text is replaced by a known text with no `$`. */
export const textForText: Need = ({ args, checker }) =>
  isPlainText(args[1], checker) && !!constantText(args[0], checker);

/** The first argument is sure to be a string. */
export const byText: Need = ({ args, checker }) =>
  !!args[0] && isOnly(args[0], checker, "String") && !canBeMissing(args[0], checker);

/** An argument from `first` on could be Infinity, which Espruino takes for 0. */
export const mayBeInfinite =
  (first: number): Need =>
  ({ args, checker }) =>
    !args.slice(first).every((position) => isBounded(position, checker));

/** Native `concat` leaves out an argument that is undefined or null. */
export const anyMissing: Need = ({ args, checker }) =>
  args.some((arg) => canBeMissing(arg, checker));

/** The first argument is not sure to be an array. */
export const notAnArray: Need = ({ args, checker }) =>
  !args[0] || !isOnly(args[0], checker, "Array");

/** The first argument is not sure to be a number. */
export const notANumber: Need = ({ args, checker }) =>
  !!args[0] && !isOnly(args[0], checker, "Number");

function isDropped(call: ts.CallExpression, checker: ts.TypeChecker): boolean {
  const { parent } = wrapped(call);
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return true;
  const outer = ts.isArrowFunction(parent) && parent.parent;
  return (
    !!outer && ts.isNewExpression(outer) && globalName(outer.expression, checker) === "Promise"
  );
}

/** The id that the call gives could be used after it has ended, by a program that does `clearing`. */
export const idOutlives =
  (clearing: Fact): Need =>
  ({ call, checker, facts }) =>
    facts.has(clearing) && !isDropped(call, checker);

/** A timer is given a function and a time, and no more. */
export const plainTimer: Need = ({ args, checker }) =>
  args.length > 0 && args.length <= 2 && typeOf(args[0], checker).getCallSignatures().length > 0;

/** The call has no arguments. */
export const noArguments: Need = ({ args }) => !args.length;

/** Whether an object of `type` can have whole numbers as keys, which JavaScript lists first. */
function hasNumberKeys(type: ts.Type, checker: ts.TypeChecker): boolean {
  const names = type.getProperties().map((property) => property.name);
  if (isArray(checker, type)) return false;
  if (isOpen(type) || !names.length || checker.getIndexInfosOfType(type).length) return true;
  return names.some((name) => /^\d+$/.test(name));
}

/** The first argument can have whole numbers as keys. */
export const numberKeys: Need = ({ args, checker }) =>
  !args[0] ||
  alternatives(checker, typeOf(args[0], checker)).some((part) => hasNumberKeys(part, checker));

/** Whether native `JSON.stringify` is right for every value of `type` that is inside another. */
function isPlainData(type: ts.Type, checker: ts.TypeChecker, depth = 0): boolean {
  const primitive = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike;
  if (type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) return true;
  return alternatives(checker, type).every((part) => {
    if (part.flags & primitive) return true;
    if (depth > MAX_DEPTH || hasNumberKeys(part, checker)) return false;
    const inner = (member: ts.Type): boolean => isPlainData(member, checker, depth + 1);
    if (isArray(checker, part))
      return checker.getTypeArguments(part as ts.TypeReference).every(inner);
    if (isBuiltIn(part.symbol)) return false;
    return part.getProperties().every((property) => {
      if (property.flags & ts.SymbolFlags.Method) return property.name !== "toJSON";
      return (
        !(property.flags & ts.SymbolFlags.Accessor) && inner(checker.getTypeOfSymbol(property))
      );
    });
  });
}

/** `JSON.stringify` has only plain data to write. */
export const plainJson: Need = ({ args, checker, facts }) =>
  args.length === 1 &&
  !facts.has("definesToJson") &&
  !canBeMissing(args[0], checker) &&
  isPlainData(typeOf(args[0], checker), checker);

/** `JSON.stringify` has more than that, or the program has text whose bytes it would escape. */
export const complexJson: Need = (use) => !plainJson(use) || use.facts.has("hasWideText");

/** `JSON.parse` has a reviver, or its error may go uncaught, and would then name no line. */
export const complexParse: Need = ({ call, args }) => args.length > 1 || !isCaught(call);

/** Native `assign` runs no setter, and takes neither an array nor a function as its target. */
export const oddTarget: Need = ({ args: [target], checker, facts }) => {
  if (!target || ts.isObjectLiteralExpression(unwrap(target))) return false;
  const type = typeOf(target, checker);
  return (
    receiverOf(target, checker).kinds.has("Array") ||
    type.getCallSignatures().length + type.getConstructSignatures().length > 0 ||
    type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.SetAccessor) ||
    facts.has("definesSetters")
  );
};

/** The call has at most one argument. */
export const oneArgument: Need = ({ args }) => args.length <= 1;

/** The first handler of `then` could be left out. */
export const noHandler: Need = ({ args, checker }) => !args[0] || canBeMissing(args[0], checker);
