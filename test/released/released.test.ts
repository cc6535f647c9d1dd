// Programs, configs and scripts that were written for a release must work with every later one.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createProgram } from "../../tools/cli/run.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { commandsOf, Surface } from "./surface.ts";

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const released = readJson(import.meta.dirname, "0.1.0.json");

function missing(wanted, presentAt) {
  return Object.entries(wanted).flatMap(([path, names]) => {
    const present = presentAt(path);
    if (!present) return [path];
    const gone = names.split(" ").filter((name) => name && !present.includes(name));
    return gone.map((name) => `${path}: ${name}`);
  });
}

describe("what release 0.1.0 offered", () => {
  it("is all still there: exports, members, options and events", () => {
    const surface = new Surface(packageRoot);
    const find = (path) => surface.namesAt(path);
    assert.deepEqual(missing(released.names, find), []);
    const invented = { "motion Motor #": "runTarget fly", "motion Motor (2)": "model wings" };
    assert.deepEqual(missing(invented, find), ["motion Motor #: fly", "motion Motor (2): wings"]);
  });

  it("is all still there: commands and flags", () => {
    const commands = commandsOf(createProgram());
    assert.deepEqual(
      missing(released.commands, (name) => commands[name]?.split(" ")),
      [],
    );
  });

  it("is all still there: subpaths and scripts", () => {
    const manifest = readJson(packageRoot, "package.json");
    assert.deepEqual(
      missing(released.package, (field) => Object.keys(manifest[field])),
      [],
    );
  });
});
