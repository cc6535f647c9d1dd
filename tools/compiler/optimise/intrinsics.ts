// A call of a built-in costs as much as seven operators. These few are quicker written out.
import type { t } from "../babel.ts";
import { hasEffects } from "./effects.ts";
import type { Analysis } from "./flow/analysis.ts";
import { factOf, setFact } from "./flow/facts.ts";
import { isNumber, Native } from "./flow/values.ts";
import { lateFunctions } from "./lifetimes.ts";
import * as make from "./make.ts";
import { clone, isFunction, isVariable, literalValue, mapChildren, type Fn } from "./tree.ts";

/** An argument that can be read again and again. */
interface Operand {
  /** What evaluates it. This must come before any {@link again}. */
  first: t.Expression;
  again(): t.Expression;
  /** As `again`, but sure to be a number. */
  asNumber(): t.Expression;
}

const isSureNumber = (node: t.Node): boolean => {
  const value = factOf(node)?.value ?? literalValue(node);
  return !!value?.length && value.every(isNumber);
};

function isCheap(node: t.Node): boolean {
  if (node.type === "Identifier") return isVariable(node);
  if (node.type !== "MemberExpression") return !!literalValue(node);
  return node.object.type === "ThisExpression" && !node.computed && !hasEffects(node);
}

function operandFor(node: t.Expression, fn: Fn, mustKeep = false): Operand {
  const isNumeric = isSureNumber(node);
  let first = node;
  let kept = node;
  if (mustKeep || !isCheap(node)) {
    const name = make.freshName("operand");
    fn.locals.push(name);
    first = make.assignment(name, node);
    kept = make.at(node, make.name(name));
  }
  const again = (): t.Expression => clone(kept);
  return { first, again, asNumber: () => (isNumeric ? again() : make.unary("+", again())) };
}

function absolute(argument: t.Expression, fn: Fn): t.Expression {
  const { first, again, asNumber } = operandFor(argument, fn);
  const negated = make.binary(make.at(argument, make.literal(0)), "-", again());
  return make.choice(make.binary(first, ">", make.literal(0)), asNumber(), negated);
}

/** The expressions that {@link bounded} has made, with what a second limit needs of them. */
const bounds = new WeakMap<t.Node, { limit: number; isMost: boolean; operand: Operand }>();

/** `value`, or the constant `limit` if that is further. */
function bounded(value: t.Expression, limit: t.Expression, isMost: boolean, fn: Fn): t.Expression {
  const amount = literalValue(limit)![0] as number;
  const test = (subject: t.Expression, { asNumber }: Operand): t.Expression =>
    make.choice(make.binary(subject, isMost ? "<=" : ">", limit), clone(limit), asNumber());
  const inner = bounds.get(value);
  // The two limits of a range share one variable.
  if (inner?.isMost === !isMost && (isMost ? amount < inner.limit : amount > inner.limit)) {
    return {
      ...(value as t.ConditionalExpression),
      alternate: test(inner.operand.again(), inner.operand),
    };
  }
  const operand = operandFor(value, fn);
  const written = test(operand.first, operand);
  bounds.set(written, { limit: amount, isMost, operand });
  return written;
}

/** As the built-in, it gives NaN if either argument is. */
function extreme(isMost: boolean, args: t.Expression[], fn: Fn): t.Expression | undefined {
  const limit = args.find((node) => typeof literalValue(node)?.[0] === "number");
  if (limit) return bounded(args[limit === args[0] ? 1 : 0], limit, isMost, fn);
  // Two strings would be compared as text.
  if (!args.some(isSureNumber)) return undefined;
  // With two more variables, the call is as quick.
  if (!args.some(isCheap)) return undefined;
  const a = operandFor(args[0], fn, hasEffects(args[1]));
  const b = operandFor(args[1], fn);
  const isSecond = make.binary(a.again(), isMost ? "<=" : ">=", b.again());
  const otherwise = make.choice(isSecond, b.asNumber(), make.literal(NaN));
  return make.choice(make.binary(a.first, isMost ? ">" : "<", b.first), a.asNumber(), otherwise);
}

function writeOut(path: string, args: t.Expression[], fn: Fn): t.Expression | undefined {
  const [argument] = args;
  if (path === "Math.min" || path === "Math.max") {
    return args.length === 2 ? extreme(path === "Math.max", args, fn) : undefined;
  }
  if (args.length !== 1) return undefined;
  if (path === "Math.abs") return absolute(argument, fn);
  if (path === "isFinite") {
    return make.binary(make.binary(argument, "*", make.literal(0)), "===", make.literal(0));
  }
  if (path !== "isNaN" || !isSureNumber(argument)) return undefined;
  const { first, again } = operandFor(argument, fn);
  // Not `x !== x`, as Espruino's arithmetic can give undefined.
  return make.unary("!", make.binary(first, "<=", again()));
}

/** Rewrites the functions that run after start-up. In the others, short code matters more. */
export function writeOutIntrinsics({ program, names }: Analysis): void {
  for (const fn of lateFunctions(program)) {
    const visit = (node: t.Node): t.Node => {
      if (isFunction(node)) return node;
      mapChildren(node, visit);
      if (node.type === "UnaryExpression" && node.operator === "!") {
        return node.argument.type === "BinaryExpression" ? make.opposite(node.argument) : node;
      }
      if (node.type !== "CallExpression" || hasEffects(node.callee)) return node;
      const [callee, ...others] = factOf(node.callee)?.value ?? [];
      if (!(callee instanceof Native) || others.length) return node;
      const args = node.arguments as t.Expression[];
      // An object's own valueOf would run more than once.
      if (names.hasConversions && !args.every(isSureNumber)) return node;
      const written = writeOut(callee.path, args, fn);
      return written ? setFact(written, factOf(node)) : node;
    };
    visit(fn.body);
  }
}
