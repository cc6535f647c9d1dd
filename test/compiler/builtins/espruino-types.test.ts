// Code that is typed for @types/espruino compiles, wherever a supported board has the call.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import ts from "../../../tools/compiler/typescript/api.cts";
import { createProgram } from "../../../tools/compiler/typescript/program.ts";
import { buildFiles, writeFolder } from "../../support/build.ts";

const text = readFileSync(
  createRequire(import.meta.url).resolve("@types/espruino/index.d.ts"),
  "utf8",
);
const theirs = ts.createSourceFile("theirs.d.ts", text, ts.ScriptTarget.Latest, true);

/** What no supported board's firmware has, by the list of its build and the `ifdef` of each call. */
const NOT_ON_OUR_BOARDS = new RegExp(
  "^(?:(?:Nucleo|NodeMCU|ESP8266|WioLTE|Badge|Trig|CC3000|WLAN|WIZnet|Ethernet|HASH|hashlib|Queue|Task|Timer)(?:\\..*)?" +
    "|Serial[4-6]|I2C3|tv|setDeepSleep|acceleration|compass|BTN[ABUDLR]|Wifi.turbo|Graphics.createSDL" +
    "|E.(?:interpolate|interpolate2d|dumpTimers|dumpLockedVars|setUSBHID|sendUSBHID))$",
);

/** Declarations there that we do not follow, and why. */
const DECLARED_WRONGLY = {
  "Serial.find": "It belongs to the class, and not to a port.",
  "SPI.find": "Likewise.",
  "I2C.find": "Likewise.",
  "Graphics.createArrayBuffer": "Likewise.",
  "Graphics.createCallback": "Likewise.",
  "Wifi.scan": "The callback gets the list alone.",
  "Wifi.getHostByName": "It gives nothing.",
  setWatch: "Its id is a number.",
  ...Object.fromEntries(
    "neopixel http url net tls fs arguments".split(" ").map((name) => [name, "It is no function."]),
  ),
  "Object.removeListener": "Only objects that emit events are declared with it.",
};

/** Namespaces there that the firmware gives through `require`. */
const REQUIRED = /^(?:Flash|fs|http|net|TelnetServer|crypto|heatshrink)$/;

const shapes = new Map<string, ts.TypeAliasDeclaration | ts.InterfaceDeclaration>();
(function collect(node: ts.Node) {
  const isData = ts.isInterfaceDeclaration(node) && node.members.every(ts.isPropertySignature);
  if (ts.isTypeAliasDeclaration(node) || isData) shapes.set(node.name.text, node);
  node.forEachChild(collect);
})(theirs);

/** `type` on one line, with the names of plain shapes written out. */
function written(type: ts.Node | undefined): string {
  const source = type?.getText().replace(/\/\/.*|\/\*[^]*?\*\//g, "") ?? "any";
  return source.replace(/\s+/g, " ").replace(/(?<!["\w])\w+\b(?!\??:|")/g, (name) => {
    const shape = shapes.get(name);
    if (!shape) return name;
    return ts.isTypeAliasDeclaration(shape)
      ? `(${written(shape.type)})`
      : `{ ${shape.members.map(written).join(" ")} }`;
  });
}

/** A statement for each thing in `declarations`, which uses it as its declaration allows. */
function uses(declarations: readonly ts.Node[], owner = "", holder = ""): [string, string][] {
  return declarations.flatMap((node): [string, string][] => {
    if (ts.isVariableStatement(node)) return uses(node.declarationList.declarations, owner, holder);
    const name = (node as { name?: ts.Identifier }).name?.text;
    if (!name || shapes.get(name) === node) return [];
    if (ts.isModuleDeclaration(node)) {
      const value =
        ts.isStringLiteral(node.name) || REQUIRED.test(name) ? `require("${name}")` : name;
      return uses((node.body as ts.ModuleBlock).statements, name + ".", value + ".");
    }
    if (ts.isInterfaceDeclaration(node))
      return owner ? [] : uses(node.members, name + ".", `(null! as ${name}).`);
    const { type, parameters } = node as ts.FunctionDeclaration;
    const call = parameters
      ? `(${parameters.map((each) => `null! as (${written(each.type)})`).join(", ")})`
      : "";
    const check = written(type) === "void" ? "" : ` satisfies ${written(type)}`;
    return [[owner + name, `${holder}${name}${call}${check};`]];
  });
}

describe("@types/espruino", () => {
  it("allows no call that our declarations refuse, but for those that no supported board has", () => {
    const all = uses(theirs.statements);
    const path = join(
      writeFolder({ "uses.ts": all.map(([, code]) => code).join("\n") }),
      "uses.ts",
    );
    const program = createProgram([path]);
    const file = program.getSourceFiles().at(-1)!;
    assert.deepEqual(program.getSyntacticDiagnostics(file), []);
    const refused = new Map<string, string>();
    for (const { start, messageText } of program.getSemanticDiagnostics(file)) {
      const [name] = all[file.getLineAndCharacterOfPosition(start!).line];
      refused.set(name, `${name}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
    }
    const isExcused = (name: string) => NOT_ON_OUR_BOARDS.test(name) || name in DECLARED_WRONGLY;
    assert.deepEqual(
      [...refused].flatMap(([name, message]) => (isExcused(name) ? [] : message)),
      [],
    );
    assert.deepEqual(
      Object.keys(DECLARED_WRONGLY).filter((name) => !refused.has(name)),
      [],
    );
    assert.ok(
      all.length - refused.size > 200,
      `only ${all.length - refused.size} calls were tried`,
    );
  });

  it("may be installed in a project, and named in its files", async () => {
    const { warnings } = await buildFiles({
      "hub.ts": `/// <reference types="espruino" />
        import * as Wifi from "Wifi";
        const pins: Pin[] = [D4];
        const bus: I2C = I2C1;
        bus.setup({ scl: D22, sda: pins[0] });
        Wifi.stopAP(() => Serial2.println(E.clip(5, 0, 1)));`,
      "tsconfig.json": '{ "compilerOptions": { "types": ["espruino"] } }',
      "node_modules/@types/espruino/index.d.ts": text,
    });
    assert.deepEqual(warnings, []);
  });
});
