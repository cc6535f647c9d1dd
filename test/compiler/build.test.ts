import assert from "node:assert/strict";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { rollup } from "rollup";
import { espruino } from "../../tools/compiler/index.ts";
import { buildFiles, buildSource, writeFolder } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";
import { printedByHub } from "./reference.ts";

function printedBy({ code }: { code: string }): string[] {
  const lines: string[] = [];
  runInNewContext(code, { console: { log: (...values) => lines.push(values.join(" ")) } });
  return lines;
}

describe("building a program", () => {
  it("adds nothing to one that needs nothing", async () => {
    assert.equal((await buildSource('console.log("hi");')).code, 'console.log("hi");\n');
  });

  it("finds imports with any extension or none, JSON, and packages of ES modules", async () => {
    const bundle = await buildFiles({
      "main.ts": `import { a } from "./a"; import { b } from "./b.js"; import * as c from "./c/index.ts";
        import d from "./d.js"; import data from "./e.json"; import { f } from "tiny";
        console.log(a, b, Object.keys(c), d(), data.e, f(...[3]));`,
      "a.ts": "export const a = 1;",
      "b.ts": "export const b = 2;",
      "c/index.ts": "export const c = 3;",
      "d.js": "export default function (n = 4) { return n; }",
      "e.json": '{ "e": 5 }',
      "node_modules/tiny/package.json": '{ "type": "module", "exports": "./main.js" }',
      "node_modules/tiny/main.d.ts": "export function f(n: number): number;",
      "node_modules/tiny/main.js": 'export { f } from "./inner.js";',
      "node_modules/tiny/inner.js": "export const f = (...n) => n[0] * 2;",
    });
    assert.deepEqual(printedBy(bundle), ["1 2 c 4 5 6"]);
  });

  it("takes plain JavaScript without checking its types", async () => {
    const source = 'class A { x = "1"; } let { x } = new A(); x = x * 2; console.log(x);';
    assert.deepEqual(printedBy(await buildFiles({ "main.js": source })), ["2"]);
  });

  it("gives the same ASCII bytes for every encoding, line end and folder name", async () => {
    const source = "const größe = `°\n€`;\nconsole.log(größe);\n";
    const withBom = "\ufeff" + source.replaceAll("\n", "\r\n");
    const little = Buffer.from(withBom, "utf16le");
    const { code } = await buildSource(source);
    assert.match(code, /^[ -~\n]+$/);
    for (const bytes of [withBom, little, Buffer.from(little).swap16()]) {
      assert.equal((await buildFiles({ "mes données/é #1.ts": bytes })).code, code);
    }
  });

  it("works as a plugin in a user's own rollup build", async () => {
    const source = 'import { BOARD } from "espruino-robot-tools/board"; console.log(BOARD);';
    const input = join(writeFolder({ "main.ts": source }), "main.ts");
    const bundler = await rollup({ input, plugins: [espruino({ board: "ESP32C3_IDF4" })] });
    const { output } = await bundler.generate({ format: "iife" });
    assert.equal(output[0].code, 'console.log("ESP32C3_IDF4");\n');
  });

  onEachEngine((engine) => {
    it("prints text beyond ASCII, and keeps bytes as bytes", async () => {
      const source = String.raw`console.log("é € 🤖 \u00e9", "\xe9".length, "\xe9".charCodeAt(0));`;
      assert.deepEqual(await printedByHub(source, engine), ["é € 🤖 é 1 233"]);
    });

    it("lets the program await at its top level", async () => {
      const source = `import { wait } from "espruino-robot-tools/helpers";
        for (const n of [1, 2]) { await wait(10); show(n); }
        export function show(n: number) { console.log(n); }`;
      assert.deepEqual(await printedByHub(source, engine), ["1", "2"]);
    });

    it("waits for imported files that await at their top level", async () => {
      const { code } = await buildFiles({
        "main.ts": `import Arm, { count, bump, speed, last, Mode } from "./parts"; import "./plain";
          export const name = "main";
          bump();
          console.log(count, speed, new Arm().reach, last(), Mode[1]);`,
        "parts.ts":
          'export * from "./slow"; export { default } from "./slow"; console.log("parts");',
        "slow.ts": `import { name } from "./main";
          export let count = 1;
          export const { speed } = await new Promise<{ speed: 5 }>((done) => setTimeout(done, 9, { speed: 5 }));
          export enum Mode { Idle, Run }
          export default class { reach = speed * 2; }
          export function bump() { count++; }
          export function last() { return name + turn; }
          for (var turn = 0; turn < 3; turn++) await turn;
          console.log("slow");`,
        "plain.ts": 'console.log("plain");',
      });
      const sim = await simulateSource({ hub: { code } }, { engine, cpu: "free" });
      sim.run(100);
      assert.deepEqual(sim.hub("hub").log, ["plain", "slow", "parts", "2 5 10 main3 Run"]);
    });

    it("names the line of an error that passes through await and finally", async () => {
      const source = `class Stall extends Error {}
        async function move() {
          try {
            await 0;
            throw new Stall("stuck");
          } finally {
            console.log("off");
          }
        }
        (async () => { await move(); })();`;
      assert.match((await printedByHub(source, engine)).at(-1)!, /stuck.*program\.ts:5\b/);
    });
  });
});

describe("a program that cannot be built", () => {
  const refusals: [string, Record<string, string>, RegExp][] = [
    [
      "a type error",
      { "a.ts": 'import "./b";', "b.ts": '\nlet n: number = "";' },
      /b\.ts:2:5: Type 'string'/,
    ],
    ["a syntax error in JavaScript", { "a.js": "\nlet = = 1;" }, /a\.js:2:\d+: /],
    ["a variable declared twice in JavaScript", { "a.js": "let a;\nlet a;" }, /a\.js:2:5: /],
    ["a missing file", { "a.js": '\nimport "./gone.js";' }, /a\.js:2:8: .*"\.\/gone\.js"/],
    [
      "a module of Node's",
      { "a.js": 'import fs from "node:fs"; fs.x();' },
      /a\.js:1:16: .*"node:fs"/,
    ],
    [
      "a missing export",
      { "a.js": 'import { x } from "./b.js"; x();', "b.js": "export {};" },
      /"x" is not exported/,
    ],
    [
      "a bad pin",
      { "a.ts": 'import { Servo } from "espruino-robot-tools/motion";\nnew Servo(6);' },
      /a\.ts:2:11: .*D6/,
    ],
    [
      "require of a file",
      { "a.ts": 'require("./b.js");', "b.js": "" },
      /a\.ts:1:1: .*import declaration/,
    ],
    ["exporting as CommonJS does", { "a.js": "module.exports = 1;" }, /a\.js:1:1: .*Write export/],
    ["a BigInt", { "a.js": "\nconsole.log(10n);" }, /a\.js:2:13: .*BigInt/],
    ["import()", { "a.js": 'import("./b.js");', "b.js": "" }, /a\.js:1:1: .*import declaration/],
    ["a decorator", { "a.js": "const d = (c) => c;\n@d class A {}" }, /a\.js:2:1: Decorators/],
    ["using", { "a.js": "{ using a = null; }" }, /a\.js:1:3: .*try and finally/],
    ["extending Array", { "a.ts": "\nclass A extends Array {}" }, /a\.ts:2:17: .*in a field/],
    [
      "await at the top of a package",
      { "a.js": 'import "late";', "node_modules/late/index.js": "\nawait 1; export {};" },
      /index\.js:2:1: .*Copy the file/,
    ],
  ];
  for (const [name, files, message] of refusals) {
    it(`is refused for ${name}`, () =>
      assert.rejects(buildFiles(files), { name: "UserError", message }));
  }

  it("is only warned about for onInit", async () => {
    assert.match(
      (await buildSource("function onInit() {}")).warnings.join(),
      /program\.ts:1:1: .*Call it/,
    );
  });
});
