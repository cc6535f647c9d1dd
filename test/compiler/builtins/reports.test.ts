import assert from "node:assert/strict";
import ts from "../../../tools/compiler/typescript/api.cts";
import { builtinsRewriter } from "../../../tools/compiler/builtins/index.ts";
import { findFacts } from "../../../tools/compiler/builtins/program-facts.ts";
import { createProgram } from "../../../tools/compiler/typescript/program.ts";
import { FileTransformer } from "../../../tools/compiler/typescript/transformer.ts";
import { buildFiles, buildSource, writeFolder } from "../../support/build.ts";
import { onEachEngine } from "../../support/engines.ts";
import { simulateSource } from "../../support/sim.ts";
import { lines } from "./compare.ts";

/** Each line is a statement, then `//` and a part of the message that it must get. */
function split(table: string): { source: string; advice: string[] } {
  const rows = lines(table);
  return { source: rows.join("\n"), advice: rows.map((row) => row.split(" // ")[1]) };
}

function assertEachLineReported(messages: string[], file: string, advice: string[]): void {
  advice.forEach((part, index) => {
    const here = messages.filter((message) => message.includes(`${file}:${index + 1}:`));
    assert.ok(here.join().includes(part), `line ${index + 1} needs "${part}", not "${here}"`);
  });
}

/** What the pass alone makes of `source`: the runtime's imports, and the errors. */
function rewrite(source: string, kind: "user" | "library"): { imports: string; errors: string[] } {
  const path = writeFolder({ "file.ts": source }) + "/file.ts";
  const program = createProgram([path]);
  const file = program.getSourceFile(path)!;
  const errors: string[] = [];
  const report = (_: ts.Node, message: string) => errors.push(message);
  const checker = program.getTypeChecker();
  const facts = {
    file,
    kind,
    askBoard: () => "ESP32" as const,
    program,
    checker,
    facts: findFacts([file]),
    error: report,
    warn: report,
  } as const;
  const transformer = new FileTransformer(facts, [builtinsRewriter]);
  ts.transform(file, [transformer.transform]);
  return { imports: transformer.imports.toString(), errors };
}

const REFUSED = [
  String.raw`
    new Proxy({}, {}); // getters and setters
    Reflect.ownKeys({}); // functions of Object
    Symbol("id"); // Use a string
    Symbol.toPrimitive; // Use a string
    new WeakMap(); // Use a Map
    new globalThis.TextEncoder(); // E.toUint8Array
    BigInt(1); // 53 bits
    "a".normalize(); // hold bytes
    (1).toLocaleString(); // toFixed
    ((x = JSON.parse("1")) => x.toLocaleUpperCase())(); // toUpperCase
    new Date().getUTCHours(); // local methods
    console.table([]); // console.log
    Object.isFrozen({}); // leave the test out
    ({}).propertyIsEnumerable("a"); // Object.hasOwn
    Object.prototype.toString.call([]); // Array.isArray
    new Error().constructor.name; // as a string
    new (Date.bind(null))(); // arrow function
    neopixel(); // require("neopixel")
    "a".localeCompare("b", "de"); // no locales`,
  String.raw`
    Serial4.setup(); // supported boards
    E.interpolate([1], 0); // function of your own
    class Table { [1 + 1]() {} } // in an object literal
    /(?<=a)b/; // put the rest in a group
    /é+/; // UTF-8 bytes
    /\p{L}/u; // no flag u
    /(a)\1/i; // toLowerCase
    /(ab?){90}/; // check the length
    new RegExp("("); // Unterminated group
    /a/g.source; // constants of your own`,
];

describe("built-ins that a hub cannot run", () => {
  for (const file of ["hub.ts", "hub.js"]) {
    it(`are refused in ${file} with the line and a remedy`, async () => {
      for (const { source, advice } of REFUSED.map(split)) {
        const { message } = await buildFiles({ [file]: source }).then(
          () => assert.fail("It was built."),
          (error) => error,
        );
        assertEachLineReported(message.split("\n"), file, advice);
      }
    });
  }

  it("get a warning where they may be right", async () => {
    const { source, advice } = split(String.raw`
      let text = "a" + Math.random(); new RegExp(text); // regex literal
      "abc".match(text); // regex literal
      (Math as any)[text](1); // lists its values
      ([1] as any)[text](); // by its name
      [Math].length; // Pass the functions themselves
      Object.defineProperty({}, "a", { value: 1 }); // ignores enumerable
      Object.create(null, {}); // ignores enumerable
      console.log("%d mm", 5); // template literal
      String.fromCharCode(300); // fromCodePoint
      const bound = isNaN.bind(1); bound.bind(2); // second bind
      function loop(): Promise<void> { return Promise.resolve().then(loop); } // while and await
      const turn = (): Promise<void> | 0 => (text ? Promise.resolve().then(() => void turn()) : 0); // while and await
      class Patrol { async run() { await null; await this.run(); } } // while and await
      ([] as any) == false; // Test its length
      setTimeout("blink()" as any, 1); // Pass a function
      () => { throw "stalled"; }; // new Error
      new Array(3).map(() => 0); // Array.from
      new Uint8ClampedArray(1); // Math.round
      (text as unknown) instanceof String; // typeof
      ({}).constructor === Object; // getPrototypeOf
      const { on = 1 } = JSON.parse(text); // Read it as object.on
      JSON.parse(text) instanceof TypeError; // Test for Error
      for (const id in { 2: "b", 1: "a" }) print(id); // loop over Object.keys
      class Later { then() {} } // Make it a field`);
    assertEachLineReported((await buildSource(source)).warnings, "program.ts", advice);
  });

  it("are refused in the library, which keeps its native calls", () => {
    const native = `[2, 1].sort((a, b) => a - b); Math.round(1); new Uint8Array(1).slice();`;
    assert.deepEqual(rewrite(native, "library"), { imports: "", errors: [] });
    const { errors } = rewrite("new Map(); [1].at(0); Math.trunc(1);", "library");
    assert.deepEqual(
      errors.map((message) => message.split(",")[0]),
      ["Map", "at", "trunc"].map((name) => "Espruino has no " + name),
    );
  });
});

describe("an uncaught error", () => {
  onEachEngine((engine) => {
    it("shows its name, its message and the program's line", async () => {
      const source = `const view = new DataView(new ArrayBuffer(1));
        setTimeout(() => { throw new RangeError("too far"); }, 1);
        setTimeout(() => { print(view.getInt16(0)); }, 5);
        class Stall extends Error {}
        setTimeout(() => { const error = new Stall("stuck"); throw error; }, 7);
        setTimeout(() => Promise.reject(new Stall("late")), 9);
        setTimeout(() => JSON.parse("{bad"), 11);`;
      const sim = await simulateSource({ hub: source }, { engine, cpu: "free" });
      sim.run(20);
      const [thrown, outside, own, rejected, unparsed] = sim.hub("hub").faults;
      assert.match(thrown, /RangeError: too far.*program\.ts:2/s);
      assert.match(outside, /RangeError: Offset is outside.*program\.ts:3/s);
      assert.match(own, /stuck.*program\.ts:5/s);
      assert.match(rejected, /late.*program\.ts:6/s);
      assert.match(unparsed, /SyntaxError.*program\.ts:7/s);
    });
  });
});

describe("a program that needs no correction", () => {
  it("gets none", () => {
    const source = String.raw`
      const list = [3, 1]; const bytes = new Uint8Array(4); let text = "a,b";
      list.push(1); list.forEach((x) => print(x)); list.slice(1).map((x) => x ** 2).sort(); list.splice(0, 1);
      list.reduce((a, b) => a + b, 0); list.indexOf(1); Math.floor(Math.pow(2, 3)); Number(list[0]);
      text.split(","); text.replace(",", ";"); text.includes("a"); text.padStart(2, "0"); /^(\w+) \d{2}$/i.test(text);
      Object.keys({ a: 1 }); JSON.stringify({ a: [1], b: { c: text } }); new DataView(bytes.buffer);
      try { JSON.parse(text); throw "caught"; } catch {} Object.assign(globalThis, { list }); list == null; list == undefined; list.length == 0;
      async function retry(left: number): Promise<void> { if (!left) return; await retry(left - 1); }
      const timer = setTimeout(() => {}, 1); print(timer);
      new Promise((done) => setTimeout(done, 1)).then(() => Promise.all([1])); new Error(text).message;
      class Own { at() {} sort(_: number) {} normalize() {} on() {} }
      const own = new Own(); own.at(); own.sort(1); own.normalize(); own.on;
      (function (Map: number, Math: { round: 1 }) { return Map + Math.round; })(1, { round: 1 });
      typeof Proxy; ({ Set: 1 }).Set;`;
    assert.deepEqual(rewrite(source, "user"), { imports: "", errors: [] });
  });

  it("indexes directly with a counter", async () => {
    const loop = (index: string) =>
      buildSource(`const a = new Uint8Array(9); for (let i = 0; i < 3; i++) print(a[${index}]);`);
    assert.doesNotMatch((await loop("i * 3 + 1")).code, /\?/);
    assert.match((await loop("i - 1")).code, /\?/);
  });
});
