// The real interpreter is the reference for everything that the Node engine imitates.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { findInterpreter } from "../../../tools/support/interpreter.ts";
import { onEachEngine, onInterpreter } from "../../support/engines.ts";
import { runHub } from "../raw-hub.ts";

/** What the interpreter prints for `code` with no shim at all. */
function bareLog(code: string): string[] {
  const cwd = mkdtempSync(join(tmpdir(), "robot-tools-test-"));
  writeFileSync(
    join(cwd, "a.js"),
    `echo(0);print("BEGIN");setTimeout(function(){print("END");quit()},30);\n${code}`,
  );
  const output = execFileSync(findInterpreter(), ["a.js"], {
    cwd,
    timeout: 20_000,
    killSignal: "SIGKILL",
    encoding: "latin1",
  });
  rmSync(cwd, { recursive: true });
  const lines = output.replaceAll("\r", "").split("\n");
  return lines.slice(
    lines.findIndex((line) => line.endsWith("BEGIN")) + 1,
    lines.findIndex((line) => line.endsWith("END")),
  );
}

async function assertAsBare(code: string): Promise<void> {
  const expected = bareLog(code);
  assert.ok(expected.length > 0);
  for (const engine of ["node", "espruino"] as const) {
    const { hub } = await runHub(engine, code, 1000);
    assert.deepEqual(hub.log, expected, engine);
  }
}

const logEach = (expressions: string[]): string =>
  expressions.map((each) => `console.log(${each});`).join("\n");
const lines = (text: string): string[] => text.trim().split(/\s*\n\s*/);

onEachEngine((engine) => {
  it("reads JSON's text as bytes, as a board does", async () => {
    const code = String.raw`["\xc3\xa9", "\\u00c3\\u00a9\\\\u0041"].forEach(function (text) {
      var read = JSON.parse('"' + text + '"');
      console.log(read.length + " " + read);
    });`;
    assert.deepEqual((await runHub(engine, code)).hub.log, ["2 é", "8 é\\u0041"]);
  });

  it("throws at an index into a text or typed array that is no natural number", async () => {
    const code = `[new Uint8Array(2), "ab", [0, 0], new DataView(new ArrayBuffer(2))].forEach(function (list) {
      console.log([-1, 0.5, NaN, undefined, 2, -0].map(function (index) {
        try { return list[index] === undefined ? "none" : "item"; } catch (error) { return "throws"; }
      }).join());
    });`;
    assert.deepEqual((await runHub(engine, code)).hub.log, [
      "throws,throws,throws,throws,none,item",
      "throws,throws,throws,throws,none,item",
      "none,none,none,none,none,item",
      "none,none,none,none,none,none",
    ]);
  });
});

onInterpreter(() => {
  describe("both engines print what the bare interpreter prints", () => {
    it("for numbers, however they become text", async () => {
      // Quotients, as Espruino reads some decimal literals one bit off.
      const pairs = fc.sample(
        fc.tuple(fc.integer(), fc.integer({ min: 1 }), fc.constantFrom(1, 1000, 1e9)),
        { seed: 1, numRuns: 150 },
      );
      const numbers = [
        ...pairs.map(([a, b, c]) => `${a}/${b}/${c}`),
        "0/0",
        "-1/0",
        "4294967296*4",
        "1/1024",
        "3-1/1e9",
      ];
      const show = `function show(x) { var s = "a"; s += x; console.log(x, "" + x + "b", s, String(x), [x].join(), x.toFixed(2), JSON.stringify({x: x})); }\n`;
      await assertAsBare(show + numbers.map((number) => `show(${number});`).join("\n"));
    });

    const textsOf = (units: string[], numRuns: number, maxLength: number): string[] =>
      fc.sample(fc.string({ unit: fc.constantFrom(...units), maxLength }), { seed: 1, numRuns });

    it("for text in arithmetic, and objects given to Math", async () => {
      const texts = ["010", "12\n", "12\r\n", " 7", "0x1F", "1e3", "-4.5", "089", "Infinity"];
      texts.push(...textsOf([..."00178.-+ex \n"], 150, 4));
      const show = `function show(t) { var n = 60; n -= t;
        console.log(t * 1 + 0, 3 - t, n, t | 0, ~t, t > 7, 8 <= t, t == 8, t < "5", Math.max(t, 1)); }\n`;
      await assertAsBare(
        show +
          texts.map((text) => `show(${JSON.stringify(text)});`).join("\n") +
          logEach(["Math.max(new Date(5), 0)", "Math.abs([-3])", "Math.floor([1, 2])"]),
      );
    });

    it("for faulty JSON", async () => {
      const texts = [
        "[1,]",
        '{"a":1}{"a":2}',
        "{'a':0x10,}",
        "{a:1}",
        '{"a":[1,2',
        "'\\x41'",
        "010",
      ];
      texts.push(...textsOf([..."[[]]{},:-1 ", '"a"', '"a":', "true", "x"], 200, 6));
      const show = `function show(t) {
        try { console.log(t, JSON.stringify(JSON.parse(t))); } catch (e) { console.log(t, "throws"); } }\n`;
      await assertAsBare(show + texts.map((text) => `show(${JSON.stringify(text)});`).join("\n"));
    });

    it("for dates from text, faulty or not, and in another time zone", async () => {
      const texts = lines(`2011-10-20
        2011-10-20T14:48:00.250Z
        2011-10-20T14:48:00+02:30
        2011-10-20T14:48
        2011-10-20 14:48:00
        2011-13-45T25:61:00
        Mon, 25 Dec 1995 13:30:00 GMT-0430
        August 9, 1995 7:05:09
        11-10-20
        20/10/2011
        2011-10
        noon`);
      const parsed = texts.map((text) => `Date.parse("${text}"), new Date("${text}").getHours()`);
      const made = "new Date(2020, 1, 3, 4, 5, 6, 7)";
      const fields = [
        `${made}.getTime(), ${made}.toISOString(), ${made}.toString(), ${made}.setHours(23)`,
        "new Date(0).getDay(), new Date(0).getMinutes(), new Date(0).getTimezoneOffset()",
      ];
      const all = logEach([...parsed, ...fields]);
      await assertAsBare(`${all}\nE.setTimeZone(-3.5);\n${all}`);
    });

    it("for nested values", async () => {
      const text = fc.string({
        unit: fc.constantFrom(...'a 07"\\\n\t\x00\x01\x1b\x7f'),
        maxLength: 5,
      });
      const { value } = fc.letrec((tie) => ({
        value: fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(
            "1",
            "-2.5",
            "true",
            "null",
            "undefined",
            "new Uint8Array(2)",
            "new Int16Array([1,-2])",
            "new Uint8Array([7]).buffer",
            "new Uint24Array([5])",
          ),
          text.map(
            (string) =>
              `["${[...string].map((letter) => "\\x" + Buffer.from(letter).toString("hex")).join("")}"]`,
          ),
          fc.array(tie("value"), { maxLength: 7 }).map((items) => `[${items}]`),
          fc
            .array(tie("value"), { maxLength: 7 })
            .map((items) => `{${items.map((item, index) => `k${index}:${item}`)}}`),
        ),
      }));
      const flat = "{a:1,b:2,c:3,d:4,e:5,f:6,g:7,h:8,i:9,j:10,k:11}";
      await assertAsBare(
        logEach([
          ...fc.sample(value, { seed: 1, numRuns: 120 }),
          flat,
          "new TypeError('t'), [D4], D5 * 2, 'a', 1",
          "",
        ]),
      );
    });

    it("for the E functions, typed arrays and Math", async () => {
      await assertAsBare(
        `function mapped(from, to, map, bits) { E.mapInPlace(from, to, map, bits); return to; }
        function after(array, action) { action(array); return array; }\n` +
          logEach(
            lines(`
              [E.toString(65, "b", [67, [68]], new Uint8Array([69]), {data: 70, count: 2}, 256 + 71)]
              E.toUint8Array("ab", [1, -1], new Int16Array([258]), new Uint8Array([9]).buffer)
              E.toArrayBuffer("hi"), E.toArrayBuffer("hi")[1], E.toArrayBuffer("hi").length
              after(new ArrayBuffer(2), function (b) { b[1] = 7; })
              E.clip(5, 0, 3), E.clip(-5, 0, 3), Math.clip(1, 0, 3), Math.wrap(-1, 5), E.reverseByte(6)
              E.sum([1, 2.5]), E.sum("ab"), E.sum(new Int8Array([-1, 4])), E.variance([1, 3], 2), E.convolve([1, 2], [3, 4, 5], 2)
              E.CRC32("123456789"), E.CRC32([1, 2, 3]), E.CRC32("")
              [0, 0.125, 0.25, 0.5, 0.75, 0.875, 1.25, -0.25].map(function (h) { return E.HSBtoRGB(h, 0.75, 0.5); })
              E.HSBtoRGB(0.125, 1, 1, 1), E.HSBtoRGB(0.5, 0, 0.5), E.HSBtoRGB(0.625, 1, 1, 16)
              mapped(new Uint8Array([1, 2, 3]), new Uint8Array(2), function (v, i) { return v * 100 + i; })
              mapped(new Uint8Array([2, 0]), new Uint24Array(2), new Uint24Array([0x010203, 0, 0xfffefd])).buffer
              mapped(new Uint8Array([0x12, 0x34]), new Uint8Array(4), undefined, 4)
              mapped(new Uint8Array([0x12, 0x34]), new Uint16Array(1), undefined, -16)
              mapped(new Uint24Array([0x123456]), new Uint8Array(3), undefined, 8)
              mapped(new Int8Array([-1]), new Int16Array(1))
              after(new Uint24Array(4), function (a) { a.fill(0x1020304, 1, 3); a.set([9], 3); a.subarray(1)[0]++; })
              after(new Uint8Array(7), function (a) { new Uint24Array(a.buffer, 1, 2).fill(0x010203); })
              after(new Uint8Array(3), function (a) { a.set([1, 2, 3], 1); }), after(new Uint8Array(2), function (a) { a.set("ab"); })
              JSON.stringify([new Uint8Array([1]), new Uint24Array([2]), "\\x01\\x7f\\n"])
              btoa("a\\x00b"), atob("aGk="), (255).toString(16), (0.5).toString(2)
              Math.sqrt(2), Math.pow(2, 16) | 0, Math.pow(-2, 3), Math.round(-1.5), Math.round(2.5), Math.acos(0.5)
              typeof Map, typeof Symbol, typeof Array.from, typeof Number.EPSILON, typeof Promise.race, typeof [].flat, Number("7") + 1
            `),
          ),
      );
    });

    it("for events", async () => {
      await assertAsBare(`
        var o = {};
        function a(x, y) { console.log("a", x, y, this === o); o.removeListener("e", c); }
        function b() { console.log("b"); }
        function c() { console.log("c"); }
        o.on("e", a); o.on("e", b); o.on("e", c); o.on("f", b);
        o.emit("e", 1, 2); o.emit("none"); console.log("queued", o["#one"].length);
        o.emit("f"); o.removeAllListeners("f"); o.emit("f");
        o.on("g", b); o.removeListener("g", b); console.log(o["#ong"].length, o["#onf"]);
        try { o.emit("e", 1, 2, 3, 4, 5); } catch (e) { console.log(e.message); }`);
    });

    it("for promises and events in any mix", async () => {
      const { promise } = fc.letrec((tie) => ({
        promise: fc.oneof(
          { maxDepth: 4, depthSize: "xlarge" },
          fc.constantFrom(
            "Promise.resolve(1)",
            "new Promise(function (r) { r(2); })",
            "new Promise(function (r) { var o = {}; o.on('a', r); o.emit('a', 3); })",
            "Promise.reject(4).catch(step())",
          ),
          tie("promise").map((inner) => `${inner}.then(step())`),
          tie("promise").map(
            (inner) => `${inner}.then(function () { throw 5; }).then(step()).catch(step())`,
          ),
          tie("promise").map((inner) => `new Promise(function (r) { r(${inner}); })`),
          fc
            .tuple(tie("promise"), tie("promise"))
            .map(([a, b]) => `${a}.then(function () { return ${b}; })`),
          fc
            .array(tie("promise"), { maxLength: 2 })
            .map((all) => `Promise.all([${all}]).then(step())`),
        ),
      }));
      const step = `var n = 0; function step() { var id = n++; return function (v) { console.log(id, JSON.stringify(v)); return id; }; }\n`;
      await assertAsBare(
        step +
          fc
            .sample(promise, { seed: 1, numRuns: 40 })
            .map((each) => `${each}.then(step());`)
            .join("\n"),
      );
    });
  });
});
