// What the built-in functions cost beyond any call, in the instructions of prices.ts.

/** The price of one call. It is worked out after the call. */
export type NativePrice = (receiver: unknown, args: unknown[], result: unknown) => number;

/** The items of an array or typed array, the bytes of a buffer, or the characters of a text. */
export function sizeOf(value: unknown): number {
  const sized = value as { length?: number; byteLength?: number } | undefined;
  return typeof value === "function" ? 0 : Number(sized?.length ?? sized?.byteLength) || 0;
}

const flat =
  (cost: number): NativePrice =>
  () =>
    cost;

/** By the size of the receiver. Some functions walk a linked list again for each item. */
const byReceiver =
  (perItem: number, cost = 0, perPair = 0): NativePrice =>
  (receiver) =>
    cost + sizeOf(receiver) * (perItem + perPair * sizeOf(receiver));

const byArgument =
  (index: number, perItem: number, cost = 0): NativePrice =>
  (_, args) =>
    cost + perItem * sizeOf(args[index]);

const byResult =
  (perItem: number, cost = 0, perPair = 0): NativePrice =>
  (_, __, result) =>
    cost + sizeOf(result) * (perItem + perPair * sizeOf(result));

/** A search that ends at the index that it gives. */
const untilFound =
  (perItem: number, cost = 0): NativePrice =>
  (receiver, _, index) =>
    cost + perItem * ((index as number) >= 0 ? (index as number) + 1 : sizeOf(receiver));

/** Turning values into bytes is much slower from a plain array than from a text or a typed one. */
const packing =
  (perByte: number, cost: number): NativePrice =>
  (_, args, result) =>
    cost +
    perByte * sizeOf(result) +
    args.reduce((sum: number, each) => sum + (Array.isArray(each) ? 1800 * each.length : 0), 0);

const under = (owner: string, prices: Record<string, NativePrice>): [string, NativePrice][] =>
  Object.entries(prices).flatMap(([names, price]) =>
    names.split(" ").map((name): [string, NativePrice] => [`${owner}.${name}`, price]),
  );

/** By path. A function that is not listed costs no more than the call. */
export const nativePrices: Record<string, NativePrice> = Object.fromEntries([
  // A computer does these in hardware, so the figure is from a build for RISC-V.
  ...under("Math", { "sin cos tan asin acos atan atan2 exp log sqrt pow": flat(3400) }),
  ...under("Array.prototype", {
    push: (_, args) => 2200 * args.length,
    indexOf: untilFound(1780, 650),
    findIndex: untilFound(5780),
    includes: byReceiver(1780, 770),
    join: (receiver, _, text) => 2600 * sizeOf(receiver) + 170 * sizeOf(text),
    forEach: byReceiver(4650),
    "map filter some find reduce": byReceiver(5800),
    every: byReceiver(7470),
    fill: byReceiver(1340, 0, 17),
    reverse: byReceiver(3640, 0, 29),
    sort: byReceiver(5000, 0, 40),
    slice: (receiver, _, part) => 750 * sizeOf(receiver) + 1580 * sizeOf(part),
    concat: byResult(1580),
    "shift unshift splice": byReceiver(270, 4200),
  }),
  ...under("TypedArray.prototype", {
    indexOf: untilFound(2410, 2800),
    findIndex: untilFound(6260, 1400),
    includes: byReceiver(2270, 1800),
    join: byReceiver(2720, 1500),
    "forEach map filter": byReceiver(5350, 1800),
    "some find reduce": byReceiver(6260, 1100),
    every: byReceiver(7950, 1400),
    fill: (receiver, [, from = 0, to = sizeOf(receiver)]) =>
      500 + 1100 * (Math.max(0, Math.min(Number(to), sizeOf(receiver)) - Number(from)) || 0),
    reverse: byReceiver(2770, 0, 34),
    sort: byReceiver(5000, 0, 40),
    slice: byResult(2310, 500),
    subarray: flat(970),
    set: (receiver, [source]) => {
      const isBytes = (receiver as Uint8Array).BYTES_PER_ELEMENT === 1;
      const perByte = Array.isArray(source) ? 530 : 330;
      return 1700 + sizeOf(source) * (isBytes ? perByte : 1000);
    },
  }),
  ...under("String.prototype", {
    indexOf: untilFound(580),
    "includes replace replaceAll": byReceiver(580),
    lastIndexOf: byReceiver(2280),
    "substr substring slice": (text, _, part) => 10 * sizeOf(text) + 165 * sizeOf(part),
    "toUpperCase toLowerCase trim": byReceiver(220),
    split: (text, _, parts) => 2600 * sizeOf(text) + 2500 * sizeOf(parts),
    concat: byResult(185, 5000),
    match: byReceiver(405, 11_400),
    "charAt charCodeAt startsWith": byReceiver(10),
    endsWith: byReceiver(36),
    repeat: byResult(630),
    "padStart padEnd": byResult(1280),
  }),
  ...under("String", { fromCharCode: byResult(1200) }),
  ...under("RegExp.prototype", { "test exec": byArgument(0, 405, 8000) }),
  ...under("Number.prototype", { "toFixed toString": flat(700) }),
  ...under("Function.prototype", {
    call: flat(2300),
    bind: flat(6400),
    apply: byArgument(1, 2350),
  }),
  ...under("Object", {
    keys: byResult(1030, 0, 1230),
    values: byResult(3360, 0, 460),
    entries: byResult(5840, 0, 460),
    assign: (receiver, [, ...sources]) =>
      sources.reduce(
        (sum: number, source) =>
          sum + byResult(2540, 0, 410)(receiver, [], Object.keys(source ?? {})),
        0,
      ),
    defineProperty: flat(1500),
  }),
  ...under("Object.prototype", { hasOwnProperty: flat(17_000), on: flat(2500) }),
  ...under("Promise", { all: byArgument(0, 20_900, 10_900), "resolve reject": flat(20_000) }),
  ...under("Promise.prototype", { "then catch": flat(17_600) }),
  ...under("JSON", { stringify: byResult(810, 7600), parse: byArgument(0, 150) }),
  ...under("global", { "btoa atob": byArgument(0, 290, 600), String: flat(1400) }),
  ...under("E", {
    "sum variance CRC32": byArgument(0, 270, 1300),
    convolve: byArgument(0, 520, 2800),
    mapInPlace: (_, [, target, map]) => {
      const perMapped = typeof map === "function" ? 3350 : 1450;
      return 1600 + sizeOf(target) * (map ? perMapped : 330);
    },
    // The bytes of one whole typed array are not copied.
    "toString toFlatString": (receiver, args, text) =>
      args.length === 1 && ArrayBuffer.isView(args[0])
        ? 4000
        : packing(215, 2300)(receiver, args, text),
    toUint8Array: packing(250, 6700),
    toArrayBuffer: byArgument(0, 10, 1100),
    HSBtoRGB: flat(900),
  }),
]);
