// Guesses how often each piece of code runs after start-up, from its timers and the branches on the
// way to it. A wrong guess costs time or blocks, but never changes what a program does.
import type { t } from "../babel.ts";
import { factOf, valueOf } from "./flow/facts.ts";
import { isThing, Native } from "./flow/values.ts";
import {
  alwaysLeaves,
  eachChild,
  headOf,
  isCall,
  isChoice,
  isFunction,
  kinds,
  listOf,
  nameOf,
  walk,
  type Fn,
  type Owner,
  type Program,
} from "./tree.ts";
import { constructorsIn } from "./variables.ts";

/** How many times a second each function runs. Most that only start-up runs are left out. */
export type Rates = Map<Fn, number>;

/** A function that runs less often than this is written to be short, and not to be quick. */
export const BUSY_RATE = 1;

/** The share of runs that take one of two arms, a lone arm, an early exit, and an arm for trouble. */
const EVEN_SHARE = 0.5;
const BRANCH_SHARE = 0.4;
export const EXIT_SHARE = 0.25;
export const TROUBLE_SHARE = 0.01;
/** The share that goes on to the right side of `&&` or `||`. */
const OPERAND_SHARE = 0.7;
/** How many turns a loop takes if it does not say, and the most that it is believed to. */
export const TURNS = 3;
const MOST_TURNS = 1000;
/** Start-up counts as running this many times a second, and only for what it runs many times. */
const START_UP = { rate: 0.05, leastRuns: 8 };

/** The rates of a callback of which nothing is known, and of the kinds that can be told. */
const RATES = { unknown: 6, promised: 2, interval: 30, most: 100, trouble: 0.02 };
const TROUBLE_EVENTS = /error|exception|kill|disconnect|lost|stall|reset/i;
/** Text of this length is a message or a table, and neither is made at every tick. */
const MESSAGE_LENGTH = 24;

function isTrouble(statement: t.Statement): boolean {
  if (statement.type === "ThrowStatement") return true;
  const head = statement.type !== "IfStatement" && headOf(statement);
  if (!head) return false;
  let found = false;
  walk(head, (node) => {
    found ||= node.type === "StringLiteral" && node.value.length >= MESSAGE_LENGTH;
    found ||= node.type === "CallExpression" && factOf(node)?.value.length === 0;
    return !found && !isFunction(node) && !isChoice(node);
  });
  return found;
}

/** The share of the runs of an `if` that take its first arm. */
export function shareOfFirstArm({ consequent, alternate }: t.IfStatement): number {
  const [yes, no] = [listOf(consequent), listOf(alternate)];
  const [isYesTrouble, isNoTrouble] = [yes.some(isTrouble), no.some(isTrouble)];
  if (isYesTrouble !== isNoTrouble) return isYesTrouble ? TROUBLE_SHARE : 1 - TROUBLE_SHARE;
  if (no.length) return EVEN_SHARE;
  return alwaysLeaves(yes) ? EXIT_SHARE : BRANCH_SHARE;
}

function turnsOf({ test }: t.ForStatement): number {
  const isCounted = test?.type === "BinaryExpression" && test.operator.startsWith("<");
  const [limit, other] = isCounted ? valueOf(test.right) : [];
  return typeof limit === "number" && limit > 0 && other === undefined
    ? Math.min(limit, MOST_TURNS)
    : TURNS;
}

/** Whether some parts of a node run more or less often than it does. */
const isUneven = kinds(/^(If|Conditional|Logical|SwitchStatement|Try|Throw|For|While|DoWhile)/);

/** How often `child` runs for each run of `parent`. */
export function shareOf(child: t.Node, parent: t.Node): number {
  if (!isUneven(parent)) return 1;
  switch (parent.type) {
    case "IfStatement":
      if (child === parent.test) return 1;
      return child === parent.consequent ? shareOfFirstArm(parent) : 1 - shareOfFirstArm(parent);
    case "ConditionalExpression":
      return child === parent.test ? 1 : EVEN_SHARE;
    case "LogicalExpression":
      return child === parent.left ? 1 : OPERAND_SHARE;
    case "SwitchStatement":
      return child === parent.discriminant ? 1 : 1 / parent.cases.length;
    case "TryStatement":
      return child === parent.block ? 1 : TROUBLE_SHARE;
    case "ThrowStatement":
      return TROUBLE_SHARE;
    case "ForStatement":
      return child === parent.init ? 1 : turnsOf(parent);
    default:
      return TURNS;
  }
}

/** Visits the code of `fn` itself, with how often each node runs if `fn` does `rate` times. */
export function walkWithRate(
  fn: Owner,
  rate: number,
  visit: (node: t.Node, rate: number) => void,
): void {
  /** @returns The share of the runs of `node` that go on to the next statement. */
  const step = (node: t.Node, here: number): number => {
    visit(node, here);
    if (node.type === "BlockStatement") {
      for (const statement of node.body) here *= step(statement, here);
    } else if (node.type === "IfStatement") {
      const share = shareOfFirstArm(node);
      step(node.test, here);
      step(node.consequent, here * share);
      if (node.alternate) step(node.alternate, here * (1 - share));
      if (alwaysLeaves(listOf(node.consequent))) return 1 - share;
    } else if (isUneven(node)) eachChild(node, (child) => step(child, here * shareOf(child, node)));
    else if (!isFunction(node)) eachChild(node, step, here);
    return 1;
  };
  step(fn.type === "Program" ? fn : fn.body, rate);
}

/** Visits all code that runs after start-up, with how many times a second it does. */
export function walkWithRates(rates: Rates, visit: (node: t.Node, rate: number) => void): void {
  for (const [fn, rate] of rates) walkWithRate(fn, rate, visit);
}

/** The rate that `call` gives the functions among its arguments, if its form shows one. */
function rateGivenBy({ callee, arguments: args }: t.CallExpression): number | undefined {
  if (callee.type === "MemberExpression") {
    const event = args[0]?.type === "StringLiteral" ? args[0].value : "";
    const method = nameOf(callee);
    const isForTrouble = method === "catch" || (method === "on" && TROUBLE_EVENTS.test(event));
    if (isForTrouble) return RATES.trouble;
    return method === "then" ? RATES.promised : undefined;
  }
  const [native] = factOf(callee)?.value ?? [];
  if (!(native instanceof Native) || !/^set(Interval|Timeout)$/.test(native.path)) return undefined;
  const most = native.path === "setInterval" ? RATES.most : RATES.unknown;
  const periods = (args[1] && factOf(args[1])?.value) ?? [];
  if (!periods.length || periods.some((period) => typeof period !== "number")) {
    return Math.min(most, RATES.interval);
  }
  return Math.min(most, 1000 / Math.max(1, Math.min(...(periods as number[]))));
}

/** How often the firmware itself calls each function. */
function findCallbacks(program: Program): Rates {
  const given: Rates = new Map();
  const callbacks: Fn[] = [];
  walk(program, (node) => {
    if (isFunction(node) && factOf(node)?.thing?.isKeptForLater) callbacks.push(node);
    const rate = node.type === "CallExpression" ? rateGivenBy(node) : undefined;
    if (rate === undefined) return;
    for (const argument of (node as t.CallExpression).arguments.slice(0, 2)) {
      for (const { fn } of factOf(argument)?.value.filter(isThing) ?? []) {
        if (fn) given.set(fn, Math.max(rate, given.get(fn) ?? 0));
      }
    }
  });
  // A class whose objects are out of sight can be called from anywhere, but seldom is.
  const constructors = constructorsIn(program);
  const usual = (fn: Fn): number =>
    constructors.has(fn) || fn.body.body.some(isTrouble) ? RATES.trouble : RATES.unknown;
  return new Map(callbacks.map((fn) => [fn, given.get(fn) ?? usual(fn)]));
}

/** How many times one run of `caller` calls each function. */
function findCalls(caller: Owner): Rates {
  const calls: Rates = new Map();
  const add = (fn: Fn, times: number): unknown => calls.set(fn, (calls.get(fn) ?? 0) + times);
  walkWithRate(caller, 1, (node, share) => {
    if (!isCall(node)) return;
    const { targets, callbacks } = factOf(node) ?? {};
    targets?.forEach(({ fn }) => add(fn!, share / Math.sqrt(targets.size)));
    callbacks?.forEach(({ fn }) => add(fn!, share * (node.type === "NewExpression" ? 1 : TURNS)));
  });
  return calls;
}

/** Adds to `rates` all that its functions call, up to a rate of `most`. */
function spread(rates: Rates, most: number): Rates {
  const callsOf = new Map<Fn, Rates>();
  const calleesFirst: Fn[] = [];
  // A stack of its own, as a long chain of calls would overflow Node's.
  const path: [Fn | undefined, Iterator<Fn>][] = [[undefined, rates.keys()]];
  while (path.length) {
    const [caller, callees] = path.at(-1)!;
    const { done, value: fn } = callees.next();
    if (done) {
      path.pop();
      if (caller) calleesFirst.push(caller);
    } else if (!callsOf.has(fn)) {
      callsOf.set(fn, findCalls(fn));
      path.push([fn, callsOf.get(fn)!.keys()]);
    }
  }
  for (const caller of calleesFirst.reverse()) {
    for (const [fn, times] of callsOf.get(caller)!) {
      rates.set(fn, Math.min(most, (rates.get(fn) ?? 0) + rates.get(caller)! * times));
    }
  }
  return rates;
}

/** How many times start-up runs each function. */
export const guessStartUpRuns = (program: Program): Map<Fn, number> =>
  spread(findCalls(program), RATES.most / START_UP.rate);

export function guessRates(program: Program): Rates {
  const rates = spread(findCallbacks(program), RATES.most);
  for (const [fn, runs] of guessStartUpRuns(program)) {
    if (runs >= START_UP.leastRuns)
      rates.set(fn, Math.max(rates.get(fn) ?? 0, runs * START_UP.rate));
  }
  return rates;
}
