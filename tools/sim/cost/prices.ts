// What the interpreter's work costs, in instructions of its 32-bit x86 build.
// docs/internals/cost-model.md says how the figures were fitted, and how they are checked.

/** The price of each thing that can be counted in a program's text, each time that it is reached. */
export const syntaxPrices = {
  /** A token that runs. */
  token: 250,
  /** A token that is passed over inside braces. */
  skipped: 59,
  /** A token that is parsed but not run, outside braces. */
  parsed: 59,
  /** A character that is read in any of these ways. */
  character: 85,
  /** A character of a number or text that runs. */
  literalCharacter: 99,
  /** A number, a text, or a word such as `true`. */
  literal: 480,
  /** A turn of a loop. */
  turn: 1170,
  name: 830,
  /** A variable that is passed on the way to the one that is meant. */
  nameStep: 17,
  /** A function's scope that is searched in vain. */
  scope: 330,
  /** A name that the firmware's own table has to supply. */
  builtinName: 3240,
  /** `a[b]`. */
  index: 420,
  /** What `a[b] = c` costs beyond its parts. */
  indexStore: 930,
  operator: 1050,
  /** `!`, `-` and the others with one operand. */
  unary: 560,
  instanceof: 5180,
  /** `typeof`, `in` and `delete`. */
  inspection: 1660,
  /** A name or literal that is parsed but not run. */
  parsedOperand: 410,
  /** `++` and `--`. */
  update: 2110,
  /** `arguments`, which is a new array each time. */
  arguments: 10740,
  assignment: 810,
  /** A variable that is declared. */
  variable: 270,
  /** A variable that the declaration of a function passes. It compares each name in full. */
  declarationStep: 760,
  /** An array or object that is made from a literal. */
  collection: 350,
  /** An item or property of such a literal. */
  item: 1040,
  /** A character of its name. */
  keyCharacter: 440,
  call: 1770,
  new: 5970,
  /** A function of the program's that is entered. */
  entry: 610,
  /** Each of its parameters. */
  parameter: 3550,
  /** Each function that encloses it, when it is made and when it is entered. */
  depth: 2270,
  /** Each parameter of a function that is made. */
  closureParameter: 1540,
  regularExpression: 13_900,
  try: 960,
  throw: 5840,
};

/** The price of what depends on a program's data. */
export const dataPrices = {
  /** A property that is passed on the way to the one that is meant. */
  propertyStep: 23,
  /** A prototype that is searched. */
  prototype: 1630,
  /** A property that the firmware's own table supplies for `Math`, `E` and their kin. */
  staticMember: 6820,
  /** The same for an array, a text or a number. */
  builtinMember: 8600,
  /** The same for a typed array or a `DataView`. */
  bufferMember: 13660,
  /** The same for an object or a function. */
  inheritedMember: 6610,
  /** A property that is missing. */
  missingMember: 4470,
  /** Each global variable, in each of the searches for a class that those five take. */
  globalStep: 4,
  /** An item of a typed array. */
  bufferItem: 710,
  /** An item or property that `a[b]` passes. Arrays are linked lists. */
  indexStep: 190,
  /** The same, if `b` is a text. */
  keyStep: 760,
  /** A text that `+` makes. */
  text: 1450,
  /** A character of its left side. */
  copiedCharacter: 37,
  /** A character of its right side. */
  appendedCharacter: 170,
  /** A character that `+=` or `a[b]` only walks past. */
  passedCharacter: 17,
  /** A character of a number that `+` turns into text. */
  numberCharacter: 53,
  /** A byte of a typed array that is made. */
  bufferByte: 9,
  /** An item that a new typed array copies. */
  bufferCopy: 1900,
  /** A promise's callback or an emitted event, for the firmware's queue. */
  job: 19_000,
  /** A call that reaches the hardware or a timer, beyond what any call costs. */
  firmwareCall: 2600,
};

/** What `new` costs for these classes, beyond any other. An error has to write its stack trace. */
export const constructorPrices = new Map([
  ["Promise", 20_000],
  ["Date", 9400],
  ["DataView", 9000],
  ["Error", 200_000],
  ["TypeError", 200_000],
  ["SyntaxError", 200_000],
  ["ReferenceError", 200_000],
]);

/** What the firmware spends on bringing an event to its callback, by the shim's name for it. */
export const dispatchPrices: Record<string, number> = { edge: 31_000, "ble.report": 52_000 };

/** The same for any other event, such as a timer. */
export const DISPATCH_PRICE = 15_000;
