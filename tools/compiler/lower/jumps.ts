// Espruino has no labels, and drops a throw, return or break inside `finally`.
import { t, type NodePath, type Visitor } from "../babel.ts";
import { assign, at, block, contains, declare, id, member, not, same } from "./build.ts";
import type { Lowering } from "./context.ts";
import { suspends } from "./suspend/explode.ts";

type Jump = t.BreakStatement | t.ContinueStatement;

const isBreakable = (node: t.Node): boolean => t.isLoop(node) || t.isSwitchStatement(node);
const one = (): t.Expression => t.numericLiteral(1);

/** The statement that a `break` leaves or a `continue` repeats. */
function targetOf(jump: NodePath<Jump>): NodePath {
  const { label } = jump.node;
  let target = jump.findParent(({ node }) => {
    if (label) return t.isLabeledStatement(node) && node.label.name === label.name;
    return jump.isBreakStatement() ? isBreakable(node) : t.isLoop(node);
  })!;
  while (target.isLabeledStatement()) target = target.get("body");
  return target;
}

/** `finalizer`, without its own error if the guarded code has thrown one: so for-of closes. */
function keepingError(
  { block: guarded }: t.TryStatement,
  finalizer: t.BlockStatement,
  [ending, value, error]: string[],
): t.Statement {
  let mayThrow: t.Expression = not(same(id(ending), 1));
  if (suspends(guarded)) {
    // A cancelled function throws its channel, which is not an error.
    const isChannel = t.logicalExpression("&&", id(value), member(id(value), "take"));
    mayThrow = t.logicalExpression("||", mayThrow, isChannel);
  }
  const rethrow = block(t.ifStatement(mayThrow, t.throwStatement(id(error))));
  return t.tryStatement(finalizer, t.catchClause(id(error), rethrow));
}

function lowerFinally(path: NodePath<t.TryStatement>, lowering: Lowering): void {
  const { node } = path;
  const [label, ending, value, error] = ["guarded", "ending", "value", "error"].map((hint) =>
    lowering.fresh(hint),
  );
  const finalizer = node.finalizer!;
  node.finalizer = null;

  // Each way out of the guarded code is noted by number, and taken up again after the finalizer.
  const exits: t.Statement[] = [t.throwStatement(id(value))];
  const note = (exit: t.Statement): t.Statement => {
    let index = exits.findIndex((other) => t.isNodesEquivalent(other, exit));
    if (index < 0) index = exits.push(exit) - 1;
    return assign(id(ending), t.numericLiteral(index + 1));
  };
  const divert = (exit: NodePath, ...statements: t.Statement[]): void => {
    const leave = at(exit.node, block(...statements, t.breakStatement(id(label))));
    Object.assign(exit.container!, { [exit.key!]: leave });
  };
  path.traverse({
    Function: (inner) => inner.skip(),
    ReturnStatement(exit) {
      const { argument } = exit.node;
      if (!argument) divert(exit, note(t.returnStatement()));
      else divert(exit, assign(id(value), argument), note(t.returnStatement(id(value))));
    },
    "BreakStatement|ContinueStatement"(exit: NodePath) {
      const target = targetOf(exit as NodePath<Jump>);
      if (!target.isDescendant(path)) divert(exit, note(exit.node as Jump));
    },
  });

  const keep = block(assign(id(value), id(error)), assign(id(ending), one()));
  const handler = Object.assign(t.catchClause(id(error), keep), { extra: { isCleanUp: true } });
  const guarded = t.tryStatement(node.handler ? block(node) : node.block, handler);
  path.replaceWith(
    block(
      declare(id(value)),
      declare(id(ending), t.numericLiteral(0)),
      exits.length > 1 ? t.labeledStatement(id(label), guarded) : guarded,
      finalizer.extra?.keepsError
        ? keepingError(node, finalizer, [ending, value, error])
        : finalizer,
      ...exits.map((exit, index) => at(node, t.ifStatement(same(id(ending), index + 1), exit))),
    ),
  );
}

export const hasFinally = (node: t.Node): boolean => t.isTryStatement(node) && !!node.finalizer;

/** Rewrites `finally` so that its code runs outside any `try`. */
export function finallyVisitor(lowering: Lowering): Visitor {
  return {
    TryStatement: {
      exit(path) {
        if (hasFinally(path.node)) lowerFinally(path, lowering);
      },
    },
  };
}

/** The first turn of Espruino's do-while runs its test even after a `break`. */
export function doWhileVisitor(lowering: Lowering): Visitor {
  return {
    DoWhileStatement(path) {
      const { test, body } = path.node;
      // A `continue` with a label becomes a `break` too.
      const mayLeave = (node: t.Node): boolean =>
        t.isBreakStatement(node) || (t.isContinueStatement(node) && !!node.label);
      if (t.isLiteral(test) || !contains(body, mayLeave)) return;
      const again = lowering.fresh("again");
      const start = declare(id(again), t.numericLiteral(0));
      const enter = t.logicalExpression("||", not(id(again)), test);
      path.replaceWith(
        t.forStatement(start, enter, t.assignmentExpression("=", id(again), one()), body),
      );
    },
  };
}

/** The jumps of one function that have to cross a loop or switch, each under a flag. */
class Crossings {
  readonly flags: string[] = [];
  /** What follows a statement that a jump leaves on its way, by flag. */
  readonly checks = new Map<t.Node, Map<string, t.Statement>>();
  private readonly byTarget = new Map<t.Node, Record<string, string>>();

  constructor(private readonly lowering: Lowering) {}

  /** The statement that takes `jump` out through `crossed`, innermost first, to `target`. */
  route(jump: Jump, crossed: t.Node[], target: t.Node): t.Statement {
    const names = this.byTarget.get(target) ?? {};
    this.byTarget.set(target, names);
    if (!names[jump.type]) this.flags.push((names[jump.type] = this.lowering.fresh("jump")));
    const flag = names[jump.type];
    for (const statement of crossed) {
      const arrive = block(assign(id(flag), t.numericLiteral(0)), { ...jump, label: null });
      const onward = statement === crossed.at(-1) ? arrive : t.breakStatement();
      const checks = this.checks.get(statement) ?? new Map<string, t.Statement>();
      this.checks.set(statement, checks.set(flag, t.ifStatement(id(flag), onward)));
    }
    return at(jump, block(assign(id(flag), one()), t.breakStatement()));
  }
}

function lowerLabels(path: NodePath<t.Function | t.Program>, lowering: Lowering): void {
  const jumps: NodePath<Jump>[] = [];
  const statements: NodePath[] = [];
  path.traverse({
    Function: (inner) => inner.skip(),
    Statement: {
      exit(statement) {
        statements.push(statement);
        if (statement.isBreakStatement() || statement.isContinueStatement()) jumps.push(statement);
      },
    },
  });
  const targets = jumps.map(targetOf);
  // A labelled block becomes a loop that runs once, so that `break` can leave it.
  const blocks = new Set(targets.map(({ node }) => node).filter((node) => !isBreakable(node)));
  const crossings = new Crossings(lowering);
  const replacements = new Map<t.Node, t.Statement>();
  jumps.forEach((jump, index) => {
    const target = targets[index].node;
    const outwards = jump.getAncestry().map(({ node }) => node);
    const crossed = outwards
      .slice(1, outwards.indexOf(target))
      .filter((node) => isBreakable(node) || blocks.has(node));
    while (jump.isContinueStatement() && t.isSwitchStatement(crossed.at(-1))) crossed.pop();
    if (crossed.length) replacements.set(jump.node, crossings.route(jump.node, crossed, target));
    else jump.node.label = null;
  });

  for (const { node, container, key } of statements) {
    let lowered = replacements.get(node) ?? (node as t.Statement);
    if (t.isLabeledStatement(node)) lowered = node.body;
    if (blocks.has(node)) lowered = t.doWhileStatement(t.numericLiteral(0), block(lowered));
    const checks = crossings.checks.get(node);
    Object.assign(container!, { [key!]: checks ? block(lowered, ...checks.values()) : lowered });
  }
  const { body } = t.isProgram(path.node) ? path.node : (path.node.body as t.BlockStatement);
  body.unshift(...crossings.flags.map((flag) => declare(id(flag))));
}

/** Replaces labels by flags. */
export function labelVisitor(lowering: Lowering): Visitor {
  const visit = (path: NodePath<t.Function | t.Program>): void => {
    const body = t.isProgram(path.node) ? path.node : path.node.body;
    if (contains(body, t.isLabeledStatement)) lowerLabels(path, lowering);
  };
  return { Function: { exit: visit }, Program: { exit: visit } };
}
