// Methods of built-in values. `list.at(-1)` becomes `at(list, -1)`, so no prototype is changed and
// the bundler keeps only what is called.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { chooseRule, describeAbsence, fitRule, isAbsent, isNotable } from "./choose.ts";
import { kindNamed, receiverOf, type Kind } from "./receivers.ts";
import { findRule, type Rule } from "./rules.ts";
import {
  call,
  callOf,
  contains,
  globalName,
  isAccess,
  isWritten,
  memberName,
  possibleTexts,
  read,
  twice,
  unwrap,
  type Access,
  type StandIn,
} from "./syntax.ts";

const TESTS: Partial<Record<Kind, StandIn>> = {
  Array: "dispatch.isArray",
  TypedArray: "dispatch.isTyped",
  String: "dispatch.isString",
  Number: "dispatch.isNumber",
  Promise: "dispatch.isPromise",
  ArrayBuffer: "dispatch.isBuffer",
  DataView: "dispatch.isDataView",
  Date: "dispatch.isDate",
};

/** Espruino's prototypes are empty, but a value of the kind has the native methods. */
function sampleOf(constructor: string, factory: ts.NodeFactory): ts.Expression | undefined {
  const global = factory.createIdentifier(constructor);
  if (constructor === "Array") return factory.createArrayLiteralExpression();
  if (constructor === "String") return factory.createStringLiteral("");
  if (constructor === "Number") return factory.createIdentifier("NaN");
  if (constructor === "Function") return factory.createIdentifier("isNaN");
  if (constructor !== "Date" && kindNamed(constructor) !== "TypedArray") return undefined;
  return factory.createNewExpression(global, undefined, [factory.createNumericLiteral(0)]);
}

/** Rewrites the uses of methods in one file. */
export class MethodRewriter {
  /** Links of an optional chain that have become a condition, which ends the chain. */
  private readonly endedChains = new Set<ts.Node>();

  constructor(private readonly context: FileContext) {}

  /** The replacement for `node`, if it needs one. */
  rewrite(node: ts.Node, updated: ts.Node): ts.Node | undefined {
    if (ts.isCallExpression(node) && ts.isCallExpression(updated)) {
      return this.rewriteCall(node, updated);
    }
    if (!isAccess(node) || isWritten(node)) return undefined;
    return callOf(node) ? undefined : this.rewriteValue(node);
  }

  /** Starts an optional chain again at `node`, if the link before it was replaced. */
  resumeChain(node: ts.Node, updated: ts.Node): ts.Node {
    if (!ts.isOptionalChain(node) || !this.endedChains.has(unwrap(node.expression))) return updated;
    const { factory } = this.context;
    const optional = factory.createToken(ts.SyntaxKind.QuestionDotToken);
    if (ts.isPropertyAccessExpression(updated)) {
      return factory.createPropertyAccessChain(updated.expression, optional, updated.name);
    }
    if (ts.isElementAccessExpression(updated)) {
      return factory.createElementAccessChain(
        updated.expression,
        optional,
        updated.argumentExpression,
      );
    }
    if (!ts.isCallExpression(updated)) return updated;
    return factory.createCallChain(updated.expression, optional, undefined, updated.arguments);
  }

  /** `use(receiver)` in place of `node`; undefined instead where `access` would end a chain. */
  guarded(
    node: ts.Node,
    access: Access,
    receiver: ts.Expression,
    use: (receiver: ts.Expression) => ts.Expression,
  ): ts.Expression {
    if (!ts.isOptionalChain(access)) return use(receiver);
    const [first, again] = twice(this.context, receiver);
    return this.unlessMissing(node, first, use(again));
  }

  /** `result` in place of the link `node`, which ends its chain if `tested` is null or undefined. */
  unlessMissing(node: ts.Node, tested: ts.Expression, result: ts.Expression): ts.Expression {
    const { factory } = this.context;
    this.endedChains.add(node);
    return factory.createConditionalExpression(
      factory.createBinaryExpression(tested, ts.SyntaxKind.EqualsEqualsToken, factory.createNull()),
      undefined,
      factory.createVoidZero(),
      undefined,
      result,
    );
  }

  private rewriteCall(node: ts.CallExpression, updated: ts.CallExpression): ts.Node | undefined {
    const { context } = this;
    const { checker, factory } = context;
    const access = unwrap(node.expression);
    const callee = unwrap(updated.expression);
    if (!isAccess(access) || !isAccess(callee)) return undefined;
    const name = memberName(access, checker);
    if (name === undefined) return void this.checkComputed(access as ts.ElementAccessExpression);
    const { choices, only } = this.choose(access, name);
    if (!choices.length) return undefined;
    return this.guarded(node, access, callee.expression, (receiver) => {
      if (only)
        return call(context, only.standIn, [...this.leading(only), receiver, ...updated.arguments]);
      const table = choices.flatMap(([kind, rule]) => [
        read(context, TESTS[kind]!),
        this.bound(rule),
      ]);
      const method = call(context, "dispatch.dispatch", [
        receiver,
        factory.createStringLiteral(name),
        factory.createArrayLiteralExpression(table),
      ]);
      if (!node.questionDotToken)
        return factory.createCallExpression(method, undefined, updated.arguments);
      this.endedChains.add(node);
      return factory.createCallChain(method, node.questionDotToken, undefined, updated.arguments);
    });
  }

  /** A method that is read but not called, as in `Array.prototype.slice.call(list)`. */
  private rewriteValue(node: Access): ts.Node | undefined {
    const { context } = this;
    const { checker, factory } = context;
    const name = memberName(node, checker);
    const constructor = this.prototypeName(node);
    if (name === undefined) return undefined;
    if (!constructor && !(isNotable(name) && receiverOf(node.expression, checker).isCertain)) {
      return undefined;
    }
    const { only } = this.choose(node, name);
    if (only) return call(context, "dispatch.asMethod", [this.bound(only)]);
    const sample = constructor && sampleOf(constructor, factory);
    return sample
      ? factory.createElementAccessExpression(sample, factory.createStringLiteral(name))
      : undefined;
  }

  /** `Array`, if `access` is `Array.prototype.something`. */
  private prototypeName(access: Access): string | undefined {
    const holder = unwrap(access.expression);
    if (!ts.isPropertyAccessExpression(holder) || holder.name.text !== "prototype")
      return undefined;
    return globalName(unwrap(holder.expression), this.context.checker);
  }

  /** The stand-in for each kind that the receiver can be, and the `only` one if that will do. */
  private choose(access: Access, name: string): { choices: [Kind, Rule][]; only?: Rule } {
    const { context } = this;
    if (!isNotable(name)) return { choices: [] };
    const { kinds, isCertain } = receiverOf(access.expression, context.checker);
    const choices: [Kind, Rule][] = [];
    for (const kind of kinds) {
      const owner = kind + ".prototype";
      const rule = isCertain
        ? chooseRule(context, access, owner, name)
        : this.guess(access, owner, name);
      if (rule) choices.push([kind, rule]);
    }
    if (!isCertain && !choices.length) this.checkUncertain(access, name, kinds);
    const [first] = choices.map(([, rule]) => rule);
    const isShared =
      choices.length === kinds.size && choices.every(([, rule]) => rule.standIn === first.standIn);
    return { choices, only: isCertain && isShared ? first : undefined };
  }

  private guess(access: Access, owner: string, name: string): Rule | undefined {
    const rule = this.context.kind === "user" ? findRule(owner, name) : undefined;
    return rule && fitRule(rule, access, this.context);
  }

  /** A method that only a built-in would have, on a value that may be the program's own. */
  private checkUncertain(access: Access, name: string, kinds: Set<Kind>): void {
    const owners = ["Object", ...kinds].map((kind) => kind + ".prototype");
    const owner = owners.find((candidate) => isAbsent(candidate, name));
    if (!owner || this.context.checker.getSymbolAtLocation(access)) return;
    const isDeclared = this.context.program.getSourceFiles().some(
      (file) =>
        !file.isDeclarationFile &&
        contains(file, (node) => {
          const isNamed = ts.isIdentifier(node) && node.text === name;
          return isNamed && (!isAccess(node.parent) || isWritten(node.parent));
        }),
    );
    if (!isDeclared) this.context.error(access, describeAbsence(owner, name));
  }

  private checkComputed(access: ts.ElementAccessExpression): void {
    const { checker } = this.context;
    const { kinds, isCertain } = receiverOf(access.expression, checker);
    const key = access.argumentExpression;
    const names = possibleTexts(key, checker);
    if (!names && !(isCertain && receiverOf(key, checker).kinds.has("String"))) return;
    const isAffected = (name: string): boolean =>
      [...kinds].some(
        (kind) => findRule(kind + ".prototype", name) || isAbsent(kind + ".prototype", name),
      );
    if (this.context.kind !== "user" || (names && !names.some(isAffected))) return;
    this.context.warn(
      access,
      "The compiler cannot tell which method this is, so it stays uncorrected or is missing. " +
        "Call each one by its name, in an if or a switch.",
    );
  }

  private leading({ leading = [] }: Rule): ts.Expression[] {
    const { factory } = this.context;
    return leading.map((value) =>
      typeof value === "string"
        ? factory.createStringLiteral(value)
        : factory.createNumericLiteral(value),
    );
  }

  /** The stand-in of `rule`, as a function that takes the receiver first. */
  private bound(rule: Rule): ts.Expression {
    const { factory } = this.context;
    const standIn = read(this.context, rule.standIn);
    if (!rule.leading) return standIn;
    const bind = factory.createPropertyAccessExpression(standIn, "bind");
    return factory.createCallExpression(bind, undefined, [
      factory.createNull(),
      ...this.leading(rule),
    ]);
  }
}
