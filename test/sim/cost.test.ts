import assert from "node:assert/strict";
import { onEachEngine, onInterpreter } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";
import { assertNear, runHub } from "./raw-hub.ts";

const TYPICAL = { cpu: "typical" } as const;
const WORK = "function work(turns) { for (var i = 0, x = 1; i < turns; i++) x = x * 1.5 - i; }\n";

describe("the cost model", () => {
  // Counted by callgrind on Espruino 2v29's 32-bit build, in a function with these variables.
  const SETUP = `var t = new Float32Array(8);
    var R = [], L = "abcdefghij".repeat(20); for (var n = 0; n < 100; n++) R.push(n);
    var o = new e(); function e() {} function h(a, b, c) { return a; }`;
  const COUNTED = {
    "a=b;": 4119,
    "x=(y*y+x)/y-x*.25;": 15137,
    "t[3]=x;": 8038,
    "R[90];": 21132,
    "R.length;": 14295,
    "t.length;": 17338,
    "Math.abs(x);": 13833,
    "e();": 5405,
    "h(a,b,x);": 19759,
    "a=(a,b)=>{a=b+b+b+b;b=a+a+a+a;return a};": 14897,
    "if(0)a=a+b+b+b+b;": 6076,
    'if(0){throw new Error("a very long message that says what is wrong and what to do about it, at length");}': 11393,
    "for(i=0;i<6;i++){if(i&1)continue;b=a+a+a;b=a+a;}": 153349,
    "for(i=0;i<20;i++)b=R[i];": 364105,
    "switch(a){case 3:b=5;case 9:b=5}": 17879,
    "try{throw a}catch(e){}": 10566,
    "[1,2,3,4,5,6,7,8];": 19798,
    "L+L;": 48147,
    "new Uint8Array(400);": 17915,
    "o===o;": 26088,
    "o.missing;": 12700,
    "x===y;": 4512,
    "-x;": 3088,
    "x<y||e();": 5147,
  };

  it("is within a quarter of the interpreter's own count for each kind of statement", async () => {
    const bodies = ["", ...Object.keys(COUNTED)].map(
      (statement) => `function(){var a=3,b=5,x=1.5,y=2.25,i,z;${statement}}`,
    );
    const { hub } = await runHub("node", `${SETUP}\nvar cases = [${bodies}];`);
    const [empty, ...costs] = bodies.map((_, index) => {
      hub.evaluate(`global.next = cases[${index}], 0`);
      return hub.instructionsFor("next()");
    });
    Object.entries(COUNTED).forEach(([statement, counted], index) => {
      const ratio = (costs[index] - empty) / counted;
      assert.ok(Math.abs(ratio - 1) < 0.25, `${statement} is charged ${ratio} times its count`);
    });
  });

  it("charges a built-in function by length, under any name", async () => {
    const { hub } = await runHub(
      "node",
      "var few = new Uint8Array(1), many = new Uint8Array(1001), sum = E.sum, fill = few.fill;",
    );
    const growth = (code: string): number =>
      hub.instructionsFor(code.replace("X", "many")) -
      hub.instructionsFor(code.replace("X", "few"));
    for (const code of [
      "sum(X)",
      "E.sum.call(E, X)",
      "E.sum.apply(E, [X])",
      "var bound = sum.bind(E, X); bound()",
    ]) {
      assertNear(growth(code), growth("E.sum(X)"), 100);
    }
    assert.ok(growth("E.sum(X)") > 200_000 && growth("fill.call(X, 1)") > 900_000);
  });

  it("charges nothing for the shim's own work", async () => {
    const { hub } = await runHub(
      "node",
      "var a = 1, b = { list: new Uint8Array(500), more: [{}, {}] };",
    );
    assertNear(hub.instructionsFor("print(b)"), hub.instructionsFor("print(a)"), 50);
  });
});

onEachEngine((engine) => {
  describe("charged time", () => {
    it("goes by the chip, the hub's own figure and the run's speed", async () => {
      const code = WORK + "var from = getTime(); work(500); var ms = 1000 * (getTime() - from);";
      const took = async (settings, cpu?): Promise<number> =>
        (await runHub(engine, code, 1, settings, { cpu })).hub.evaluate<number>("ms");
      const typical = await took({});
      assert.ok(typical > 100 && typical < 300, `${typical} ms`);
      const ratios = [
        [{}, "slow", 2.5],
        [{ board: "ESP32C3_IDF4" }, undefined, 1.25],
        [{ cpu: 38 }, undefined, 2],
        [{ cpu: 38 }, "slow", 5],
        [{ cpu: 38 }, "free", 0],
        [{ cpu: "slow" }, "typical", 1],
      ] as const;
      for (const [settings, cpu, ratio] of ratios)
        assertNear((await took(settings, cpu)) / typical, ratio, 0.01);
      await assert.rejects(
        took({}, "fast"),
        /There is no cpu "fast". Choose from: free, typical, slow/,
      );
    });

    it("gives the load of the busiest second, without start-up", async () => {
      const code = `function block(ms) { var end = getTime() + ms / 1000; while (getTime() < end); }
        var ms = 10; block(700); setInterval(function () { block(ms); }, 100);`;
      const { sim, hub } = await runHub(engine, code, 2800, {}, TYPICAL);
      assertNear(hub.startupMs, 703, 3);
      assertNear(hub.loadPercent, 10.5, 1);
      hub.evaluate("ms = 40");
      sim.run(2000);
      hub.evaluate("ms = 10");
      sim.run(2000);
      assertNear(hub.loadPercent, 41, 1);
      assertNear(hub.longestCallbackMs, 41, 1);
      assert.deepEqual(sim.warnings, []);
    });

    it("warns of an overload with the demand and the costliest line, and profiles it", async () => {
      const source = `let total = 0;
        function heavy(): void {
          for (let i = 0; i < 150; i++) total += Math.sin(i) * Math.cos(total);
        }
        setInterval(heavy, 40);
        setInterval(() => digitalWrite(4, total > 0 ? 1 : 0), 500);`;
      const sim = await simulateSource({ hub: source }, { engine });
      const hub = sim.hub("hub");
      sim.run(300);
      hub.resetProfile();
      sim.run(2000);
      assertNear(hub.loadPercent, (100 * hub.longestCallbackMs) / 40, 10);
      assert.ok(sim.ok && hub.loadPercent > 150);
      assert.match(
        sim.warnings.join(),
        /^hub: The program needs \d+ % .* most: program.ts:3 \((99|100) %\)/,
      );
      const { instructions, firmwareInstructions, functions, lines } = hub.profile();
      for (const list of [functions, lines]) {
        const sum = list.reduce((total, entry) => total + entry.instructions, firmwareInstructions);
        assertNear(sum / instructions, 1, 0.001);
      }
      assertNear(functions[0].calls, 2000 / hub.longestCallbackMs, 2);
    });

    it("names the loop that a hub is stuck in, after what it did before", async () => {
      const source = `function inner(): void {
          for (let i = 0; i < 3; i++) (globalThis as any).count = i;
        }
        (globalThis as any).inner = inner;
        for (let i = 0; i < 500; i++) inner();
        digitalWrite(4, 1);
        while (!(globalThis as any).ready) inner();`;
      const sim = await simulateSource({ hub: source }, { engine });
      sim.run(10);
      assert.match(
        sim.faults.join(),
        /stuck in an endless loop at program.ts:7,.*await wait\(10\)/,
      );
      assert.equal(sim.hub("hub").pin(4).duty, 1);
    });
  });
});

it("blames an overload on the user's lines that set the libraries going", async () => {
  const sim = await simulateSource({
    hub: `import { ledRange, NPAnimation, rainbow } from "espruino-robot-tools/light";
      import { Mechanism, Servo, sineWave } from "espruino-robot-tools/motion";
      const servos = [4, 18, 19, 23].map((pin) => new Servo(pin));
      new Mechanism(servos, servos.map(() => sineWave({ amplitude: 40 })), { intervalMs: 10 }).start();
      new NPAnimation([[ledRange(0, 7), rainbow()]], { pin: 27 }).start();`,
  });
  sim.run(700);
  sim.hub("hub").resetProfile();
  sim.run(1500);
  assert.match(sim.warnings.join(), /most: program.ts:4 \(\d\d %\), program.ts:5 \(\d\d %\)/);
  // The ticks that fell due while the rainbow was being worked out are no part of it.
  assert.ok(sim.hub("hub").loadPercent < 200);
  assert.doesNotMatch(sim.warnings.join(), /modules/);
  const { instructions, firmwareInstructions, ownLines } = sim.hub("hub").profile();
  const sum = ownLines.reduce((total, entry) => total + entry.instructions, firmwareInstructions);
  assertNear(sum / instructions, 1, 0.02);
});

onInterpreter(() => {
  it("gives both engines the same clock, in callbacks of every kind", async () => {
    const code = `${WORK} function stamp() { work(Math.random() * 20); print(getTime()); }
      var o = {}; o.on("a", stamp); setWatch(stamp, 4, { repeat: true, debounce: 0 });
      setInterval(function () { stamp(); o.emit("a"); Promise.resolve().then(stamp); digitalRead(5); stamp(); }, 20);`;
    const run = async (engine) => {
      const { sim, hub } = await runHub(engine, code, 50, {}, TYPICAL);
      for (const high of [true, false]) {
        hub.pin(4).drive(high);
        sim.run(50);
      }
      return [hub.log, hub.instructions, hub.loadPercent, sim.warnings];
    };
    assert.deepEqual(await run("espruino"), await run("node"));
  });

  it("goes on with the real interpreter, and says so, when the engines part", async () => {
    // Only the real interpreter finds the start of a text at the end of another.
    const code = `var turns = 0; if ("ab".indexOf("bc") >= 0) digitalRead(4);
      setInterval(function () { turns++; getTime(); }, 100);`;
    const { sim, hub } = await runHub("espruino", code, 2050, {}, TYPICAL);
    assert.deepEqual([hub.evaluate("turns"), sim.faults], [20, []]);
    assert.match(sim.warnings.join(), /took another way through the program/);
    assert.ok(hub.loadPercent > 2);
  });
});

describe("memory on the node engine", () => {
  it("has a board's stack, which only calls inside calls fill", async () => {
    const warnings = async (depth: number) => {
      const code = `function flat() {} for (var i = 0; i < 500; i++) flat();
        function down(n) { return n && [n - 1].map(down); } down(${depth});`;
      return (await runHub("node", code)).sim.warnings;
    };
    assert.deepEqual(await warnings(35), []);
    assert.match((await warnings(45)).join(), /nested more than 41 deep at line 2,.* Use a loop/);
  });

  it("counts the objects that a loop makes, while something holds them", async () => {
    // On the 32-bit interpreter each joint takes 10 blocks with its place in the list.
    const code = `function Joint(n) { this.n = n; this.angle = n + 0.5; this.on = true; }
      Joint.prototype = { move: function () {} };
      var joints = []; for (var n = 0; n < 300; n++) joints.push(new Joint(n));`;
    const { hub } = await runHub("node", code);
    assertNear(Number(/needs about (\d+) memory/.exec(hub.warnings.join())?.[1]), 3000, 450);
    hub.evaluate("joints = 0");
    assert.deepEqual(hub.warnings, []);
  });

  it("warns of a list that was too long, even if it is emptied before the end", async () => {
    const code = `var rows = [];
      setTimeout(function () { for (var n = 0; n < 600; n++) rows.push([n + 0.5, 0.5]); }, 100);
      setTimeout(function () { rows = []; }, 1500);`;
    const { sim, hub } = await runHub("node", code, 2500);
    assert.equal(hub.evaluate("rows.length"), 0);
    assert.match(sim.warnings.join(), /needs about [34]\d{3} memory blocks/);
  });

  it("is estimated, against the board's blocks or the config's", async () => {
    const code = "var table = new Uint8Array(40000);";
    const warnings = async (settings) => (await runHub("node", code, 1, settings)).sim.warnings;
    assert.match(
      (await warnings({})).join(),
      /needs about 2\d{3} memory blocks, and this ESP32 has 2500/,
    );
    assert.deepEqual(await warnings({ blocks: 20_000 }), []);
  });
});
