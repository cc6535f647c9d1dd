// Works out what each expression of one context can give.
import type { t } from "../../babel.ts";
import { isFunction, nameOf, type Call, type Fn } from "../tree.ts";
import type { Analysis, Context } from "./analysis.ts";
import { Calls } from "./calls.ts";
import { note } from "./facts.ts";
import { ITEMS, Thing } from "./heap.ts";
import { copy, merge, narrow, type Locals } from "./locals.ts";
import { Members } from "./members.ts";
import { SAFE_GLOBALS } from "./natives.ts";
import { binary, keepsOperands, numberValue, unary } from "./operators.ts";
import {
  ANYTHING,
  BOOLEAN,
  isNullish,
  isOutside,
  isThing,
  join,
  joinEach,
  mayBeFalse,
  mayBeTrue,
  Native,
  NEVER,
  NOTHING,
  NUMBER,
  UNKNOWN,
  type Value,
} from "./values.ts";

/** The objects in a longer list are not followed one by one, which would take too long. */
const MAX_FOLLOWED_ITEMS = 64;

/** What is known after a test: its value, and the locals where it has passed and where it has not. */
interface Outcome {
  value: Value;
  passed: Locals;
  failed: Locals;
}

/** A variable or a member that is about to be assigned. */
interface Place {
  read(): Value;
  write(value: Value): void;
}

/** Espruino's operators give undefined for two undefined operands. The compiler mends that by `??`. */
function mayGiveUndefined(node: t.Node): boolean {
  const mayBeMissing = (operand: t.Node): boolean =>
    mayGiveUndefined(operand) ||
    note(operand).value.some((atom) => atom === undefined || isOutside(atom));
  return node.type === "BinaryExpression" && mayBeMissing(node.left) && mayBeMissing(node.right);
}

export class Expressions {
  locals: Locals = new Map();
  /** For each `try` that the code is in, what its `catch` can find in the locals. */
  readonly guards: Map<string, Value>[] = [];
  readonly members: Members;
  private readonly calls: Calls;

  constructor(
    private readonly analysis: Analysis,
    private readonly context: Context,
  ) {
    this.members = new Members(analysis, context);
    this.calls = new Calls(analysis, context, this.members);
  }

  evaluate(node: t.Node): Value {
    if (!this.locals) return NEVER;
    return this.record(node, this.compute(node as t.Expression));
  }

  /** Leaves `locals` undefined: the caller goes on with one of the outcome's. */
  test(node: t.Expression): Outcome {
    let outcome: Outcome;
    if (!this.locals) return { value: NEVER, passed: undefined, failed: undefined };
    if (node.type === "UnaryExpression" && node.operator === "!") {
      const { value, passed, failed } = this.test(node.argument);
      outcome = { value: value.length ? unary("!", value) : NEVER, passed: failed, failed: passed };
    } else if (node.type === "LogicalExpression" && node.operator !== "??") {
      const isAnd = node.operator === "&&";
      const left = this.test(node.left);
      this.locals = isAnd ? left.passed : left.failed;
      const right = this.test(node.right);
      outcome = {
        value: join(left.value.filter(isAnd ? mayBeFalse : mayBeTrue), right.value),
        passed: isAnd ? right.passed : merge(left.passed, right.passed),
        failed: isAnd ? merge(left.failed, right.failed) : right.failed,
      };
    } else {
      const value = this.evaluate(node);
      const passed = value.some(mayBeTrue) ? this.locals : undefined;
      let failed = value.some(mayBeFalse) ? this.locals : undefined;
      if (passed) failed = copy(failed);
      narrow(passed, node, true);
      narrow(failed, node, false);
      outcome = { value, passed, failed };
    }
    this.record(node, outcome.value);
    this.locals = undefined;
    return outcome;
  }

  setVariable(name: string, value: Value): void {
    const variable = this.analysis.variables.get(name);
    if (!variable) {
      this.context.hasEffect = true;
      this.analysis.heap.escape(value);
    } else if (variable.isCaptured || variable.definition) {
      this.context.hasEffect = true;
      this.analysis.heap.add(this.analysis.variableCell(name), value);
    } else if (this.locals) {
      this.locals.set(name, value);
      for (const guard of this.guards) guard.set(name, join(guard.get(name) ?? NOTHING, value));
    }
  }

  /** Evaluates the object and the key of `target`, if it has any. */
  place(target: t.Node): Place {
    if (target.type !== "MemberExpression") {
      return {
        read: () => this.evaluate(target),
        write: (value) => this.setVariable((target as t.Identifier).name, value),
      };
    }
    const { members } = this;
    const { objects, keys } = this.reach(target);
    if (!objects.length) this.locals = undefined;
    if (target.extra?.definesClass) {
      for (const thing of objects.filter(isThing)) {
        thing.own = new Set([...thing.own, nameOf(target)!]);
      }
    }
    return {
      read: () => joinEach(objects, (object) => members.read(object, keys, target)),
      write: (value) => objects.forEach((object) => members.write(object, keys, value, target)),
    };
  }

  private record(node: t.Node, value: Value): Value {
    const fact = note(node);
    fact.value = join(fact.value, value);
    if (!value.length) this.locals = undefined;
    return value;
  }

  private reach(member: t.MemberExpression, isCallee = false): { objects: Value; keys: Value } {
    const objects = this.evaluate(member.object);
    const keys = member.computed ? this.evaluate(member.property) : [nameOf(member)];
    if (!this.locals) return { objects: NEVER, keys };
    this.members.convert(keys, member);
    note(member);
    return { objects: this.members.present(objects, keys, member, isCallee), keys };
  }

  private compute(node: t.Expression): Value {
    switch (node.type) {
      case "NumericLiteral":
        return numberValue(node.value);
      case "StringLiteral":
      case "BooleanLiteral":
        return [node.value];
      case "NullLiteral":
        return [null];
      case "Identifier":
        return this.readVariable(node);
      case "ThisExpression":
        return this.members.get(this.analysis.homeOf(this.context).self);
      case "MemberExpression":
        return this.place(node).read();
      case "CallExpression":
      case "NewExpression":
        return this.call(node);
      case "AssignmentExpression":
        return this.assign(node);
      case "UpdateExpression":
        return this.count(node);
      case "BinaryExpression":
        return this.combine(node);
      case "UnaryExpression":
        return this.prefix(node);
      case "LogicalExpression":
        return node.operator === "??" ? this.fallBack(node) : this.decide(node);
      case "ConditionalExpression":
        return this.choose(node);
      case "SequenceExpression":
        return node.expressions.map((part) => this.evaluate(part)).at(-1)!;
      case "ObjectExpression":
        return this.makeObject(node);
      case "ArrayExpression":
        return this.makeArray(node);
      default:
        return isFunction(node) ? this.makeFunction(node) : ANYTHING;
    }
  }

  private readVariable(node: t.Identifier): Value {
    const { name } = node;
    const { analysis } = this;
    const variable = analysis.variables.get(name);
    if (variable?.isCaptured || variable?.definition) {
      return this.members.get(analysis.variableCell(name));
    }
    if (variable) return this.locals!.get(name) ?? NOTHING;
    if (name === "Infinity") return [Infinity];
    if (name === "NaN") return NUMBER;
    if (name === "arguments") return ANYTHING;
    if (!SAFE_GLOBALS.has(name)) this.members.markEffect(node);
    return analysis.names.patched.has(name) ? ANYTHING : [Native.named(name)];
  }

  private makeFunction(fn: Fn): Value {
    if (fn.type === "ArrowFunctionExpression") this.analysis.createArrow(fn, this.context);
    return [this.analysis.functionThing(fn)];
  }

  private makeArray(node: t.ArrayExpression): Value {
    const { heap } = this.analysis;
    const list = this.analysis.thingAt(node, "", () => new Thing("array"));
    for (const item of node.elements) {
      const value = item ? this.evaluate(item) : NEVER;
      const isTooMany = node.elements.length > MAX_FOLLOWED_ITEMS && value.some(isThing);
      if (isTooMany) heap.escape(value);
      heap.add(heap.field(list, ITEMS), isTooMany ? ANYTHING : value);
    }
    return this.locals ? [list] : NEVER;
  }

  private makeObject(node: t.ObjectExpression): Value {
    const { analysis } = this;
    const parts = node.properties as t.ObjectMember[];
    const isAccessor = (part: t.Node): boolean =>
      part.type === "ObjectMethod" && part.kind !== "method";
    const thing = analysis.thingAt(node, "", () => {
      const made = new Thing("object");
      const own = new Set(parts.map((part) => nameOf(part)!));
      made.inherits = own.delete("__proto__");
      made.own = own;
      made.isTable = !!node.extra?.isTable;
      const isNamedOnly = !!node.extra?.isPrunable && !analysis.surroundings.isDynamic;
      made.isClosed = isNamedOnly && !parts.some(isAccessor);
      return made;
    });
    for (const part of parts) {
      const value = this.evaluate(part.type === "ObjectMethod" ? part : part.value);
      if (!value.length) return NEVER;
      this.members.define(thing, nameOf(part)!, value, part);
      if (isAccessor(part)) analysis.heap.escapeOne(thing);
    }
    return [thing];
  }

  private call(node: Call): Value {
    const { callee } = node;
    const { calls, members } = this;
    const evaluateArguments = (): Value[] => node.arguments.map((part) => this.evaluate(part));
    if (node.type === "NewExpression" || callee.type !== "MemberExpression") {
      const functions = this.evaluate(callee);
      const args = evaluateArguments();
      if (!this.locals) return NEVER;
      return joinEach(functions, (fn) =>
        node.type === "NewExpression"
          ? calls.construct(fn, args, node)
          : calls.call(fn, UNKNOWN, args, node),
      );
    }
    const { objects, keys } = this.reach(callee, true);
    if (!objects.length) return NEVER;
    const args = evaluateArguments();
    return joinEach(objects, (object) => {
      let methods = members.read(object, keys, callee);
      if (methods.some(isThing) && members.isTrusted(keys, callee)) {
        methods = methods.filter((atom) => atom !== undefined);
      }
      note(callee).value = join(note(callee).value, methods);
      return this.locals ? joinEach(methods, (fn) => calls.call(fn, object, args, node)) : NEVER;
    });
  }

  private assign(node: t.AssignmentExpression): Value {
    const place = this.place(node.left);
    const old = node.operator === "=" ? undefined : place.read();
    let value = this.evaluate(node.right);
    if (old) {
      this.members.convert([...old, ...value], node);
      // A running total is not worth following from one constant to the next.
      value = joinEach(binary(node.operator.slice(0, -1), old, value, false), (atom) =>
        typeof atom === "number" ? NUMBER : [atom],
      );
    }
    if (value.length) place.write(value);
    return value;
  }

  private count(node: t.UpdateExpression): Value {
    const place = this.place(node.argument);
    const old = place.read();
    if (!old.length) return NEVER;
    this.members.convert(old, node);
    // Before a name, Espruino's ++ joins text.
    const value = old.some((atom) => typeof atom === "string") ? ANYTHING : NUMBER;
    place.write(value);
    return value;
  }

  private combine(node: t.BinaryExpression): Value {
    const { operator } = node;
    const left = this.evaluate(node.left);
    const right = this.evaluate(node.right);
    if (!right.length) return NEVER;
    if (operator === "in" || operator === "instanceof") this.members.markEffect(node);
    if (operator === "instanceof") {
      for (const type of right.filter(isThing)) this.members.prototypesOf(type, node);
    }
    const testsPresence = (operator === "==" || operator === "!=") && right.every(isNullish);
    if (!keepsOperands(operator) && !testsPresence) this.members.convert([...left, ...right], node);
    return binary(operator, left, right, this.context.depth > 0);
  }

  private prefix(node: t.UnaryExpression): Value {
    const { operator, argument } = node;
    if (operator === "delete") {
      this.members.markEffect(node);
      if (argument.type !== "MemberExpression") return (this.evaluate(argument), BOOLEAN);
      const place = this.place(argument);
      place.read();
      place.write(NOTHING);
      this.analysis.heap.escape(note(argument.object).value);
      return this.locals ? BOOLEAN : NEVER;
    }
    const value = this.evaluate(argument);
    if ("+-~".includes(operator)) this.members.convert(value, node);
    return value.length ? unary(operator, value) : NEVER;
  }

  private decide(node: t.LogicalExpression): Value {
    const { value, passed, failed } = this.test(node);
    this.locals = merge(passed, failed);
    return value;
  }

  private fallBack(node: t.LogicalExpression): Value {
    let left = this.evaluate(node.left);
    if (left.length && mayGiveUndefined(node.left))
      left = this.record(node.left, join(left, NOTHING));
    const given = left.filter((atom) => !isNullish(atom));
    if (!left.some((atom) => isNullish(atom) || isOutside(atom))) return given;
    const skipped = given.length ? copy(this.locals) : undefined;
    const right = this.evaluate(node.right);
    this.locals = merge(skipped, this.locals);
    return join(given, right);
  }

  private choose(node: t.ConditionalExpression): Value {
    const { passed, failed } = this.test(node.test);
    this.locals = passed;
    const first = this.evaluate(node.consequent);
    const afterFirst = this.locals;
    this.locals = failed;
    const second = this.evaluate(node.alternate);
    this.locals = merge(afterFirst, this.locals);
    return join(first, second);
  }
}
