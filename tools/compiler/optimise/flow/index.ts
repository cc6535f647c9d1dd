// Runs the statements of a program on what is known of its values.
import type { t } from "../../babel.ts";
import { bodyOf, listOf, type Program } from "../tree.ts";
import { Analysis, type Context, type Surroundings } from "./analysis.ts";
import { Expressions } from "./expressions.ts";
import { note } from "./facts.ts";
import { copy, merge, type Locals } from "./locals.ts";
import { ANYTHING, NOTHING } from "./values.ts";

/** Where `break` and `continue` have taken the code. */
interface Exits {
  broken: Locals;
  continued: Locals;
}

class Statements {
  private readonly state: Expressions;
  private breakable?: Exits;
  private loop?: Exits;

  constructor(
    private readonly analysis: Analysis,
    private readonly context: Context,
  ) {
    this.state = new Expressions(analysis, context);
  }

  runFunction(): void {
    const { state, context } = this;
    const { owner } = context;
    if (owner.type !== "Program") {
      owner.params.forEach(({ name }, index) => {
        state.setVariable(name, state.members.get(context.parameters[index]));
      });
    }
    this.runList(bodyOf(owner));
    if (state.locals) this.analysis.heap.add(context.result, NOTHING);
  }

  private runList(list: t.Statement[]): void {
    for (const statement of list) {
      if (!this.state.locals) return;
      note(statement);
      this.run(statement);
    }
  }

  private run(node: t.Statement): void {
    const { state, context } = this;
    const { heap } = this.analysis;
    switch (node.type) {
      case "ExpressionStatement":
        return void state.evaluate(node.expression);
      case "IfStatement":
        return this.runIf(node);
      case "SwitchStatement":
        return this.runSwitch(node);
      case "TryStatement":
        return this.runTry(node);
      case "ForStatement":
      case "ForInStatement":
      case "ForOfStatement":
      case "WhileStatement":
      case "DoWhileStatement":
        return this.runLoop(node);
      case "ReturnStatement":
        heap.add(context.result, node.argument ? state.evaluate(node.argument) : NOTHING);
        break;
      case "ThrowStatement":
        context.hasEffect = true;
        heap.escape(state.evaluate(node.argument));
        break;
      case "BreakStatement":
        this.breakable!.broken = merge(this.breakable!.broken, state.locals);
        break;
      case "ContinueStatement":
        this.loop!.continued = merge(this.loop!.continued, state.locals);
        break;
      default:
        context.hasEffect ||= node.type === "DebuggerStatement";
        return;
    }
    state.locals = undefined;
  }

  private runIf(node: t.IfStatement): void {
    const { state } = this;
    const { passed, failed } = state.test(node.test);
    state.locals = passed;
    this.runList(listOf(node.consequent));
    const afterFirst = state.locals;
    state.locals = failed;
    this.runList(listOf(node.alternate));
    state.locals = merge(afterFirst, state.locals);
  }

  private runSwitch(node: t.SwitchStatement): void {
    const { state, breakable } = this;
    const exits: Exits = { broken: undefined, continued: undefined };
    state.evaluate(node.discriminant);
    let entered = copy(state.locals);
    for (const { test } of node.cases) {
      if (test) state.evaluate(test);
      entered = merge(entered, copy(state.locals));
    }
    this.breakable = exits;
    state.locals = undefined;
    for (const { consequent } of node.cases) {
      state.locals = merge(state.locals, copy(entered));
      this.runList(consequent);
    }
    this.breakable = breakable;
    const unmatched = node.cases.every(({ test }) => test) ? entered : undefined;
    state.locals = merge(merge(state.locals, exits.broken), unmatched);
  }

  private runTry({ block, handler }: t.TryStatement): void {
    const { state } = this;
    state.guards.push(copy(state.locals)!);
    this.runList(block.body);
    const afterBlock = state.locals;
    state.locals = state.guards.pop();
    if (handler!.param) state.setVariable((handler!.param as t.Identifier).name, ANYTHING);
    this.runList(handler!.body.body);
    state.locals = merge(afterBlock, state.locals);
  }

  private runLoop(node: t.Loop): void {
    const { state, breakable, loop } = this;
    const exits: Exits = { broken: undefined, continued: undefined };
    // It may never end.
    this.context.hasEffect = true;
    if (node.type === "ForStatement" && node.init) state.evaluate(node.init);
    if ("right" in node) this.analysis.heap.escape(state.evaluate(node.right));
    this.breakable = this.loop = exits;
    const start = state.locals;
    for (let hasGrown = !!start; hasGrown;) {
      hasGrown = false;
      state.locals = copy(start);
      this.runTurn(node, exits);
      merge(start, state.locals, () => (hasGrown = true));
    }
    this.breakable = breakable;
    this.loop = loop;
    state.locals = exits.broken;
  }

  private runTurn(node: t.Loop, exits: Exits): void {
    const { state } = this;
    const runTest = (): void => {
      if (!("test" in node) || !node.test) return;
      const { passed, failed } = state.test(node.test);
      exits.broken = merge(exits.broken, failed);
      state.locals = passed;
    };
    if ("left" in node) {
      exits.broken = merge(exits.broken, copy(state.locals));
      state.place(node.left).write(ANYTHING);
    }
    if (node.type !== "DoWhileStatement") runTest();
    this.runList(listOf(node.body));
    state.locals = merge(state.locals, exits.continued);
    exits.continued = undefined;
    if (node.type === "DoWhileStatement") runTest();
    if (node.type === "ForStatement" && node.update) state.evaluate(node.update);
  }
}

/** Leaves a fact on each node of `program` that can run. */
export function analyse(program: Program, surroundings: Surroundings): Analysis {
  const analysis = new Analysis(program, surroundings, (whole, context) =>
    new Statements(whole, context).runFunction(),
  );
  return analysis.run() ? analysis : analyse(program, { ...surroundings, isDynamic: true });
}
