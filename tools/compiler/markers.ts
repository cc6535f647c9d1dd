// What the per-file passes leave in their output for later passes to act on.

/** A comment on a for-of loop or array pattern whose value can be read by index. */
export const INDEXED = "@indexed";

/** Ends the name of a private member until the link step gives it a short one. */
export const PRIVATE_SUFFIX = "$private";

/** `FIRST(expression)` runs before the rest of the program. */
export const FIRST = "__runFirst__";

/** The key under which an object keeps its iterator method, as Espruino has no symbols. */
export const ITERATOR_KEYS = new Map([
  ["iterator", "@@iterator"],
  ["asyncIterator", "@@asyncIterator"],
]);

/** A property of the method table of a class whose unused methods may be dropped: 1 in `modules`. */
export const PRUNABLE = "__prunable__";

/** Espruino leaves a key that starts with this out of `Object.keys`, for-in and JSON. */
export const HIDDEN_PREFIX = "\xff";

/** How generated code imports a file of `runtime/`, such as `builtins/map`. */
export const RUNTIME_PREFIX = "robot-tools-runtime:";

/** Marks an import of a runtime file for its top-level statements. */
export const EFFECT_PREFIX = "robot-tools-effect:";

/** `OPAQUE(value)` keeps rollup from reasoning about a value. The name is blanked out after it. */
export const OPAQUE = "__opaque__";

/** Marks an import that stands for a `require`. It gives {@link LOAD}. */
export const REQUIRE_PREFIX = "robot-tools-require:";

/** The function that runs a required file, once, and gives its exports. */
export const LOAD = "__load__";
