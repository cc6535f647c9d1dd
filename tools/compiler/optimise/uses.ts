// Lists what each function reads and defines, so that only one that changes need be walked again.
import type { t } from "../babel.ts";
import { factOf } from "./flow/facts.ts";
import type { Cell } from "./flow/heap.ts";
import { bodyOf, eachChild, isFunction, type Fn, type Owner } from "./tree.ts";

/** What the code of one function does, apart from the functions inside it. */
export interface Uses {
  /** The names that it reads. */
  names: Set<string>;
  /** The fields that it reads. */
  cells: Set<Cell>;
  /** The targets of its plain assignments, and the properties of its literals. */
  stores: t.Node[];
  functions: Fn[];
}

function visit(node: t.Node, uses: Uses): void {
  if (node.type === "Identifier") return void uses.names.add(node.name);
  if (node.type === "ObjectProperty" || node.type === "ObjectMethod") uses.stores.push(node);
  else {
    const cells = factOf(node)?.cells;
    if (cells) for (const cell of cells) uses.cells.add(cell);
  }
  if (isFunction(node)) uses.functions.push(node);
  else if (node.type === "AssignmentExpression" && node.operator === "=") {
    uses.stores.push(node.left);
    eachChild(node.left, visit, uses);
    visit(node.right, uses);
  } else eachChild(node, visit, uses);
}

export function usesOf(owner: Owner): Uses {
  const uses: Uses = { names: new Set(), cells: new Set(), stores: [], functions: [] };
  for (const statement of bodyOf(owner)) visit(statement, uses);
  return uses;
}
