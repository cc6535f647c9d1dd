// What the text of a program says about its property names, before any value is followed.
import type { t } from "../../babel.ts";
import { nameOf, walk, type Program } from "../tree.ts";
import { targetOf, type Variables } from "../variables.ts";
import { setFact } from "./facts.ts";

export interface NameUse {
  /** The names of getters and setters. */
  accessors: Set<string>;
  /** Strings that are not the key of a member, and so could become any. */
  strings: Set<string>;
  /** The firmware's globals and members that the program assigns. */
  patched: Set<string>;
  /** All names of members and properties. */
  members: Set<string>;
  /** Those that some code reads. */
  read: Set<string>;
  /** Those that some code gives a value. */
  defined: Set<string | undefined>;
  /** Whether an operator may run a `valueOf` or `toString` of the program's. */
  hasConversions: boolean;
}

/** Methods that the language calls on an object whenever it needs a plain value. */
export const CONVERSIONS = new Set(["valueOf", "toString"]);

function rootOf(node: t.Node): t.Node {
  return node.type === "MemberExpression" ? rootOf(node.object) : node;
}

/** The firmware's objects whose functions the passes know. */
const HOLDERS = /^(globalThis|global|Math|E|String)$/;

/**
 * Adds the built-ins that may be replaced in a roundabout way, as by `const all = globalThis` and
 * `all.digitalWrite = ...`: those of a holder that is handed on, if the program could write the name.
 */
function addIndirectPatches(program: Program, variables: Variables, use: NameUse): void {
  const handedOn = new Set<string>();
  const builtIns: [holder: string, name: string][] = [];
  const named = new Set<t.Node>();
  walk(program, (node) => {
    if (node.type === "MemberExpression" && node.object.type === "Identifier") {
      const name = nameOf(node);
      if (name === undefined || !HOLDERS.test(node.object.name)) return;
      named.add(node.object);
      builtIns.push([node.object.name, name]);
    } else if (node.type === "CallExpression") named.add(node.callee);
    else if (node.type === "Identifier" && !variables.has(node.name)) {
      builtIns.push(["globalThis", node.name], ["global", node.name]);
      if (HOLDERS.test(node.name) && !named.has(node)) handedOn.add(node.name);
    }
  });
  for (const [holder, name] of builtIns) {
    const isWritable = use.defined.has(name) || use.strings.has(name);
    if (isWritable && handedOn.has(holder)) use.patched.add(name);
  }
}

/** Also clears the facts of an earlier analysis. */
export function surveyNames(program: Program, variables: Variables): NameUse {
  const use: NameUse = {
    accessors: new Set(),
    strings: new Set(),
    patched: new Set(),
    members: new Set(),
    read: new Set(),
    defined: new Set(),
    hasConversions: false,
  };
  const keys = new Set<t.Node>();
  walk(program, (node) => {
    setFact(node, undefined);
    if (node.type === "StringLiteral" && !keys.has(node)) use.strings.add(node.value);
    if (node.type === "MemberExpression") {
      if (node.computed) keys.add(node.property);
      use.members.add(nameOf(node) ?? "");
      use.read.add(nameOf(node) ?? "");
    }
    if (node.type === "ObjectMethod" || node.type === "ObjectProperty") {
      use.members.add(nameOf(node)!);
      use.defined.add(nameOf(node));
      if (node.type === "ObjectMethod" && node.kind !== "method") use.accessors.add(nameOf(node)!);
    }
    const target = targetOf(node);
    if (target?.type === "MemberExpression") use.defined.add(nameOf(target));
    const root = target && rootOf(target);
    if (root?.type !== "Identifier" || variables.has(root.name)) return;
    use.patched.add(target!.type === "MemberExpression" ? (nameOf(target) ?? "") : root.name);
  });
  addIndirectPatches(program, variables, use);
  use.hasConversions = [...CONVERSIONS].some((name) => use.defined.has(name));
  return use;
}
