// Espruino searches its tables afresh for each use of a built-in such as `Math.sin`, which takes as
// long as four operators. A variable that holds it is found at once, and costs two blocks.
import type { t } from "../babel.ts";
import type { Analysis } from "./flow/analysis.ts";
import { factOf } from "./flow/facts.ts";
import { lateFunctions } from "./lifetimes.ts";
import * as make from "./make.ts";
import { isFunction, mapChildren, nameOf } from "./tree.ts";
import { classDefinedBy } from "./variables.ts";

/** Built-ins that every board has, that ignore `this`, and that code tends to use at every tick. */
const HOT = new Set(
  ["abs", "min", "max", "floor", "ceil", "round", "sqrt", "sin", "cos", "atan2", "pow", "exp", "PI"]
    .map((name) => "Math." + name)
    .concat(["E.clip", "E.sum", "E.toString", "E.toUint8Array", "E.toArrayBuffer", "E.mapInPlace"])
    .concat(["E.HSBtoRGB", "String.fromCharCode", "getTime"]),
);

function pathOf(node: t.Node): string[] {
  if (node.type === "Identifier") return [node.name];
  const isPlain = node.type === "MemberExpression" && node.object.type === "Identifier";
  return isPlain ? [(node.object as t.Identifier).name, nameOf(node) ?? ""] : [];
}

/** Rewrites the functions that run after start-up, but not the making of their errors. */
export function aliasBuiltIns({ program, names }: Analysis): void {
  const aliases = new Map<string, string>();
  const definitions: t.Statement[] = [];
  function visit(node: t.Node): t.Node {
    if (isFunction(node) || node.type === "ThrowStatement") return node;
    const parts = pathOf(node);
    const path = parts.join(".");
    if (!HOT.has(path) || !factOf(node) || parts.some((part) => names.patched.has(part))) {
      mapChildren(node, visit);
      return node;
    }
    if (!aliases.has(path)) {
      const alias = make.freshName("alias");
      aliases.set(path, alias);
      program.locals.push(alias);
      definitions.push(make.statement(make.assignment(alias, node as t.Expression)));
    }
    return make.at(node, make.name(aliases.get(path)!));
  }
  for (const fn of lateFunctions(program)) visit(fn.body);
  const end = program.body.findLastIndex((node) => isFunction(node) || classDefinedBy(node));
  program.body.splice(end + 1, 0, ...definitions);
}
