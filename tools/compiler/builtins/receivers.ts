// What kind of built-in value an expression can be.
import ts from "../typescript/api.cts";
import { alternatives, isArray } from "../typescript/types.ts";
import { globalName, isBuiltIn, unwrap } from "./syntax.ts";

/** The built-in values whose methods are added or corrected, by the name of their constructor. */
export type Kind =
  | "Array"
  | "TypedArray"
  | "String"
  | "Number"
  | "Promise"
  | "ArrayBuffer"
  | "DataView"
  | "Date"
  | "RegExp";

/** What an expression can be. */
export interface Receiver {
  kinds: Set<Kind>;
  /** Whether it can be nothing but one of `kinds`, null or undefined. */
  isCertain: boolean;
}

const KINDS: Kind[] = [
  "Array",
  "TypedArray",
  "String",
  "Number",
  "Promise",
  "ArrayBuffer",
  "DataView",
  "Date",
  "RegExp",
];
const OPEN =
  ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Never | ts.TypeFlags.NonPrimitive;

/** The kind that the constructor or interface `name` stands for. */
export function kindNamed(name: string | undefined): Kind | undefined {
  if (/^(?:Int|Uint|Float)\d+(?:Clamped)?Array$/.test(name ?? "")) return "TypedArray";
  return KINDS.find((kind) => kind === name);
}

/** The type of `node`. A cast to `any` is looked through, as it says nothing of the value. */
export function typeOf(node: ts.Expression, checker: ts.TypeChecker): ts.Type {
  const type = checker.getTypeAtLocation(node);
  return type.flags & ts.TypeFlags.Any ? checker.getTypeAtLocation(unwrap(node)) : type;
}

/** Whether `type` says nothing of its values. */
export function isOpen(type: ts.Type): boolean {
  return !!(type.flags & (OPEN | ts.TypeFlags.TypeParameter));
}

/** Whether `type`, or one that it extends, passes `test`. */
export function inherits(
  type: ts.Type,
  checker: ts.TypeChecker,
  test: (type: ts.Type) => boolean,
): boolean {
  if (test(type)) return true;
  if (type.isIntersection()) return type.types.some((part) => inherits(part, checker, test));
  const declared = (type as ts.TypeReference).target ?? type;
  if (!declared.isClassOrInterface()) return false;
  return checker.getBaseTypes(declared).some((base) => inherits(base, checker, test));
}

function exactKind(type: ts.Type, checker: ts.TypeChecker): Kind | undefined {
  let kind: Kind | undefined;
  inherits(type, checker, (part) => {
    if (part.flags & ts.TypeFlags.StringLike) kind = "String";
    else if (part.flags & ts.TypeFlags.NumberLike) kind = "Number";
    else if (isArray(checker, part)) kind = "Array";
    else if (isBuiltIn(part.symbol)) kind = kindNamed(part.symbol.name);
    return !!kind;
  });
  return kind;
}

/** Whether a value of `kind` has every member that the interface `type` asks for. */
function fits(kind: Kind, type: ts.Type, checker: ts.TypeChecker): boolean {
  const name = kind === "TypedArray" ? "Uint8Array" : kind;
  const symbol = checker.resolveName(name, undefined, ts.SymbolFlags.Type, false)!;
  const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties();
  return type.getProperties().every((wanted) => {
    if (wanted.flags & ts.SymbolFlags.Optional) return true;
    if (!wanted.declarations?.every(ts.isTypeElement)) return false;
    return members.some((member) => member.escapedName === wanted.escapedName);
  });
}

/** What `node` can be. A loose type such as `ArrayLike` or `any` can hide a built-in value. */
export function receiverOf(node: ts.Expression, checker: ts.TypeChecker): Receiver {
  const receiver: Receiver = { kinds: new Set(), isCertain: true };
  for (const part of alternatives(checker, typeOf(node, checker))) {
    const kind = exactKind(part, checker);
    if (kind) receiver.kinds.add(kind);
    else receiver.isCertain = false;
    if (kind || !(isOpen(part) || part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) {
      continue;
    }
    if (part.getStringIndexType() && !isOpen(part)) continue;
    if (
      part.symbol &&
      !(
        part.symbol.flags &
        (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeLiteral | ts.SymbolFlags.TypeParameter)
      )
    )
      continue;
    for (const candidate of KINDS) {
      if (isOpen(part) || fits(candidate, part, checker)) receiver.kinds.add(candidate);
    }
  }
  return receiver;
}

/** Whether `node` can be nothing but one of `kinds`. */
export function isOnly(node: ts.Expression, checker: ts.TypeChecker, ...kinds: Kind[]): boolean {
  const receiver = receiverOf(node, checker);
  return receiver.isCertain && [...receiver.kinds].every((kind) => kinds.includes(kind));
}

/** Whether `node` can be undefined or null. An item of a list can, whatever its type says. */
export function canBeMissing(node: ts.Expression, checker: ts.TypeChecker): boolean {
  return ts.isElementAccessExpression(unwrap(node)) || typeAllowsMissing(node, checker);
}

/** Whether the type of `node` includes undefined or null. */
export function typeAllowsMissing(node: ts.Expression, checker: ts.TypeChecker): boolean {
  const type = checker.getTypeAtLocation(unwrap(node));
  return isOpen(type) || checker.getNonNullableType(type) !== type;
}

/** The built-in object that `node` is, such as `Math` or `Object`, also under another name. */
export function ownerName(node: ts.Expression, checker: ts.TypeChecker): string | undefined {
  const direct = globalName(unwrap(node), checker);
  if (direct)
    return direct !== "TypedArray" && kindNamed(direct) === "TypedArray" ? "TypedArray" : direct;
  const { symbol } = checker.getNonNullableType(typeOf(node, checker));
  if (!isBuiltIn(symbol)) return undefined;
  return /^(?:Math|JSON)$|^\w+(?=Constructor$)/.exec(symbol.name)?.[0];
}
