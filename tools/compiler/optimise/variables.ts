// Counts the uses of each variable, and finds out whether it can be read before it is set.
import type { t } from "../babel.ts";
import {
  assignmentIn,
  bodyOf,
  eachChild,
  isFunction,
  type Fn,
  type Owner,
  type Program,
} from "./tree.ts";

export interface Variable {
  owner: Owner;
  /** `function` is a declared function, or the own name of a function expression. */
  kind: "local" | "parameter" | "function" | "caught";
  definition?: Fn;
  reads: number;
  /** Assignments. The value that a parameter or function starts with is not among them. */
  writes: number;
  /** Whether a function inside its owner uses it. */
  isCaptured: boolean;
  isWrittenInside: boolean;
  /** The assignment to a local that has always run by the time that any other use does. */
  setBy?: t.AssignmentExpression;
}

export type Variables = Map<string, Variable>;

/** A position after all others. */
const END = 2 ** 30 - 1;

/** What the order of a variable's uses is worked out from. Positions count nodes. */
interface Timing {
  first: number;
  last: number;
  /** The declared functions and classes that use it. They run no sooner than their own first use. */
  holders?: Set<string>;
  setAt: number;
  /** The statements of which the first assignment is one. */
  region?: { end: number; isBody: boolean };
}

/** The class to which a top-level statement gives methods. */
export function classDefinedBy(statement: t.Node): string | undefined {
  if (!statement.extra?.definesClass) return undefined;
  const target = assignmentIn(statement)!.left as t.MemberExpression;
  return (target.object as t.Identifier).name;
}

/** The constructors of the classes that have methods. */
export function constructorsIn({ body }: Program): Set<t.Node> {
  const names = new Set(body.map(classDefinedBy));
  return new Set(
    body.filter((node) => node.type === "FunctionDeclaration" && names.has(node.id!.name)),
  );
}

/** Whether a variable has one value in all its uses, for as long as its owner runs. */
export function isFixed({ kind, writes, setBy }: Variable): boolean {
  return kind === "local" ? writes === 1 && !!setBy : writes === 0;
}

/** A program as it stands. */
export class Survey {
  /** The firmware's globals are not among them. */
  readonly variables: Variables = new Map();
  /** The program and all its functions, outer ones first. */
  readonly owners: Owner[] = [];
  private readonly timings = new Map<string, Timing>();
  /** For each function that is being walked, the definition in it that the walk is in. */
  private readonly holders = new Map<Owner, string | undefined>();
  private position = 0;
  private owner: Owner;

  constructor(program: Program) {
    this.owner = program;
    this.enter(program);
    for (const [name, variable] of this.variables) {
      if (variable.setBy && !this.isSetInTime(name)) variable.setBy = undefined;
    }
  }

  private declare(name: string, kind: Variable["kind"], definition?: Fn): void {
    this.variables.set(name, {
      owner: this.owner,
      kind,
      definition,
      reads: 0,
      writes: 0,
      isCaptured: false,
      isWrittenInside: false,
      setBy: undefined,
    });
    this.timings.set(name, {
      first: END,
      last: 0,
      holders: undefined,
      setAt: 0,
      region: undefined,
    });
  }

  private enter(owner: Owner): void {
    const outer = this.owner;
    this.owner = owner;
    this.owners.push(owner);
    for (const name of owner.locals) this.declare(name, "local");
    if (owner.type !== "Program") {
      for (const { name } of owner.params) this.declare(name, "parameter");
    }
    if (owner.type === "FunctionExpression" && owner.id) {
      this.declare(owner.id.name, "function", owner);
    }
    for (const part of bodyOf(owner)) {
      if (part.type === "FunctionDeclaration") this.declare(part.id!.name, "function", part as Fn);
    }
    this.visitList(bodyOf(owner), true);
    this.owner = outer;
  }

  private visitList(list: t.Statement[], isBody: boolean): void {
    const region = { end: 0, isBody };
    for (const statement of list) {
      if (isBody) {
        const isDeclaration = statement.type === "FunctionDeclaration";
        this.holders.set(
          this.owner,
          isDeclaration ? statement.id!.name : classDefinedBy(statement),
        );
      }
      if (statement.type === "ExpressionStatement") this.visitStep(statement.expression, region);
      else this.visit(statement);
    }
    region.end = ++this.position;
  }

  /** Visits an expression that always runs before the rest of `region`. */
  private visitStep(step: t.Expression, region: Timing["region"]): void {
    if (step.type === "SequenceExpression") {
      return step.expressions.forEach((part) => this.visitStep(part, region));
    }
    if (step.type !== "AssignmentExpression" || step.left.type !== "Identifier") {
      return this.visit(step);
    }
    const variable = this.variables.get(step.left.name);
    const isOwn = variable?.kind === "local" && variable.owner === this.owner;
    if (!isOwn || variable.setBy || step.operator !== "=") return this.visit(step);
    this.visit(step.right);
    variable.writes++;
    variable.setBy = step;
    const timing = this.timings.get(step.left.name)!;
    timing.setAt = ++this.position;
    timing.region = region;
  }

  private use(name: string, reads: number, writes: number): void {
    const variable = this.variables.get(name);
    if (!variable) return;
    const isInside = variable.owner !== this.owner;
    variable.reads += reads;
    variable.writes += writes;
    variable.isCaptured ||= isInside;
    variable.isWrittenInside ||= isInside && writes > 0;
    const timing = this.timings.get(name)!;
    const holder = (isInside || variable.definition) && this.holders.get(variable.owner);
    if (holder) (timing.holders ??= new Set()).add(holder);
    else {
      timing.last = ++this.position;
      timing.first = Math.min(timing.first, timing.last);
    }
  }

  private readonly visit = (node: t.Node): void => {
    if (node.type === "Identifier") this.use(node.name, 1, 0);
    else if (isFunction(node)) this.enter(node);
    else if (node.type === "BlockStatement") this.visitList(node.body, false);
    else if (node.type === "AssignmentExpression" && node.left.type === "Identifier") {
      this.use(node.left.name, Number(node.operator !== "="), 1);
      this.visit(node.right);
    } else if (node.type === "SwitchCase") {
      if (node.test) this.visit(node.test);
      this.visitList(node.consequent, false);
    } else if (node.type === "ForStatement" || node.type === "SequenceExpression") {
      const region = { end: 0, isBody: false };
      eachChild(node, (part) => {
        const isStep = node.type === "SequenceExpression" || part === node.init;
        if (isStep) this.visitStep(part as t.Expression, region);
        else this.visit(part);
      });
      region.end = ++this.position;
    } else {
      if (node.type === "CatchClause" && node.param) {
        this.declare((node.param as t.Identifier).name, "caught");
      }
      const target = targetOf(node);
      if (target?.type === "Identifier") this.use(target.name, 0, 1);
      eachChild(node, this.visit);
    }
  };

  private isSetInTime(name: string): boolean {
    const { setAt, region, first, last, holders } = this.timings.get(name)!;
    if (last > region!.end || (holders && !region!.isBody)) return false;
    if (!holders) return first >= setAt;
    const users = new Set([name]);
    for (const user of users) {
      const timing = this.timings.get(user)!;
      if (timing.first < setAt) return false;
      for (const holder of timing.holders ?? []) users.add(holder);
    }
    return true;
  }
}

/** What `node` stores a value in, or deletes. */
export function targetOf(node: t.Node): t.Node | undefined {
  switch (node.type) {
    case "AssignmentExpression":
    case "ForInStatement":
    case "ForOfStatement":
      return node.left;
    case "UpdateExpression":
      return node.argument;
    case "UnaryExpression":
      return node.operator === "delete" ? node.argument : undefined;
    default:
      return undefined;
  }
}

/** Describes each variable of `program` as it stands. The firmware's globals are not among them. */
export function surveyVariables(program: Program): Variables {
  return new Survey(program).variables;
}
