// Espruino finds a variable by walking through each scope's list, from the innermost outwards.
import { getBindingIdentifiers, isFunction, type Node } from "@babel/types";
import { children } from "../../compiler/lower/build.ts";

/** What a hub's global scope holds besides the program's variables: `Math`, `Object` and the like. */
const FIRMWARE_GLOBALS = 10;

/** How far a search for a variable goes. */
export interface Search {
  /** The variables that it passes. */
  steps: number;
  /** The scopes of functions that it leaves empty-handed. */
  scopes: number;
  /** Whether it ends in the firmware's table. */
  isBuiltin: boolean;
}

/** The variables of one function, or of the whole program, in the order in which they are made. */
export class Scope {
  /** How many functions it lies within, counting its own. */
  readonly depth: number;
  private readonly positions = new Map<string, number>();

  constructor(
    owner: Node,
    private readonly outer?: Scope,
  ) {
    this.depth = outer ? outer.depth + 1 : 0;
    if (isFunction(owner)) for (const parameter of owner.params) this.declare(parameter);
    if (owner.type === "FunctionExpression" && owner.id) this.declare(owner.id);
    for (const child of children(owner)) this.collect(child);
  }

  get size(): number {
    return this.positions.size;
  }

  search(name: string): Search {
    const position = this.positions.get(name);
    if (position !== undefined) return { steps: position, scopes: 0, isBuiltin: false };
    if (!this.outer) {
      // The firmware's classes become global variables on first use. Its functions never do.
      const steps = this.positions.size + FIRMWARE_GLOBALS;
      return { steps, scopes: 0, isBuiltin: !/^[A-Z]/.test(name) || /^(NaN|Infinity)$/.test(name) };
    }
    const { steps, scopes, isBuiltin } = this.outer.search(name);
    return { steps: steps + this.positions.size, scopes: scopes + 1, isBuiltin };
  }

  private collect(node: Node): void {
    if (node.type === "VariableDeclarator") this.declare(node.id);
    else if (node.type === "CatchClause" && node.param) this.declare(node.param);
    else if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") {
      this.declare(node.id!);
    }
    if (!isFunction(node)) for (const child of children(node)) this.collect(child);
  }

  private declare(pattern: Node): void {
    for (const name of Object.keys(getBindingIdentifiers(pattern))) {
      if (!this.positions.has(name)) this.positions.set(name, this.positions.size);
    }
  }
}
