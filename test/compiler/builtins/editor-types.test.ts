// Whatever the editor offers must be there on a hub.
import assert from "node:assert/strict";
import ts from "../../../tools/compiler/typescript/api.cts";
import { createProgram } from "../../../tools/compiler/typescript/program.ts";
import { buildFiles } from "../../support/build.ts";
import { onEachEngine } from "../../support/engines.ts";
import { simulateSource } from "../../support/sim.ts";

/** A value of each built-in type that has members, by the name of its interface. */
const SAMPLES = {
  AggregateError: "new AggregateError([], 'm')",
  Array: "[1]",
  ArrayBuffer: "new ArrayBuffer(1)",
  Boolean: "true",
  DataView: "new DataView(new ArrayBuffer(1))",
  Date: "new Date()",
  Error: "new Error('m')",
  Function: "Sample",
  Map: "new Map()",
  Number: "1.5",
  Object: "new Sample()",
  Promise: "Promise.resolve()",
  RegExp: "/a/",
  Set: "new Set()",
  String: "'a'",
  Uint8Array: "new Uint8Array(1)",
  Float32Array: "new Float32Array(1)",
};

describe("the editor's types", () => {
  const offered: string[] = [];
  let code: string;

  before(async () => {
    const program = createProgram([]);
    const checker = program.getTypeChecker();
    const addMembers = (value: string, type: ts.Type): void => {
      for (const member of type.getProperties()) {
        const [declaration] = member.declarations!;
        if (member.flags & ts.SymbolFlags.Optional) continue;
        if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private) continue;
        const key = ts.getNameOfDeclaration(declaration)!.getText();
        offered.push(`(${value})${key.startsWith("[") ? key : "." + key}`);
      }
    };
    for (const symbol of checker.getSymbolsInScope(
      program.getSourceFiles()[0],
      ts.SymbolFlags.Value,
    )) {
      const file = symbol.valueDeclaration?.getSourceFile().fileName ?? "";
      if (!file.includes("/types/language/") && symbol.name !== "console") continue;
      // These two are only their members.
      if (symbol.name !== "Symbol" && symbol.name !== "performance") offered.push(symbol.name);
      if (symbol.name !== "Symbol") addMembers(symbol.name, checker.getTypeOfSymbol(symbol));
    }
    for (const [name, sample] of Object.entries(SAMPLES)) {
      const symbol = checker.resolveName(name, undefined, ts.SymbolFlags.Type, false)!;
      addMembers(sample, checker.getDeclaredTypeOfSymbol(symbol));
    }
    const checks = offered.map((read) => `console.log(${JSON.stringify(read)}, typeof ${read});`);
    ({ code } = await buildFiles({ "hub.ts": `class Sample { run() {} }\n${checks.join("\n")}` }));
  });

  onEachEngine((engine) => {
    it("offer only what exists or is supplied", async () => {
      const sim = await simulateSource({ hub: { code } }, { engine, cpu: "free" });
      sim.run(1000);
      const { log, faults } = sim.hub("hub");
      assert.deepEqual([...faults, ...log.filter((line) => line.endsWith(" undefined"))], []);
      assert.equal(log.length, offered.length);
    });
  });

  it("offer the built-ins that programs commonly use", () => {
    for (const read of ["(Math).hypot", "([1]).flatMap", "(new Map()).get", "(Promise).race"]) {
      assert.ok(offered.includes(read), read);
    }
  });

  it("offer nothing that only other boards have", () => {
    const checker = createProgram([]).getTypeChecker();
    const find = (name) => checker.resolveName(name, undefined, ts.SymbolFlags.Value, false);
    const names = ["Nucleo", "Serial4", "I2C3", "ESP8266", "http", "setDeepSleep", "Serial3"];
    assert.deepEqual(names.filter(find), ["Serial3"]);
    const members = checker.getTypeOfSymbol(find("E")!);
    assert.deepEqual(
      ["interpolate", "clip"].filter((name) => members.getProperty(name)),
      ["clip"],
    );
  });

  it("let a program call the firmware directly", async () => {
    const { warnings } = await buildFiles({
      "hub.ts": `
        const watch: number = setWatch((edge) => print(edge.time - edge.lastTime), 4, { repeat: true });
        clearWatch(watch);
        setTimeout((duty: number) => analogWrite(D5, duty), 10, 0.5);
        I2C1.writeTo({ address: 0x32, stop: false }, 1, [2, 3]);
        const reply: Uint8Array = I2C1.readReg(0x32, 0, 2);
        Serial2.setup(9600);
        Serial2.write(reply, "a", 1);
        const text: string | undefined = require("Storage").read("name");
        require("neopixel").write(D4, new Uint8Array(new Uint24Array(2).buffer));
        NRF.on("disconnect", (reason) => print(reason + 1, text, E.HSBtoRGB(0, 1, 1, true)[2]));
        require("Wifi").connect("home", { password: "p" }, (error) => print(error));
        require("http").createServer((request, response) => {
          request.on("data", (bytes) => print(bytes.length));
          response.end(url.parse(request.url, true).query?.speed);
        }).listen(80);
        // @ts-expect-error Only the events' own arguments are accepted.
        process.on("uncaughtException", (error: string, more: number) => print(error, more));
        // @ts-expect-error A file may be missing.
        require("Storage").read("name").length;`,
    });
    assert.deepEqual(warnings, []);
  });
});
