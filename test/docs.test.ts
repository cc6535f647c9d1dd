import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "../tools/compiler/typescript/api.cts";
import { HubBuild } from "../tools/compiler/hub-build.ts";
import { Inputs } from "../tools/compiler/inputs.ts";
import { projectFiles } from "../tools/init/project-files.ts";
import { defaultBoard } from "../tools/support/boards.ts";
import { packageName, packageRoot } from "../tools/support/package-root.ts";
import { withSlashes } from "../tools/support/paths.ts";
import { writeFolder } from "./support/build.ts";
import { hostFor } from "./support/type-checker.ts";

const pages = ["README.md", "CONTRIBUTING.md"].concat(
  ...["docs", "examples"].map((folder) =>
    readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".md"))
      .map((file) => join(folder, file)),
  ),
);
const read = (page) => readFileSync(join(packageRoot, page), "utf8");
const withoutCode = (text) => text.replace(/^```[^]*?^```/gm, "");

// The code blocks of the API reference are signatures.
const written = pages.filter((page) => dirname(page) !== join("docs", "api"));

/** What a student is sent to read: all of docs but what is for look-up or for contributors. */
const guides = pages.filter((page) =>
  /^docs\/(?!api\/|reference\/|internals\/|benchmarks\.md|architecture\.md)/.test(
    withSlashes(page),
  ),
);

const blocks = written.flatMap((page) => {
  const text = read(page);
  return [...text.matchAll(/^```(ts|js|sh)\b(.*)\n([^]*?)^```/gm)].map((match) => ({
    place: `${page}:${text.slice(0, match.index).split("\n").length}`,
    language: match[1],
    board: /board=(\w+)/.exec(match[2])?.[1],
    code: match[3],
  }));
});
const programs = blocks.filter(({ language }) => language !== "sh");
const isHost = ({ code }) => /from "(node:|espruino-robot-tools\/(sim|rollup)")/.test(code);

/** What a program in a guide may import from its robot's folder. */
const filesBeside = {
  "name.ts": read("examples/rc-car/name.ts"),
  "moves.animation.ts": programs
    .find(({ code }) => code.includes("defineAnimation({"))
    .code.replace(/^const robot =[^]*/m, "export default moves;\n"),
};

/** A word that bash, PowerShell and the cmd.exe behind npm's own commands all pass on as it is. */
const PLAIN_WORD = /^(?!-[^-].*\.)[\w./:+-]+$|^"--"$/;

/** Whether a command means the same in bash and in PowerShell, with only Node on the PATH. */
function isPortable(command) {
  const words = command.replace(/ +# .*/, "").split(/ +/);
  // PowerShell can keep a bare -- from npm, which then takes the flags after it for its own.
  const losesFlags = /(^| )-- (.* )?-/.test(words.join(" "));
  return (
    ["npx", "npm", "node", "cd"].includes(words[0]) &&
    words.every((word) => PLAIN_WORD.test(word)) &&
    !losesFlags
  );
}

function anchorsIn(text) {
  const anchors = new Set();
  for (const [, title] of withoutCode(text).matchAll(/^#+ (.*)/gm)) {
    const slug = title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}
const anchors = new Map(pages.map((page) => [page, anchorsIn(read(page))]));

/** The steps of a build that can refuse a program or warn of it. Shrinking it is far slower. */
function warningsOf(path, name, board = defaultBoard) {
  const folder = withSlashes(path);
  const build = new HubBuild(`${folder}/${name}`, { board, folder }, new Inputs());
  const checked = build.check();
  const { code, warnings } = build.compile(`${folder}/${name}`);
  return [...checked, ...warnings, ...build.preambleOf(code).warnings];
}

describe("the docs", () => {
  for (const { place, language, board, code } of programs.filter((block) => !isHost(block))) {
    it(`have a program that compiles at ${place}`, () => {
      const name = `program.${language}`;
      const folder = writeFolder({ [name]: code, ...filesBeside });
      assert.deepEqual(warningsOf(folder, name, board), []);
    });
  }

  it("have configs and tests that pass the type checker", () => {
    const files = Object.fromEntries(
      programs.filter(isHost).map(({ place, code }) => [place.replace(/\W/g, "-") + ".mts", code]),
    );
    const folder = writeFolder(files);
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(packageRoot, join(folder, "node_modules", packageName), "junction");
    const { config } = ts.readConfigFile(join(packageRoot, "tsconfig.json"), ts.sys.readFile);
    const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, packageRoot);
    const program = ts.createProgram(
      Object.keys(files).map((file) => join(folder, file)),
      {
        ...options,
        types: ["node", "mocha"],
        typeRoots: [join(packageRoot, "node_modules/@types")],
      },
      hostFor(options),
    );
    const problems = Object.keys(files).flatMap((file) =>
      ts
        .getPreEmitDiagnostics(program, program.getSourceFile(join(folder, file)))
        .map(({ messageText }) => `${file}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`),
    );
    assert.deepEqual(problems, []);
  });

  it("link only to pages and headings that exist", () => {
    const broken = pages.flatMap((page) =>
      [...withoutCode(read(page)).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
        .filter(([, path, anchor]) => {
          const target = path ? join(dirname(page), path) : page;
          if (!existsSync(join(packageRoot, target))) return true;
          return anchor && !anchors.get(target)?.has(anchor);
        })
        .map(([link]) => `${page}: ${link}`),
    );
    assert.deepEqual(broken, []);
  });

  it("have guides of under 18,000 words outside their code", () => {
    const words = guides
      .flatMap((page) => withoutCode(read(page)).split(/\s+/))
      .filter((word) => /[\p{L}\d]/u.test(word));
    assert.ok(words.length > 10_000 && words.length < 18_000, `${words.length} words`);
  });

  it("list every guide and reference page in the README, or among the sensors", () => {
    const listed = ["README.md", join("docs", "sensors", "README.md")].flatMap((page) =>
      [...read(page).matchAll(/\]\(([^)#]+)/g)].map(([, path]) => join(dirname(page), path)),
    );
    const reference = pages.filter((page) => dirname(page) === join("docs", "reference"));
    assert.deepEqual(
      [...guides, ...reference].filter((page) => !listed.includes(page)),
      [],
    );
  });

  it("quote only messages that the source has", () => {
    const source = ["modules", "tools"]
      .flatMap((folder) =>
        readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
          .filter((file) => file.endsWith(".ts"))
          .map((file) => read(join(folder, file))),
      )
      .join("\n")
      .replace(/^\s*(\/\/|\/?\*).*/gm, "")
      .replace(/["'`]\s*\+\s*["'`]/g, "");
    const typeErrors = Object.values(ts.Diagnostics).map(({ message }) => message);
    const [, byMessage] = read("docs/troubleshooting.md").split("## By message");
    const quotes = [...byMessage.matchAll(/^\| `(.+?)` /gm)].map(([, quote]) => quote);
    // Dots stand for a value that is put into the message.
    const patternOf = (quote) =>
      new RegExp(quote.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll("…", ".+"));
    assert.ok(quotes.length > 30);
    assert.deepEqual(
      quotes.filter(
        (quote) => ![source, ...typeErrors].some((text) => patternOf(quote).test(text)),
      ),
      [],
    );
  });

  it("give commands that bash and PowerShell both take, with nothing on the PATH but Node", () => {
    const inBlocks = blocks
      .filter(({ language }) => language === "sh")
      .flatMap(({ code }) => code.trim().split("\n"));
    const inText = written.flatMap((page) =>
      [...withoutCode(read(page)).matchAll(/`([^`]+)`/g)]
        .map(([, code]) => code.replace(/\s+/g, " "))
        .filter((code) => /(^| )(npx|npm|node) /.test(code)),
    );
    assert.deepEqual(
      [...inBlocks, ...inText].filter((command) => !isPortable(command)),
      [],
    );
    const traps = ["cd a && npm test", "A=1 npm test", "cd ~/a", "npx mocha test/*.ts", "npm a \\"]
      .concat(["npm run a -- b --json", "npm i @a/b", "npx a {b}", "npx a 0,3", "npx a > b"])
      .concat(["npx a <b>", "npx a $B", "npx a -b.c", "robot-tools sim"]);
    assert.deepEqual(traps.filter(isPortable), []);
  });

  it("rest on scripts that sh and cmd.exe both take, in a clone and in a robot", () => {
    const scripts = [read("package.json"), projectFiles("robot", "")["package.json"]].flatMap(
      (text) => Object.values(JSON.parse(text).scripts),
    );
    const commands = scripts.flatMap((script) => script.split(" && "));
    const portable = /^(?!(rm|cp|mv|cat|bash|sh) )[\w-]+( ([\w./:=-]+|"[^"$%`]+"))*$/;
    assert.deepEqual(
      commands.filter((command) => !portable.test(command)),
      [],
    );
  });

  it("open each guide to a library with a wiring picture and about ten lines", () => {
    const aboutTools = /(tutorial|studio|simulator|web-ide)\.md$/;
    const unfit = guides.filter((page) => {
      const [, above, code] = /^([^]*?)^```ts.*\n([^]*?)^```/m.exec(read(page)) ?? [];
      if (!code || aboutTools.test(page)) return false;
      return !above.includes("images/wiring/") || code.trim().split(/\n+/).length > 12;
    });
    assert.deepEqual(unfit, []);
  });

  it("use only commands, flags and scripts that exist", async () => {
    const { createProgram } = await import("../tools/cli/run.ts");
    const { commands } = createProgram();
    const { scripts } = JSON.parse(read("package.json"));
    for (const { place, code } of blocks.filter(({ language }) => language === "sh")) {
      for (const [, script] of code.matchAll(/npm run (?:-s )?([\w:-]+)/g)) {
        assert.ok(scripts[script], `${place}: no script ${script}`);
      }
      for (const [, name, rest] of code.matchAll(/(?:^|npx )robot-tools ([a-z]+)([^#\n]*)/gm)) {
        const command = commands.find((each) => each.name() === name);
        assert.ok(command, `${place}: no command ${name}`);
        for (const flag of rest.match(/--[\w-]+/g) ?? []) {
          assert.ok(command.helpInformation().includes(flag + " "), `${place}: no flag ${flag}`);
        }
      }
    }
  });
});
