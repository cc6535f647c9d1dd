// Puts the code of functions and methods in the place of their calls, innermost functions first.
import type { t } from "../../babel.ts";
import { hasEffects } from "../effects.ts";
import type { Surroundings } from "../flow/analysis.ts";
import * as make from "../make.ts";
import { approach } from "../order.ts";
import { findGrowingText, findRead } from "../temporaries.ts";
import { statementsFor, tidy } from "../tidy.ts";
import {
  alwaysLeaves,
  assignmentIn,
  clone,
  eachChild,
  headOf,
  holds,
  isCall,
  isChoice,
  isFunction,
  isLoop,
  isVariable,
  kinds,
  mapChildren,
  replaceIn,
  walk,
  type Fn,
  type Owner,
  type Program,
} from "../tree.ts";
import { Survey, targetOf, type Variables } from "../variables.ts";
import { copyFor, type Copy } from "./copy.ts";
import { Policy, type Position } from "./policy.ts";
import { withoutReturns, type Deliver } from "./returns.ts";

const orNothing = (value: t.Expression | undefined): t.Expression =>
  value ?? make.literal(undefined);

const leaves = kinds(/^(Return|Break|Continue)/);
const isStatementOrClause = kinds(/Statement$|^SwitchCase$|^CatchClause$/);

function countReads(root: t.Node, name: string): number {
  let count = 0;
  walk(root, (node) => {
    if (node.type === "Identifier" && node.name === name) count++;
    // An assignment counts twice, so that it is never taken for the one read.
    if ((targetOf(node) as t.Identifier | undefined)?.name === name) count++;
  });
  return count;
}

class Inliner {
  private readonly policy: Policy;
  private readonly readsGrowingText: (code: t.Node) => boolean;
  private readonly started = new Set<Owner>();
  private readonly finished = new Set<Owner>();
  /** Variables that may be read before they are set, and so must be cleared in a loop. */
  private readonly unset = new Set<string>();

  constructor(
    program: Program,
    private readonly variables: Variables,
    surroundings: Surroundings,
  ) {
    this.policy = new Policy(program, surroundings);
    this.readsGrowingText = findGrowingText(program);
    for (const [name, { setBy }] of this.variables) if (!setBy) this.unset.add(name);
  }

  expand(owner: Owner): void {
    if (this.started.has(owner)) return;
    this.started.add(owner);
    const root = owner.type === "Program" ? owner : owner.body;
    const position = { isInBranch: false, isInLoop: false, endsInThrow: false, isLast: true };
    root.body = this.expandList(root.body, owner, position);
    tidy(owner);
    this.finished.add(owner);
  }

  private expandList(list: t.Statement[], owner: Owner, position: Position): t.Statement[] {
    const endsInThrow = position.isInBranch && list.at(-1)?.type === "ThrowStatement";
    const firstExit = list.findIndex((statement) => holds(statement, leaves));
    return list.flatMap((statement, index) => {
      const isInBranch = position.isInBranch || (firstExit >= 0 && index > firstExit);
      const isLast = position.isLast && index === list.length - 1;
      const isError = position.endsInThrow || endsInThrow || statement.type === "ThrowStatement";
      return this.expandStatement(statement, owner, {
        ...position,
        isInBranch,
        isLast,
        endsInThrow: isError,
      });
    });
  }

  private expandStatement(node: t.Statement, owner: Owner, position: Position): t.Statement[] {
    if (isFunction(node)) return [node];
    const inner = { ...position, isInLoop: position.isInLoop || isLoop(node) };
    const expandParts = (parent: t.Node): void =>
      eachChild(parent, (part) => {
        if (part.type === "BlockStatement" || part.type === "SwitchCase") {
          const key = part.type === "SwitchCase" ? "consequent" : "body";
          const isInBranch =
            inner.isInBranch || (parent.type !== "TryStatement" && !isLoop(parent));
          const isLast = inner.isLast && node.type === "IfStatement";
          const list = Reflect.get(part, key);
          Reflect.set(part, key, this.expandList(list, owner, { ...inner, isInBranch, isLast }));
        } else if (part.type === "CatchClause") expandParts(part);
      });
    expandParts(node);
    return this.expandHead(node, owner, inner);
  }

  private expandHead(node: t.Statement, owner: Owner, position: Position): t.Statement[] {
    this.expandExpressions(node, owner, position, false);
    if (owner.type === "Program") return [node];
    const head = headOf(node);
    const calls: t.CallExpression[] = [];
    if (head) {
      walk(head, (part) => {
        if (part.type === "CallExpression") calls.push(part);
        return !isFunction(part);
      });
    }
    for (const call of calls) {
      const fn = this.chosenTarget(call, owner, position);
      const move = { code: call, place: call, isOptional: false };
      if (!fn || approach(head!, move, this.variables) !== "reached") continue;
      const statements = this.inlineStatements(call, fn, node, owner, position);
      if (statements) return statements;
    }
    this.expandExpressions(node, owner, position, true);
    return [node];
  }

  private chosenTarget(call: t.CallExpression, owner: Owner, position: Position): Fn | undefined {
    const fn = this.policy.targetOf(call);
    if (!fn) return undefined;
    this.expand(fn);
    return this.finished.has(fn) && this.policy.isWorthIt(call, fn, owner, position)
      ? fn
      : undefined;
  }

  private copy(call: t.CallExpression, fn: Fn): Copy {
    return copyFor(call, fn, this.variables, this.policy.crosses(call, fn));
  }

  /** Inlines the functions that only return a value, in the expressions of `statement` itself. */
  private expandExpressions(
    statement: t.Statement,
    owner: Owner,
    position: Position,
    mayAddVariables: boolean,
  ): void {
    const visitParts = (parent: t.Node, isInBranch: boolean): void =>
      mapChildren(parent, (node, key) => {
        if (isFunction(node) || isStatementOrClause(node)) return node;
        const isOptional = isChoice(parent) && key !== "left" && key !== "test";
        visitParts(node, isInBranch || isOptional);
        if (node.type !== "CallExpression") return node;
        // Espruino reads an object only once it has the key.
        const isLate = parent.type === "MemberExpression" && parent.computed && key === "object";
        if (isLate && hasEffects(parent.property)) return node;
        const here = { ...position, isInBranch: isInBranch || isOptional };
        const fn = this.chosenTarget(node, owner, here);
        const value = fn && this.inlineValue(node, fn, owner, mayAddVariables);
        if (!value) return node;
        return isCall(parent) && key === "callee" ? make.withoutReceiver(value) : value;
      });
    visitParts(statement, position.isInBranch);
  }

  private inlineValue(
    call: t.CallExpression,
    fn: Fn,
    owner: Owner,
    mayAddVariables: boolean,
  ): t.Expression | undefined {
    const [only, next] = fn.body.body;
    if (next || fn.locals.some((name) => this.unset.has(name))) return undefined;
    if (only && only.type !== "ReturnStatement") return undefined;
    const { steps, body, parameters, locals } = this.copy(call, fn);
    const result = make.give(orNothing(body[0] && headOf(body[0])));
    // The arguments go straight to their reads, from the last, for as long as that keeps the order.
    for (let step = steps.at(-1); step?.type === "AssignmentExpression"; step = steps.at(-1)) {
      const { name } = step.left as t.Identifier;
      const code = step.right;
      if (name !== parameters.at(-1) || countReads(result, name) !== 1) break;
      const move = { code, place: findRead(result, name)!, isOptional: !hasEffects(code) };
      if (this.readsGrowingText(code)) break;
      if (approach(result.argument!, move, this.variables) !== "reached") break;
      replaceIn(result, move.place, code);
      steps.pop();
      parameters.pop();
    }
    const added = [...parameters, ...locals.values()];
    if (added.length && !mayAddVariables) return undefined;
    owner.locals.push(...added);
    return make.sequence([...steps, result.argument!]);
  }

  /** What takes the place of `statement`, of which `call` can be the first thing to run. */
  private inlineStatements(
    call: t.CallExpression,
    fn: Fn,
    statement: t.Statement,
    owner: Owner,
    position: Position,
  ): t.Statement[] | undefined {
    const { steps, body, parameters, locals } = this.copy(call, fn);
    const isWhole = headOf(statement) === call;
    const stored = assignmentIn(statement);
    const target = stored?.right === call && stored.left.type === "Identifier" && stored.left;
    let result: string | undefined;
    let code: t.Statement[] | undefined;
    if (isWhole && statement.type === "ReturnStatement") {
      code = alwaysLeaves(body) ? body : [...body, make.give()];
    } else if (isWhole && statement.type === "ExpressionStatement") {
      const drop: Deliver = (value) => (value ? statementsFor(value) : []);
      const givesValue = (node: t.Node): boolean =>
        node.type === "ReturnStatement" && !!node.argument;
      code = withoutReturns(body.map(clone), drop);
      if (!code && position.isLast && !holds(fn.body, givesValue)) code = body;
    } else {
      const name = target && isVariable(target) ? target.name : (result = make.freshName("result"));
      code = withoutReturns(body, (value) => [
        make.statement(make.assignment(name, value ?? make.at(call, orNothing(value)))),
      ]);
    }
    if (!code) return undefined;

    const unset = [...locals].flatMap(([name, fresh]) => (this.unset.has(name) ? fresh : []));
    for (const name of unset) this.unset.add(name);
    owner.locals.push(...parameters, ...locals.values(), ...(result ? [result] : []));
    const clearing = unset.map((name) =>
      make.assignment(name, make.at(call, orNothing(undefined))),
    );
    const before = [...steps, ...(position.isInLoop ? clearing : [])].map(make.statement);
    const prelude = this.expandList(before, owner, { ...position, isLast: false });
    if (!result) return [...prelude, ...code];
    replaceIn(statement, call, make.at(call, make.name(result)));
    return [...prelude, ...code, ...this.expandHead(statement, owner, position)];
  }
}

export function inline(program: Program, surroundings: Surroundings): void {
  const { variables, owners } = new Survey(program);
  const inliner = new Inliner(program, variables, surroundings);
  // Stand-alone modules are cut from the top level of a bundle whose classes are all on offer.
  for (const owner of owners.slice(surroundings.isDynamic ? 1 : 0)) inliner.expand(owner);
}
