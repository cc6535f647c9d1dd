// Globals such as `Map`, and members of globals such as `Math.round`.
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { chooseRule, isNotable } from "./choose.ts";
import { checkForeignGlobal } from "./foreign.ts";
import { ownerName, receiverOf } from "./receivers.ts";
import {
  call,
  globalName,
  isAccess,
  isReference,
  memberName,
  possibleTexts,
  read,
  wrapped,
  type Access,
} from "./syntax.ts";

/** The globals that have stand-ins among their members. */
const OWNERS = /^(?:Math|JSON|Object|Number|Array|String|Promise)$/;

function rewriteGlobal(
  context: FileContext,
  node: ts.Node,
  name: string,
): ts.Expression | undefined {
  const outer = wrapped(node);
  const { parent } = outer;
  const isHolder = isAccess(parent) && parent.expression === outer;
  const isAliased =
    ts.isVariableDeclaration(parent) && (!parent.type || !ts.isIdentifier(parent.name));
  if (name === "Math" || name === "JSON") {
    if (!isHolder && !(isAliased && outer === node) && !ts.isTypeOfExpression(parent)) {
      context.warn(
        node,
        `The compiler cannot follow ${name} from here, so its functions stay uncorrected, ` +
          `and some are missing. Pass the functions themselves, such as ${name}.${name === "Math" ? "round" : "parse"}.`,
      );
    }
    return undefined;
  }
  if (isHolder && (name === "performance" || name === "Symbol")) return undefined;
  if (name === "Number") {
    const isDestructured = ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name);
    if (isHolder || isDestructured || ts.isBinaryExpression(parent)) return undefined;
    if (ts.isNewExpression(parent) && parent.expression === outer) return undefined;
  }
  if (ts.isIdentifier(node)) checkForeignGlobal(context, node, name);
  const rule = chooseRule(context, node, "globalThis", name);
  return rule && read(context, rule.standIn);
}

/** An object that holds the members `names` of the global `owner`, with their stand-ins. */
function pickMembers(
  context: FileContext,
  node: ts.Node,
  owner: string,
  names: string[],
): ts.Expression | undefined {
  const { factory } = context;
  const rules = names.map((name) => chooseRule(context, node, owner, name));
  if (!rules.some(Boolean)) return undefined;
  const members = names.map((name, index) => {
    const rule = rules[index];
    const value = rule
      ? read(context, rule.standIn)
      : factory.createPropertyAccessExpression(factory.createIdentifier(owner), name);
    return factory.createPropertyAssignment(name, value);
  });
  return factory.createParenthesizedExpression(factory.createObjectLiteralExpression(members));
}

function rewriteComputed(
  context: FileContext,
  node: ts.ElementAccessExpression,
  updated: ts.ElementAccessExpression,
  owner: string,
): ts.Expression | undefined {
  if (!OWNERS.test(owner)) return undefined;
  const names = possibleTexts(node.argumentExpression, context.checker);
  if (!names) {
    context.warn(
      node,
      `The compiler cannot tell which member of ${owner} this is, so it stays uncorrected or is ` +
        "missing. Give the name a type that lists its values, or look it up in a table of your own.",
    );
  }
  const table = names && pickMembers(context, node.expression, owner, names);
  return table && context.factory.createElementAccessExpression(table, updated.argumentExpression);
}

function rewriteMember(
  context: FileContext,
  node: Access,
  updated: Access,
): ts.Expression | undefined {
  const { checker, factory } = context;
  const name = memberName(node, checker);
  const isPlain = name !== undefined && !isNotable(name) && name !== "BYTES_PER_ELEMENT";
  const owner = isPlain
    ? globalName(node.expression, checker)
    : ownerName(node.expression, checker);
  if (name === "BYTES_PER_ELEMENT") {
    if (owner === "TypedArray")
      return call(context, "binary.bytesPerElement", [updated.expression]);
    if (!receiverOf(node.expression, checker).kinds.has("TypedArray")) return undefined;
    const kind = factory.createPropertyAccessExpression(updated.expression, "constructor");
    return call(context, "binary.bytesPerElement", [kind]);
  }
  if (!owner || owner === "globalThis") return undefined;
  if (name === undefined) {
    return rewriteComputed(
      context,
      node as ts.ElementAccessExpression,
      updated as ts.ElementAccessExpression,
      owner,
    );
  }
  const rule = chooseRule(context, node, owner, name);
  if (!rule) return undefined;
  if (owner !== "TypedArray") return read(context, rule.standIn);
  const bind = factory.createPropertyAccessExpression(read(context, rule.standIn), "bind");
  return factory.createCallExpression(bind, undefined, [factory.createNull(), updated.expression]);
}

/** `const { round } = Math`. */
function rewriteDestructured(context: FileContext, node: ts.Node): ts.Expression | undefined {
  const { parent } = node;
  if (!ts.isVariableDeclaration(parent) || parent.initializer !== node) return undefined;
  if (!ts.isObjectBindingPattern(parent.name)) return undefined;
  const owner = ownerName(node as ts.Expression, context.checker);
  if (!owner || owner === "TypedArray") return undefined;
  const names = parent.name.elements.map((element) => element.propertyName ?? element.name);
  return pickMembers(
    context,
    node,
    owner,
    names.filter(ts.isIdentifier).map((name) => name.text),
  );
}

/** The replacement for `node`, if it names a global or a global's member that has a stand-in. */
export function rewriteStatic(
  context: FileContext,
  node: ts.Node,
  updated: ts.Node,
): ts.Node | undefined {
  const { checker, factory } = context;
  if (ts.isShorthandPropertyAssignment(node)) {
    const name = globalName(node.name, checker);
    const value = name && rewriteGlobal(context, node.name, name);
    return value ? factory.createPropertyAssignment(name, value) : undefined;
  }
  if (!ts.isExpression(node) || (ts.isIdentifier(node) && !isReference(node))) return undefined;
  const destructured = rewriteDestructured(context, node);
  if (destructured) return destructured;
  const name = globalName(node, checker);
  if (name) return rewriteGlobal(context, node, name);
  return isAccess(node) && isAccess(updated) ? rewriteMember(context, node, updated) : undefined;
}
