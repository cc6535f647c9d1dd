// Finds out which functions can still run once the program's last line has.
import type { t } from "../babel.ts";
import { factOf } from "./flow/facts.ts";
import { bodyOf, isFunction, ownersIn, walk, type Fn, type Program } from "./tree.ts";

/** The functions that `statements` can call, directly or not, apart from those in `known`. */
export function functionsCalledBy(statements: t.Node[], known = new Set<Fn>()): Set<Fn> {
  const found = new Set<Fn>();
  const search = (statement: t.Node): void =>
    walk(statement, (node) => {
      const { targets = [], callbacks = [] } = factOf(node) ?? {};
      for (const { fn } of [...targets, ...callbacks]) if (!known.has(fn!)) found.add(fn!);
      return !isFunction(node);
    });
  statements.forEach(search);
  for (const fn of found) bodyOf(fn).forEach(search);
  return found;
}

/** The functions that a timer, an event or unseen code can lead to. */
export function lateFunctions(program: Program): Set<Fn> {
  const roots = ownersIn(program).filter((fn): fn is Fn => !!factOf(fn)?.thing?.isKeptForLater);
  return new Set([...roots, ...functionsCalledBy(roots.flatMap(bodyOf))]);
}
