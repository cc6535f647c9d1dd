// Turns the normal form back into JavaScript.
import type { t } from "../../babel.ts";
import { isFunction, isLoop, ownersIn, sizeOf, walk, type Program } from "../tree.ts";
import { surveyVariables } from "../variables.ts";
import { mendCompoundAssignments } from "./compound.ts";
import { planDeclarations } from "./declarations.ts";
import { mangle, type NameSupply } from "./mangle.ts";

/** Espruino passes over code in braces in half the time, so larger code than this keeps them. */
const MAX_BARE_SIZE = 16;

/** Gives a function that takes needless braces away. */
function planUnwrapping(program: Program): () => void {
  const blocks: [parent: t.Node, key: string][] = [];
  walk(program, (node) => {
    const hasBody = isLoop(node) ? node.type !== "DoWhileStatement" : isFunction(node);
    const keys =
      node.type === "IfStatement" ? ["consequent", "alternate"] : hasBody ? ["body"] : [];
    for (const key of keys) {
      const block: t.BlockStatement | null = Reflect.get(node, key);
      if (block?.body.length !== 1) continue;
      const isChain = key === "alternate" && block.body[0].type === "IfStatement";
      if (isChain || sizeOf(block) <= MAX_BARE_SIZE) blocks.push([node, key]);
    }
  });
  return () => {
    for (const [parent, key] of blocks) {
      const { body, directives }: t.BlockStatement = Reflect.get(parent, key);
      const [only] = body;
      if (body.length > 1 || directives.length) continue;
      if (!isFunction(parent)) Reflect.set(parent, key, only);
      const isValue = only.type === "ReturnStatement" && only.argument;
      if (isValue && parent.type === "ArrowFunctionExpression") parent.body = isValue;
    }
  };
}

export function toPlainProgram(program: Program, names: NameSupply): t.Program {
  const variables = surveyVariables(program);
  mendCompoundAssignments(program, variables);
  // Variables are told apart by their long names, and no walk knows a declaration. So all is
  // planned first.
  const declarations = ownersIn(program).map(planDeclarations);
  const unwrap = planUnwrapping(program);
  const shortNames = mangle(program, variables, names);
  for (const declare of declarations) declare(shortNames);
  unwrap();
  return program;
}
