import assert from "node:assert/strict";
import { firstExpression, isUnfinished, readObject } from "../../../tools/sim/console/syntax.ts";
import { Random } from "../../../tools/sim/core/random.ts";
import { writeFolder } from "../../support/build.ts";
import { onEachEngine, onInterpreter } from "../../support/engines.ts";
import { openedByTest } from "../../support/hooks.ts";
import { InterpreterConsole } from "../../support/interpreter-console.ts";
import { simulateSource } from "../../support/sim.ts";
import { assertFaults } from "../raw-hub.ts";

const packet = (type: number, data: string) =>
  "\x10\x01" + String.fromCharCode((type << 5) | (data.length >> 8), data.length & 255) + data;
const [LEFT, RIGHT, UP, DOWN] = ["\x1b[D", "\x1b[C", "\x1b[A", "\x1b[B"];
const STORAGE = 'require("Storage")';

/** A served hub, and a function that types at it and gives what comes back. */
async function plugIn(engine, settings = {}, options = {}) {
  const sim = await simulateSource(
    { hub: { code: "", ...settings } },
    { engine, served: true, ...options },
  );
  const hub = sim.hub("hub");
  let heard = "";
  hub.console.onData((bytes) => (heard += bytes));
  const ask = (bytes: string, ms = 400) => {
    heard = "";
    hub.console.write(bytes);
    sim.run(ms);
    return heard;
  };
  return { sim, hub, ask, boot: ask("") };
}

const SESSION = [
  "1+1\n",
  "var a = 3\r\n",
  "let b = 1\nlet b = 2\nb\n",
  "function twice(x) {\nreturn 2 * x }\ntwice(a)\n",
  "print(`a\nb`, '(' /* )\n*/)\n",
  "/[(]/.test('(')\n",
  '({ a: 1, "b c": [1, "x"], d: { e: null }, f: twice })\n',
  "new Array(20).fill(7)\n",
  "E.toUint8Array(new Array(20).fill(7))\n",
  "'abcdefg'.repeat(10)\n",
  "\x10print(5)\n",
  "\x10var quiet =\t8\nquiet\n",
  "echo(0)\n1+1\nprint(2)\necho(1)\n",
  "junk\x1b[2H4\n",
  `13${LEFT}2${RIGHT}4\x7f\x1b[H9\x1b[3~\x1b[F\n`,
  `${UP}${UP}${DOWN}\n`,
  `[1,\n22${UP}${DOWN}\x7f\x7f\x7f3]\n`,
  `[1]${LEFT}\n\x1b[6~\n`,
  packet(1, '{a:"x\\n\\xfe",b:[1,undefined],"c d":E.toUint8Array(1,2),e:undefined}'),
  packet(1, "print(1);print(2)"),
  "12" + packet(1, "a") + "3\n",
  packet(2, "{x:1}"),
  "E.on('packet', p => print(p.x))\n",
  packet(2, "{x:1}"),
  packet(4, "early") + packet(3, "{fn:'f',s:8}") + packet(4, "one\n") + packet(4, "more"),
  packet(5, '{"fn":"f"}') + packet(5, "{fn:'none'}") + packet(6, ""),
];

describe("a simulated hub's console", () => {
  onInterpreter(() => {
    it("answers byte for byte as the interpreter's own console does, on both engines", async () => {
      const real = new InterpreterConsole(writeFolder({}));
      openedByTest.push(real);
      real.write("'ready'\n");
      await real.until(() => real.printed.endsWith('="ready"\r\n>'));
      const hubs = [await plugIn("node"), await plugIn("espruino")];
      // Where the prompt comes back between lines depends on how the bytes fall into passes.
      const steps = SESSION.flatMap((step) =>
        step.includes("\x01") ? step : step.split(/(?<=[\r\n])/),
      );
      for (const typed of steps) {
        const [onNode, onEspruino] = hubs.map(({ ask }) => ask(typed));
        real.forgetPrinted();
        real.write(typed);
        await real.until(() => real.printed.length >= onNode.length);
        assert.deepEqual([onNode, onEspruino], [real.printed, real.printed], JSON.stringify(typed));
      }
    });
  });

  onEachEngine((engine) => {
    it("boots from Storage in the firmware's order, and keeps it through restarts", async () => {
      const files = { ".boot1": "print(1)", ".boot0": "print(0)", ".bootPowerOn": 'print("on")' };
      const code = 'var n = 5; E.on("init", () => print("init")); print("code")';
      const { hub, ask, boot } = await plugIn(engine, { code, files });
      const printed = (bytes, ms?) => (hub.log.splice(0), ask(bytes, ms), hub.log.join());
      assert.equal(hub.log.join(), "on,0,1,code,init");
      assert.doesNotMatch(boot, /Williams/);
      assert.match(ask("n\nreset()\n"), /=5[^]*2v29 \(c\)[^>]*>$/);
      assert.equal(printed("typeof n\n"), '="undefined"');
      assert.equal(printed("\x10load()\n"), "0,1,code,init");
      ask(`${STORAGE}.write(".bootcde", "function f(){nope()}\\nf()")\n`);
      const rebooted = ask("E.reboot()\n", 1500);
      assert.match(rebooted, /rst:0xc \(SW_CPU_RESET\)[^]*Uncaught ReferenceError.*\r\n {4}at /);
      assert.doesNotMatch(rebooted, /script/);
      assert.equal(printed("\x10reset(true)\n"), "0,1");
      assert.equal(hub.readFile(".bootcde"), undefined);
    });

    it("hangs by itself in an endless loop, until a restart", async () => {
      const { sim, hub, ask } = await plugIn(engine);
      ask("while(1);\n");
      assert.equal(ask("1\n"), "");
      assertFaults(hub, /endless loop/);
      hub.reboot();
      sim.run(40_000);
      assert.match(ask("1\n"), /=1/);
    });
  });

  it("answers on a hub that is not served, also in its log", async () => {
    const sim = await simulateSource({ hub: { code: "var word = 'é'" } });
    sim.hub("hub").console.type("print('ü');6*7");
    sim.run(300);
    assert.deepEqual(sim.hub("hub").log, ["ü", "=42"]);
  });

  it("holds input back as an ESP32 does, and loses what comes early in a boot", async () => {
    const { hub, ask } = await plugIn("node");
    assert.equal(ask("1\n", 90), "");
    assert.match(ask("", 30), /=1/);
    assert.match(ask("2\n".padEnd(256), 40), /=2/);
    hub.reboot();
    ask("print('lost')\n", 750);
    assert.match(ask("print('kept')\n", 500), /\nkept/);
    assert.ok(!hub.log.includes("lost"));
  });

  it("gives up on a packet after 5 s, and overflows while the hub is busy", async () => {
    const { hub, ask } = await plugIn("node");
    assert.equal(ask(packet(1, "12345").slice(0, -1), 5000), "");
    assert.equal(ask("", 200), "\x15");
    ask("\x10var t=getTime();while(getTime()<t+2);\n", 200);
    assert.match(ask(" ".repeat(6000), 4000), /\x13[^]*\x11/); // eslint-disable-line no-control-regex
    ask("1\n");
    assertFaults(hub, /FIFO_FULL/);
  });

  it("is data for the program once the console has moved", async () => {
    const code = 'E.setConsole(null); Serial1.on("data", d => Serial1.write("<" + d + ">"))';
    const { ask } = await plugIn("node", { code });
    assert.equal(ask("1+1\n"), "<1+1\n>");
  });

  it("survives any bytes", async () => {
    const random = new Random(1);
    const keys = [..."\x10\x01\x03\x05\x1b[O2H~\r\n\x7f\t({`'\\/*a1 \xff", LEFT, RIGHT, UP, DOWN];
    const { ask } = await plugIn("node", { board: "JOLTJS" });
    for (let round = 0; round < 25; round++) {
      const typed = Array.from({ length: 40 }, () => keys[random.integer(0, keys.length - 1)]);
      ask(typed.join(""), 5500);
      assert.match(ask("\0\x1b[2H\x10print(6*7)\n"), /42\r\n/, JSON.stringify(typed.join("")));
      const text = typed.join("");
      assert.doesNotThrow(() => [isUnfinished(text), firstExpression(text), readObject(text)]);
    }
  });
});

describe("compacting Storage", () => {
  const REWRITE = `for (var n = 0; n < 3; n++) ${STORAGE}.write("big", (n + "").repeat(3000))`;
  const run = async (settings, options = {}) =>
    (await plugIn("node", { storageBytes: 8192, ...settings }, options)).hub;

  it("is a fault under any program on ESP32s, whose place is not known, but not on nRF52", async () => {
    assertFaults(await run({ code: REWRITE }, { served: false }), /compacted under the running/);
    assertFaults(await run({ code: REWRITE, board: "JOLTJS" }, { served: false }));
  });

  it("is a fault on a served hub only if the program's file moves", async () => {
    const code = `function fill() { ${REWRITE} }`;
    const { hub, ask } = await plugIn("node", { code, storageBytes: 8192 });
    assert.match(ask("fill()\n", 1000), /Compacting/);
    assertFaults(hub);
    ask(`${STORAGE}.write(".bootcde", ${JSON.stringify(code + ";")});load()\n`);
    ask("fill()\n", 1000);
    assertFaults(hub, /compacted under the running/);
  });

  it("is a fault if it moves a module that has been required", async () => {
    const files = { old: "x", tools: "exports.one = function () { return 1 }" };
    const code = `require("tools"); ${STORAGE}.erase("old"); ${STORAGE}.compact()`;
    assertFaults(await run({ code, files }), /compacted under the running/);
  });

  it("does not happen for a write that changes nothing, or that cannot fit", async () => {
    const code = `var s = ${STORAGE}; s.write("a", "old"); s.erase("a");
      for (var n = 0; n < 3; n++) s.write("big", "x".repeat(3000));
      try { s.write("huge", "x".repeat(6000)) } catch (error) { print(error.message) }`;
    const hub = await run({ code }, { served: false });
    assert.deepEqual([hub.log, hub.faults], [["Unable to find or create file"], []]);
  });
});
