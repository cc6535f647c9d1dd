// Guesses how often each function runs after start-up, from the branches on the way to it.
import type { t } from "../babel.ts";
import { factOf } from "./flow/facts.ts";
import { eachChild, isFunction, isLoop, ownersIn, type Fn, type Program } from "./tree.ts";

/** The share of runs that take a given branch, and that end in an error. */
const BRANCH_SHARE = 0.5;
const ERROR_SHARE = 0.01;
/** How many turns a loop takes. An async function's own branches lie between its loops and its code. */
const TURNS = 4;

function shareOf(child: t.Node, parent: t.Node): number {
  if (child.type === "CatchClause" || child.type === "ThrowStatement") return ERROR_SHARE;
  if (isLoop(parent)) return TURNS;
  if (parent.type === "LogicalExpression") return child === parent.left ? 1 : BRANCH_SHARE;
  const isChoice = parent.type === "IfStatement" || parent.type === "ConditionalExpression";
  return (isChoice && child !== parent.test) || child.type === "SwitchCase" ? BRANCH_SHARE : 1;
}

/** Visits the code of `fn` itself, with the share of its runs that reach each node. */
export function walkWithShares(fn: Fn, visit: (node: t.Node, share: number) => void): void {
  const step = (node: t.Node, share: number): void => {
    visit(node, share);
    if (!isFunction(node)) eachChild(node, (child) => step(child, share * shareOf(child, node)));
  };
  step(fn.body, 1);
}

/** 1 for what a timer or an event always leads to. A function that only start-up runs is left out. */
export function guessFrequencies(program: Program): Map<Fn, number> {
  const frequencies = new Map<Fn, number>();
  const pending = new Set<Fn>();
  const raise = (fn: Fn, frequency: number): void => {
    if (frequency <= (frequencies.get(fn) ?? -1)) return;
    frequencies.set(fn, frequency);
    pending.add(fn);
  };
  for (const fn of ownersIn(program)) if (factOf(fn)?.thing?.isKeptForLater) raise(fn as Fn, 1);
  for (const caller of pending) {
    pending.delete(caller);
    walkWithShares(caller, (node, share) => {
      const fact = factOf(node);
      const reach = ({ fn }: { fn?: Fn }): void =>
        raise(fn!, Math.min(1, frequencies.get(caller)! * share));
      fact?.targets?.forEach(reach);
      fact?.callbacks?.forEach(reach);
    });
  }
  return frequencies;
}
