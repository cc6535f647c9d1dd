// Finds the fields that a constructor sets before any other code can see the new object.
import type { t } from "../../babel.ts";
import { assignmentIn, eachChild, isFunction, nameOf, usesThis, type Fn } from "../tree.ts";
import type { Variables } from "../variables.ts";

export interface Layout {
  /** No code can find one of these missing. */
  fields: Set<string>;
  /** The targets of the assignments that first set them, and the calls of base constructors. */
  steps: Set<t.Node>;
  constructors: Set<Fn>;
}

const isOwnField = (node: t.Node): node is t.MemberExpression =>
  node.type === "MemberExpression" && node.object.type === "ThisExpression";

class LayoutFinder {
  readonly layout: Layout = { fields: new Set(), steps: new Set(), constructors: new Set() };
  /** Fields that may be used while they are missing. */
  private readonly late = new Set<string>();

  constructor(
    private readonly variables: Variables,
    private readonly accessors: Set<string>,
  ) {}

  /** @returns Whether the object is still unseen when `fn` ends. */
  follow(fn: Fn): boolean {
    if (this.layout.constructors.has(fn)) return false;
    this.layout.constructors.add(fn);
    return fn.body.body.every((statement) => this.followStatement(statement));
  }

  private followStatement(statement: t.Statement): boolean {
    const { left, right } = assignmentIn(statement) ?? {};
    if (left && isOwnField(left) && this.isPlainField(left)) {
      if (!this.keepsToItself(right!)) return false;
      const name = nameOf(left)!;
      if (this.late.has(name) || this.layout.fields.has(name)) return true;
      this.layout.fields.add(name);
      this.layout.steps.add(left);
      return true;
    }
    const call = statement.type === "ExpressionStatement" && statement.expression;
    if (!call || call.type !== "CallExpression") return this.keepsToItself(statement);
    const base = this.baseCalledBy(call);
    if (!base) return this.keepsToItself(statement);
    this.layout.steps.add(call);
    return call.arguments.slice(1).every((part) => this.keepsToItself(part)) && this.follow(base);
  }

  /** The function `Base` of a call `Base.call(this, ...)`. */
  private baseCalledBy({ callee, arguments: args }: t.CallExpression): Fn | undefined {
    if (callee.type !== "MemberExpression" || callee.object.type !== "Identifier") return undefined;
    if (nameOf(callee) !== "call" || args[0]?.type !== "ThisExpression") return undefined;
    const variable = this.variables.get(callee.object.name);
    return variable?.writes ? undefined : variable?.definition;
  }

  private isPlainField(member: t.MemberExpression): boolean {
    const name = nameOf(member);
    return name !== undefined && name !== "__proto__" && !this.accessors.has(name);
  }

  /** Whether `node` neither hands `this` to other code nor ends the constructor. */
  private keepsToItself(node: t.Node): boolean {
    if (node.type === "ThisExpression" || node.type === "ReturnStatement") return false;
    if (isFunction(node)) return !usesThis(node);
    if (node.type === "CallExpression" && isOwnField(node.callee)) return false;
    if (isOwnField(node)) {
      if (this.isPlainField(node)) this.late.add(nameOf(node)!);
      return this.isPlainField(node);
    }
    let keeps = true;
    eachChild(node, (child) => void (keeps &&= this.keepsToItself(child)));
    return keeps;
  }
}

/** @param accessors The names of all getters and setters. */
export function layoutOf(fn: Fn, variables: Variables, accessors: Set<string>): Layout {
  const finder = new LayoutFinder(variables, accessors);
  finder.follow(fn);
  return finder.layout;
}
