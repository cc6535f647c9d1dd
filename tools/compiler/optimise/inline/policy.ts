// Decides which calls can be replaced by their function's code, and which are worth it.
import type { t } from "../../babel.ts";
import { fullnessOf } from "../budget.ts";
import { hasEffects } from "../effects.ts";
import type { Surroundings } from "../flow/analysis.ts";
import { factOf, soleTarget } from "../flow/facts.ts";
import { isOutside, isThing } from "../flow/values.ts";
import { EXIT_SHARE, guessRates, TURNS, walkWithRate } from "../frequency.ts";
import { skipCostOf } from "../outline.ts";
import { callsByTarget } from "../parameters.ts";
import {
  holds,
  isFunction,
  usesArguments,
  usesThis,
  walk,
  type Call,
  type Fn,
  type Owner,
  type Program,
} from "../tree.ts";
import { operandsOf } from "./copy.ts";

// Sizes are in nodes. A call costs as much as about 12 that run, or 40 that are passed over.
/** A function this small is inlined wherever it can run after start-up. */
const TINY = 16;
/** How much may be inlined. */
interface Limits {
  /** The largest function. */
  size: number;
  /** How much a bundle may grow to be rid of one function. */
  growth: number;
  /** Espruino reads all code that it skips, so a branch of a busy function takes only so much. */
  inBranch: number;
}
const USUAL: Limits = { size: 400, growth: 50, inBranch: 20 };
/** Large programs give speed and bytes for the blocks of functions. */
const CROWDED: Limits = { ...USUAL, inBranch: 50 };
const OVERFULL: Limits = { size: 1600, growth: 1200, inBranch: 400 };
/** A frequency is only a guess, so no function counts as running less often than this. */
const LEAST_FREQUENCY = 0.2;
/** A function that runs this many times a second has a frequency of 1. */
const FULL_RATE = 6;
/** One that runs this often is the last to give up speed for blocks. */
const BUSIEST_RATE = 20;
/** What inlining must save in a second for each node that it copies, in instructions. */
const LEAST_GAIN = 2000;
/** In instructions: the parts of a call, keeping its receiver in a variable, and each use of that. */
const COSTS = { call: 5500, parameter: 3000, result: 2800, variable: 2500, receiver: 450 };
const TURNING_SHARE = 0.8;
const CHARACTERS_PER_NODE = 4;

/** Where a call stands in its function. */
export interface Position {
  /** Whether the function can run without reaching it. */
  isInBranch: boolean;
  isInLoop: boolean;
  /** Whether it only helps to make an error, for which speed does not matter. */
  endsInThrow: boolean;
  /** Whether the function ends after this statement. */
  isLast: boolean;
}

/** The limits at a `share` of the way from `low` to `high`. Equal steps change them by equal factors. */
function between(low: Limits, high: Limits, share: number): Limits {
  const mix = (key: keyof Limits): number => low[key] * (high[key] / low[key]) ** share;
  return { size: mix("size"), growth: mix("growth"), inBranch: mix("inBranch") };
}

const isThrow = (node: t.Node): boolean => node.type === "ThrowStatement";

/** The size of a function, in which text counts by the time that it takes to skip. */
function weightOf(fn: Fn): number {
  let weight = 0;
  walk(fn.body, (node) => {
    weight += node.type === "StringLiteral" ? 1 + node.value.length / CHARACTERS_PER_NODE : 1;
  });
  return weight;
}

export class Policy {
  private readonly limits: Limits;
  private readonly inBusiestBranch: number;
  private readonly calls: Map<Fn, Call[]>;
  private readonly rates: Map<Owner, number>;
  /** How often each call runs for each run of its function. */
  private readonly shares = new Map<t.Node, number>();
  /** The functions whose code means the same wherever it stands. */
  private readonly portable = new Set<Fn>();

  constructor(
    program: Program,
    private readonly surroundings: Surroundings,
  ) {
    const { crowded, overfull } = fullnessOf(program);
    // The methods of classes that are on offer stay, and unseen code may call them at any rate.
    const limitsAt = (share: number): Limits =>
      surroundings.isDynamic ? USUAL : between(between(USUAL, CROWDED, crowded), OVERFULL, share);
    this.limits = limitsAt(overfull);
    this.inBusiestBranch = limitsAt(overfull ** 3).inBranch;
    this.calls = callsByTarget(program);
    this.rates = guessRates(program);
    for (const fn of this.rates.keys()) {
      walkWithRate(
        fn,
        1,
        (node, share) => node.type === "CallExpression" && this.shares.set(node, share),
      );
    }
    walk(program, (node) => {
      if (isFunction(node) && this.isPortable(node)) this.portable.add(node);
      return !isFunction(node) && node.type !== "CatchClause";
    });
  }

  /** The function of `call`, if its code would do the same in the call's place. */
  targetOf(call: t.CallExpression): Fn | undefined {
    const fn = soleTarget(call);
    if (!fn || !this.portable.has(fn)) return undefined;
    const { callee } = call;
    if (callee.type === "MemberExpression") {
      if (callee.computed || factOf(callee)!.mayLackObject) return undefined;
      if (factOf(call)!.passesThis && hasEffects(callee.object)) return undefined;
    } else if (callee.type !== "Identifier") return undefined;
    if (!usesThis(fn.body)) return fn;
    const [receiver] = operandsOf(call);
    if (!factOf(call)!.passesThis) return receiver && fn;
    const isObject = (atom: Parameters<typeof isThing>[0]): boolean =>
      isThing(atom) || (receiver!.type === "ThisExpression" && isOutside(atom));
    return receiver && factOf(receiver)?.value.every(isObject) ? fn : undefined;
  }

  /** Whether the library's code would go into the user's, where it takes the place of the call. */
  crosses(call: t.CallExpression, fn: Fn): boolean {
    return this.surroundings.isUserCode(call) && !this.surroundings.isUserCode(fn);
  }

  isWorthIt(call: t.CallExpression, fn: Fn, caller: Owner, position: Position): boolean {
    const size = weightOf(fn);
    const rate = this.rates.get(caller) ?? 0;
    const frequency = Math.min(1, rate / FULL_RATE);
    const isLate = frequency > 0;
    if (size <= TINY && isLate && !position.endsInThrow) return true;
    if (size > this.limits.size) return false;
    // An error's code is skipped at every run, so no guess may let much of it in.
    const isForError = position.endsInThrow || holds(fn.body, isThrow);
    const isCrossing = size > TINY && this.crosses(call, fn);
    if (isCrossing && isForError) return false;
    // A tiny caller is about to be inlined itself, which saves as much for less.
    const isHost = isLate && weightOf(caller as Fn) > TINY;
    if (isHost && rate * this.gainOf(call, fn, position) >= LEAST_GAIN * size) return true;
    if (isCrossing) return false;
    const skipCost = size * (isForError ? 1 : Math.max(frequency, LEAST_FREQUENCY));
    const inBranch = rate >= BUSIEST_RATE ? this.inBusiestBranch : this.limits.inBranch;
    if (position.isInBranch && isLate && skipCost > inBranch) return false;
    const calls = this.calls.get(fn)!;
    const canGo = !factOf(fn)!.thing!.isCallback && calls.every((one) => this.isInlinable(one, fn));
    // A function that only start-up needs is freed anyway.
    return canGo && (calls.length - 1) * size <= (isLate ? this.limits.growth : 0);
  }

  /** The instructions that inlining saves at each run of the caller. It can be less than 0. */
  private gainOf(call: t.CallExpression, fn: Fn, { isInLoop }: Position): number {
    let share = this.shares.get(call) ?? 0;
    // A loop that does not say how long it is may never turn.
    if (isInLoop && share <= TURNS) share *= TURNING_SHARE / TURNS;
    const [receiver] = operandsOf(call);
    let saving = COSTS.call + COSTS.parameter * fn.params.length;
    if (fn.body.body[0]?.type !== "ReturnStatement") saving += COSTS.result;
    if (receiver && receiver.type !== "ThisExpression") {
      if (receiver.type !== "Identifier" && usesThis(fn.body)) saving -= COSTS.variable;
      walk(fn.body, ({ type }) => void (type === "ThisExpression" && (saving -= COSTS.receiver)));
    }
    // The share of a branch is only a guess, so it counts for less. One early exit is a safer guess.
    const taken = share < 1 - EXIT_SHARE ? share ** 2 : share;
    return taken * saving - Math.max(0, 1 - taken) * skipCostOf(fn.body);
  }

  private isInlinable(call: Call, fn: Fn): boolean {
    return call.type === "CallExpression" && soleTarget(call) === fn;
  }

  private isPortable(fn: Fn): boolean {
    if (fn.body.directives.length || usesArguments(fn) || holds(fn.body, isFunction)) return false;
    if (fn.type === "ArrowFunctionExpression" && usesThis(fn.body)) return false;
    if (fn.type === "FunctionExpression" && fn.id) return false;
    // The trace of an error that users throw themselves keeps the line of each call.
    return !this.surroundings.isUserCode(fn) || !holds(fn.body, isThrow);
  }
}
