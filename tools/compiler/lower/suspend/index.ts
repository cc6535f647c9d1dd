// An async function or generator keeps its variables, and hands the rest of its body to the runtime
// as `(place, channel) => { ... }`. That returns the place where it stopped, or nothing at its end,
// and leaves the value that it awaits, yields or returns in `channel.item`.
import { t, type NodePath, type Visitor } from "../../babel.ts";
import {
  assign,
  at,
  block,
  children,
  contains,
  declare,
  id,
  initialisers,
  member,
  nothing,
} from "../build.ts";
import type { Lowering } from "../context.ts";
import { isArguments } from "../parameters.ts";
import { Exploder, suspends } from "./explode.ts";
import { Resumer } from "./resume.ts";

/** Replaces the node at `path` without queueing it for a visit. */
function put(path: NodePath, node: t.Node | null): void {
  Object.assign(path.container!, { [path.key!]: node });
}

/** Takes the declarations out of a body, and makes its `return`s use the channel. */
function prepareBody(path: NodePath<t.Function>, channel: string, lowering: Lowering): string[] {
  const names = new Set<string>();
  const isAsyncGenerator = path.node.async && path.node.generator;
  const request = (value: t.Expression): t.Expression =>
    t.yieldExpression(t.newExpression(lowering.helper("AwaitRequest"), [value]));
  path.get("body").traverse({
    Function: (inner) => inner.skip(),
    VariableDeclaration: {
      exit(declaration) {
        const { node } = declaration;
        for (const name of Object.keys(t.getBindingIdentifiers(node))) names.add(name);
        const values = initialisers(node);
        if (declaration.key === "init") put(declaration, values ?? null);
        else put(declaration, values ? at(node, t.expressionStatement(values)) : block());
      },
    },
    ReturnStatement: {
      exit(exit) {
        const { argument } = exit.node;
        const value = argument && isAsyncGenerator ? request(argument) : argument;
        const keep = assign(member(id(channel), "item"), value ?? nothing());
        if (value) put(exit, block(at(exit.node, keep), t.returnStatement()));
      },
    },
    AwaitExpression: {
      exit: (wait) => void (isAsyncGenerator && put(wait, request(wait.node.argument))),
    },
    YieldExpression: {
      exit({ node }) {
        if (!isAsyncGenerator || !node.argument) return;
        node.argument = node.delegate
          ? lowering.call("delegateAsync", node.argument)
          : request(node.argument);
      },
    },
  });
  return [...names];
}

function keepArguments(path: NodePath<t.Function>, name: string): t.Statement {
  const rename = (node: t.Node): void => {
    if (isArguments(node)) (node as t.Identifier).name = name;
    else if (!t.isFunction(node)) children(node).forEach(rename);
  };
  rename(path.node.body);
  return declare(id(name), id("arguments"));
}

function lowerFunction(path: NodePath<t.Function>, lowering: Lowering): void {
  path.ensureBlock();
  const { node, scope } = path;
  const body = node.body as t.BlockStatement;
  const [place, channel] = [lowering.fresh("place"), lowering.fresh("channel")];
  const variables = prepareBody(path, channel, lowering);

  // A generator works out its parameters when it is called, not at its first step. An async
  // function leaves them in its body, to reject if they fail, but `arguments` cannot be read there.
  const prologueEnd = node.generator ? body.body.findLastIndex((s) => s.extra?.endsPrologue) : -1;
  const prologue = body.body.splice(0, prologueEnd + 1);
  if (contains(body, isArguments)) prologue.push(keepArguments(path, lowering.fresh("arguments")));
  const functions = body.body.filter((statement) => t.isFunctionDeclaration(statement));
  const code = body.body.filter((statement) => !t.isFunctionDeclaration(statement));

  const exploder = new Exploder({
    channel,
    variable: () => variables[variables.push(lowering.fresh("kept")) - 1],
    isConstant: (name) =>
      name === channel || (scope.getBinding(name)?.constant ?? scope.hasGlobal(name)),
  });
  const steps = new Resumer(place, channel).block(exploder.block(block(...code)));
  const resume = t.arrowFunctionExpression([id(place), id(channel)], steps);
  const runner = !node.generator ? "startTask" : node.async ? "asyncGenerator" : "generator";
  body.body = [
    ...variables.map((name) => declare(id(name))),
    ...functions,
    ...prologue,
    t.returnStatement(at(node, lowering.call(runner, resume))),
  ];
  node.async = node.generator = false;
}

/** Whether `node` is an async function or a generator. */
export const canSuspend = (node: t.Node): boolean =>
  t.isFunction(node) && !!(node.async || node.generator);

/** Lowers async functions and generators. `let`, `finally` and for-of must be gone. */
export function suspendVisitor(lowering: Lowering): Visitor {
  return {
    Function: {
      exit(path) {
        if (canSuspend(path.node)) lowerFunction(path, lowering);
      },
    },
  };
}

/** Makes each `catch` that suspends begin by copying its error into a variable. */
export function catchVisitor(lowering: Lowering): Visitor {
  return {
    CatchClause({ node }) {
      if (!suspends(node.body) && !t.isPattern(node.param)) return;
      const error = lowering.fresh("error");
      const copy = lowering.fresh("error");
      const named = node.param ? [declare(node.param, id(copy), "let")] : [];
      node.body = block(declare(id(copy), id(error)), ...named, node.body);
      node.param = id(error);
    },
  };
}
