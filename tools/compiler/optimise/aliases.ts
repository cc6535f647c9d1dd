// Espruino searches its tables afresh for each use of a built-in such as `Math.sin` or `NaN`, and
// works out `-1` and some fractions. A variable that holds the value is found at once, for two blocks.
import type { t } from "../babel.ts";
import { exactNumber } from "../finish/numbers.ts";
import { bestOffers } from "./budget.ts";
import type { Analysis } from "./flow/analysis.ts";
import { factOf, setFact } from "./flow/facts.ts";
import { walkWithRates, type Rates } from "./frequency.ts";
import * as make from "./make.ts";
import { assignmentIn, isFunction, mapChildren, nameOf, type Program } from "./tree.ts";
import { classDefinedBy, isFixed, surveyVariables, type Variables } from "./variables.ts";

/** Built-ins that every board has, that ignore `this`, and that code tends to use at every tick. */
const MEMBERS = new Set(
  "abs min max floor ceil round sqrt sin cos tan asin acos atan atan2 pow exp log random PI"
    .split(" ")
    .map((name) => "Math." + name)
    .concat(["E.clip", "E.sum", "E.toString", "E.toUint8Array", "E.toArrayBuffer", "E.mapInPlace"])
    .concat(["E.convolve", "E.HSBtoRGB", "String.fromCharCode"]),
);
const TIMERS_AND_PINS = ["setTimeout", "clearTimeout", "peek32", "poke32"].concat([
  "digitalRead",
  "digitalWrite",
  "analogRead",
  "analogWrite",
]);
const GLOBALS = new Set(["getTime", "isFinite", "isNaN", "NaN", "Infinity", ...TIMERS_AND_PINS]);

/** The instructions that an alias saves at each use. */
const GAINS = { member: 9000, global: 4500, negative: 1200, quotient: 3000 };
const ALIAS_BLOCKS = 2;
const BUDGET = 32;

interface Candidate {
  /** The code, as text. */
  path: string;
  gain: number;
}

function candidateAt(node: t.Node, patched: Set<string>): Candidate | undefined {
  if (node.type === "Identifier") {
    const isKnown = GLOBALS.has(node.name) && !patched.has(node.name);
    return isKnown ? { path: node.name, gain: GAINS.global } : undefined;
  }
  if (node.type === "NumericLiteral" && !Number.isInteger(node.value)) {
    const isQuotient = exactNumber(node.value).type === "ParenthesizedExpression";
    return isQuotient ? { path: String(node.value), gain: GAINS.quotient } : undefined;
  }
  if (node.type === "UnaryExpression" && node.operator === "-") {
    const { argument } = node;
    if (argument.type === "NumericLiteral" && argument.value) {
      return { path: `-${argument.value}`, gain: GAINS.negative };
    }
    const isInfinite = candidateAt(argument, patched)?.path === "Infinity";
    return isInfinite ? { path: "-Infinity", gain: GAINS.global + GAINS.negative } : undefined;
  }
  if (node.type !== "MemberExpression" || node.object.type !== "Identifier") return undefined;
  const parts = [node.object.name, nameOf(node) ?? ""];
  const path = parts.join(".");
  if (!MEMBERS.has(path) || parts.some((part) => patched.has(part))) return undefined;
  return factOf(node) && { path, gain: GAINS.member };
}

/** The top-level statements that keep a built-in in a variable anyway. That is an alias for nothing. */
function findHolders(program: Program, patched: Set<string>): Map<string, t.Statement> {
  let variables: Variables | undefined;
  const holders = new Map<string, t.Statement>();
  for (const statement of program.body) {
    const stored = assignmentIn(statement);
    const found = stored && candidateAt(stored.right, patched);
    if (!found || stored.left.type !== "Identifier") continue;
    const variable = (variables ??= surveyVariables(program)).get(stored.left.name);
    if (variable && isFixed(variable)) holders.set(found.path, statement);
  }
  return holders;
}

/** Rewrites the functions that run after start-up. */
export function aliasBuiltIns({ program, names, surroundings }: Analysis, rates: Rates): void {
  // Where other code shares the hub, it may wrap these later, to watch what the program does.
  const patched = new Set([...names.patched, ...(surroundings.isDynamic ? TIMERS_AND_PINS : [])]);
  const gains = new Map<string, number>();
  walkWithRates(rates, (node, rate) => {
    const found = candidateAt(node, patched);
    if (found) gains.set(found.path, (gains.get(found.path) ?? 0) + rate * found.gain);
  });

  const holders = findHolders(program, patched);
  const offers = [...gains]
    .filter(([path]) => !holders.has(path))
    .map(([path, gain]) => ({ path, gain, blocks: ALIAS_BLOCKS }));
  const chosen = new Set(bestOffers(offers, BUDGET, program).map(({ path }) => path));
  const aliases = new Map<string, string>();
  const definitions: t.Statement[] = [];
  for (const [path, statement] of holders) {
    if (!gains.has(path)) continue;
    chosen.add(path);
    aliases.set(path, (assignmentIn(statement)!.left as t.Identifier).name);
    definitions.push(statement);
  }
  program.body = program.body.filter((statement) => !definitions.includes(statement));
  function visit(node: t.Node): t.Node {
    if (isFunction(node)) return node;
    const path = candidateAt(node, patched)?.path;
    if (!path || !chosen.has(path)) {
      mapChildren(node, visit);
      return node;
    }
    if (!aliases.has(path)) {
      const alias = make.freshName("alias");
      aliases.set(path, alias);
      program.locals.push(alias);
      definitions.push(make.statement(make.assignment(alias, node as t.Expression)));
    }
    return setFact(make.at(node, make.name(aliases.get(path)!)), factOf(node));
  }
  for (const fn of rates.keys()) visit(fn.body);
  const end = program.body.findLastIndex((node) => isFunction(node) || classDefinedBy(node));
  program.body.splice(end + 1, 0, ...definitions);
}
