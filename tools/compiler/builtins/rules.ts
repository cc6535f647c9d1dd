// Which built-ins have a stand-in, and when it is used.
import { seeksBytes } from "./identity.ts";
import * as needs from "./needs.ts";
import { resizedMeanwhile } from "./resizing.ts";
import type { StandIn } from "./syntax.ts";

/** How one built-in is added or corrected. */
export interface Rule {
  standIn: StandIn;
  /** Without this, every use gets the stand-in. */
  when?: needs.Need;
  /** Another stand-in, as a rule a smaller one, for the calls that pass its `when`. */
  lighter?: Rule;
  /** Arguments that go before the receiver. */
  leading?: (string | number)[];
}

type Rules = Record<string, Rule>;

/** Rules for built-ins whose stand-ins in `module` have the same `names`. */
function named(module: string, names: string, when?: needs.Need): Rules {
  return Object.fromEntries(
    names.split(/\s+/).map((name) => [name, { standIn: `${module}.${name}`, when }]),
  );
}

const rule = (standIn: StandIn, when?: needs.Need): Rule => ({ standIn, when });

const listMethods: Rules = {
  ...named("lists", "at copyWithin entries findLast findLastIndex keys lastIndexOf reduceRight"),
  ...named("lists", "toReversed toSorted values"),
  "@@iterator": rule("lists.values"),
  fill: rule("lists.fill", needs.given(2)),
  indexOf: rule("lists.indexOf", needs.given(2)),
  includes: rule("lists.includes", needs.given(2)),
  reduce: rule("lists.reduce", needs.mayBeMissing(1)),
  sort: rule("lists.sort", needs.given(1)),
  with: rule("lists.withItem"),
};

const viewMethods: Rules = Object.fromEntries(
  "Int8 Uint8 Int16 Uint16 Int32 Uint32 Float32 Float64".split(" ").flatMap((type) => {
    const bytes = Number(type.replace(/\D/g, "")) / 8;
    return ["get" + type, "set" + type].map((name) => [
      name,
      { standIn: "binary.access", leading: [name, bytes] },
    ]);
  }),
);

const clearTimer: Rule = {
  ...rule("timers.clearTimer"),
  lighter: rule("timers.clearAllTimers", needs.noArguments),
};

const timers: Rules = {
  setTimeout: {
    ...rule("timers.afterWith", needs.idOutlives("clearsTimers")),
    lighter: rule("timers.after", needs.plainTimer),
  },
  setInterval: {
    ...rule("timers.everyWith", needs.idOutlives("clearsTimers")),
    lighter: rule("timers.every", needs.plainTimer),
  },
  clearTimeout: clearTimer,
  clearInterval: clearTimer,
  changeInterval: rule("timers.changeTimer"),
  setWatch: rule("timers.watch", needs.idOutlives("clearsWatches")),
  clearWatch: {
    ...rule("timers.endWatch"),
    lighter: rule("timers.endAllWatches", needs.noArguments),
  },
};

const anyGetter = needs.anywhere("definesGetters");

/** By the object that holds them, as in `absentBuiltins`. A method's stand-in takes `this` first. */
const rules: Record<string, Rules> = {
  globalThis: {
    AggregateError: rule("error-kinds.AllFailed"),
    Map: rule("collections.KeyedMap"),
    RangeError: rule("error-kinds.OutOfRange"),
    Set: rule("collections.ItemSet"),
    Number: rule("number-text.toNumber", needs.notANumber),
    parseFloat: rule("number-text.readFloat"),
    ...timers,
    decodeURIComponent: rule("strings.decodeComponent"),
    encodeURIComponent: rule("strings.encodeComponent"),
    queueMicrotask: rule("promises.queueMicrotask"),
    structuredClone: rule("objects.deepCopy"),
  },
  Array: named("lists", "from of"),
  "Array.prototype": {
    ...listMethods,
    ...named("lists", "flat flatMap toSpliced"),
    concat: rule("lists.concat", needs.anyMissing),
    slice: rule("lists.slice", needs.mayBeInfinite(0)),
    splice: rule("lists.splice", needs.oddSplice),
    ...named("visits", "every filter find findIndex forEach map some", resizedMeanwhile),
    reduce: rule("visits.reduce", needs.either(needs.mayBeMissing(1), resizedMeanwhile)),
    includes: rule("lists.includesItem", needs.either(needs.given(2), seeksBytes)),
    indexOf: rule("lists.indexOfItem", needs.either(needs.given(2), seeksBytes)),
  },
  TypedArray: { from: rule("binary.typedFrom"), of: rule("binary.typedOf") },
  "TypedArray.prototype": {
    ...listMethods,
    ...named("binary", "filter set slice"),
    subarray: rule("binary.subarray", needs.given(1)),
  },
  ArrayBuffer: named("binary", "isView"),
  "ArrayBuffer.prototype": { slice: rule("binary.sliceBuffer") },
  "DataView.prototype": viewMethods,
  String: named("strings", "fromCodePoint raw"),
  "String.prototype": {
    ...named("strings", "codePointAt concat localeCompare trimEnd trimStart"),
    ...named("strings", "includes indexOf", needs.either(needs.notOneByte, needs.mayBeInfinite(1))),
    ...named("strings", "charAt charCodeAt substr substring", needs.mayBeInfinite(0)),
    ...named("strings", "endsWith lastIndexOf startsWith", needs.given(2)),
    slice: rule("lists.slice", needs.mayBeInfinite(0)),
    ...named("strings", "padEnd padStart", needs.mayBeEmpty(1)),
    ...named("search", "match matchAll search"),
    replace: {
      ...rule("search.replace", needs.complexReplace),
      lighter: rule("strings.replaceText", needs.textForText),
    },
    replaceAll: {
      ...rule("search.replaceAll", needs.complexReplace),
      lighter: rule("strings.replaceAllText", needs.textForText),
    },
    "@@iterator": rule("lists.values"),
    at: rule("lists.at"),
    split: {
      ...rule("search.split", needs.complexSplit),
      lighter: rule("strings.splitText", needs.byText),
    },
    trimLeft: rule("strings.trimStart"),
    trimRight: rule("strings.trimEnd"),
  },
  Number: {
    ...named("math", "isInteger isSafeInteger"),
    isFinite: rule("math.isFiniteNumber"),
    isNaN: rule("math.isNotANumber"),
    parseFloat: rule("number-text.readFloat"),
    parseInt: rule("number-text.readInteger"),
    EPSILON: rule("math.EPSILON"),
    MAX_SAFE_INTEGER: rule("math.MAX_SAFE_INTEGER"),
    MIN_SAFE_INTEGER: rule("math.MIN_SAFE_INTEGER"),
  },
  "Number.prototype": named("number-text", "toExponential toFixed toPrecision"),
  Math: {
    ...named("math", "acosh asinh atanh cbrt clz32 cosh expm1 fround hypot imul log10 log1p log2"),
    ...named("math", "round sign sinh tanh trunc"),
    pow: rule("power.power", needs.inexactPower),
    sqrt: rule("power.sqrt"),
  },
  Object: {
    ...named("objects", "fromEntries hasOwn is"),
    keys: rule("objects.keys", needs.either(needs.numberKeys, needs.anywhere("definesProperties"))),
    ...named("objects", "entries values", needs.either(needs.numberKeys, anyGetter)),
    assign: rule("objects.assign", needs.either(needs.oddTarget, anyGetter)),
    create: rule("objects.create", needs.given(2)),
    ...named("objects", "defineProperties defineProperty"),
    freeze: rule("objects.unchanged"),
    preventExtensions: rule("objects.unchanged"),
    seal: rule("objects.unchanged"),
  },
  JSON: {
    parse: {
      ...rule("json.parse", needs.complexParse),
      lighter: rule("json.parseText", needs.oneArgument),
    },
    stringify: {
      ...rule("json.stringify", needs.complexJson),
      lighter: rule("json.stringifyData", needs.plainJson),
    },
  },
  Promise: {
    ...named("promises", "allSettled any race"),
    all: rule("promises.all", needs.notAnArray),
  },
  "Promise.prototype": {
    catch: rule("promises.onRejected"),
    finally: rule("promises.onSettled"),
    then: rule("promises.then", needs.noHandler),
  },
  Date: { now: rule("system.dateNow") },
  "Date.prototype": { getTime: rule("system.wholeTime") },
  console: named("system", "assert"),
  performance: { now: rule("system.preciseNow") },
};

/** The name of each member that has a rule. */
export const ruleNames = Object.values(rules).flatMap(Object.keys);

/** The rule for the member `name` of `owner`, if it has one. */
export function findRule(owner: string, name: string): Rule | undefined {
  const members = Object.hasOwn(rules, owner) ? rules[owner] : {};
  return Object.hasOwn(members, name) ? members[name] : undefined;
}
