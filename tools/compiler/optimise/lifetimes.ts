// Finds out which functions can still run once the program's last line has.
import type { t } from "../babel.ts";
import { factOf } from "./flow/facts.ts";
import type { Thing } from "./flow/heap.ts";
import { bodyOf, isFunction, walk, type Fn, type Owner } from "./tree.ts";

/** The functions that `statements` can call, directly or not, apart from those in `known`. */
export function functionsCalledBy(statements: t.Node[], known = new Set<Fn>()): Set<Fn> {
  const found = new Set<Fn>();
  const add = ({ fn }: Thing): unknown => known.has(fn!) || found.add(fn!);
  const search = (statement: t.Node): void =>
    walk(statement, (node) => {
      const fact = factOf(node);
      fact?.targets?.forEach(add);
      fact?.callbacks?.forEach(add);
      return !isFunction(node);
    });
  statements.forEach(search);
  for (const fn of found) bodyOf(fn).forEach(search);
  return found;
}

/** The functions among `owners` that a timer, an event or unseen code can lead to. */
export function lateFunctions(owners: Owner[]): Set<Fn> {
  const roots = owners.filter((fn): fn is Fn => !!factOf(fn)?.thing?.isKeptForLater);
  return new Set([...roots, ...functionsCalledBy(roots.flatMap(bodyOf))]);
}
