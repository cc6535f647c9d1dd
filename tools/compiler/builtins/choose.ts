// Decides, for one use of a built-in, between the native one, a stand-in and a refusal.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { absentBuiltins } from "./absent.ts";
import { findRule, ruleNames, type Rule } from "./rules.ts";
import { callOf, isWritten, wrapped } from "./syntax.ts";

const LOOP = "Write a loop.";
const BYTES = "Strings on a hub hold bytes: use E.toUint8Array(text) and E.toString(bytes).";

/** What to write instead. The first pattern that fits `owner.name` counts. */
const REMEDIES: [RegExp, string][] = [
  [/\.Weak(Map|Set)$/, "Use a Map or a Set, and delete what you no longer need."],
  [/\.(WeakRef|FinalizationRegistry)$/, "Keep an ordinary reference."],
  [/Symbol/, "Use a string. Only Symbol.iterator and Symbol.asyncIterator work."],
  [/\.Proxy$/, "Use getters and setters."],
  [/\.Reflect$/, "Use the operators, or the functions of Object."],
  [/Big(Int|Uint)/, "Use numbers, which are exact to 53 bits, or two halves of 32 bits."],
  [/\.Text(En|De)coder$|\.normalize$|WellFormed$/, BYTES],
  [/\.AbortController$/, "Use a flag, or cancel a task of espruino-robot-tools/helpers."],
  [/\.setImmediate$/, "Use setTimeout(callback, 0)."],
  [/\.(Eval|URI)Error$/, "Use Error."],
  [/\.(encodeURI|escape)$/, "Use encodeURIComponent on each part."],
  [/\.(decodeURI|unescape)$/, "Use decodeURIComponent."],
  [/\.toLocale(Lower|Upper)Case$/, "Use toLowerCase or toUpperCase."],
  [/^Date.*UTC/, "Use the local methods: local time is UTC until E.setTimeZone."],
  [/^Date/, "Use toISOString, or getHours and its kin."],
  [/\.(Intl|toLocaleString)$/, "Use toFixed, padStart and join."],
  [/\.is(Frozen|Sealed|Extensible)$/, "Nothing is ever frozen on a hub, so leave the test out."],
  [/\.isPrototypeOf$/, "Use instanceof."],
  [/\.propertyIsEnumerable$/, "Use Object.hasOwn."],
  [/\.(groupBy|fromAsync)$/, LOOP],
  [/^Promise/, "Use new Promise."],
  [/^RegExp/, "Keep the pattern's text and flags in constants of your own."],
  [/^console\.time/, "Subtract two values of performance.now()."],
  [/^console/, "Use console.log."],
];

/** Members of older firmware or other boards, and those that would mislead. */
const UNUSABLE: Record<string, string> = {
  E: "interpolate interpolate2d sendUSBHID setUSBHID",
  // The compiler rewrites patterns, so these would not be what the program wrote.
  "RegExp.prototype": "dotAll flags global ignoreCase multiline source sticky unicode",
};

/** Whether Espruino has no working member `name` in `owner`. */
export function isAbsent(owner: string, name: string): boolean {
  if (owner === "Symbol" || owner === "performance") return true;
  if (Object.hasOwn(UNUSABLE, owner) && UNUSABLE[owner].split(/\s+/).includes(name)) return true;
  return Object.hasOwn(absentBuiltins, owner) && absentBuiltins[owner].includes(name);
}

/** Says that a built-in is missing, and what to write instead. */
export function describeAbsence(owner: string, name: string): string {
  const path = `${owner}.${name}`;
  const remedy = REMEDIES.find(([pattern]) => pattern.test(path))?.[1];
  const advice = remedy ?? "Write a function of your own.";
  return `Espruino has no ${path.replace("globalThis.", "")}. ${advice}`;
}

/** The form of `rule` that the use at `node` needs, or undefined if the native built-in will do. */
export function fitRule(rule: Rule, node: ts.Node, context: FileContext): Rule | undefined {
  const call = callOf(node);
  if (!call || call.arguments.some(ts.isSpreadElement)) return rule;
  const use = { call, args: call.arguments, checker: context.checker, facts: context.facts };
  if (rule.when && !rule.when(use)) return undefined;
  return rule.lighter?.when?.(use) ? rule.lighter : rule;
}

const NOTABLE = new Set([
  ...ruleNames,
  ...Object.values(absentBuiltins).flat(),
  ...Object.values(UNUSABLE).flatMap((names) => names.split(/\s+/)),
]);

/** Whether a member called `name` needs care on any built-in. If not, no type is asked for. */
export function isNotable(name: string): boolean {
  return NOTABLE.has(name);
}

/** The rule to apply where `node` names the member `name` of `owner`. Reports one that is missing. */
export function chooseRule(
  context: FileContext,
  node: ts.Node,
  owner: string,
  name: string,
): Rule | undefined {
  if (isWritten(node)) return undefined;
  const rule = findRule(owner, name);
  if (rule && context.kind === "user") return fitRule(rule, node, context);
  // A program may ask whether something exists.
  if (!isAbsent(owner, name) || ts.isTypeOfExpression(wrapped(node).parent)) return undefined;
  context.error(
    node,
    rule
      ? `Espruino has no ${name}, and the library gets no stand-ins. Use a native call or a loop.`
      : describeAbsence(owner, name),
  );
  return undefined;
}
