// A parameter costs its function a block, and each call the time of a statement. This removes those
// that are never read, or that every call gives the same value.
import type { t } from "../babel.ts";
import { hasEffects } from "./effects.ts";
import { factOf, soleTarget } from "./flow/facts.ts";
import * as make from "./make.ts";
import type { Reads } from "./sweep.ts";
import {
  isCall,
  literalValue,
  usesArguments,
  walk,
  type Call,
  type Fn,
  type Program,
} from "./tree.ts";

/** The calls that may run each function. */
export function callsByTarget(program: Program): Map<Fn, Call[]> {
  const calls = new Map<Fn, Call[]>();
  walk(program, (node) => {
    if (!isCall(node)) return;
    for (const { fn } of factOf(node)?.targets ?? []) {
      if (!calls.get(fn!)?.push(node)) calls.set(fn!, [node]);
    }
  });
  return calls;
}

const firstArgument = (call: Call): number => Number(factOf(call)!.passesThis);

function moveIntoBody(fn: Fn, name: string, value: t.Expression | undefined): void {
  fn.locals.push(name);
  if (!value) return;
  const { body } = fn.body;
  const start = body.findLastIndex((part) => part.type === "FunctionDeclaration") + 1;
  body.splice(start, 0, make.statement(make.assignment(name, value)));
}

function trimParameters(fn: Fn, calls: Call[], reads: Reads): void {
  for (let index = fn.params.length - 1; index >= 0; index--) {
    const { name } = fn.params[index];
    const given = calls.map((call) => call.arguments[firstArgument(call) + index]);
    const values = given.map((node) => (node ? literalValue(node) : [undefined]));
    const isConstant = values.every((value) => value && Object.is(value[0], values[0]![0]));
    const isUnread = !reads.names.has(name) && !given.some((node) => node && hasEffects(node));
    if (!isConstant && !isUnread) continue;
    const isSet = isConstant && values[0]![0] !== undefined;
    moveIntoBody(fn, name, isSet ? (given[0] as t.Expression) : undefined);
    fn.params.splice(index, 1);
    for (const call of calls) call.arguments.splice(firstArgument(call) + index, 1);
  }
  for (const call of calls) {
    const args = call.arguments;
    while (args.length > firstArgument(call)) {
      const isSpare = args.length > firstArgument(call) + fn.params.length;
      const last = args.at(-1)!;
      if (isSpare ? hasEffects(last) : !literalValue(last)?.includes(undefined)) break;
      args.pop();
    }
  }
}

export function trimAllParameters(program: Program, reads: Reads): void {
  const callsOf = callsByTarget(program);
  for (const fn of reads.owners.keys()) {
    const thing = factOf(fn)?.thing;
    if (fn.type === "Program" || !thing || thing.hasEscaped) continue;
    if (reads.names.has("arguments") && usesArguments(fn)) continue;
    const calls = callsOf.get(fn) ?? [];
    if (calls.length && !thing.isCallback && calls.every((call) => soleTarget(call) === fn)) {
      trimParameters(fn, calls, reads);
    }
    while (fn.params.length && !reads.names.has(fn.params.at(-1)!.name)) {
      moveIntoBody(fn, fn.params.pop()!.name, undefined);
    }
  }
}
