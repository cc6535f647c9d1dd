import ts from "./api.cts";

const TYPED_ARRAY = /^(?:(?:Ui|I)nt(?:8|16|24|32)|Uint8Clamped|Float(?:32|64))Array$/;

/** The types that a value of `type` can have, without null and undefined. */
export function alternatives(checker: ts.TypeChecker, type: ts.Type): ts.Type[] {
  const known = checker.getNonNullableType(checker.getBaseConstraintOfType(type) ?? type);
  return known.isUnion() ? known.types : [known];
}

/** Whether `type` is an array or a tuple. */
export function isArray(checker: ts.TypeChecker, type: ts.Type): boolean {
  return checker.isArrayType(type) || checker.isTupleType(type);
}

/** Whether every value of `type` gives by index just what iterating over it would. */
export function isIndexed(checker: ts.TypeChecker, type: ts.Type): boolean {
  return alternatives(checker, type).every(
    (part) =>
      isArray(checker, part) ||
      !!(part.flags & ts.TypeFlags.StringLike) ||
      TYPED_ARRAY.test(part.symbol?.name ?? ""),
  );
}
