// Follows every value through the whole program, until nothing new is found.
import type { t } from "../../babel.ts";
import { NATIVE_MEMBERS } from "../../typescript/members.ts";
import {
  holds,
  isFunction,
  sizeOf,
  usesArguments,
  type Fn,
  type Owner,
  type Program,
} from "../tree.ts";
import { Survey, type Variables } from "../variables.ts";
import { note, type Fact } from "./facts.ts";
import { Cell, Heap, Thing, type Reader } from "./heap.ts";
import { layoutOf, type Layout } from "./layout.ts";
import { surveyNames, type NameUse } from "./names.ts";
import { ANYTHING, NOTHING, type Value } from "./values.ts";

/** What the link step knows about a bundle. */
export interface Surroundings {
  /** The names that it has made up for private and internal members. */
  privateNames: Set<string>;
  /** Whether code may call a library object's methods without naming them. */
  isDynamic: boolean;
  isUserCode(node: t.Node): boolean;
}

/** A function of at most this size is looked at once for each chain of calls, up to this depth. */
const MAX_HELPER_SIZE = 160;
const MAX_HELPER_DEPTH = 4;
/** Chains multiply, so only this many are told apart. A large robot has a few hundred. */
const MAX_HELPER_CONTEXTS = 3000;
/** Deeper calls wait in the queue, as a long chain of them would overflow the stack. */
const MAX_RUNNING_CONTEXTS = 50;

/** One function, with the arguments of some or all of its callers. */
export class Context implements Reader {
  readonly parameters: Cell[];
  readonly self = new Cell();
  readonly result = new Cell();
  readonly callees = new Set<Context>();
  /** The contexts of the helpers that it calls, by call and by function. */
  readonly helpers = new Map<t.Node, Map<Fn, Context>>();
  hasEffect = false;
  readsClock = false;
  isRunning = false;

  constructor(
    readonly owner: Owner,
    /** 0 for the context that all callers share. */
    readonly depth: number,
    private readonly queue: Set<Context>,
  ) {
    this.parameters = owner.type === "Program" ? [] : owner.params.map(() => new Cell());
    this.wake();
  }

  wake(): void {
    this.queue.add(this);
  }
}

function remember<Key, Item>(table: Map<Key, Item>, key: Key, make: () => Item): Item {
  let item = table.get(key);
  if (item === undefined) table.set(key, (item = make()));
  return item;
}

export class Analysis {
  readonly variables: Variables;
  readonly owners: Owner[];
  readonly names: NameUse;
  readonly heap: Heap;
  /** Set once the user's code hands a library object to code that may call any of its methods. */
  exposesLibrary = false;
  private helperCount = 0;
  private runningCount = 0;
  private readonly queue = new Set<Context>();
  private readonly contexts = new Map<Owner, Context>();
  private readonly things = new Map<t.Node, Map<unknown, Thing>>();
  private readonly cells = new Map<string, Cell>();
  private readonly layouts = new Map<Fn, Layout>();
  private readonly shapes = new Map<Fn, { isHelper: boolean; readsArguments: boolean }>();
  private readonly calls = new Map<Fact, Set<Context>>();
  /** The function whose `this` each arrow function has. */
  private readonly homes = new Map<Owner, Context>();

  constructor(
    readonly program: Program,
    readonly surroundings: Surroundings,
    private readonly interpret: (analysis: Analysis, context: Context) => void,
  ) {
    const { variables, owners } = new Survey(program);
    this.variables = variables;
    this.owners = owners;
    this.names = surveyNames(program, this.variables);
    this.heap = new Heap({
      isPrivate: (name) => this.isPrivate(name),
      isHook: (name) => NATIVE_MEMBERS.has(name) && name !== "constructor",
      onFunctionEscape: (thing) => this.callFromOutside(thing),
    });
  }

  /** @returns False if it has given up, as the program is dynamic and its surroundings say otherwise. */
  run(): boolean {
    this.heap.add(this.sharedContext(this.program).self, ANYTHING);
    for (const context of this.queue) {
      this.update(context);
      if (this.exposesLibrary && !this.surroundings.isDynamic) return false;
    }
    this.settle("hasEffect");
    this.settle("readsClock");
    return true;
  }

  isPrivate(name: string): boolean {
    const { strings, accessors } = this.names;
    return this.surroundings.privateNames.has(name) && !strings.has(name) && !accessors.has(name);
  }

  /** The thing that `node` makes. `variant` tells several of one node apart. */
  thingAt(node: t.Node, variant: unknown, make: () => Thing): Thing {
    const variants = remember(this.things, node, () => new Map<unknown, Thing>());
    return remember(variants, variant, make);
  }

  functionThing(fn: Fn): Thing {
    return (note(fn).thing ??= new Thing("function", fn));
  }

  layout(fn: Fn): Layout {
    return remember(this.layouts, fn, () => layoutOf(fn, this.variables, this.names.accessors));
  }

  /** The cell of a variable that inner functions use. */
  variableCell(name: string): Cell {
    return remember(this.cells, name, () => {
      const { kind, setBy, definition } = this.variables.get(name)!;
      const cell = new Cell(name);
      if (definition) cell.value = [this.functionThing(definition)];
      if (kind === "local" && !setBy) cell.value = NOTHING;
      return cell;
    });
  }

  /** The context that has the `this` of code in `context`. */
  homeOf(context: Context): Context {
    return this.homes.get(context.owner) ?? context;
  }

  createArrow(fn: Fn, creator: Context): void {
    this.homes.set(fn, this.homeOf(creator));
  }

  /** Passes arguments to a function, and gives the cell of its result. */
  enter(thing: Thing, self: Value, args: Value[], caller: Context, site: t.Node): Cell {
    const fn = thing.fn!;
    const { isHelper, readsArguments } = this.shapeOf(fn);
    const context = (isHelper && this.helperContext(fn, caller, site)) || this.sharedContext(fn);
    thing.isCalled = true;
    if (readsArguments) args.forEach((value) => this.heap.escape(value));
    this.heap.add(context.self, self);
    context.parameters.forEach((cell, index) => this.heap.add(cell, args[index] ?? NOTHING));
    caller.callees.add(context);
    remember(this.calls, note(site), () => new Set<Context>()).add(context);
    // Going into the function at once spares the caller a pass for each call that it makes.
    const canRun = !context.isRunning && this.runningCount < MAX_RUNNING_CONTEXTS;
    if (canRun && this.queue.has(context)) this.update(context);
    return context.result;
  }

  private shapeOf(fn: Fn): { isHelper: boolean; readsArguments: boolean } {
    return remember(this.shapes, fn, () => ({
      isHelper:
        fn.type === "FunctionDeclaration" &&
        sizeOf(fn) <= MAX_HELPER_SIZE &&
        !holds(fn.body, (node) => isFunction(node) || node.type === "ThisExpression"),
      readsArguments: usesArguments(fn),
    }));
  }

  private helperContext(fn: Fn, caller: Context, site: t.Node): Context | undefined {
    const helpers = remember(caller.helpers, site, () => new Map<Fn, Context>());
    const hasRoom = caller.depth < MAX_HELPER_DEPTH && this.helperCount < MAX_HELPER_CONTEXTS;
    if (hasRoom && !helpers.has(fn)) {
      this.helperCount++;
      helpers.set(fn, new Context(fn, caller.depth + 1, this.queue));
    }
    return helpers.get(fn);
  }

  private sharedContext(owner: Owner): Context {
    return remember(this.contexts, owner, () => new Context(owner, 0, this.queue));
  }

  private callFromOutside(thing: Thing): void {
    const context = this.sharedContext(thing.fn!);
    thing.isCalled = thing.isCallback = thing.isKeptForLater = true;
    for (const cell of [context.self, ...context.parameters]) this.heap.add(cell, ANYTHING);
    this.heap.open(context.result);
  }

  private update(context: Context): void {
    this.queue.delete(context);
    context.isRunning = true;
    this.runningCount++;
    this.interpret(this, context);
    this.runningCount--;
    context.isRunning = false;
  }

  /** A call has `trait` if anything that it leads to has. Recursion counts as having it. */
  private settle(trait: "hasEffect" | "readsClock"): void {
    const known = new Map<Context, boolean>();
    const hasTrait = (context: Context): boolean => {
      if (!known.has(context)) {
        known.set(context, true);
        known.set(context, context[trait] || [...context.callees].some(hasTrait));
      }
      return known.get(context)!;
    };
    for (const [fact, contexts] of this.calls) fact[trait] ||= [...contexts].some(hasTrait);
  }
}
