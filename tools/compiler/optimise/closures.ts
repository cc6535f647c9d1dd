// A closure keeps every variable of the function that made it, and takes as long to make as five
// statements. This gives closures only what they use, and spares timers from making any.
import type { t } from "../babel.ts";
import { factOf, setFact } from "./flow/facts.ts";
import { lateFunctions } from "./lifetimes.ts";
import * as make from "./make.ts";
import {
  holds,
  isFunction,
  isLoop,
  mapChildren,
  replaceIn,
  usesArguments,
  usesThis,
  walk,
  type Fn,
  type Program,
} from "./tree.ts";
import { constructorsIn, isFixed, Survey, type Variables } from "./variables.ts";

/** A timer keeps a block for each argument. */
const MAX_TIMER_ARGUMENTS = 3;

/** The function that makes a closure stays in memory if its caller does. */
const MAKER_BLOCKS = 5;

/** An interval's closure is made once, and is then quicker to call than a function with arguments. */
const isTimeout = (node: t.Node): node is t.CallExpression =>
  node.type === "CallExpression" &&
  node.callee.type === "Identifier" &&
  node.callee.name === "setTimeout";

class Lifter {
  private readonly variables: Variables;
  private readonly late: Set<Fn>;
  private readonly constructors: Set<t.Node>;

  constructor(
    private readonly program: Program,
    { variables, owners }: Survey,
  ) {
    this.variables = variables;
    this.late = lateFunctions(owners);
    this.constructors = constructorsIn(program);
  }

  liftFrom(owner: Fn): void {
    const closures: Fn[] = [];
    const timers: t.CallExpression[] = [];
    let isLooped = false;
    walk(owner.body, (node) => {
      if (isFunction(node)) closures.push(node);
      if (isTimeout(node)) timers.push(node);
      // A variable of a loop has another value at each turn.
      isLooped ||= isLoop(node) && holds(node, isFunction);
      return !isFunction(node);
    });
    if (isLooped) return;
    const isLate = this.late.has(owner);
    const lifted = new Set(isLate ? timers.map((timer) => this.liftTimer(timer, owner)) : []);
    // What a constructor makes tends to last, whenever it runs.
    if (isLate && !this.constructors.has(owner)) return;
    const kept = closures.filter((closure) => this.late.has(closure) && !lifted.has(closure));
    const needs = kept.map((closure) => this.needsOf(closure, owner));
    if (needs.includes(undefined)) return;
    // Each closure gets a scope of its own, where they shared one.
    const cost = needs.reduce((sum, names) => sum + (names!.length && names!.length + 1), 0);
    const makerBlocks = isLate ? MAKER_BLOCKS * kept.length : 0;
    if (cost + makerBlocks > owner.params.length + owner.locals.length) return;
    kept.forEach((closure, index) => {
      replaceIn(owner.body, closure, this.remake(closure, needs[index]!));
    });
  }

  /** The variables that `closure` takes from `owner`, if it can do with copies of them. */
  private needsOf(closure: Fn, owner: Fn): string[] | undefined {
    if (closure.type === "FunctionDeclaration" || closure.type === "ObjectMethod") return undefined;
    if (usesArguments(closure)) return undefined;
    const inside = new Set<t.Node>([this.program]);
    const needs = new Set<string>();
    let canCopy = true;
    walk(closure, (node) => {
      if (isFunction(node)) inside.add(node);
      const variable = node.type === "Identifier" && this.variables.get(node.name);
      if (!variable || (inside.has(variable.owner) && variable.kind !== "caught")) return;
      if (variable.owner !== this.program && inside.has(variable.owner)) return;
      canCopy &&= variable.owner === owner && isFixed(variable) && variable.kind !== "function";
      needs.add(node.name);
    });
    return canCopy ? [...needs] : undefined;
  }

  /** Adds a function to the top level. `parameters` get new names in it. */
  private declare(parameters: string[], model: Fn): t.Identifier {
    const fresh = new Map(parameters.map((name) => [name, make.freshName(name)]));
    const rename = (node: t.Node): t.Node => {
      const old = node.type === "ThisExpression" ? "this" : node.type === "Identifier" && node.name;
      if (old && fresh.has(old)) return make.at(node, make.name(fresh.get(old)!));
      mapChildren(node, rename);
      return node;
    };
    rename(model.body);
    const id = make.name(make.freshName("lifted"));
    const params = [...fresh.values()].map(make.name).concat(model.params);
    // The node stays the same, as facts about calls point to it.
    Object.assign(model, { type: "FunctionDeclaration", id, params, expression: false });
    this.program.body.unshift(model as t.FunctionDeclaration);
    return make.at(model, { ...id });
  }

  /** @returns The callback, if it has been moved to the top level. */
  private liftTimer(timer: t.CallExpression, owner: Fn): Fn | undefined {
    const [callback] = timer.arguments as t.Node[] as Fn[];
    if (timer.arguments.length !== 2 || callback.type !== "ArrowFunctionExpression") return;
    const needs = this.needsOf(callback, owner);
    if (!needs || callback.params.length || holds(callback.body, isFunction)) return;
    if (usesThis(callback)) needs.unshift("this");
    if (needs.length > MAX_TIMER_ARGUMENTS) return;
    timer.arguments[0] = this.declare(needs, callback);
    timer.arguments.push(...needs.map((name) => (name === "this" ? make.self() : make.name(name))));
    return callback;
  }

  /** An expression that makes `closure` with no more than `needs` in its scope. */
  private remake(closure: Fn, needs: string[]): t.Expression {
    const isArrow = closure.type === "ArrowFunctionExpression";
    if (isArrow && !needs.length) {
      const receiver = usesThis(closure) ? make.self() : make.literal(0);
      return make.call(make.member(this.declare([], closure), "bind"), [receiver]);
    }
    const takesThis = isArrow && usesThis(closure);
    const body = make.block([make.give(closure as t.Expression)]);
    const model = setFact({ ...closure, params: [], locals: [], body } as Fn, undefined);
    const maker = this.declare(needs, model);
    const args = needs.map(make.name);
    if (!takesThis) return make.call(maker, args);
    return make.call(make.member(maker, "call"), [make.self(), ...args]);
  }
}

export function liftClosures(program: Program): void {
  const survey = new Survey(program);
  const lifter = new Lifter(program, survey);
  // Inner functions go first, as lifting renames the variables that they use.
  for (const owner of survey.owners.toReversed()) {
    if (owner.type !== "Program" && factOf(owner)) lifter.liftFrom(owner);
  }
}
