import assert from "node:assert/strict";
import { execSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import ts from "../tools/compiler/typescript/api.cts";
import { hubLibraries, manifest } from "../tools/support/manifest.ts";
import { packageName, packageRoot } from "../tools/support/package-root.ts";
import { writeFolder } from "./support/build.ts";
import { hostFor } from "./support/type-checker.ts";

const SOURCES = ["bin", "docs", "examples", "modules", "scripts", "tools", "types"];
const ROOT_FILES = [
  "LICENSE",
  "NOTICE",
  "package.json",
  "tsconfig.json",
  "tsconfig.hub.json",
  ".gitignore",
];
const readJson = (...path) => JSON.parse(fs.readFileSync(join(...path), "utf8"));

/** What an install makes slowly: the library, the types, and the stamps that name their sources. */
const SLOW_PARTS = /^library\b|\.d\.c?ts$|^types\.stamp$/;

/** The commands have a cache of their own, as on a new computer. */
const cache = writeFolder({});

/** Runs Node as a user would, and gives what it printed. */
function node(cwd, ...args) {
  const env = { ...process.env, NODE_OPTIONS: "", ESPRUINO_BIN_32: "", ROBOT_TOOLS_CACHE: cache };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env,
    encoding: "utf8",
  });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

/** Stands in for `npm install`, with no network: a package that is not named here is not found. */
function linkPackages(folder, names) {
  for (const name of names) {
    const link = join(folder, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    if (!fs.existsSync(link))
      fs.symlinkSync(join(packageRoot, "node_modules", name), link, "junction");
  }
}

/** Runs the script that npm runs in `checkout` when it installs `project`. */
function prepare(checkout, project) {
  const env = { ...process.env, NODE_OPTIONS: "", npm_config_local_prefix: project };
  const { status, stderr } = spawnSync(process.execPath, ["scripts/prepare.js"], {
    cwd: checkout,
    env,
    encoding: "utf8",
  });
  assert.equal(status, 0, stderr);
}

function typeErrors(config) {
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
    config,
    { skipLibCheck: false },
    ts.sys,
  );
  const program = ts.createProgram(fileNames, options, hostFor(options));
  // Other packages' declarations are their own business, and slow to check.
  return program
    .getSourceFiles()
    .filter(({ fileName }) => !new RegExp(`node_modules/(?!${packageName})`).test(fileName))
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .concat(program.getOptionsDiagnostics(), program.getGlobalDiagnostics())
    .map(
      ({ file, messageText }) =>
        `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
}

describe("package.json", () => {
  it("exports every library, with types", () => {
    const folders = fs
      .readdirSync(join(packageRoot, "modules"))
      .filter((name) => !name.includes(".") && name !== "support");
    assert.deepEqual(hubLibraries.toSorted(), folders);
    for (const name of folders) {
      const source = `./modules/${name}/index.ts`;
      assert.deepEqual(manifest.exports["./" + name], {
        "robot-tools-source": source,
        types: `./dist/modules/${name}/index.d.ts`,
        default: source,
      });
    }
  });

  it("has a lock file that names no registry", () => {
    const { packages } = readJson(packageRoot, "package-lock.json");
    assert.deepEqual(
      Object.keys(packages).filter((path) => packages[path].resolved),
      [],
    );
  });
});

describe("the packed file", function () {
  this.timeout(300_000);
  let checkout, tarball, home, robot, installed;
  const robotTools = (cwd, ...args) => node(cwd, join(installed, "bin/robot-tools.js"), ...args);

  before("is made from a fresh checkout, whose command compiles itself", () => {
    checkout = writeFolder({});
    for (const path of [...SOURCES, ...ROOT_FILES]) {
      fs.cpSync(join(packageRoot, path), join(checkout, path), { recursive: true });
    }
    linkPackages(checkout, Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }));
    const command = (flag) => node(writeFolder({}), join(checkout, "bin/robot-tools.js"), flag);
    assert.equal(command("--version").trim(), manifest.version);
    assert.equal(fs.existsSync(join(checkout, "dist")), false);
    // Where `npm install` has made the slow parts from these very sources, they are not made again.
    const dist = join(packageRoot, "dist");
    const filter = (path) =>
      SLOW_PARTS.test(relative(dist, path)) || fs.statSync(path).isDirectory();
    if (fs.existsSync(dist)) fs.cpSync(dist, join(checkout, "dist"), { recursive: true, filter });
    assert.match(command("--help"), /^Usage: robot-tools/);
    prepare(checkout, checkout);
    execSync("npm pack --ignore-scripts --offline --silent", { cwd: checkout });
    const name = `${packageName}-${manifest.version}.tgz`;
    tarball = join(checkout, name);

    execSync(`tar -xzf ${name}`, { cwd: checkout });
    home = writeFolder({
      "node_modules/.package-lock.json": JSON.stringify({
        packages: { [`node_modules/${packageName}`]: { resolved: "file:" + tarball } },
      }),
    });
    installed = join(home, "node_modules", packageName);
    fs.renameSync(join(checkout, "package"), installed);
    linkPackages(home, Object.keys(manifest.dependencies));
    robot = join(home, "my robot");
    robotTools(home, "init", "my robot", "--example", "matrix");
    const { devDependencies } = readJson(robot, "package.json");
    linkPackages(
      robot,
      Object.keys(devDependencies).filter((each) => each !== packageName),
    );
  });

  it("satisfies publint", async () => {
    const bytes = new Uint8Array(fs.readFileSync(tarball)).buffer;
    const { messages, pkg } = await publint({ pack: { tarball: bytes }, level: "warning" });
    assert.deepEqual(
      messages.map((message) => formatMessage(message, pkg)),
      [],
    );
  });

  it("carries the library compiled, so that a first build compiles only the robot", () => {
    fs.rmSync(join(cache, "builds"), { recursive: true, force: true });
    robotTools(robot, "build");
    const stored = fs
      .readdirSync(join(cache, "builds"), { recursive: true })
      .filter((path) => path.length > 40);
    assert.ok(stored.length < 14, `${stored.length} entries`);
  });

  it("is not compiled again, nor written to, when a robot is installed", () => {
    const dates = () =>
      fs
        .readdirSync(join(checkout, "dist"), { recursive: true })
        .map((path) => fs.statSync(join(checkout, "dist", path)).ctimeMs);
    const before = dates();
    fs.utimesSync(join(checkout, "tools/cli/run.ts"), new Date(), new Date());
    prepare(checkout, checkout);
    fs.appendFileSync(join(checkout, "tools/cli/run.ts"), "// changed\n");
    prepare(checkout, robot);
    assert.deepEqual(dates(), before);
  });

  it("makes a robot that depends on a copy of it", () => {
    const spec = readJson(robot, "package.json").devDependencies[packageName];
    assert.ok(
      fs.readFileSync(join(robot, spec.replace("file:", ""))).equals(fs.readFileSync(tarball)),
    );
  });

  it("builds and simulates that robot", () => {
    const { hubs } = JSON.parse(robotTools(robot, "build", "--json"));
    assert.equal(fs.statSync(join(robot, "build/matrix.js")).size, hubs[0].bytes);
    assert.match(robotTools(robot, "sim", "--seconds", "0.1"), /countdown/);
  });

  it("runs the robot's own test", () => {
    assert.match(node(robot, "node_modules/mocha/bin/mocha.js"), /2 passing/);
  });

  it("has whole types for the hub, without internal members or Node's globals", () => {
    const imports = hubLibraries.map(
      (name) => `export * as ${name} from "${packageName}/${name}";`,
    );
    fs.writeFileSync(
      join(robot, "types.ts"),
      `${imports.join("\n")}
      import { Servo } from "${packageName}/motion";
      import type { RCReceiver } from "${packageName}/rc";
      new Servo(D4).angle(1);
      // @ts-expect-error
      export type Internal = RCReceiver["takeBytes"];
      // @ts-expect-error
      Buffer;`,
    );
    assert.deepEqual(typeErrors(join(robot, "tsconfig.hub.json")), []);
  });

  it("has whole types for the config and the test", () => {
    fs.writeFileSync(
      join(robot, "test/types.ts"),
      `export { espruino } from "${packageName}/rollup";
      import type { Hub } from "${packageName}/sim";
      // @ts-expect-error
      export type Chip = Hub["chip"];`,
    );
    assert.deepEqual(typeErrors(join(robot, "tsconfig.host.json")), []);
  });
});
