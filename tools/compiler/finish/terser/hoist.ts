// Espruino makes a function or variable only when its declaration runs. This moves to the top of
// each function whatever could be used sooner.
import { t, type Binding, type NodePath, type Visitor } from "../../babel.ts";
import { id } from "../../lower/build.ts";

/** Whether the declaration of a `var` has always run by the time that `use` does. */
function runsAfter(declarator: NodePath, use: NodePath, owner: t.Node): boolean {
  if (use.node.start! < declarator.node.end!) return false;
  const declaration = declarator.parentPath!;
  const loop = declaration.key === "init" ? declaration.parentPath! : undefined;
  const region = (loop?.inList ? loop : declaration).parent;
  for (let outer = use.parentPath; outer; outer = outer.parentPath) {
    if (outer.isFunctionDeclaration() && outer.parentPath.scope.block === owner) {
      if (!isCalledAfter(outer, declarator)) return false;
    }
    if (outer.node === region) return true;
  }
  return false;
}

/** Whether every mention of a declared function comes after `declarator`, outside functions. */
function isCalledAfter(declared: NodePath<t.FunctionDeclaration>, declarator: NodePath): boolean {
  const uses = declared.parentPath.scope.getBinding(declared.node.id!.name)?.referencePaths ?? [];
  const owner = declarator.getFunctionParent();
  return uses.every(
    (use) => use.getFunctionParent() === owner && use.node.start! >= declarator.node.end!,
  );
}

function isDeclaredInTime(binding: Binding): boolean {
  const uses = [...binding.referencePaths, ...binding.constantViolations];
  return uses.every(
    (use) => use === binding.path || runsAfter(binding.path, use, binding.scope.block),
  );
}

function hoistInFunction(path: NodePath<t.Function>): void {
  const { body } = path.node;
  if (!t.isBlockStatement(body)) return;
  const early = Object.values(path.scope.bindings)
    .filter((binding) => binding.kind === "var" && !isDeclaredInTime(binding))
    .map((binding) => t.variableDeclarator(id(binding.identifier.name)));
  const functions = body.body.filter((statement) => t.isFunctionDeclaration(statement));
  const rest = body.body.filter((statement) => !t.isFunctionDeclaration(statement));
  if (early.length && t.isVariableDeclaration(rest[0])) {
    const first = rest[0].declarations;
    const names = new Set(early.map((declarator) => (declarator.id as t.Identifier).name));
    const others = first.filter(({ id, init }) => init || !names.has((id as t.Identifier).name));
    rest[0].declarations = [...early, ...others];
  } else if (early.length) rest.unshift(t.variableDeclaration("var", early));
  body.body = [...functions, ...rest];
}

/** Hoists inside functions. */
export const hoistVisitor: Visitor = { Function: { exit: hoistInFunction } };
