import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate, type EngineName } from "../../tools/sim/index.ts";
import { buildFiles, writeFolder } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { printedByHub } from "./reference.ts";

async function run(files: Record<string, string>, engine: EngineName) {
  const { code, warnings } = await buildFiles(files);
  return [...warnings, ...(await printedByHub({ code }, engine))];
}

const PACKAGES = {
  "package.json": '{ "dependencies": { "pid": "1" } }',
  "node_modules/pid/package.json": '{ "main": "lib/main" }',
  "node_modules/pid/lib/main.js": `
    "use strict";
    const { gain } = require("./settings.json"), cycle = require("./cycle");
    module.exports = class { update(error) { return require("modern").twice(error) * gain + cycle.early; } };`,
  "node_modules/pid/lib/settings.json": '{ "gain": 3 }',
  "node_modules/pid/lib/cycle.js": 'exports.early = Object.keys(require("./main")).length; return;',
  "node_modules/modern/package.json": '{ "type": "module", "exports": { "import": "./it.js" } }',
  "node_modules/modern/it.js": "export const twice = (n) => n * 2;",
  "node_modules/both/package.json": '{ "main": "old.js", "module": "new.js" }',
  "node_modules/both/old.js": 'exports.kind = "main";',
  "node_modules/both/new.js": `export const kind = "module";
    export const unused = () => new Proxy({}, {});`,
  "node_modules/umd/package.json":
    '{ "main": "umd.js", "typesVersions": { "*": { "*": ["types/umd.d.ts"] } } }',
  "node_modules/umd/types/umd.d.ts":
    "export default function name(): string; export const size: number;",
  "node_modules/umd/umd.js": `(function (root, make) {
      if (typeof exports === "object") make(exports); else if (typeof define === "function") define(make);
    })(this, function (out) {
      Object.defineProperty(out, "__esModule", { value: true });
      var tag = typeof Symbol === "function" ? Symbol("tag") : "tag";
      try { require("node:util"); } catch (error) {}
      out.default = function () { return "umd"; };
      out.size = 7;
    });`,
};

const DRIVERS = {
  "modules/Gyro.js": `// Sloppy, as many of them are: a and i are not declared.
    var bus = require("Bus");
    exports.connect = function (scale) {
      for (i = 0, a = 0; i < 010; i++) a += bus.read();
      return { rate: a * scale, fail: function () {
        throw new Error("no reply");
      } };
    };`,
  "modules/Bus.min.js": 'require("Storage");exports.read=function(){return 2}',
};

describe("imports", () => {
  onEachEngine((engine) => {
    it("take CommonJS and UMD packages, and the module field of package.json", async () => {
      const main = `import Pid from "pid"; import { kind } from "both"; import name, { size } from "umd";
        console.log(new Pid().update(5), kind, name(), size, require("pid") === Pid);`;
      assert.deepEqual(await run({ "main.ts": main, ...PACKAGES }, engine), [
        "30 module umd 7 true",
      ]);
    });

    it("run a package's files when they are required, even those that name no exports", async () => {
      const files = {
        "main.ts": 'import "setup"; import gear from "gear"; console.log(gear.ratio, gear.teeth);',
        "node_modules/setup/package.json": "{}",
        "node_modules/setup/index.js": 'console.log("set up");',
        "node_modules/gear/package.json": "{}",
        "node_modules/gear/index.js": 'exports.ratio = require("./own").ratio; require("./add");',
        "node_modules/gear/own.js": "this.ratio = 3;",
        "node_modules/gear/add.js": 'require("./index").teeth = 24;',
      };
      assert.deepEqual(await run(files, engine), ["set up", "3 24"]);
    });

    it("take Espruino's modules from the robot's folder, with those that they require", async () => {
      const main = `import Gyro, { connect } from "Gyro";
        const kept = [Math.random()];
        function show(n: number) { return kept.length + n; }
        console.log(Gyro.connect(1).rate, connect(2).rate, require("Gyro") === Gyro, show(1), show(2));`;
      assert.deepEqual(await run({ "main.ts": main, ...DRIVERS }, engine), ["16 32 true 2 3"]);
    });

    it("find that folder beside the config, and name the lines of a module's error", async () => {
      const folder = writeFolder({
        ...DRIVERS,
        "robot.config.ts":
          'export default { version: 1, hubs: { hub: { program: "src/main.js" } } };',
        "src/main.js": '\nrequire("Gyro").connect(1).fail();',
      });
      const sim = await simulate(folder, { engine });
      sim.run(500);
      sim.close();
      assert.match(sim.faults.join(), /no reply.*Gyro\.js:6/);
    });

    it("let a plain program require the stand-alone modules in the simulator", async () => {
      const source = 'require("robot-helpers").wait(50).then(function () { print("waited"); });';
      const sim = await simulate(join(writeFolder({ "plain.js": source }), "plain.js"), { engine });
      sim.run(1500);
      sim.close();
      assert.deepEqual([...sim.warnings, ...sim.faults, ...sim.hubs[0].log], ["waited"]);
    });
  });

  it("leave a module that is not found to the hub's Storage, with advice", async () => {
    const { code, warnings } = await buildFiles({
      "main.ts":
        'import { connect } from "MPU6050";\nconnect(require("Gyro"), require("Storage"), require("ws"));',
      "modules/Gyro.js": DRIVERS["modules/Gyro.js"],
      "node_modules/ws/index.js": "exports.forNode = 1;",
    });
    assert.match(code, /require\("MPU6050"\).*require\("ws"\)/s);
    assert.equal(warnings.length, 3);
    assert.match(warnings[0], /main\.ts:1:25: .*robot-tools add MPU6050/);
    assert.match(warnings[1], /main\.ts:2:17: .*Gyro\.js needs more: .*robot-tools add Bus/);
  });

  const refusals = {
    "needs what a hub lacks": ["module.exports = new WeakMap();", /deep\.js:1:22: .*WeakMap/],
    "needs Node": ['module.exports = require("child_process");', /deep\.js:1:18: .*part of Node/],
    "lacks a file": ['export * from "./gone.js";', /deep\.js:1:15: .*gone/],
    "does not parse": ["module.exports = = 1;", /deep\.js:1:/],
    "is too sloppy": ["with (Math) module.exports = PI;", /deep\.js:1:/],
  } as const;
  for (const [fault, [text, cause]] of Object.entries(refusals)) {
    it(`name the program's own line for a package that ${fault}`, async () => {
      const files = {
        "main.js": '\nimport * as part from "part"; print(part);',
        "node_modules/part/index.js": 'module.exports = require("./deep.js");',
        "node_modules/part/deep.js": text,
      };
      const { name, message } = await buildFiles(files).catch((error) => error);
      assert.equal(name, "UserError", message);
      assert.match(message, /main\.js:2:23: "part" cannot run on a hub/);
      assert.match(message, cause);
    });
  }

  it("say how to install a package that package.json lists", () =>
    assert.rejects(
      buildFiles({ "a.ts": 'import "pid";', "package.json": PACKAGES["package.json"] }),
      {
        message: /a\.ts:1:8: .*npm install pid/,
      },
    ));
});
