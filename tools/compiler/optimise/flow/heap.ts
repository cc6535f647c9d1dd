// The objects of the flow analysis. One Thing stands for all that one place in the code makes.
import type { Fn } from "../tree.ts";
import type { Layout } from "./layout.ts";
import { ANYTHING, isOutside, isThing, join, NEVER, type Atom, type Value } from "./values.ts";

/** Code that must be looked at again when a cell that it has read gains a value. */
export interface Reader {
  wake(): void;
}

/** All the values that a variable, parameter or field ever has. */
export class Cell {
  value = NEVER;
  readonly readers = new Set<Reader>();
  /** Cells that gain whatever this one does. */
  readonly outlets: Cell[] = [];
  /** Whether code that the analysis cannot see may read it. */
  isOpen = false;
  /** Whether a field is assigned after its object is made. */
  changes = false;

  /** @param thing The object whose field this is. */
  constructor(
    readonly name = "",
    readonly thing?: Thing,
  ) {}
}

/** The name of the one cell for all numbered items of a Thing. */
export const ITEMS = "#items";

export class Thing {
  readonly cells = new Map<string, Cell>();
  readonly prototypes = new Cell();
  /** The things whose prototype this is. */
  readonly heirs = new Set<Thing>();
  /** The fields that it has before any code can look for them. */
  own: ReadonlySet<string> = new Set();
  /** How its constructor sets it up, if `new` made it. */
  layout?: Layout;
  /** Whether it has another prototype than that of all objects. */
  inherits = false;
  /** Whether it holds the methods of a class. */
  isTable = false;
  /** Whether its public methods are only ever called by name, as those of the library are. */
  isClosed = false;
  /** Whether code that the analysis cannot see may hold it. */
  hasEscaped = false;
  /** Of a function: whether anything calls it, and whether the firmware may. */
  isCalled = false;
  isCallback = false;
  /** Of a function: whether the firmware may call it after the program's last line. */
  isKeptForLater = false;

  constructor(
    readonly kind: "object" | "array" | "function",
    readonly fn?: Fn,
  ) {}
}

/** What the heap must be told, and whom it tells. */
export interface HeapRules {
  /** Whether only code in the bundle can spell this name. */
  isPrivate(name: string): boolean;
  /** Whether the language or the firmware calls a method of this name by itself. */
  isHook(name: string): boolean;
  onFunctionEscape(thing: Thing): void;
}

export class Heap {
  private readonly shared = new Map<string, Cell>();

  constructor(private readonly rules: HeapRules) {}

  add(cell: Cell, value: Value): void {
    const joined = join(cell.value, value);
    if (joined === cell.value) return;
    cell.value = joined;
    for (const reader of cell.readers) reader.wake();
    for (const outlet of cell.outlets) this.add(outlet, value);
    if (cell.isOpen) this.escape(value);
  }

  /** The field `name` of all escaped things, which is what a read from an unknown value may find. */
  sharedField(name: string): Cell {
    if (!this.shared.has(name)) this.shared.set(name, new Cell(name));
    return this.shared.get(name)!;
  }

  field(thing: Thing, name: string): Cell {
    let cell = thing.cells.get(name);
    if (cell) return cell;
    cell = new Cell(name, thing);
    thing.cells.set(name, cell);
    if (thing.hasEscaped) this.expose(cell, thing);
    return cell;
  }

  /** Lets unseen code read `cell`. */
  open(cell: Cell): void {
    cell.isOpen = true;
    this.escape(cell.value);
  }

  inherit(thing: Thing, prototypes: Value): void {
    this.add(thing.prototypes, prototypes);
    if (thing.hasEscaped) this.escape(prototypes);
    for (const prototype of prototypes) {
      if (isThing(prototype)) prototype.heirs.add(thing);
      // Unseen code may give such a prototype a getter or a method, which is handed the heir.
      const isOpen = isThing(prototype) && prototype.hasEscaped && !prototype.isClosed;
      if (isOpen || isOutside(prototype)) this.escapeOne(thing);
    }
  }

  escape(value: Value): void {
    for (const atom of value) this.escapeOne(atom);
  }

  escapeOne(atom: Atom): void {
    if (!isThing(atom) || atom.hasEscaped) return;
    atom.hasEscaped = true;
    for (const cell of [...atom.cells.values()]) this.expose(cell, atom);
    this.escape(atom.prototypes.value);
    if (!atom.isClosed) this.escape([...atom.heirs]);
    if (atom.fn) this.rules.onFunctionEscape(atom);
  }

  private expose(cell: Cell, thing: Thing): void {
    const { name } = cell;
    const isPrivate = this.rules.isPrivate(name);
    const isNamedOnly = thing.isClosed && !this.rules.isHook(name);
    if (isPrivate || isNamedOnly) {
      const shared = this.sharedField(name);
      cell.outlets.push(shared);
      shared.outlets.push(cell);
      this.add(shared, cell.value);
      this.add(cell, shared.value);
    }
    // Unseen code can list all fields of plain data, whatever they are called.
    const isOfClass = thing.layout || thing.isTable || thing.fn;
    if (isNamedOnly || (isPrivate && isOfClass)) return;
    this.open(cell);
    this.add(cell, ANYTHING);
  }
}
