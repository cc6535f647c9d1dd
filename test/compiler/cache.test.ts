import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { buildHubs } from "../../tools/compiler/build.ts";
import { digest, digestWithImports } from "../../tools/compiler/cache/digest.ts";
import { findLibraryFile } from "../../tools/compiler/cache/library.ts";
import { MAX_CACHE_BYTES, readEntry, writeEntry } from "../../tools/compiler/cache/store.ts";
import { Inputs } from "../../tools/compiler/inputs.ts";
import { withSlashes } from "../../tools/support/paths.ts";
import { showProgressOn } from "../../tools/support/progress.ts";
import { writeFolder } from "../support/build.ts";

const FILES = {
  "main.ts": 'import { n } from "./part"; print(n, __BOARD__, require("Gyro"));',
  "part.js": "export const n = 111;",
  "modules/Gyro.js": "exports.rate = 1;",
};

describe("the cache", () => {
  const usual = process.env.ROBOT_TOOLS_CACHE;
  let cache: string;
  let shown: string[];

  /** Builds, and says by the line of progress whether the compiler was needed. */
  async function build(folder: string, settings = {}) {
    shown = [];
    const [bundle] = await buildHubs([
      { name: "hub", program: join(folder, "main.ts"), board: "ESP32", ...settings },
    ]);
    return { ...bundle, wasCompiled: shown.length > 0 };
  }
  const entries = () =>
    fs
      .readdirSync(cache, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));

  beforeEach(() => {
    process.env.ROBOT_TOOLS_CACHE = cache = writeFolder({});
    const { TERM } = process.env;
    delete process.env.TERM;
    showProgressOn({ isTTY: true, columns: 80, write: (text) => !!shown.push(text) } as never);
    if (TERM) process.env.TERM = TERM;
  });
  afterEach(() => {
    showProgressOn(undefined);
    if (usual) process.env.ROBOT_TOOLS_CACHE = usual;
    else delete process.env.ROBOT_TOOLS_CACHE;
  });

  it("serves the same files in any folder, with that folder's paths", async () => {
    const first = await build(writeFolder(FILES));
    assert.deepEqual(shown, ["\r\x1b[KBuilding hub...", "\r\x1b[K"]);
    const copy = writeFolder(FILES);
    const second = await build(copy);
    assert.deepEqual([second.wasCompiled, second.code], [false, first.code]);
    assert.ok(JSON.parse(second.map).sources.includes(join(copy, "main.ts")));
    assert.ok(second.files!.includes(join(copy, "part.js")));
  });

  it("misses no change to an input", async () => {
    const folder = writeFolder(FILES);
    const part = join(folder, "part.js");
    await build(folder);
    const { mtime } = fs.statSync(part);
    fs.writeFileSync(part, "export const n = 222;");
    fs.utimesSync(part, mtime, mtime);
    assert.match((await build(folder)).code, /222/);
    fs.writeFileSync(join(folder, "part.ts"), "export const n = 333;");
    assert.match((await build(folder)).code, /333/);
    assert.match((await build(folder, { board: "PUCKJS" })).code, /PUCKJS/);
    assert.ok((await build(folder, { optimise: false })).wasCompiled);
    fs.writeFileSync(join(folder, "modules/Gyro.js"), "exports.rate = 444;");
    assert.match((await build(folder)).code, /444/);
    fs.rmSync(join(folder, "modules"), { recursive: true });
    assert.ok((await build(folder)).warnings[0].startsWith(folder));
    const other = writeFolder({ "main.ts": FILES["main.ts"], "part.ts": "export const n = 333;" });
    assert.ok((await build(other)).warnings[0].startsWith(other));
  });

  it("knows a file of the library by all that it imports", () => {
    const folder = withSlashes(
      writeFolder({
        "a.ts": 'import type { B } from "./b.ts";',
        "b.ts": 'export * from "./c.ts";',
        "c.ts": "1",
      }),
    );
    const keys = () =>
      (["all", "code"] as const).map((kind) =>
        digestWithImports([folder + "/a.ts"], new Inputs(), kind),
      );
    const before = keys();
    fs.writeFileSync(folder + "/c.ts", "2");
    assert.deepEqual(
      keys().map((key, index) => key === before[index]),
      [false, true],
    );
  });

  it("compiles a file of the library again for another text or board, and only then", () => {
    const path = withSlashes(writeFolder({ "a.ts": "1" })) + "/a.ts";
    let count = 0;
    const compile = () => ({ code: String(++count), dependsOnBoard: true }) as never;
    const codeFor = (board) => findLibraryFile(path, board, new Inputs(), compile).file.code;
    assert.deepEqual(["ESP32", "ESP32", "JOLTJS", "ESP32"].map(codeFor), ["1", "1", "2", "1"]);
    fs.writeFileSync(path, "2");
    assert.equal(codeFor("ESP32"), "3");
  });

  const damages = {
    "cut short": (path: string) => fs.truncateSync(path, 60),
    altered: (path: string) =>
      fs.writeFileSync(path, fs.readFileSync(path, "utf8").replaceAll("111", "999")),
    "swapped for another": (path: string, first: string) =>
      path === first || fs.copyFileSync(first, path),
  };
  for (const [name, damage] of Object.entries(damages)) {
    it(`builds again if its entries are ${name}`, async () => {
      const folder = writeFolder(FILES);
      const { code } = await build(folder);
      for (const path of entries()) damage(path, entries()[0]);
      const again = await build(folder);
      assert.deepEqual([again.wasCompiled, again.code], [true, code]);
      assert.equal((await build(folder)).wasCompiled, false);
    });
  }

  it("is done without if it cannot be written", async () => {
    process.env.ROBOT_TOOLS_CACHE = join(writeFolder({ file: "" }), "file");
    assert.match((await build(writeFolder(FILES))).code, /111/);
  });

  it("drops what was used longest ago, to stay within its size", () => {
    const keys = [1, 2, 3].map((n) => "00" + digest(n).slice(2));
    const large = "x".repeat(MAX_CACHE_BYTES / 64 / 2.5);
    writeEntry(keys[0], large);
    writeEntry(keys[1], large);
    for (const path of entries()) fs.utimesSync(path, 1000, 1000);
    readEntry(keys[0]);
    writeEntry(keys[2], large);
    assert.deepEqual(
      keys.map((key) => !!readEntry(key)),
      [true, false, true],
    );
  });
});
