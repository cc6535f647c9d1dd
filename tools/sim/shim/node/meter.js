// The hooks that an instrumented program calls, which count what it would cost on the interpreter.
// The shim is not instrumented, so its own work is never counted.

const { meter, text } = engine;
const { Uint24Array } = global;
const { data: price, natives: nativePrices } = engine.prices;
const { getOwnPropertyNames, getOwnPropertyDescriptor, getPrototypeOf, hasOwn, keys } = Object;
const { isArray } = Array;
const { isView } = ArrayBuffer;
const { apply } = Reflect;
const { min } = Math;
const { bind, call, apply: applyMethod } = Function.prototype;
const [HubObject, HubError, HubBuffer] = [Object, Error, ArrayBuffer];
const TypedArray = getPrototypeOf(Uint8Array);
const bound = call.bind(bind);
const indexOf = call.bind(Array.prototype.indexOf);

/** The running total, and the total at which the engine next wants to look for an endless loop. */
const { tally } = meter;
let hits;
let extras;
/** The objects of the `a[b]` whose `b` is being worked out. */
let indexed;

engine.beginPass = () => {
  ({ hits, extras } = meter.counters);
  indexed = [];
};

function charge(at, cost) {
  extras[at] += cost;
  tally[0] += cost;
}

function lengthOf(value) {
  if (typeof value === "string" || isArray(value)) return value.length;
  if (value instanceof HubBuffer) return value.byteLength;
  return isView(value) || value instanceof Uint24Array ? value.length | 0 : 0;
}

/** The names that each built-in object has from the firmware's table, and not as properties. */
const builtinNames = new Map();
/** The prices of each built-in function. */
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
  builtinNames.set(holder, new Set(names));
  for (const name of names) {
    const { value } = getOwnPropertyDescriptor(holder, name);
    if (typeof value !== "function" || name === "constructor") continue;
    const prices = nativePrices[`${path}.${name}`];
    if (prices || !natives.has(value)) natives.set(value, prices ?? [price.native]);
  }
}

/** The cost of finding a property, by way of each list of properties that Espruino would walk. */
function search(object, name) {
  if (typeof object !== "object" && typeof object !== "function") return price.builtinMember;
  if (isView(object) || object instanceof HubBuffer || object instanceof Uint24Array) {
    return price.builtinMember;
  }
  if (isArray(object) && !(name !== "length" && hasOwn(object, name))) {
    return price.builtinMember + price.propertyStep * object.length;
  }
  let cost = 0;
  for (let holder = object; holder; holder = getPrototypeOf(holder)) {
    if (builtinNames.get(holder)?.has(name)) break;
    const names = keys(holder);
    if (hasOwn(holder, name)) return cost + price.propertyStep * (indexOf(names, name) + 1);
    cost += price.propertyStep * names.length + price.prototype;
  }
  return cost + price.builtinMember;
}

function chargeNative(native, receiver, args, result, at) {
  const [cost, perReceived, perGiven, perMade] = natives.get(native);
  charge(at, cost);
  if (perReceived) charge(at, perReceived * lengthOf(receiver));
  for (let index = 0; perGiven && index < args.length; index++) {
    charge(at, perGiven * lengthOf(args[index]));
  }
  if (perMade) charge(at, perMade * lengthOf(result));
}

/** The built-in function behind each function that `bind` has made from one, and what it binds. */
const bindings = new WeakMap();

function callNative(native, receiver, args, at) {
  const result = apply(native, receiver, args);
  chargeNative(native, receiver, args, result, at);
  if (!natives.has(receiver)) return result;
  if (native === bind) bindings.set(result, [receiver, args[0], args.slice(1)]);
  else if (native === call) chargeNative(receiver, args[0], args.slice(1), result, at);
  else if (native === applyMethod) chargeNative(receiver, args[0], args[1] ?? [], result, at);
  return result;
}

/** `target` in a form that charges for itself, or nothing if it is one of the program's own. */
function metered(target, receiver, name, at) {
  if (typeof target !== "function") throw new HubError(`Function "${name}" not found!`);
  if (natives.has(target)) return (...args) => callNative(target, receiver, args, at);
  const binding = bindings.get(target);
  if (binding) return (...args) => callNative(binding[0], binding[1], [...binding[2], ...args], at);
}

function stepsTo(object, key) {
  if (typeof object === "string") return (price.textCharacter * (object.length + (key | 0))) / 4;
  if (typeof key === "number" && isArray(object)) {
    return price.indexStep * (key >= 0 ? min(key, object.length) : object.length);
  }
  if (typeof key === "number" && lengthOf(object)) return 0;
  if (HubObject(object) !== object || HubObject(key) === key || typeof key === "symbol") return 0;
  const names = isView(object) ? [] : keys(object);
  const position = indexOf(names, "" + key);
  if (position >= 0) return price.indexStep * position;
  return price.indexStep * names.length + search(getPrototypeOf(object) ?? object, key);
}

engine.hooks = {
  prepare: engine.prepare,
  tick(site, cost) {
    hits[site]++;
    if ((tally[0] += cost) > tally[1]) engine.check();
  },
  /** The `+` operator. With `+=`, Espruino appends to the text that it has. */
  add(left, right, at, appends) {
    if (typeof left === "number" && typeof right === "number") return left + right;
    const isText = typeof left === "string" || typeof right === "string";
    if (isText && typeof left === "number") left = digitsOf(left, at);
    if (isText && typeof right === "number") right = digitsOf(right, at);
    const sum = left + right;
    const kept = appends && typeof left === "string" ? 0.75 * left.length : 0;
    if (typeof sum === "string") charge(at, price.textCharacter * (sum.length - kept));
    return sum;
  },
  member(object, name, at) {
    if (object !== undefined && object !== null) charge(at, search(object, name));
    return object;
  },
  method(object, name, at) {
    const target = object[name];
    charge(at, search(object, name));
    return metered(target, object, name, at) ?? bound(target, object);
  },
  callee: (target, name, at) => metered(target, undefined, name, at) ?? target,
  indexed: (object) => (indexed[indexed.length] = object),
  key(key, at) {
    const object = indexed[indexed.length - 1];
    indexed.length--;
    charge(at, stepsTo(object, key));
    return key;
  },
  made(buffer, at) {
    charge(at, price.buffer + price.bufferByte * (buffer.byteLength | 0));
    return buffer;
  },
};

function digitsOf(number, at) {
  const digits = text(number);
  charge(at, price.numberCharacter * digits.length);
  return digits;
}
