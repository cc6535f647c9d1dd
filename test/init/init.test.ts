import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { findDependency } from "../../tools/init/dependency.ts";
import { exampleFiles, exampleNames, ownRobotName } from "../../tools/init/examples.ts";
import { packageName, packageRoot } from "../../tools/support/package-root.ts";
import { writeFolder } from "../support/build.ts";
import { robotTools } from "../support/cli.ts";

const read = (...path) => fs.readFileSync(join(...path), "utf8");

describe("robot-tools init", () => {
  it("copies an example beside a user's files, with a test of what it does", async () => {
    const folder = join(writeFolder({ "My Robot!/notes.txt": "mine" }), "My Robot!");
    assert.equal((await robotTools("init", folder, "--example", "matrix")).code, 0);
    assert.equal(read(folder, "notes.txt"), "mine");
    assert.equal(read(folder, "matrix.ts"), read(packageRoot, "examples/matrix/matrix.ts"));
    assert.match(read(folder, "test/robot.test.ts"), /"matrix: countdown",\s+"matrix: heartbeat"/);
    assert.match(read(folder, ".gitignore"), /^node_modules/m);
    const { name, devDependencies } = JSON.parse(read(folder, "package.json"));
    assert.equal(name, "my-robot");
    assert.equal(join(devDependencies[packageName].replace("file:", "")), packageRoot);
  });

  it("makes a blank robot that runs, and whose test expects nothing of it yet", async () => {
    const folder = join(writeFolder({}), "gate");
    assert.match((await robotTools("init", folder, "--blank")).out, /^Made a blank robot/);
    assert.match(read(folder, "name.ts"), /ROBOT_NAME = "gat-\w{4}"/);
    assert.match(read(folder, "test/robot.test.ts"), /expected: string\[\] = \[\s+\];/);
    const { code, out } = await robotTools("sim", folder, "--seconds", "0.1");
    assert.deepEqual([code, /robot +hello/.test(out)], [0, true]);
    assert.equal((await robotTools("init", folder, "--blank", "--example", "maze")).code, 2);
  });

  it("gives a robot with a radio a name of its own, in one place", () => {
    assert.match(ownRobotName("My Robot!"), /^myr-[a-z2-9]{4}$/);
    assert.match(ownRobotName("ロボット"), /^bot-[a-z2-9]{4}$/);
    assert.ok(new Set(Array.from({ length: 30 }, () => ownRobotName("car"))).size > 27);
    for (const example of exampleNames) {
      const files = Object.entries(exampleFiles(example, "abc-2345"));
      const having = (pattern) => files.filter(([, text]) => pattern.test(String(text)));
      if (!having(/new (RC|Timeline|UART)\w+\(|midiOverUart\(/).length) continue;
      assert.deepEqual(
        having(/abc-2345/).map(([path]) => path),
        ["name.ts"],
        example,
      );
      assert.deepEqual(having(/(connectTo|(RC|Timeline)\w+\(\{ name): "/), [], example);
    }
  });

  for (const path of ["package.json", "car.ts", "test/robot.test.ts", "test"]) {
    it(`writes nothing where there is a file called ${path}`, async () => {
      const folder = writeFolder({ [path]: "mine" });
      const before = fs.readdirSync(folder, { recursive: true });
      const { code, err } = await robotTools("init", folder);
      assert.equal(code, 1);
      assert.ok(err.includes(`would replace ${join(folder, path)}.`), err);
      assert.deepEqual(
        [fs.readdirSync(folder, { recursive: true }), read(folder, path)],
        [before, "mine"],
      );
    });
  }

  it("lists the examples when it is given another name", async () => {
    const { code, err } = await robotTools("init", writeFolder({}), "--example", "../docs");
    assert.equal(code, 2);
    assert.ok(err.includes(exampleNames.join(", ")), err);
  });

  it("can copy every example without what lies outside its folder", () => {
    for (const name of exampleNames) {
      for (const [path, content] of Object.entries(exampleFiles(name))) {
        assert.doesNotMatch(String(content), /(from "|\]\()\.\.\//, `${name}/${path}`);
      }
    }
  });

  describe("in an installed copy, makes the robot depend", () => {
    function installedFrom(resolved, files = {}) {
      const packages = { [`node_modules/${packageName}`]: { resolved } };
      const home = writeFolder({
        "node_modules/.package-lock.json": JSON.stringify({ packages }),
        ...files,
      });
      return join(home, "node_modules", packageName);
    }

    it("on the same commit of a git URL", () => {
      const spec = "git+https://example.org/tools.git#0123abc";
      assert.deepEqual(findDependency(installedFrom(spec)), { spec, files: {} });
    });

    it("on a copy of a packed file", () => {
      const { spec, files } = findDependency(
        installedFrom("file:got/a.tgz", { "got/a.tgz": "packed" }),
      );
      assert.equal(String(files[spec.replace("file:", "")]), "packed");
    });

    it("on the folder itself when the packed file is gone", () => {
      const root = installedFrom("file:a.tgz");
      assert.equal(join(findDependency(root).spec.replace("file:", "")), root);
    });
  });
});
