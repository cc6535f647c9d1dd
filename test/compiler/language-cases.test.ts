import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildHubs } from "../../tools/compiler/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { printedByHub } from "./reference.ts";

const folder = new URL("../language-cases/", import.meta.url);
const read = (name: string) => readFileSync(new URL(name, folder), "utf8");

async function build(name: string) {
  const program = fileURLToPath(new URL(name, folder));
  return (await buildHubs([{ name: "hub", program, board: "ESP32" }]))[0];
}

describe("the language cases", () => {
  onEachEngine((engine) => {
    for (const name of readdirSync(folder).filter((file) => file.endsWith(".ts"))) {
      it(name, async () => {
        const expected = read(name.replace(/ts$/, "out")).trimEnd().split("\n");
        assert.deepEqual(await printedByHub(await build(name), engine), expected);
      });
    }
  });
});
