// Reads and writes the members of what is known of values.
import type { t } from "../../babel.ts";
import type { Analysis, Context } from "./analysis.ts";
import { note } from "./facts.ts";
import { ITEMS, Thing, type Cell } from "./heap.ts";
import { CONVERSIONS } from "./names.ts";
import { SAFE_GLOBALS } from "./natives.ts";
import { numberValue } from "./operators.ts";
import {
  ANY_NUMBER,
  ANY_STRING,
  ANYTHING,
  BUFFER,
  isNullish,
  isNumber,
  isOutside,
  isPrimitive,
  isString,
  isThing,
  join,
  joinEach,
  Native,
  NEVER,
  NOTHING,
  NUMBER,
  type Atom,
  type Value,
} from "./values.ts";

/** What every object inherits, on Espruino or on Node. */
export const OBJECT_MEMBERS = new Set([
  ...Object.getOwnPropertyNames(Object.prototype),
  ...["on", "emit", "removeListener", "removeAllListeners", "prependListener", "clone", "length"],
]);

const ARRAY_MEMBERS = new Set(Object.getOwnPropertyNames(Array.prototype));

const CONSTANTS: Record<string, number | undefined> = { "Math.PI": Math.PI };

/** What the text of a number can start with. */
const MAY_BE_NUMBER = "-0123456789IN";

/** The field that `key` leads to. Undefined if it can be any. */
function fieldName(key: Atom): string | undefined {
  if (isNumber(key)) return ITEMS;
  if (!isPrimitive(key)) return undefined;
  const name = String(key);
  return MAY_BE_NUMBER.includes(name[0]) && String(Number(name)) === name ? ITEMS : name;
}

/** A thing can be among its own prototypes, as when one mixin is applied twice. */
function isOfLibrary(atom: Atom): boolean {
  const chain = new Set([atom].filter(isThing));
  for (const thing of chain) {
    if (thing.isClosed) return true;
    for (const prototype of thing.prototypes.value.filter(isThing)) chain.add(prototype);
  }
  return false;
}

/** The accesses of one pass over one context. */
export class Members {
  constructor(
    protected readonly analysis: Analysis,
    protected readonly context: Context,
  ) {}

  get(cell: Cell): Value {
    cell.readers.add(this.context);
    return cell.value;
  }

  markEffect(node: t.Node): void {
    note(node).hasEffect = this.context.hasEffect = true;
  }

  markClock(node: t.Node): void {
    note(node).readsClock = this.context.readsClock = true;
  }

  markOpaque(node: t.Node): void {
    const { accessors, members } = this.analysis.names;
    const fact = note(node);
    fact.isOpaque = true;
    fact.mayRunCode ||= accessors.size > 0 || members.has("defineProperty");
    this.markEffect(node);
  }

  /** Hands `value` to code that the analysis cannot see. */
  handOut(value: Value, site: t.Node, holder?: Atom): void {
    const { analysis } = this;
    analysis.heap.escape(value);
    // At the console, a global function or object may lead to any of the library's.
    const isGlobal = holder instanceof Native && /^global(This)?$/.test(holder.path);
    if (analysis.surroundings.isUserCode(site) && value.some(isGlobal ? isThing : isOfLibrary)) {
      analysis.exposesLibrary = true;
    }
  }

  /** Turns `value` into a number or text, which may read all of an object. */
  convert(value: Value, site: t.Node): void {
    this.analysis.heap.escape(value);
    const mayBeObject = value.some((atom) => isThing(atom) || isOutside(atom));
    if (!mayBeObject) return;
    note(site).readsObject = true;
    if (!this.analysis.names.hasConversions) return;
    note(site).mayRunCode = true;
    this.markEffect(site);
  }

  /** Whether `site` is the library's use of a private member, which its types say is there. */
  isTrusted(keys: Value, site: t.Node): boolean {
    const isPrivate = typeof keys[0] === "string" && this.analysis.isPrivate(keys[0]);
    return isPrivate && !this.analysis.surroundings.isUserCode(site);
  }

  /** The objects among `objects` that have members. */
  present(objects: Value, keys: Value, site: t.Node, isCallee = false): Value {
    if (!objects.some(isNullish)) return objects;
    const found = objects.filter((atom) => !isNullish(atom));
    // The library's types say that an object is there when it uses a method or a field of its own.
    const isLibraryCall = isCallee && !this.analysis.surroundings.isUserCode(site);
    if (found.length && (isLibraryCall || this.isTrusted(keys, site))) return found;
    note(site).mayLackObject = true;
    this.markEffect(site);
    return found;
  }

  read(object: Atom, keys: Value, site: t.Node): Value {
    return joinEach(keys, (key) => {
      const name = fieldName(key);
      if (isThing(object)) return this.readThing(object, name, site);
      if (isOutside(object)) return this.readOutside(object, name, site);
      note(site).isOpaque = true;
      if (isString(object) && name === "length") {
        return typeof object === "string" ? [object.length] : NUMBER;
      }
      if (name !== undefined && name !== ITEMS) return [Native.named("." + name)];
      if (typeof object === "string" && typeof key === "number" && key in Object(object)) {
        return [object[key]];
      }
      this.markEffect(site);
      return isString(object) && name ? [ANY_STRING, undefined] : ANYTHING;
    });
  }

  write(object: Atom, keys: Value, value: Value, site: t.Node): void {
    const { heap } = this.analysis;
    this.context.hasEffect = true;
    for (const key of keys) {
      const name = fieldName(key);
      if (isThing(object) && object.kind === "array") {
        if (name && name !== "length" && this.isBuiltIn(object, name)) heap.escapeOne(object);
        this.store(object, ITEMS, value, site);
      } else if (isThing(object) && name !== undefined) this.store(object, name, value, site);
      else {
        this.markOpaque(site);
        heap.escapeOne(object);
        if (name !== undefined) heap.add(this.touch(heap.sharedField(name), site), value);
        if (name === undefined || !this.analysis.isPrivate(name)) this.handOut(value, site, object);
      }
    }
  }

  /** Gives a literal's property its value. */
  define(thing: Thing, key: string, value: Value, site: t.Node): void {
    const { heap } = this.analysis;
    if (key === "__proto__") return heap.inherit(thing, value);
    heap.add(this.touch(heap.field(thing, fieldName(key)!), site), value);
    if (CONVERSIONS.has(key)) heap.escapeOne(thing);
  }

  /** What objects made by `new thing` inherit from. */
  prototypesOf(thing: Thing, site: t.Node): Value {
    return this.readThing(thing, "prototype", site);
  }

  private store(thing: Thing, name: string, value: Value, site: t.Node): void {
    const { heap } = this.analysis;
    const cell = this.touch(heap.field(thing, name), site);
    cell.changes ||= !thing.layout?.steps.has(site) && !site.extra?.definesClass;
    heap.add(cell, value);
    if (name === "__proto__") heap.inherit(thing, value);
    const isSpecial = name === "__proto__" || name.startsWith("#on") || CONVERSIONS.has(name);
    if (isSpecial) heap.escapeOne(thing);
    if (cell.isOpen) this.markEffect(site);
  }

  private touch(cell: Cell, site: t.Node): Cell {
    (note(site).cells ??= new Set()).add(cell);
    return cell;
  }

  private readOutside(object: Atom, name: string | undefined, site: t.Node): Value {
    const { heap, names } = this.analysis;
    const path = object instanceof Native && name && !names.patched.has(name) && object.path;
    if (path && SAFE_GLOBALS.has(path)) {
      note(site).isOpaque = true;
      const constant = CONSTANTS[`${path}.${name}`];
      return constant ? numberValue(constant) : [Native.named(`${path}.${name}`)];
    }
    if (this.isTrusted([name], site)) note(site).isOpaque = true;
    else this.markOpaque(site);
    if (name === undefined) return ANYTHING;
    if (object === BUFFER && name === ITEMS) return [ANY_NUMBER, undefined];
    if (object === BUFFER && name === "length") return NUMBER;
    const shared = this.get(this.touch(heap.sharedField(name), site));
    if (this.analysis.isPrivate(name)) return join(shared, NOTHING);
    const isGlobal = path && !path.includes(".");
    return join(shared, isGlobal ? [Native.named(`${path}.${name}`)] : ANYTHING);
  }

  private readThing(thing: Thing, name: string | undefined, site: t.Node): Value {
    const { heap, names } = this.analysis;
    if (thing.kind === "array") {
      note(site).isOpaque = true;
      if (name === "length") return [ANY_NUMBER];
      if (name && this.isBuiltIn(thing, name)) {
        return thing.hasEscaped || names.patched.has(name)
          ? ANYTHING
          : this.builtIn(thing, name, site);
      }
      const items = this.get(this.touch(heap.field(thing, ITEMS), site));
      return join(items, name === ITEMS ? NOTHING : ANYTHING);
    }
    if (name !== undefined) return this.lookUp(thing, name, site, []);
    heap.escapeOne(thing);
    this.markOpaque(site);
    return ANYTHING;
  }

  private isBuiltIn(thing: Thing, name: string): boolean {
    if (OBJECT_MEMBERS.has(name) || this.analysis.names.patched.has(name)) return true;
    if (thing.kind === "array") return ARRAY_MEMBERS.has(name);
    return thing.kind === "function" && !this.analysis.isPrivate(name);
  }

  private builtIn(thing: Thing, name: string, site: t.Node): Value {
    note(site).isOpaque = true;
    const isReflective = name === "constructor" || name === "__proto__";
    // The length of a function counts parameters, which must then all stay.
    if (isReflective || (thing.fn && name === "length")) this.analysis.heap.escapeOne(thing);
    return this.analysis.names.patched.has(name) ? ANYTHING : [Native.named("." + name)];
  }

  private lookUp(thing: Thing, name: string, site: t.Node, heirs: Thing[]): Value {
    if (heirs.includes(thing)) return NEVER;
    const { heap } = this.analysis;
    const cell = this.touch(heap.field(thing, name), site);
    if (name === "prototype" && thing.fn && !thing.own.has(name)) {
      const made = this.analysis.thingAt(thing.fn, name, () => new Thing("object"));
      heap.add(heap.field(made, "constructor"), [thing]);
      heap.add(cell, [made]);
    }
    let value = this.get(cell);
    // It may have been given a getter.
    if (cell.isOpen) this.markOpaque(site);
    if (thing.own.has(name) || (name === "prototype" && thing.fn)) return value;
    for (const prototype of this.get(thing.prototypes)) {
      if (isThing(prototype) && prototype.kind !== "array") {
        value = join(value, this.lookUp(prototype, name, site, [...heirs, thing]));
      } else {
        heap.escape([thing, prototype]);
        value = join(value, join(NOTHING, this.readOutside(ANYTHING[0], name, site)));
      }
    }
    if (thing.inherits) return value;
    if (!this.isBuiltIn(thing, name)) return join(value, NOTHING);
    return join(value, this.builtIn(heirs[0] ?? thing, name, site));
  }
}
