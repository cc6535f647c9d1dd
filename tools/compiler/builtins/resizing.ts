// Espruino's `forEach` and its kin visit items that are added meanwhile, and lose their place at a
// removal. They are right only for an array that is proved to keep its length.
import ts from "../typescript/api.cts";
import type { Need } from "./needs.ts";
import { RESIZING } from "./program-facts.ts";
import { variableOf } from "./proofs.ts";
import { isOnly } from "./receivers.ts";
import {
  callOf,
  contains,
  globalName,
  isAccess,
  isBuiltIn,
  isWritten,
  unwrap,
  wrapped,
  type Access,
} from "./syntax.ts";
import { isInLibrary } from "../../support/paths.ts";

/** Built-ins that give a new array. */
const MAKERS =
  /^(?:keys|values|entries|from|of|map|filter|slice|concat|split|flat|flatMap|to[A-Z]\w+ed)$/;
/** Methods that give their receiver. */
const CHAINING = /^(?:fill|sort|reverse|copyWithin)$/;
/** Built-ins that run the program's code although they are given no function. */
const RUNNING = ["call", "apply", "next", "eval"];
/** Methods that hand the array to their callback, as its last parameter. */
const VISITING = /^(?:forEach|some|every|map|flatMap|filter|find\w*|reduce\w*)$/;

function builtInCalled(
  node: ts.Node,
  checker: ts.TypeChecker,
): ts.PropertyAccessExpression | undefined {
  const callee = ts.isCallExpression(node) && unwrap(node.expression);
  if (!callee || !ts.isPropertyAccessExpression(callee)) return undefined;
  return isBuiltIn(checker.getSymbolAtLocation(callee)) ? callee : undefined;
}

/** Whether `node` gives an array that nothing else holds. */
function isNew(node: ts.Expression, checker: ts.TypeChecker): boolean {
  node = unwrap(node);
  if (ts.isArrayLiteralExpression(node)) return true;
  if (ts.isCallOrNewExpression(node) && globalName(node.expression, checker) === "Array")
    return true;
  const method = builtInCalled(node, checker);
  if (!method) return false;
  if (CHAINING.test(method.name.text)) return isNew(method.expression, checker);
  return MAKERS.test(method.name.text);
}

/** Whether the callback of a call of `method` cannot get hold of the array through a parameter. */
function hidesArray(
  method: string,
  [callback]: readonly ts.Expression[],
  checker: ts.TypeChecker,
): boolean {
  if (!VISITING.test(method)) return true;
  const signatures = callback ? checker.getTypeAtLocation(callback).getCallSignatures() : [];
  const allowed = method.startsWith("reduce") ? 3 : 2;
  const isShort = ({ declaration }: ts.Signature): boolean =>
    !!declaration && !ts.hasRestParameter(declaration) && declaration.parameters.length <= allowed;
  return signatures.length > 0 && signatures.every(isShort);
}

/** Whether `node` is a constant for an array that only its own function resizes or can reach. */
function isKeptPrivate(node: ts.Expression, checker: ts.TypeChecker): boolean {
  const variable = variableOf(node, checker);
  if (!variable || !isNew(variable.initial, checker)) return false;
  if (ts.getCombinedModifierFlags(variable.declaration) & ts.ModifierFlags.Export) return false;
  const home = ts.findAncestor(variable.declaration, ts.isFunctionLike);
  return variable.uses().every((use) => {
    const outer = wrapped(use);
    const { parent } = outer;
    if (ts.isForOfStatement(parent) || ts.isSpreadElement(parent)) return !isWritten(use);
    if (!isAccess(parent) || parent.expression !== outer) return false;
    // The function that is waiting for the callback cannot run, unless it is a generator.
    const isAtHome =
      ts.findAncestor(use, (part) => ts.isFunctionLike(part) || ts.isClassLike(part)) === home &&
      !(home as ts.FunctionLikeDeclaration | undefined)?.asteriskToken;
    const call = callOf(parent);
    if (!call) return isAtHome || !isWritten(parent);
    if (!ts.isPropertyAccessExpression(parent)) return true;
    const method = parent.name.text;
    if (RESIZING.includes(method)) return isAtHome;
    if (CHAINING.test(method)) return ts.isExpressionStatement(call.parent);
    return hidesArray(method, call.arguments, checker);
  });
}

/** Whether `callback` is written in place, and runs nothing that could resize an array. */
function isHarmless(callback: ts.Expression | undefined, checker: ts.TypeChecker): boolean {
  if (!callback || !ts.isFunctionLike(callback)) return false;
  return !contains(callback, (node) => {
    if (isAccess(node) && isWritten(node)) {
      if (ts.isPropertyAccessExpression(node)) return node.name.text === "length";
      return !isOnly(node.expression, checker, "TypedArray");
    }
    if (!ts.isCallOrNewExpression(node) && !ts.isTaggedTemplateExpression(node)) return false;
    if (!ts.isCallExpression(node)) return true;
    const callee = checker.getSymbolAtLocation(node.expression);
    if (!isBuiltIn(callee) || [...RESIZING, ...RUNNING].includes(callee!.name)) return true;
    return node.arguments.some(
      (value) =>
        !ts.isFunctionLike(value) &&
        checker.getTypeAtLocation(value).getCallSignatures().length > 0,
    );
  });
}

/** The array could change its length while the callback is called for its items. */
export const resizedMeanwhile: Need = ({ call, args, checker, facts }) => {
  const callee = unwrap(call.expression) as Access;
  const list = unwrap(callee.expression);
  const isLibrarys = checker.getSymbolAtLocation(list)?.declarations?.some(isInLibrary);
  if (!facts.has("resizesArrays") && !isLibrarys) return false;
  const method = ts.isPropertyAccessExpression(callee) ? callee.name.text : "forEach";
  const isOutOfReach = isNew(list, checker) || isKeptPrivate(list, checker);
  if (isOutOfReach && hidesArray(method, args, checker)) return false;
  // Reading or writing a property can run any code.
  return facts.has("definesSetters") || !isHarmless(args[0], checker);
};
