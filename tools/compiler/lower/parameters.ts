import { t, type NodePath, type Visitor } from "../babel.ts";
import { assign, at, contains, declare, id, member, nothing, same } from "./build.ts";
import type { Lowering } from "./context.ts";

export const isArguments = (node: t.Node): boolean => t.isIdentifier(node, { name: "arguments" });
const hasOwnArguments = (node: t.Node): boolean =>
  t.isFunction(node) && !t.isArrowFunctionExpression(node);

/** Gives new names to the body's variables that a parameter's default must not see. */
function renameShadows(path: NodePath<t.Function>): void {
  const { scope, node } = path;
  for (const [name, binding] of Object.entries(scope.bindings)) {
    if (binding.kind === "param" || binding.kind === "local") continue;
    const isName = (part: t.Node): boolean => t.isIdentifier(part, { name });
    if (!node.params.some((param) => contains(param, isName, () => false))) continue;
    const params = node.params;
    node.params = [];
    scope.rename(name);
    node.params = params;
  }
}

function lowerParameters(path: NodePath<t.Function>, lowering: Lowering): void {
  const hasRest = t.isRestElement(path.node.params.at(-1));
  renameShadows(path);
  path.ensureBlock();
  if (hasRest && path.isArrowFunctionExpression()) path.arrowFunctionToExpression();
  const node = path.node as t.FunctionExpression;
  const prologue: t.Statement[] = [];
  node.params = node.params.flatMap((param, index) => {
    if (t.isRestElement(param)) {
      const slice = member(member(t.arrayExpression(), "slice"), "call");
      const rest = t.callExpression(slice, [id("arguments"), t.numericLiteral(index)]);
      prologue.push(at(param, declare(param.argument as t.Identifier, rest)));
      return [];
    }
    const target = (t.isAssignmentPattern(param) ? param.left : param) as t.Identifier | t.Pattern;
    const name = t.isIdentifier(target) ? target.name : lowering.fresh("argument");
    if (t.isAssignmentPattern(param)) {
      const fill = t.ifStatement(same(id(name), nothing()), assign(id(name), param.right));
      prologue.push(at(param, fill));
    }
    if (t.isIdentifier(target)) return [target];
    prologue.push(at(param, declare(target as t.ObjectPattern, id(name))));
    return [id(name)];
  });
  addPrologue(node, prologue);
}

function addPrologue(node: t.Function, prologue: t.Statement[]): void {
  const end = { ...t.emptyStatement(), extra: { endsPrologue: true } };
  (node.body as t.BlockStatement).body.unshift(...prologue, ...(node.generator ? [end] : []));
}

/** Whether `node` is a function with a default, rest or destructured parameter. */
export const hasUnusualParameters = (node: t.Node): boolean =>
  t.isFunction(node) && !node.params.every((param) => t.isIdentifier(param));

/** Lowers default, rest and destructured parameters. */
export function parameterVisitor(lowering: Lowering): Visitor {
  return {
    Function(path) {
      if (hasUnusualParameters(path.node)) lowerParameters(path, lowering);
    },
  };
}

/**
 * Espruino counts every declared parameter in `arguments`, and gives arrows their own. So a
 * function that reads `arguments` keeps it in a variable and takes its parameters from there.
 */
export function argumentsVisitor(lowering: Lowering): Visitor {
  return {
    Function(path) {
      const { node } = path;
      if (!hasOwnArguments(node)) return;
      const parts = [...node.params, node.body];
      if (!parts.some((part) => contains(part, isArguments, hasOwnArguments))) return;
      renameShadows(path);
      const name = lowering.fresh("arguments");
      path.traverse({
        Function: (inner) => void (hasOwnArguments(inner.node) && inner.skip()),
        Identifier(use) {
          if (isArguments(use.node) && use.isReferencedIdentifier()) use.node.name = name;
        },
      });
      const prologue = [declare(id(name), id("arguments"))];
      if (!t.isObjectMethod(node, { kind: "set" }) && node.params.length) {
        const pattern = t.arrayPattern(node.params.splice(0) as t.PatternLike[]);
        prologue.push(declare(pattern, id(name)));
      }
      addPrologue(node, prologue);
    },
  };
}
