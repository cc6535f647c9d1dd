// Removes the variables, functions, fields and methods that nothing reads.
import type { t } from "../babel.ts";
import { hasEffects } from "./effects.ts";
import { factOf } from "./flow/facts.ts";
import { ITEMS, type Cell } from "./flow/heap.ts";
import * as make from "./make.ts";
import { tidy } from "./tidy.ts";
import { bodyOf, isFunction, isVariable, mapChildren, type Owner, type Program } from "./tree.ts";
import { usesOf, type Uses } from "./uses.ts";

/** What some code of a program, or code outside it, may read. */
export class Reads {
  /** The program and all its functions, outer ones first. */
  readonly owners = new Map<Owner, Uses>();
  readonly names = new Set<string>();
  private readonly cells = new Set<Cell>();
  /** Fields of escaped objects are known only by name. */
  private readonly escapedNames = new Set([ITEMS, "__proto__"]);

  /** @param known The uses of functions that have not changed since they were listed. */
  constructor(program: Program, known?: Map<Owner, Uses>) {
    const add = (owner: Owner): void => {
      const uses = known?.get(owner) ?? usesOf(owner);
      this.owners.set(owner, uses);
      for (const name of uses.names) this.names.add(name);
      for (const cell of uses.cells) this.cells.add(cell);
      uses.functions.forEach(add);
    };
    add(program);
    for (const { thing, name } of this.cells) {
      if (!thing || thing.hasEscaped) this.escapedNames.add(name);
    }
  }

  /** Whether nothing reads the variable or field that `node` sets, or the function that it declares. */
  isDead(node: t.Node): boolean {
    if (node.type === "FunctionDeclaration") return this.isDead(node.id!);
    if (node.type === "Identifier") return !this.names.has(node.name) && isVariable(node);
    const fact = factOf(node);
    if (!fact?.cells || fact.hasEffect || fact.isOpaque) return false;
    for (const cell of fact.cells) if (this.includes(cell)) return false;
    return true;
  }

  private includes(cell: Cell): boolean {
    if (cell.isOpen || this.cells.has(cell)) return true;
    const isKnownByName = cell.name === ITEMS || cell.thing?.hasEscaped !== false;
    return isKnownByName && this.escapedNames.has(cell.name);
  }
}

/** @returns Whether anything was removed. */
function sweepOwner(owner: Owner, reads: Reads): boolean {
  let hasChanged = false;
  const keepIf = <Item>(items: Item[], isNeeded: (item: Item) => boolean): Item[] => {
    const kept = items.filter(isNeeded);
    hasChanged ||= kept.length < items.length;
    return kept;
  };

  function visit(node: t.Node): t.Node {
    if (isFunction(node)) return node;
    mapChildren(node, visit);
    if (node.type === "ObjectExpression") {
      node.properties = keepIf(node.properties, (part) => !reads.isDead(part) || hasEffects(part));
    }
    if (node.type !== "AssignmentExpression" || node.operator !== "=") return node;
    if (!reads.isDead(node.left) || hasEffects(node.left)) return node;
    hasChanged = true;
    return make.withoutReceiver(node.right);
  }

  const root = owner.type === "Program" ? owner : owner.body;
  root.body = keepIf(
    bodyOf(owner),
    (part) => part.type !== "FunctionDeclaration" || !reads.isDead(part),
  );
  mapChildren(root, visit);
  if (hasChanged) tidy(owner);
  return hasChanged;
}

/** @returns What is read of the code that is left. */
export function sweep(program: Program): Reads {
  let reads = new Reads(program);
  for (;;) {
    const isDead = (node: t.Node): boolean => reads.isDead(node);
    const unchanged = [...reads.owners].filter(([owner, { stores, functions }]) => {
      const hasDeadCode = stores.some(isDead) || functions.some(isDead);
      return !hasDeadCode || !sweepOwner(owner, reads);
    });
    if (unchanged.length === reads.owners.size) break;
    reads = new Reads(program, new Map(unchanged));
  }
  // No assignment to the others is left.
  for (const owner of reads.owners.keys()) {
    owner.locals = owner.locals.filter((name) => reads.names.has(name));
  }
  return reads;
}
