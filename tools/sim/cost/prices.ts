// What the interpreter's work costs, in instructions of its 32-bit x86 build.
// docs/internals/cost-model.md says how the figures were fitted, and how they are checked.

/** The price of each thing that can be counted in a program's text, each time that it is reached. */
export const syntaxPrices = {
  /** A token that runs. */
  token: 306,
  /** A token that is passed over inside braces. */
  skipped: 171,
  /** A token that is parsed but not run, outside braces. */
  parsed: 301,
  /** A character that is read in any of these ways. */
  character: 0,
  /** A character of a number or text that runs. */
  literalCharacter: 0,
  /** A digit after a decimal point. */
  decimal: 0,
  /** A number, a text, or a word such as `true`. */
  literal: 0,
  statement: 0,
  /** A turn of a loop. */
  turn: 0,
  name: 1183,
  /** A variable that is passed on the way to the one that is meant. */
  nameStep: 0,
  /** A function's scope that is searched in vain. */
  scope: 0,
  /** A name that the firmware's own table has to supply. */
  builtinName: 0,
  /** `a.b`. */
  member: 854,
  /** `a[b]`. */
  index: 3023,
  operator: 853,
  assignment: 853,
  /** A variable that is declared. */
  variable: 853,
  /** An array or object that is made from a literal. */
  collection: 0,
  /** An item or property of such a literal. */
  item: 853,
  call: 8448,
  argument: 1931,
  new: 8189,
  /** A function of the program's that is entered. */
  entry: 0,
  /** Each of its parameters. */
  parameter: 0,
  /** Each function that encloses it, when it is made and when it is entered. */
  depth: 0,
  /** A function that is made. */
  closure: 22892,
  /** Each of its parameters. */
  closureParameter: 0,
  throw: 0,
};

/** The price of what depends on a program's data. */
export const dataPrices = {
  /** A property that is passed on the way to the one that is meant. */
  propertyStep: 0,
  /** A prototype that is searched. */
  prototype: 0,
  /** A property that is missing, or that the firmware's own table has to supply. */
  builtinMember: 3000,
  /** An item or property that `a[b]` passes. Arrays are linked lists. */
  indexStep: 0,
  /** A character that `+` copies. */
  textCharacter: 0,
  /** A character of a number that `+` turns into text. */
  numberCharacter: 0,
  /** A typed array that is made. */
  buffer: 0,
  /** A byte of it. */
  bufferByte: 0,
  /** A built-in function that {@link nativePrices} does not list. */
  native: 3700,
  /** A promise's callback or an emitted event, for the firmware's queue. */
  job: 15000,
  /** A call that reaches the hardware or the clock, beyond what any call costs. */
  firmwareCall: 2600,
};

/**
 * Built-in functions by path: the price of a call, then of each item or character in its receiver,
 * in its arguments and in its result.
 */
export const nativePrices: Record<string, [call: number, ...perItem: number[]]> = {
  "Math.sin": [3400],
  "TypedArray.prototype.set": [7400, 0, 600],
  "TypedArray.prototype.fill": [7400, 400],
  "E.mapInPlace": [7400, 0, 300],
};

/** What the firmware spends on bringing an event to its callback, by the shim's name for it. */
export const dispatchPrices: Record<string, number> = { edge: 31_000, "ble.report": 52_000 };

/** The same for any other event, such as a timer. */
export const DISPATCH_PRICE = 15_000;
