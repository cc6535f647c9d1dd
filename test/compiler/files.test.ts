import assert from "node:assert/strict";
import { join } from "node:path";
import { MAX_FILE_LENGTH, MAX_NESTING } from "../../tools/compiler/limits.ts";
import { findBoard, findName, nearNames, readNumber } from "../../tools/support/words.ts";
import { buildFiles, buildSource, writeFolder } from "../support/build.ts";
import { robotTools } from "../support/cli.ts";

const latin1 = (text: string) => Buffer.from(text, "latin1");

describe("files and words as people type them", () => {
  it("takes a legacy code page where only comments are affected", async () => {
    const source = "// Käfer\n/** größe\n * °C */\nprint(1 /* é */, 2); // ß\n// end ü";
    assert.equal((await buildFiles({ "a.ts": latin1(source) })).code, "print(1,2);\n");
    for (const line of ['print("// Käfer");', "let größe;", "print(`\u00b0`); // é"]) {
      await assert.rejects(buildFiles({ "a.ts": latin1("// é\n" + line) }), {
        message: /a\.ts:2: .*Save the file as UTF-8/,
      });
    }
  });

  it("takes endings in capitals, a second config, and a board in any spelling", async () => {
    const folder = writeFolder({
      "ROBOT.TS": 'import { n } from "./PART.JS"; const m: number = n; print(m, __BOARD__);',
      "PART.JS": "export const n = 1;",
      "race.config.ts": latin1(`// Käfer
        import { defineRobot } from "espruino-robot-tools/sim";
        export default defineRobot({ version: 1, hubs: { car: { program: "ROBOT.TS" } } });`),
    });
    for (const [target, name] of [
      ["ROBOT.TS", "ROBOT"],
      ["race.config.ts", "car"],
    ]) {
      const { out, err } = await robotTools(
        "build",
        join(folder, target),
        "--board",
        "esp32-c3",
        "--json",
      );
      assert.deepEqual(
        JSON.parse(out).hubs.map((hub) => [hub.name, hub.board]),
        [[name, "ESP32C3_IDF4"]],
        err,
      );
    }
  });

  it("reads names and numbers", () => {
    assert.deepEqual(["ESP32 S3", "puck.js", "esp32", "esp"].map(findBoard), [
      "ESP32S3_IDF4",
      "PUCKJS",
      "ESP32",
      undefined,
    ]);
    assert.equal(findName("Ka\u0308fer", ["käfer"]), "käfer");
    assert.equal(findName("AB", ["a-b", "a_b"]), undefined);
    assert.deepEqual(["0,3", "0,125", "2.5", "1,000", " ", "1,2,3"].map(readNumber), [
      0.3,
      0.125,
      2.5,
      NaN,
      NaN,
      NaN,
    ]);
    assert.deepEqual(nearNames("motoin", ["midi", "motion", "light"]), ["motion"]);
  });
});

describe("the limits of a program", () => {
  const nested = (depth: number) =>
    `\nprint(${"[".repeat(depth)}Math.random()${"]".repeat(depth)});`;

  it("leave room for deep nesting and long sums", async () => {
    const depth = MAX_NESTING - 10;
    await buildFiles({
      "a.js": nested(depth) + `print(getTime()${" + getTime()".repeat(depth)});`,
    });
  });

  it("refuse more with the line", async () => {
    for (const source of [
      nested(MAX_NESTING),
      nested(5000),
      "\nprint(1" + "+1".repeat(50_000) + ");",
    ]) {
      await assert.rejects(buildSource(source), {
        name: "UserError",
        message: /program\.ts:2:\d+: .*400 levels/,
      });
    }
    assert.equal((await buildSource("print((1));")).code, "print(1);\n");
  });

  it("refuse a file, or a set of them, that no hub could hold", async () => {
    const filler = "/".repeat(MAX_FILE_LENGTH - 100);
    await assert.rejects(buildSource(filler + filler), { message: /1000 kB.*limit.*500 kB/ });
    const parts = Object.fromEntries(
      [1, 2, 3, 4].map((n) => [`${n}.ts`, `import "./${(n % 4) + 1}";${filler}`]),
    );
    await assert.rejects(buildFiles(parts), { message: /over 1500 kB/ });
  });
});
