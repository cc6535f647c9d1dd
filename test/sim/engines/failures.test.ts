import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { findInterpreter32 } from "../../../tools/support/interpreter.ts";
import { writeFolder } from "../../support/build.ts";
import { onEachEngine, onInterpreter } from "../../support/engines.ts";
import { simulateSource } from "../../support/sim.ts";
import { assertFaults, assertNear, runHub } from "../raw-hub.ts";

const FAILING = `import { DCMotor } from "espruino-robot-tools/motion";
const motor = (globalThis as any).guarded && new DCMotor({ pwm: 4, direction: 13 });
function check(level: number): void {
  if (level > 0) throw new Error("level " + level / 3 + "°");
}
const failures = [
  () => { check(1); console.log("not reached"); },
  async () => { await Promise.resolve(); check(2); },
  () => { new DCMotor({ pwm: 18, direction: 19 }).dc(NaN); },
  () => { (globalThis as any).missing.part = motor; },
];
(globalThis as any).fail = (index: number) => setTimeout(failures[index], 1);
(globalThis as any).drive = () => new DCMotor({ pwm: 4, direction: 13 }).dc(50);`;

async function withVariable<Result>(
  name: string,
  value: string,
  action: () => Promise<Result>,
): Promise<Result> {
  const before = process.env[name];
  process.env[name] = value;
  try {
    return await action();
  } finally {
    if (before === undefined) delete process.env[name];
    else process.env[name] = before;
  }
}

onEachEngine((engine) => {
  describe("an endless loop", () => {
    const loops = {
      "that is empty": "for (;;);",
      "that catches everything": "while (true) try { while (true); } catch (e) {}",
      "that waits for a pin": "while (!digitalRead(4));",
      "that prints": "while (true) console.log('again');",
      "that allocates": "var all = []; do all.push({}); while (true);",
      "in evaluated text": "eval('while (1) {}');",
      "of promises": "function again() { Promise.resolve().then(again); } again();",
      "of events": "var o = {}; o.on('a', function () { o.emit('a'); }); o.emit('a');",
    };
    for (const [kind, loop] of Object.entries(loops)) {
      it(`${kind} ends the run and names the hub`, async () => {
        const sim = await simulateSource(
          {
            calm: { code: "setInterval(function () {}, 5);" },
            spinner: { code: `setTimeout(function () { ${loop} }, 20);` },
          },
          { engine, stuckSeconds: 0.1 },
        );
        sim.run(1000);
        assert.ok(sim.ended);
        assertNear(sim.now, 21, 1);
        assert.match(sim.faults.join("\n"), /^spinner: Hub spinner is stuck in an endless loop.*$/);
      });
    }

    it("is survived by a hub with a watchdog", async () => {
      const code = `var s = require("Storage"); if (s.read("ran")) console.log("back");
        else { s.write("ran", "1"); E.enableWatchdog(1); setTimeout(function () { for (;;); }, 5); }`;
      const { sim, hub } = await runHub(engine, code, 2500, {}, { stuckSeconds: 0.1 });
      assert.deepEqual([hub.log, sim.ended], [["back"], false]);
      assertFaults(hub, /watchdog rebooted/);
    });
  });

  describe("an uncaught error", () => {
    it("names the user's file and line", async () => {
      const sim = await simulateSource({ hub: FAILING }, { engine });
      const hub = sim.hub("hub");
      for (const index of [0, 1, 2, 3]) {
        sim.run(100);
        hub.evaluate(`fail(${index})`);
      }
      sim.run(100);
      assertFaults(
        hub,
        /^Uncaught Error: level 0.33333333333° \(program.ts:4\)$/,
        /^Uncaught Error: Unhandled promise rejection: Error: level 0.66666666666° \(program.ts:4\)$/,
        /^Uncaught Error: DCMotor: .* \(program.ts:9\)$/,
        /^Uncaught .*undefined.* \(program.ts:10\)$/,
      );
      assert.deepEqual(hub.log.slice(0, 3), [
        "Uncaught Error: level 0.33333333333°",
        "    at program.ts:4",
        "    at program.ts:7",
      ]);
      assert.equal(sim.ok, false);
    });

    it("names the line in functions of every shape", async () => {
      const failing = [
        "() => g.x.first",
        "() => digitalWrite(99, 1)",
        "() => [1].map((n) => g.x.second + n)",
        "function () { return g.x.third; }",
        "() => ({ get a() { return g.x.fourth; } }).a + 1",
        `() => { g.text = "${"long ".repeat(20)}"; g.x.fifth(); g.text = "${"more ".repeat(20)}"; }`,
        `() => g.text.length + "${"long ".repeat(20)}" + g.x.sixth`,
        "() => new Map<number, any>().get(1).seventh()",
      ];
      const source = `const g = globalThis as any; const all: (() => unknown)[] = [
        ${failing.join(",\n")}]; all.forEach((each, index) => setTimeout(each, index));`;
      const sim = await simulateSource({ hub: source }, { engine });
      sim.run(50);
      assert.deepEqual(
        sim.hub("hub").faults.map((fault) => fault.slice(fault.lastIndexOf(" ") + 1)),
        failing.map((_, index) => `(program.ts:${index + 2})`),
      );
    });

    it("is still a fault when the library's handler stops the motors and prints it", async () => {
      const sim = await simulateSource({ hub: FAILING }, { engine });
      const hub = sim.hub("hub");
      sim.run(100);
      hub.evaluate("drive(), fail(0)");
      assert.equal(hub.pin(4).duty, 0.5);
      sim.run(100);
      assert.equal(hub.pin(4).duty, 0);
      assertFaults(hub, /program.ts:4/);
      assert.deepEqual(hub.log.slice(1, 3), ["    at program.ts:4", "    at program.ts:7"]);
      assert.match(hub.log[3], /Motors stay off/);
    });

    it("is reported from a listener, from a handler, and whatever is thrown", async () => {
      const { hub } = await runHub(
        engine,
        `var o = {}; o.on("a", function () { throw new Error("listener"); }); o.emit("a");
        setTimeout(function () { throw "text"; }, 2);
        setTimeout(function () { process.on("uncaughtException", function () { throw new Error("handler"); }); throw null; }, 4);`,
      );
      assertFaults(
        hub,
        /listener \(line 1\)/,
        /^Uncaught text$/,
        /^Uncaught null$/,
        /handler \(line 3\)/,
      );
    });

    it("is reported from the first statements, whatever promise is waiting", async () => {
      const { hub } = await runHub(
        engine,
        "Promise.resolve().then(print).catch(print);\nthrow new Error('top');",
      );
      assertFaults(hub, /^Uncaught Error: top \(line 2\)$/);
    });

    it("is reported for code that does not parse", async () => {
      const { hub } = await runHub(engine, "var = ;");
      assertFaults(hub, /^Uncaught SyntaxError/);
    });

    it("is reported for endless recursion, and the hub goes on", async () => {
      const { hub } = await runHub(
        engine,
        "setTimeout(function () { console.log('on'); }, 5);\nsetTimeout(function () { function f() { f(); } f(); }, 1);",
      );
      assertFaults(hub, /(recursion|call stack).*line 2/);
      assert.equal(hub.log.at(-1), "on");
    });
  });

  it("passes on an error in a device model, which the program cannot catch", async () => {
    const broken = (hub) => {
      hub.i2c({ address: 1, write: () => assert.fail("model bug"), read: () => [] });
      return { kind: "broken", snapshot: () => ({}) };
    };
    const code = "I2C1.setup({}); try { I2C1.writeTo(1, 1); } catch (e) {}";
    await assert.rejects(runHub(engine, code, 10, { devices: { broken } }), /model bug/);
  });
});

onInterpreter(() => {
  it("leaves no process and no folder behind", async () => {
    function children() {
      const processes = execFileSync("ps", ["-A", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
        .split("\n")
        .filter((line) => line.includes("boot.js"))
        .map((line) => line.trim().split(/ +/, 2).map(Number));
      const [launcher] = processes.find(([, parent]) => parent === process.pid);
      return processes.filter(([, parent]) => parent === launcher);
    }
    const folder = writeFolder({});
    await withVariable("TMPDIR", folder, async () => {
      const { sim, hub } = await runHub("espruino", "setInterval(function () {}, 1);");
      hub.reboot();
      sim.run(1100);
      await sleep(100);
      assert.equal(children().length, 1);
      sim.close();
    });
    await sleep(100);
    assert.deepEqual([children(), readdirSync(folder)], [[], []]);
  });

  it("does not count the simulator's clock as the program's memory when it outgrows 31 bits", async () => {
    const { sim, hub } = await runHub("espruino", "", 10, { uptimeMs: 2 ** 31 / 1000 - 100 });
    const before = hub.blocksUsed();
    sim.run(200);
    assert.equal(hub.blocksUsed(), before);
  });

  it("says so when ESPRUINO_BIN is no interpreter", async () => {
    await withVariable("ESPRUINO_BIN", "true", () =>
      assert.rejects(runHub("espruino", ""), /did not start as an Espruino interpreter/),
    );
  });
});

(findInterpreter32() ? describe : describe.skip)("measureMemory (needs ESPRUINO_BIN_32)", () => {
  const measure = (code: string, ms = 10) =>
    runHub("espruino", code, ms, {}, { measureMemory: true });

  it("counts the program's data, and neither the shim nor code in Storage", async () => {
    const { hub } = await measure(`function long() { ${"long.a = 1;".repeat(500)} } var all = [];`);
    const before = hub.blocksUsed();
    assert.ok(before > 0 && before < 30, `${before} blocks`);
    hub.evaluate("for (var i = 0; i < 100; i++) all.push(i);");
    assertNear(hub.blocksUsed() - before, 101, 1);
    assertFaults(hub);
  });

  it("counts code that runs from RAM, and nothing for an empty program", async () => {
    const code = `function long() { ${"long.a = 1;".repeat(500)} }`;
    const { hub } = await runHub("espruino", code, 10, {}, { measureMemory: true, runFrom: "ram" });
    assert.ok(hub.blocksUsed() > code.length / 14);
    assertNear((await measure("")).hub.blocksUsed(), 0, 4);
  });

  it("trips on a program that outgrows 2500 blocks", async () => {
    const { hub } = await measure(
      "var all = []; setInterval(function () { for (var i = 0; i < 1000; i++) all.push(i); }, 300);",
      1100,
    );
    assertFaults(hub, /more than the 2500 memory blocks/);
    assertNear(hub.peakBlocks, 3000, 50);
  });

  it("counts a peak inside a callback, and not the shim's share of it", async () => {
    const peakOf = async (body: string): Promise<number> =>
      (await measure(`setTimeout(function () { ${body} }, 5);`, 300)).hub.peakBlocks!;
    const FILL = "var all = []; for (var i = 0; i < 1000; i++) all.push(i);";
    assertNear(await peakOf("digitalWrite(4, 1);"), 10, 15);
    assertNear(await peakOf(FILL + "getTime();"), 1015, 15);
    assertNear(await peakOf(FILL), 1010, 50);
    // This is less than the shim's own messages take.
    assertNear(await peakOf(FILL.replace("1000", "100")), 110, 50);
  });

  it("goes by the blocks of the hub's config", async () => {
    const code = "var table = new Uint8Array(40000);";
    const { hub } = await runHub("espruino", code, 10, { blocks: 20_000 }, { measureMemory: true });
    assertFaults(hub);
    assert.deepEqual([hub.peakBlocks! > 2500, hub.warnings], [true, []]);
  });

  it("maps errors in stored code too", async () => {
    const sim = await simulateSource({ hub: FAILING }, { measureMemory: true });
    sim.run(100);
    sim.hub("hub").evaluate("fail(0)");
    sim.run(100);
    assertFaults(sim.hub("hub"), /\(program.ts:4\)$/);
  });
});
