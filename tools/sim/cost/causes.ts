// Traces what the libraries cost back to the lines of the user's that caused it. A function's cost
// is shared among the places that call it or hand it to a timer, by how often each was reached.
import { parse, t, traverse, type NodePath } from "../../compiler/babel.ts";
import type { Site } from "./sites.ts";

/** A function, or a class with its constructor. */
interface Unit {
  /** What its library code has cost, in instructions. */
  cost: number;
  uses: Use[];
}

/** A place that names or makes a unit. */
interface Use {
  offset: number;
  /** The unit whose code it is in. */
  within?: Unit;
}

/** What is known of a run. */
export interface Run {
  code: string;
  sites: Site[];
  /** How often each site has ever been reached. Site n is at n + 1. */
  hits: Float64Array;
  /** The instructions, by offset. */
  costs: Float64Array;
  isOwn(offset: number): boolean;
}

/** Shares, by the offset in the user's code. They add up to 1, unless none is known. */
type Shares = Map<number, number>;

function append<Item>(lists: Map<string, Item[]>, name: string, item: Item): void {
  if (!lists.has(name)) lists.set(name, []);
  lists.get(name)!.push(item);
}

/** The class whose table of methods `path` is in. */
function classAround(path: NodePath): string | undefined {
  const table = path.find(
    (each) => each.isObjectExpression() || (each !== path && each.isFunction()),
  );
  const target = t.isAssignmentExpression(table?.parent) && table.parent.left;
  if (!table?.isObjectExpression() || !t.isMemberExpression(target || null)) return undefined;
  const { object, property } = target as t.MemberExpression;
  return t.isIdentifier(object) && t.isIdentifier(property, { name: "prototype" })
    ? object.name
    : undefined;
}

/** The name of a function that the top level defines. */
function globalNameOf(path: NodePath<t.Function>): string | undefined {
  if (path.getFunctionParent()) return undefined;
  const { node, parent } = path;
  const id = t.isFunctionDeclaration(node) ? node.id : t.isVariableDeclarator(parent) && parent.id;
  return id && id.type === "Identifier" ? id.name : undefined;
}

/** The name of the property that the function or name at `path` is the value of. */
function keyOf({ node, parent }: NodePath): string | undefined {
  const holder = t.isObjectMethod(node) ? node : parent;
  const key = t.isObjectMember(holder) && holder.key;
  return key && key.type === "Identifier" ? key.name : undefined;
}

/** The unit of each offset of `code`. */
function findUnits(code: string): (Unit | undefined)[] {
  const unitAt = new Array<Unit | undefined>(code.length);
  const globals = new Map<string, Unit>();
  const methods = new Map<string, { unit: Unit; className: string }[]>();
  const globalUses = new Map<string, Use[]>();
  const memberUses = new Map<string, Use[]>();
  const heirs: [use: Use, className: string][] = [];
  /** Functions in plain objects, which are called by their keys. */
  const keyed: [find: () => Unit | undefined, key: string][] = [];
  const useAt = ({ start }: t.Node): Use => ({ offset: start!, within: unitAt[start!] });
  traverse(parse(code, "script"), {
    Function(path) {
      const { node } = path;
      const [name, className] = [globalNameOf(path), classAround(path)];
      const unit: Unit = { cost: 0, uses: name || className ? [] : [useAt(node)] };
      if (name) globals.set(name, unit);
      const key = keyOf(path);
      if (key && className) append(methods, key, { unit, className });
      else if (key) keyed.push([() => unit, key]);
      unitAt.fill(unit, node.start!, node.end!);
    },
    Identifier(path) {
      const { node, parent, key, scope } = path;
      if (key === "property" && t.isMemberExpression(parent, { computed: false })) {
        append(memberUses, node.name, useAt(node));
      } else if (
        t.isReferenced(node, parent) &&
        scope.getBinding(node.name)?.scope.path.isProgram()
      ) {
        const use = useAt(node);
        const className = classAround(path);
        if (className) heirs.push([use, className]);
        else if (keyOf(path)) keyed.push([() => globals.get(node.name), keyOf(path)!]);
        if (use.within || className || !t.isMemberExpression(parent))
          append(globalUses, node.name, use);
      }
    },
  });
  for (const [use, className] of heirs) use.within = globals.get(className);
  for (const [name, unit] of globals) unit.uses = globalUses.get(name) ?? [];
  for (const [name, namesakes] of methods) {
    for (const { unit, className } of namesakes) {
      // A name that several classes have says nothing, so the cost goes to where the object is made.
      const made = globals.get(className)?.uses ?? [];
      unit.uses = namesakes.length === 1 ? (memberUses.get(name) ?? made) : made;
    }
  }
  for (const [find, key] of keyed) find()?.uses.push(...(memberUses.get(key) ?? []));
  return unitAt;
}

/** How often the code at each offset has been reached. */
function hitsByOffset({ code, sites, hits }: Run): Float64Array {
  const byOffset = new Float64Array(code.length);
  const outerFirst = [...sites.entries()].sort(
    ([, a], [, b]) => b.end - b.start - (a.end - a.start),
  );
  for (const [index, { start, end }] of outerFirst) byOffset.fill(hits[index + 1], start, end);
  return byOffset;
}

/** The instructions by offset in the user's code, with those of the library code that each leads to. */
export function costsByCause(run: Run): Map<number, number> {
  const unitAt = findUnits(run.code);
  const hitsAt = hitsByOffset(run);
  const known = new Map<Unit, Shares>();

  function causesOf(unit: Unit): Shares {
    const shares = known.get(unit) ?? new Map<number, number>();
    if (known.has(unit)) return shares;
    // A timer that sets itself again finds this entry empty, and so is no cause of itself.
    known.set(unit, shares);
    const weights: Shares = new Map();
    let total = 0;
    for (const { offset, within } of unit.uses) {
      if (!hitsAt[offset]) continue;
      const causes = run.isOwn(offset) ? [[offset, 1]] : within && causesOf(within);
      for (const [cause, share] of causes ?? []) {
        weights.set(cause, (weights.get(cause) ?? 0) + share * hitsAt[offset]);
        total += share * hitsAt[offset];
      }
    }
    for (const [cause, weight] of weights) shares.set(cause, weight / total);
    return shares;
  }

  const caused = new Map<number, number>();
  const add = (offset: number, cost: number): unknown =>
    caused.set(offset, (caused.get(offset) ?? 0) + cost);
  const busy = new Set<Unit>();
  run.costs.forEach((cost, offset) => {
    const unit = unitAt[offset];
    if (cost && run.isOwn(offset)) add(offset, cost);
    else if (cost && unit) {
      unit.cost += cost;
      busy.add(unit);
    }
  });
  for (const unit of busy) {
    // What is found within a circle of calls holds only for the unit from which it was entered.
    known.clear();
    for (const [offset, share] of causesOf(unit)) add(offset, share * unit.cost);
  }
  return caused;
}
