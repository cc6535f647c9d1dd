// The hooks that an instrumented program calls, which count what it would cost on the interpreter.
// The shim is not instrumented, so its own work is never counted.

const { meter, lookups, text, float, integer } = engine;
const { data: price, natives: nativePrices, sizeOf } = engine.prices;
const { getOwnPropertyNames, getOwnPropertyDescriptor, getPrototypeOf } = Object;
const { isArray } = Array;
const { apply } = Reflect;
const { bind, call, apply: applyMethod } = Function.prototype;
const [HubObject, HubError, HubBuffer] = [Object, Error, ArrayBuffer];
const TypedArray = getPrototypeOf(Uint8Array);
const bound = call.bind(bind);

/** The running total, and the total at which the engine next wants to look for an endless loop. */
const { tally } = meter;
let hits;
let extras;
/** The objects of the `a[b]` whose `b` is being worked out. */
let indexed;
/** How many more functions can be entered before the stack may be too deep for a board. */
let stackRoom;

engine.beginPass = () => {
  ({ hits, extras } = meter.counters);
  indexed = [];
  stackRoom = engine.maxDepth;
};

function charge(at, cost) {
  extras[at] += cost;
  tally[0] += cost;
}

/** The built-in functions that have a price. */
const natives = new WeakMap();
const owners = { global, TypedArray };
const CLASSES = "Object Function Array String Number Boolean RegExp Date Error Promise DataView";
for (const name of (CLASSES + " ArrayBuffer Uint24Array Math JSON E").split(" ")) {
  owners[name] = global[name];
}
for (const [name, owner] of Object.entries(owners)) {
  register(name, owner);
  if (owner.prototype) register(name + ".prototype", owner.prototype);
}

function register(path, holder) {
  const names = getOwnPropertyNames(holder).filter((name) => name !== "prototype");
  lookups.addBuiltin(path, holder, names);
  for (const name of names) {
    const prices = nativePrices[`${path}.${name}`];
    const value = prices && getOwnPropertyDescriptor(holder, name).value;
    if (typeof value === "function") natives.set(value, prices);
  }
}

function chargeNative(native, receiver, args, result, at) {
  charge(at, natives.get(native)(receiver, args, result));
}

/** The built-in function behind each function that `bind` has made from one, and what it binds. */
const bindings = new WeakMap();

const adders = new Set([Array.prototype.push, Array.prototype.unshift, Object.prototype.on]);

function callNative(native, receiver, args, at) {
  const result = apply(native, receiver, args);
  chargeNative(native, receiver, args, result, at);
  if (adders.has(native)) meter.watcher?.collection(receiver, at);
  if (!natives.get(receiver)) return result;
  if (native === bind) bindings.set(result, [receiver, args[0], args.slice(1)]);
  else if (native === call) chargeNative(receiver, args[0], args.slice(1), result, at);
  else if (native === applyMethod) chargeNative(receiver, args[0], args[1] ?? [], result, at);
  return result;
}

/** `target` in a form that charges for itself, or nothing if it is one of the program's own. */
function metered(target, receiver, name, at) {
  if (typeof target !== "function") throw new HubError(`Function "${name}" not found!`);
  if (natives.get(target)) return (...args) => callNative(target, receiver, args, at);
  const binding = bindings.get(target);
  if (binding) return (...args) => callNative(binding[0], binding[1], [...binding[2], ...args], at);
}

/** A text or a typed array cannot be given a property, and Espruino tries that even to read one. */
function checkIndex(object, key) {
  if (typeof key === "number" ? key >= 0 && key % 1 === 0 : key !== undefined && key !== null)
    return;
  if (typeof object !== "string" && (!lookups.isBuffer(object) || object instanceof DataView))
    return;
  throw new HubError(
    `Field or method "${key}" does not already exist, and can't create it on ${object.constructor.name}`
  );
}

function tick(site, cost) {
  hits[site]++;
  if ((tally[0] += cost) > tally[1]) engine.check();
}

engine.hooks = {
  prepare: engine.prepare,
  tick,
  enter(site, cost) {
    tick(site, cost);
    if (--stackRoom < 0) stackRoom = engine.stackRoom(site);
  },
  /** The `+` operator. With `+=`, Espruino appends to the text that it has. */
  add(left, right, at, appends) {
    if (typeof left === "number" && typeof right === "number") return left + right;
    const isText = typeof left === "string" || typeof right === "string";
    if (isText && typeof left === "number") left = digitsOf(left, at);
    if (isText && typeof right === "number") right = digitsOf(right, at);
    const sum = left + right;
    if (typeof sum !== "string") return sum;
    meter.watcher?.text(sum.length, at);
    const kept = typeof left === "string" ? left.length : 0;
    const keeping = kept * (appends ? price.passedCharacter : price.copiedCharacter);
    charge(at, price.text + keeping + price.appendedCharacter * (sum.length - kept));
    return sum;
  },
  float,
  integer,
  compare(left, right, operator) {
    if (typeof left === "number" || typeof right === "number") {
      left = float(left);
      right = float(right);
    }
    if (operator === "<") return left < right;
    if (operator === ">") return left > right;
    if (operator === "<=") return left <= right;
    if (operator === ">=") return left >= right;
    return (left == right) === (operator === "==");
  },
  member(object, name, at) {
    if (object !== undefined && object !== null) charge(at, lookups.search(object, name));
    return object;
  },
  method(object, name, at) {
    const target = object[name];
    charge(at, lookups.search(object, name));
    return metered(target, object, name, at) ?? bound(target, object);
  },
  callee: (target, name, at) => metered(target, undefined, name, at) ?? target,
  indexed: (object) => (indexed[indexed.length] = object),
  key(key, at) {
    const object = indexed[indexed.length - 1];
    indexed.length--;
    checkIndex(object, key);
    charge(at, lookups.stepsTo(object, key));
    if (meter.watcher && HubObject(object) === object && !lookups.isBuffer(object)) {
      meter.watcher.collection(object, at);
    }
    return key;
  },
  /** An operand of a test for equality, or with `isTest`, that of a `?:`. */
  operand(value, at, isTest) {
    if (typeof value === "string" && !isTest) charge(at, price.comparedText);
    if (typeof value !== "object" || value === null || isArray(value)) return value;
    if (!lookups.isBuffer(value) || value instanceof DataView) {
      charge(at, lookups.search(value, "valueOf") + price.conversion);
    }
    return value;
  },
  made(value, at) {
    if (lookups.isBuffer(value)) charge(at, price.bufferByte * value.byteLength);
    else meter.watcher?.promise(() => engine.isAwaited(value), at);
    return value;
  },
  copied(source, at) {
    if (!(source instanceof HubBuffer)) charge(at, price.bufferCopy * sizeOf(source));
    return source;
  },
};

function digitsOf(number, at) {
  const digits = text(number);
  charge(at, price.numberCharacter * digits.length);
  return digits;
}
