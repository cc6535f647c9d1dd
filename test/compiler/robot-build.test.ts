import assert from "node:assert/strict";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { reportOn } from "../../tools/compiler/report/index.ts";
import { buildTarget } from "../../tools/project/robot-build.ts";
import { watchTarget } from "../../tools/project/watch.ts";
import { buildSource, writeFolder } from "../support/build.ts";
import { onInterpreter } from "../support/engines.ts";

const robot = (files: Record<string, string> = {}) =>
  writeFolder({
    "robot.config.ts":
      'export default { version: 1, hubs: { a: { program: "a.ts" }, b: { program: "b.ts" } } };',
    "a.ts":
      'import { wait } from "espruino-robot-tools/helpers"; import { ms } from "./parts/ms"; wait(ms);',
    "b.ts": 'console.log("b");',
    "parts/ms.ts": "export const ms = 111;",
    ...files,
  });

describe("building a robot", () => {
  it("writes a bundle and a map for each hub, and accounts for every byte", async () => {
    const folder = robot();
    const [a, b] = await buildTarget(folder, { board: "ESP32S3_IDF4" });
    assert.deepEqual([a.name, b.name, a.board], ["a", "b", "ESP32S3_IDF4"]);
    assert.equal(readFileSync(join(folder, "build", "a.js")).length, a.bytes);
    assert.equal(
      a.modules.reduce((sum, { bytes }) => sum + bytes, 0),
      a.bytes,
    );
    assert.ok(a.modules.some(({ module }) => module === "espruino-robot-tools/helpers/wait"));
    const { sources } = JSON.parse(readFileSync(join(folder, "build", "b.js.map"), "utf8"));
    assert.deepEqual(sources, ["../b.ts"]);
  });

  it("writes nothing if a hub fails", async () => {
    const folder = robot({ "b.ts": "missing();" });
    await assert.rejects(buildTarget(folder, {}), /b\.ts:1:1/);
    assert.equal(existsSync(join(folder, "build")), false);
  });

  it("never replaces a program with its bundle", async () => {
    const folder = writeFolder({ "main.js": "// mine" });
    await assert.rejects(buildTarget(join(folder, "main.js"), { out: folder }), /would replace/);
    assert.equal(readFileSync(join(folder, "main.js"), "utf8"), "// mine");
  });

  it("marks an estimate, and warns near the budget", async () => {
    const bundle = await buildSource(
      "const log = new Float32Array(7500); setInterval(() => log[0]++, 9);",
    );
    const report = reportOn(bundle, { program: resolve("program.ts"), file: "hub.js" });
    assert.equal(report.measured, false);
    assert.match(
      report.warnings.join(),
      /uses 2\d{3} memory blocks, which is close to the budget of 2500/,
    );
  });

  onInterpreter(() => {
    it("measures the blocks that a program fills as it runs", async () => {
      const source =
        "const all: number[] = []; while (all.length < 3000) all.push(1); setInterval(() => all[0]++, 99);";
      const [report] = await buildTarget(join(writeFolder({ "big.ts": source }), "big.ts"), {});
      assert.equal(report.measured, true);
      assert.ok(report.blocks > 3000 && report.blocks < 3100, String(report.blocks));
      assert.match(report.warnings.join(), /more than the budget/);
    });
  });

  it("rebuilds the hubs that a save affects, and recovers from an error", async () => {
    const folder = robot({ "more/notes.txt": "" });
    const config = readFileSync(join(folder, "robot.config.ts"), "utf8");
    writeFileSync(join(folder, "robot.config.ts"), "export default {");
    let first;
    let onBuilt: (outcome) => void = (outcome) => void (first = outcome);
    const watcher = await watchTarget(folder, {}, (outcome) => onBuilt(outcome));
    const save = (name: string, text: string | Buffer) =>
      new Promise<string>((done) => {
        onBuilt = (outcome) => done(outcome.message ?? outcome.map(({ name }) => name).join());
        writeFileSync(join(folder, name + "~"), text);
        renameSync(join(folder, name + "~"), join(folder, name));
      });
    try {
      assert.match(first.message, /robot\.config\.ts:1/);
      assert.equal(await save("robot.config.ts", config), "a,b");
      assert.equal(await save("parts/ms.ts", "export const ms = 222;"), "a");
      assert.match(readFileSync(join(folder, "build", "a.js"), "utf8"), /222/);
      assert.match(await save("parts/ms.ts", Buffer.from('"é"', "latin1")), /not valid UTF-8/);
      assert.equal(await save("parts/ms.ts", "export const ms = 333;"), "a,b");
      assert.match(
        await save("b.ts", 'import { c } from "./more/c"; console.log(c);'),
        /b\.ts:1:19: Cannot find/,
      );
      assert.equal(await save("more/c.ts", "export const c = 3;"), "a,b");
      assert.equal(
        await save(
          "robot.config.ts",
          'export default { version: 1, hubs: { z: { program: "b.ts" } } };',
        ),
        "z",
      );
    } finally {
      watcher.close();
    }
  });
});
