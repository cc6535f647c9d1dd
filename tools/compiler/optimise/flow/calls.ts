// Follows calls: into the program's functions, and through the built-ins whose work is known.
import type { t } from "../../babel.ts";
import { nameOf, usesThis, type Call } from "../tree.ts";
import type { Analysis, Context } from "./analysis.ts";
import { note } from "./facts.ts";
import { ITEMS, Thing } from "./heap.ts";
import type { Members } from "./members.ts";
import { callPlainNative, callStringMethod, NUMBER_SOURCES } from "./natives.ts";
import {
  ANYTHING,
  BOOLEAN,
  BUFFER,
  isOutside,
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

/** A function from `bind` or for settling a promise, which never sees the object on which it is called. */
const BOUND = Native.named("(bound)");

const BIND = Native.named(".bind");

const TYPED_ARRAY = /^(Uint|Int|Float)\d+(Clamped)?Array$/;

const isFunctionThing = (atom: Atom): atom is Thing => isThing(atom) && !!atom.fn;

/** Code that is not strict gets an object in place of any other `this`. */
function asReceiver(value = NOTHING): Value {
  return joinEach(value, (atom) => (isThing(atom) ? [atom] : ANYTHING));
}

/** The calls of one pass over one context. */
export class Calls {
  constructor(
    private readonly analysis: Analysis,
    private readonly context: Context,
    private readonly members: Members,
  ) {}

  /** @param self The receiver. A call without one has the global object, which is unknown. */
  call(callee: Atom, self: Atom, args: Value[], site: Call): Value {
    if (callee instanceof Native && callee.path === ".call" && isFunctionThing(self)) {
      note(site).passesThis = true;
      return this.callOwn(self, asReceiver(args[0]), args.slice(1), site);
    }
    note(site).isPlainCall = true;
    if (isFunctionThing(callee)) {
      return this.callOwn(callee, isThing(self) ? [self] : ANYTHING, args, site);
    }
    note(site).isOpaque = true;
    if (callee === BIND && isFunctionThing(self)) return this.bind(self, args, site);
    const known = callee instanceof Native && this.callNative(callee.path, self, args, site);
    if (known) return known;
    this.members.markEffect(site);
    if (!isOutside(callee)) return NEVER;
    if (callee !== BOUND) this.analysis.heap.escapeOne(self);
    // The first argument is the holder in `Object.assign(globalThis, ...)`.
    for (const value of args) this.members.handOut(value, site, args[0][0]);
    const isBind = site.callee.type === "MemberExpression" && nameOf(site.callee) === "bind";
    if (isBind && !this.analysis.names.defined.has("bind")) return [BOUND];
    return callee instanceof Native && NUMBER_SOURCES.has(callee.path) ? NUMBER : ANYTHING;
  }

  construct(callee: Atom, args: Value[], site: t.NewExpression): Value {
    const { analysis, members } = this;
    members.markEffect(site);
    if (!isFunctionThing(callee)) {
      members.markOpaque(site);
      if (callee === Native.named("Promise") && args.length === 1) {
        // The promise takes what the function throws, so code goes on whatever that does.
        this.callBack(args[0], [[BOUND], [BOUND]], site, false);
        return ANYTHING;
      }
      for (const value of args) members.handOut(value, site);
      return callee instanceof Native && TYPED_ARRAY.test(callee.path) ? [BUFFER] : ANYTHING;
    }
    const made = analysis.thingAt(site, callee, () => {
      const layout = analysis.layout(callee.fn!);
      return Object.assign(new Thing("object"), { layout, own: layout.fields, inherits: true });
    });
    const prototypes = members.prototypesOf(callee, site);
    analysis.heap.inherit(made, prototypes);
    // Espruino's `new` gives the prototype a `constructor`, whether it had one or not.
    for (const prototype of prototypes.filter(isThing)) {
      if (prototype.isClosed && !analysis.names.read.has("constructor")) continue;
      analysis.heap.add(analysis.heap.field(prototype, "constructor"), [callee]);
    }
    (note(site).targets ??= new Set()).add(callee);
    const result = members.get(analysis.enter(callee, [made], args, this.context, site));
    return result.length
      ? join(
          [made],
          result.filter((atom) => atom !== undefined),
        )
      : NEVER;
  }

  /** Takes it that anything may call the result, but only with this receiver and these arguments. */
  private bind(callee: Thing, [self, ...bound]: Value[], site: Call): Value {
    // Espruino takes a parameter that is bound to undefined for one that is still to be given.
    const mayShift = bound.some((value) =>
      value.some((atom) => atom === undefined || isOutside(atom)),
    );
    const given = bound.map((value) => (mayShift ? join(value, ANYTHING) : value));
    const args = [...given, ...callee.fn!.params.slice(bound.length).map(() => ANYTHING)];
    this.members.markEffect(site);
    callee.isCallback = callee.isKeptForLater = true;
    this.analysis.heap.escape(this.enter(callee, asReceiver(self), args, site));
    return [BOUND];
  }

  private callOwn(callee: Thing, self: Value, args: Value[], site: Call): Value {
    (note(site).targets ??= new Set()).add(callee);
    return this.enter(callee, self, args, site);
  }

  private enter(callee: Thing, self: Value, args: Value[], site: Call): Value {
    for (const receiver of self) {
      // A constructor that runs again would change the fields that count as set once.
      const layout = isThing(receiver) && receiver.layout;
      if (layout && layout.constructors.has(callee.fn!) && !layout.steps.has(site)) {
        this.analysis.heap.escapeOne(receiver);
      }
    }
    return this.members.get(this.analysis.enter(callee, self, args, this.context, site));
  }

  /** Has the firmware call `callbacks`, at once or from a timer. */
  private callBack(callbacks: Value, args: Value[], site: Call, isLater: boolean): Value {
    this.members.markEffect(site);
    return joinEach(callbacks, (callback) => {
      if (!isFunctionThing(callback)) {
        if (isOutside(callback)) for (const value of args) this.members.handOut(value, site);
        return ANYTHING;
      }
      callback.isCallback = true;
      if (isLater) callback.isKeptForLater = true;
      else (note(site).callbacks ??= new Set()).add(callback);
      return this.enter(callback, ANYTHING, args, site);
    });
  }

  /** @returns Undefined if nothing is known of this call. */
  private callNative(path: string, self: Atom, args: Value[], site: Call): Value | undefined {
    if (path === "setTimeout" || path === "setInterval") {
      this.callBack(args[0] ?? NOTHING, args.slice(2), site, true);
      return NUMBER;
    }
    if (path === "getTime") this.members.markClock(site);
    if (!path.startsWith(".")) return callPlainNative(path, args);
    const method = path.slice(1);
    if (isString(self)) return callStringMethod(self, method, args);
    if (!isThing(self)) return undefined;
    return (
      this.callEventMethod(self, method, args, site) ??
      (self.kind === "array" ? this.callArrayMethod(self, method, args, site) : undefined)
    );
  }

  private callEventMethod(
    emitter: Thing,
    method: string,
    [events = NOTHING, ...rest]: Value[],
    site: Call,
  ): Value | undefined {
    const { heap } = this.analysis;
    if (method === "on" && emitter.kind === "object") {
      const seesEmitter = (listener: Atom): boolean =>
        !isFunctionThing(listener) ||
        (listener.fn!.type !== "ArrowFunctionExpression" && usesThis(listener.fn!.body));
      if (!events.every((event) => typeof event === "string") || rest[0]?.some(seesEmitter)) return;
      for (const event of events) {
        const listeners = heap.field(emitter, "#on" + event);
        listeners.changes = true;
        heap.add(listeners, ANYTHING);
      }
    } else if (method !== "emit" && method !== "removeListener") return undefined;
    this.members.markEffect(site);
    for (const value of rest) heap.escape(value);
    return ANYTHING;
  }

  /** A list that a method makes from another's items counts as that same list. */
  private callArrayMethod(
    list: Thing,
    method: string,
    args: Value[],
    site: Call,
  ): Value | undefined {
    const { analysis, members } = this;
    const cell = analysis.heap.field(list, ITEMS);
    const item = join(members.get(cell), NOTHING);
    const put = (values: Value[]): void => values.forEach((one) => analysis.heap.add(cell, one));
    const visit = (): Value => this.callBack(args[0], [item, NUMBER, [list]], site, false);
    if (method === "indexOf") return NUMBER;
    if (method === "includes") return BOOLEAN;
    if (method === "slice") return [list];
    members.markEffect(site);
    if (method === "concat") {
      const itemsOf = (atom: Atom): Value => {
        if (!isThing(atom) || atom.kind !== "array") return [atom];
        return members.get(analysis.heap.field(atom, ITEMS));
      };
      return this.newList(site, joinEach([list, ...args.flat()], itemsOf));
    }
    if (method === "shift" || method === "pop") return item;
    if (method === "push" || method === "unshift") return (put(args), NUMBER);
    if (method === "splice") return (put(args.slice(2)), [list]);
    if (args.length !== 1) return undefined;
    if (method === "forEach") return (visit(), NOTHING);
    if (method === "some" || method === "every") return (visit(), BOOLEAN);
    if (method === "filter") return (visit(), [list]);
    return method === "map" ? this.newList(site, visit()) : undefined;
  }

  private newList(site: Call, items: Value): Value {
    const { heap } = this.analysis;
    const list = this.analysis.thingAt(site, "list", () => new Thing("array"));
    heap.add(heap.field(list, ITEMS), items);
    return [list];
  }
}
