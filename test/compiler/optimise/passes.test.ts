import assert from "node:assert/strict";
import { parse } from "../../../tools/compiler/babel.ts";
import { factOf } from "../../../tools/compiler/optimise/flow/facts.ts";
import { analyse } from "../../../tools/compiler/optimise/flow/index.ts";
import { normalise } from "../../../tools/compiler/optimise/normalise.ts";
import { buildSource } from "../../support/build.ts";
import { onEachEngine } from "../../support/engines.ts";
import { simulateSource } from "../../support/sim.ts";
import { printedByHub, printedByNode } from "./reference.ts";

/** A number that no analysis can know. */
const PRELUDE = `// @ts-nocheck
  const five = parseInt("5");
  const say = (value) => console.log("" + value);`;

/** Each program must print what Node prints, and its bundle must lack and have certain text. */
const CASES: Record<string, { source: string; lacks?: RegExp; has?: RegExp }> = {
  "drops the checks that constants pass, and options that nobody gives": {
    source: `
      function check(what, value) { if (!(value > 0)) throw new Error(what + " is too low"); return value; }
      class Lamp {
        constructor(pin, options = {}) {
          this.pin = check("pin", pin);
          this.level = check("level", options.level ?? 80);
          this.blinks = options.blinks;
          this.neverRead = 1234;
        }
        show() { say(this.blinks ? "blinking" : this.pin * this.level); }
      }
      new Lamp(4).show(); new Lamp(5, {}).show();`,
    lacks: /too low|blinking|1234|level/,
  },
  "keeps a check that one caller can fail": {
    source: `
      function check(value) { if (!(value > 0)) throw new Error("too low"); return value; }
      say(check(1));
      try { say(check(5 - five)); } catch (error) { say(error.message); }`,
    has: /too low/,
  },
  "inlines methods, temporaries and early returns": {
    source: `
      class Filter {
        last = 0;
        elapsed(time) { const span = time - this.last; this.last = time; return span; }
        limit(value) { if (value > 9) return 9; if (value < 0) return 0; say("within"); return value; }
      }
      const filter = new Filter();
      setTimeout(() => { for (let turn = 0; turn < 3; turn++) say(filter.limit(filter.elapsed(five * turn * turn))); }, 1);`,
    lacks: /prototype=\{[^}]/,
  },
  "takes a variable that holds a built-in as its alias": {
    source: `
      say(Math.cos(five - 5));
      const cosine = Math.cos;
      setTimeout(() => say(cosine(five - 5) + Math.cos(five - 5)), 1);`,
    lacks: /=Math\.cos[^(][^]*=Math\.cos[^(]/,
  },
  "gives the closure of a constructor that runs late only what it uses": {
    source: `
      class Sum {
        constructor(first) {
          let a = first + five, b = a * a, c = b * b, d = c * c, e = d * d, f = e * e, g = f * f, h = g * g;
          say([a, b, c, d, e, f, g, h, a, b, c, d, e, f, g, h].length);
          const kept = first * five;
          setTimeout(() => this.show(), 1);
          this.more = (step) => kept + step;
        }
        show() { say(this.more(1)); say(this.more(2)); }
      }
      setTimeout(() => { new Sum(1); new Sum(five).show(); }, 1);`,
    has: /\{return ?\w=>/,
  },
  "clears an inlined function's variables at each turn of a loop": {
    source: `
      function first(turn) { var seen; if (!turn) seen = "set"; say(seen); }
      setTimeout(() => { for (let turn = 0; turn < five - 3; turn++) first(turn); }, 1);`,
  },
  "keeps the order of arguments, reads and writes": {
    source: `
      let count = 1;
      const box = { text: "a" };
      function next() { box.text += "b"; return ++count; }
      function swap(first, second) { return second - first; }
      setTimeout(() => {
        say(swap(next(), next()));
        const before = count; const after = next(); say(after * 10 + before);
        const text = box.text; say(next() + text);
        say(swap(count, next()));
      }, 1);`,
  },
  "sees a field that is read before it is set": {
    source: `
      class Early { constructor() { this.show(); this.size = 3; this.show(); } show() { say(this.size); } }
      new Early();
      function early() { return late; }
      say(early()); var late = 4; say(early());`,
  },
  "cheapens abs, min, max, isFinite and isNaN, for all kinds of values": {
    source: `
      setTimeout(() => {
        for (const value of [five, -five, 0.5, NaN, Infinity, undefined, null, "7", true]) {
          say([Math.abs(value), Math.min(value, 3), Math.max(2, value), Math.max(value, five * 1)]);
          say([Math.max(-2, Math.min(3, value)), Math.min(Math.max(value, 1), 6), Math.max(4, Math.min(3, value))]);
          say([isFinite(value), isNaN(value * 1), Math.max(-2, Math.min(3, value * five))]);
        }
      }, 1);`,
    lacks: /(Math\.(abs|min|max)|isFinite|isNaN)\(/,
    has: /=E\.clip/,
  },
  "puts busy fields first, and gives an object its busy methods": {
    source: `
      class Base { unset; size() { for (let turn = 0; turn < 1; turn++) say("base"); return 1; } }
      class Wide extends Base {
        ${Array.from({ length: 12 }, (_, index) => `spare${index} = five + ${index};`).join(" ")}
        busy = five;
        size() { for (let turn = 0; turn < 1; turn++) this.busy += this.busy + this.busy + (this.unset ?? 1); return this.busy; }
      }
      const wide = new Wide(), base = new Base();
      function sum(one) { say(${Array.from({ length: 12 }, (_, index) => `one.spare${index}`).join(" + ")}); }
      sum(wide);
      let turns = 0;
      function tick() { for (let turn = 0; turn < 20; turn++) if (turn < 2) say((turn ? wide : base).size()); if (++turns < 3) setTimeout(tick, 5); }
      setTimeout(tick, 5);`,
    has: /this\.(\w)=this\.\1;/,
  },
  "moves trouble and long text out of a busy function": {
    source: `
      class Gauge {
        limit = five;
        read(level) {
          if (level > this.limit) { const over = level - this.limit; say("${"too high ".repeat(30)}" + over + over); this.limit++; }
          if (level === 7) return "${"table".repeat(60)}".substr(level, 3);
          try { if (level === 3) null.part; } catch (error) { say("${"no part ".repeat(30)}" + level + typeof error); }
          return level;
        }
      }
      const gauge = new Gauge();
      setTimeout(() => { for (let level = 0; level < 9; level++) say(gauge.read(level)); }, 1);`,
    has: /=function\([\w,]+\)\{[^{}]*too high[^{}]*\}/,
  },
  "spells branches and comparisons in their quickest forms": {
    source: `
      const values = [0, five, NaN, undefined, "5", "", null, { five }];
      let count = 0;
      setTimeout(() => values.forEach((value) => {
        const number = value * 1;
        if (!value) say("no");
        if (!(number > 1)) { say("low"); say(value === 0); count = count + 1; say(count); }
        if (number === 5) count += 1; else count -= 1;
        if (value) say(value === 5); else if (value === undefined) say(";}"); else "text".split("").forEach(say);
      }), 1);`,
    lacks: /;\}|if\(!\(/,
    has: /\w==5/,
  },
  "knows a typed array when it sees one": {
    source: `
      const bytes = new Uint8Array(five);
      const textOf = (data) => (typeof data === "string" ? data : "bytes");
      bytes[1] = 7;
      setTimeout(() => say([textOf(bytes), bytes[1] === 7, bytes[five] === 0, bytes[9] ?? "none", bytes.length]), 1);`,
    lacks: /typeof/,
  },
  "gives timers and closures only what they use": {
    source: `
      class Ticker {
        count = five;
        constructor(options) { const step = options.step; this.add = () => (this.count += step); this.read = () => this.count; }
        again() { if (this.add() < 20) setTimeout(() => this.again(), 5); else say(this.read()); }
      }
      new Ticker({ step: five }).again(); new Ticker({ step: five + 4 }).again();`,
    has: /\w\(\w+,5,this\)/,
  },
  "lifts a timer out of a closure that is lifted itself": {
    source: `
      function make(first, unused, more) { const spare = first + five; say([spare, spare, unused, more]); return () => setTimeout(() => say(first), 1); }
      setTimeout(make(five, 1, 2), 1); setTimeout(make(five + 1, 3, 4), 5);`,
  },
  "follows a bound method and a promise's executor": {
    source: `
      class Waiter {
        neverRead = 1234; total = 0;
        constructor(options = {}) { this.step = options.step ?? 2; this.tick = this.add.bind(this, 10); }
        add(base, more) { this.total += base + more + this.step; say(this.total); }
      }
      const waiter = new Waiter();
      new Promise((resolve) => { waiter.settle = resolve; throw "caught by the promise"; }).catch(() => {});
      waiter.settle(); waiter.tick(1); setTimeout(waiter.tick, 1, five);`,
    lacks: /1234|step/,
  },
  "tests objects without comparing them": {
    source: `
      const found = [{ size: 1 }, undefined, null];
      setTimeout(() => found.forEach((item) => say([item === undefined, item == null, item ? 1 : 2, item?.size])), 1);
      let path; setTimeout(() => { say(path !== undefined); path = { five }; say(path === undefined); }, 2);`,
  },
  "frees what only start-up uses, and nothing else": {
    source: `
      function square(value) { say("squaring"); for (let turn = 0; turn < 1; turn++) value *= value; return value; }
      function shared(value) { for (let turn = 0; turn < 2; turn++) value += five; say(value); }
      class Part { constructor(size) { this.size = square(size); } }
      const parts = [new Part(five), new Part(square(2))];
      shared(1);
      setTimeout(() => parts.forEach((part) => shared(part.size)), 1);`,
    has: /delete \w+;/,
  },
  "reads a field that holds undefined from an object that nothing else holds": {
    source: `
      function read(size) { for (let turn = 0; turn < 1; turn++) size++; return { size, error: size > 9 ? "far" : undefined }; }
      class Job { result = five > 9 ? 1 : undefined; }
      const key = "error!".substr(0, five);
      say(read(five).error); say(read(five)[key]); say(new Job().result); say(read(five + 9).error);
      const queue = [read(five), read(five), { inner: read(five) }];
      setTimeout(() => { const job = queue.shift(); say(job.error); say(queue.shift()[key]); }, 1);
      setTimeout(() => say(queue.pop().inner.error ?? (five ? read(five) : queue).error), 2);`,
  },
  "follows a mixin that is applied twice": {
    source: `
      const loud = (Base) => class extends Base { word() { return super.word() + "!"; } };
      class Voice { word() { return "hi"; } }
      const voice = new (loud(loud(Voice)))();
      say(JSON.stringify(voice) + voice.word());
      function Link() {}
      for (let turn = 0; turn < five; turn++) Link.prototype = new Link();
      say(Object.keys(new Link()).length);`,
  },
  "calls a built-in that was replaced through another name for its holder": {
    source: `
      const all = globalThis; const maths = Math;
      function replace(holder, name) { holder[name] = () => "my " + name; }
      function tick(turn) {
        for (let again = 0; again < 9; again++) say([isFinite(turn), isNaN(turn), Math.random() < 1]);
        all.isFinite = () => "mine"; maths.random = () => 7; replace(all, "isNaN");
        if (turn < five - 4) setTimeout(tick, 5, turn + 1);
      }
      setTimeout(tick, 5, 0);`,
  },
  "leaves alone an object that is listed, looked into by key or has a getter": {
    source: `
      const listed = { speed: 1, unread: 2 }; say(JSON.stringify(listed));
      const keyed = { left: 1, right: 2 }; keyed[five > 1 ? "le" + "xft".substr(1) : "up"] = 7; say(keyed.left);
      let reads = 0;
      const lazy = { get value() { return ++reads; } }; const unused = lazy.value; say(lazy.value);`,
  },
};

describe("the optimiser", () => {
  for (const [name, { source, lacks, has }] of Object.entries(CASES)) {
    describe(name, () => {
      onEachEngine((engine) => {
        it("prints what Node prints", async () => {
          const expected = printedByNode(PRELUDE + source);
          assert.ok(expected.length);
          assert.deepEqual(await printedByHub(PRELUDE + source, engine), expected);
        });
      });
      if (!lacks && !has) return;
      it("shows in the bundle", async () => {
        const { code } = await buildSource(PRELUDE + source);
        if (lacks) assert.doesNotMatch(code, lacks);
        if (has) assert.match(code, has);
      });
    });
  }

  it("follows a long chain of steps", () => {
    const step = (_, n) => `function step${n}() { setTimeout(step${n + 1}, 9); }`;
    const steps = Array.from({ length: 2000 }, step).join("");
    const program = normalise(parse(`function step2000() {} ${steps} step0();`).program);
    analyse(program, { privateNames: new Set(), isDynamic: false, isUserCode: () => true });
    assert.ok(factOf(program.body[0])!.thing!.isCalled);
  });

  it("reads the clock in the order that the program does", async () => {
    const source = `const now = () => getTime();
      function spend() { const start = getTime(); console.log(getTime() - start > 0); }
      function wrapped() { const start = now(); const end = now(); console.log(end - start > 0); }
      setTimeout(spend, 1); setTimeout(wrapped, 50);`;
    const sim = await simulateSource({ hub: source }, { cpu: "typical" });
    sim.run(500);
    assert.deepEqual(sim.hub("hub").log, ["true", "true"]);
  });

  onEachEngine((engine) => {
    it("keeps the behaviour of a value on globalThis", async () => {
      const source = `class Counter { step = 2; total = 0; add(times = 1) { return (this.total += this.step * times); } }
        const counter = new Counter(); counter.add();
        (globalThis as any).counter = counter;`;
      const sim = await simulateSource({ hub: source }, { engine });
      sim.run(100);
      assert.equal(sim.hub("hub").evaluate("(counter.step = 5, counter.add(3))"), 17);
    });

    it("keeps a library object's methods for a global function that returns it", async () => {
      const source = `import { DCMotor } from "espruino-robot-tools/motion";
        const motor = new DCMotor({ forward: 32, reverse: 33 });
        motor.dc(50); motor.stop();
        (globalThis as any).getMotor = () => motor;`;
      const sim = await simulateSource({ hub: source }, { engine });
      sim.run(500);
      assert.equal(
        sim.hub("hub").evaluate("getMotor().dc(30), typeof getMotor().stop"),
        "function",
      );
    });

    it("names the user's line for an error in inlined code", async () => {
      const source = `import { clampInt } from "espruino-robot-tools/helpers";
        const nothing: any = JSON.parse("null");
        function depth(value: any): number {
          return value.depth;
        }
        setTimeout(() => console.log(clampInt(depth(nothing))), 5);`;
      const sim = await simulateSource({ hub: source }, { engine });
      sim.run(500);
      assert.match(sim.faults.join("\n"), /depth[^]*program\.ts:4/);
    });
  });
});
