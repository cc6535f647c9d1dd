// What is known of a function's own variables at one point of its code.
import type { t } from "../../babel.ts";
import { literalValue } from "../tree.ts";
import {
  ANY_NUMBER,
  isNumber,
  isOutside,
  join,
  joinEach,
  mayBeFalse,
  mayBeTrue,
  NOTHING,
  type Value,
} from "./values.ts";

/** A variable that is not listed is undefined. There are no locals at a point that is not reached. */
export type Locals = Map<string, Value> | undefined;

export const copy = (locals: Locals): Locals => locals && new Map(locals);

/** What holds where two paths meet. It changes `first`, and calls `onGrowth` if that gains. */
export function merge(first: Locals, second: Locals, onGrowth?: () => void): Locals {
  if (!first || !second) return first ?? second;
  for (const name of first.keys()) if (!second.has(name)) second.set(name, NOTHING);
  for (const [name, value] of second) {
    const before = first.get(name) ?? NOTHING;
    const joined = join(before, value);
    if (joined === before) continue;
    first.set(name, joined);
    onGrowth?.();
  }
  return first;
}

function keep(locals: Locals, subject: t.Node, change: (value: Value) => Value): void {
  const value = subject.type === "Identifier" && locals?.get(subject.name);
  if (value) locals!.set(subject.name, change(value));
}

/** Takes from `locals` what cannot be, given that `test` has just passed or failed. */
export function narrow(locals: Locals, test: t.Expression, passed: boolean): void {
  keep(locals, test, (value) => value.filter(passed ? mayBeTrue : mayBeFalse));
  if (test.type !== "BinaryExpression" || !["===", "!=="].includes(test.operator)) return;
  const isSame = passed === (test.operator === "===");
  const { left, right } = test;
  const constant = literalValue(right);
  if (!constant) return;
  if (!isSame) keep(locals, left, (value) => value.filter((atom) => atom !== constant[0]));
  const isTypeTest = left.type === "UnaryExpression" && left.operator === "typeof";
  if (!isSame || !isTypeTest || constant[0] !== "number") return;
  keep(locals, left.argument, (value) =>
    joinEach(value, (atom) => (isOutside(atom) ? [ANY_NUMBER] : [atom].filter(isNumber))),
  );
}
