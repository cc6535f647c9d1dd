// Copies the body of a function for one call of it.
import type { t } from "../../babel.ts";
import { effectsOf, footprintOf } from "../effects.ts";
import { factOf } from "../flow/facts.ts";
import * as make from "../make.ts";
import { clone, isVariable, literalValue, mapChildren, usesThis, walk, type Fn } from "../tree.ts";
import type { Variables } from "../variables.ts";

/** Longer text goes through a variable, unless it is used once. */
const MAX_COPIED_TEXT = 40;

export interface Copy {
  /** What evaluates the receiver and the arguments, in order. */
  steps: t.Expression[];
  body: t.Statement[];
  /** The variables that `steps` set. */
  parameters: string[];
  /** The function's own variables, each with its new name. */
  locals: Map<string, string>;
}

/** The receiver of `call`, if it has one, and its arguments. */
export function operandsOf(call: t.CallExpression): [t.Expression | undefined, t.Expression[]] {
  const args = call.arguments as t.Expression[];
  if (factOf(call)!.passesThis) return [args[0], args.slice(1)];
  return [call.callee.type === "MemberExpression" ? call.callee.object : undefined, args];
}

/** Whether `value` can stand for a parameter wherever that is read. */
function isSteady(value: t.Expression, later: t.Expression[], variables: Variables): boolean {
  if (value.type === "StringLiteral") return value.value.length <= MAX_COPIED_TEXT;
  if (value.type === "ThisExpression" || literalValue(value)) return true;
  if (value.type !== "Identifier" || !isVariable(value)) return false;
  if (variables.get(value.name)?.isWrittenInside) return false;
  return !later.some((next) => footprintOf(next, variables).writes.includes(value.name));
}

/** Changes nothing of `call` or `fn`. With `relocate`, errors in the copy name the call's line. */
export function copyFor(
  call: t.CallExpression,
  fn: Fn,
  variables: Variables,
  relocate: boolean,
): Copy {
  const [receiver, args] = operandsOf(call);
  const locals = new Map(fn.locals.map((name) => [name, make.freshName(name)]));
  const copy: Copy = { steps: [], body: [], parameters: [], locals };
  const meanings = new Map<string, t.Expression>();
  for (const [name, fresh] of locals) meanings.set(name, make.name(fresh));

  function bind(name: string | undefined, value: t.Expression, later: t.Expression[]): void {
    if (name === undefined) return void copy.steps.push(...effectsOf(value));
    if (!variables.get(name)?.writes && isSteady(value, later, variables)) {
      return void meanings.set(name, value);
    }
    const fresh = make.freshName(name);
    meanings.set(name, make.name(fresh));
    copy.parameters.push(fresh);
    copy.steps.push(make.assignment(fresh, value));
  }

  if (receiver) bind(usesThis(fn.body) ? "this" : undefined, receiver, args);
  for (let index = 0; index < Math.max(args.length, fn.params.length); index++) {
    const value = args[index] ?? make.at(call, make.literal(undefined));
    bind(fn.params[index]?.name, value, args.slice(index + 1));
  }

  const visit = (node: t.Node): t.Node => {
    if (node.type === "CatchClause" && node.param?.type === "Identifier") {
      const fresh = make.name(make.freshName(node.param.name));
      meanings.set(node.param.name, fresh);
      node.param = { ...fresh };
    }
    const key = node.type === "ThisExpression" ? "this" : node.type === "Identifier" && node.name;
    const meaning = key && meanings.get(key);
    if (meaning) return make.at(node, clone(meaning));
    mapChildren(node, visit);
    return node;
  };
  const body = clone(fn.body);
  if (relocate) {
    walk(body, (node) => {
      for (const part of [node, Reflect.get(node, "property"), Reflect.get(node, "key")]) {
        if (part) part.loc = call.loc;
      }
    });
  }
  copy.body = (visit(body) as t.BlockStatement).body;
  return copy;
}
