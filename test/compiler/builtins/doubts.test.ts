// Code in which only a proof lets a built-in or an operator stay native.
import assert from "node:assert/strict";
import { buildSource } from "../../support/build.ts";
import { onEachEngine } from "../../support/engines.ts";
import { printedByHub } from "../reference.ts";
import { behavesAsInNode, lines } from "./compare.ts";

const POSITIONS = "[Infinity, -Infinity, 2 ** 53, NaN, 1.5, -1.5, -1, 9, undefined]";
const positions = lines(`
  list().slice(at)
  list().slice(1, at)
  list().splice(at)
  list().splice(1, at)
  list().at(at)
  list().indexOf(2, at)
  list().includes(2, at)
  list().fill(0, at)
  bytes().slice(1, at)
  bytes().subarray(1, at)
  bytes().includes(2, at)
  bytes()[at]
  "abca"[at]
  asAny("abca")[at]
  "abca".slice(1, at)
  "abca".substring(1, at)
  "abca".substr(1, at)
  "abca".charAt(at)
  "abca".charCodeAt(at)
  "abca".indexOf("a", at)
  "abca".includes("b", at)
  "abca".lastIndexOf("a", at)
  "abca".startsWith("a", at)
  "abca".endsWith("a", at)
  "abca".codePointAt(at)
`).map((code) => `positions.map((at) => ${code})`);

const visits = "forEach some every map filter find findIndex"
  .split(" ")
  .flatMap((method) =>
    ["grow", "shrink"].map(
      (change) =>
        `{ const seen: number[] = []; table.a = list(); return [table.a.${method}((n) => ` +
        `(seen.push(n), ${change}("a"), ${method === "every"})), seen]; }`,
    ),
  );

const others = lines(`
  { table.a = list(); return table.a.reduce((sum, n) => (grow("a"), sum + n), 0); }
  { const own = list(); let count = 0; own.forEach((n, i, all) => { if (count++ < 9) all.push(n); }); return count; }
  { const [a, b] = [bytes(), bytes()]; return [a === b, a !== b, a == b, a === a, a.buffer === b.buffer, Object.is(a, b), Object.is(a, a)]; }
  { const [a, b] = [bytes(), bytes()]; return [[a, b].indexOf(b), [a].includes(b), [a, b].lastIndexOf(a), [a, b, a].indexOf(a, 1)]; }
  { const [a, b] = [bytes(), bytes()]; const set = new Set([a]); return [set.has(b), set.delete(b), set.add(b).size, new Map([[a, 1]]).get(b)]; }
  { const [a, b] = [bytes(), bytes()]; switch (b) { case a: return "a"; case b: return "b"; } }
  [equal(bytes(), bytes()), equal(new Date(1), new Date(1)), equal(null, null), equal(null, undefined), equal(1, 1), equal(NaN, NaN), equal(null, {})]
  [equal(new Angle(), new Angle()), equal(new Angle(), 90), asAny(new Angle()) == 90, asAny(null) == asAny(undefined), new Set([new Angle(), new Angle()]).size]
  \`\${asAny(new Angle())} \${asAny(null)}\`
  { const [a, b] = none; return [a + b, a - b, a * b, a / b, a % b, a | b, a << b, a < b, a >= b, (a - b) * (a - b), (a | b) + 1, "" + (a - b)]; }
  { const sums = list(); sums[7] += none[0]; let loose = asAny(undefined); loose -= asAny(undefined); return [sums[7], loose]; }
  { let lap = asAny("7"); const laps = asAny({ n: "1" }); return [++lap, lap, ++laps.n]; }
  none[0].toFixed(1)
  none[0].toPrecision(2)
  { const deep = { a: { b: { c: 1, d: 2 } } }; const get = () => deep; delete asAny(get()).a.b.c; delete asAny(deep)[key("a")][key("b")]?.d; return deep; }
  [holder.pick(), asAny(holder)[key("pick")](), holder?.pick(), new holder.Kind().n, Holder.pick()]
  [Object.values(gauge), Object.entries(gauge), Object.assign({}, gauge)]
  { const found: unknown[] = []; for (const name in asAny({ on: 1, emit: 2 })) found.push(name in table, asAny(table)[asAny(name)]); return found; }
  { const kept = { a: 1 }; Object.defineProperty(kept, "a", { writable: false }); return [kept.a, Object.create(kept, { b: { value: 2 } }).b]; }
  list().concat(none[0])
  Object.keys(Object.defineProperties({ a: 1 }, { b: { value: 2 }, c: { value: 3, enumerable: true } }))
  [(("" + key("010")) as any) * 1, (("" + key("12\\r")) as any) - 2]
`);

const setUp = `
const positions: number[] = asAny(${POSITIONS});
const list = () => [1, 2, 3];
const bytes = () => new Uint8Array(list());
const none: number[] = [];
const key = (name: string): string => name;
const table: Record<string, number[]> = {};
const grow = (name: string) => table[name].length < 6 && table[name].push(9);
const shrink = (name: string) => table[name].shift();
const equal = (a: unknown, b: unknown) => a === b;
class Angle { valueOf() { return 90; } toString() { return "angle"; } }
const gauge = { left: 2, get twice() { return this.left * 2; } };
const holder = {
  n: 4,
  get pick() { const { n } = this; return function (this: any) { return n + this.n; }; },
  get Kind() { const { n } = this; return class { n = n; }; },
};
class Holder { static n = 5; static get pick() { const { n } = this; return () => n; } }
`;

describe("where the compiler is in doubt", () => {
  behavesAsInNode("with types", [...positions, ...visits, ...others], { setUp });
  behavesAsInNode("without types", others, { setUp, untyped: true });

  onEachEngine((engine) => {
    it("a timer or watch that has ended cannot be mistaken for a later one", async () => {
      const source = `
        import { wait } from "espruino-robot-tools/helpers";
        const fired = setTimeout((word: string) => console.log(word), 1, "fired");
        const cleared = setInterval(() => console.log("never"), 50);
        clearInterval(cleared);
        const gone = setWatch(() => {}, D4, true);
        clearWatch(gone);
        const live = setWatch(() => {}, D4, true);
        await wait(20);
        const ticking = setInterval(() => console.log("tick"), 500);
        changeInterval(ticking, 200);
        setTimeout(() => [fired, cleared].forEach((stale) => clearTimeout(stale)), 100);
        await wait(300);
        clearWatch(gone);
        clearWatch(live);
        clearInterval(ticking);
        clearTimeout(undefined);
        console.log("stopped");`;
      assert.deepEqual(await printedByHub(source, engine), ["fired", "tick", "stopped"]);
    });
  });

  onEachEngine((engine) => {
    it("both engines show the differences that remain", async () => {
      const source = `
        const holed = [1, , 2, ,];
        console.log(holed.map(() => 7).length, holed.concat([3]).length, holed.findIndex((n) => !n));
        const hidden = Object.defineProperty({}, "a", { value: 1 });
        console.log(Object.keys({ ...hidden }).join(), "at " + new Date(5));
        try { Math.max(...new Uint8Array(257)); } catch (error) { console.log((error as Error).message); }
        Promise.resolve().then(() => { throw undefined; }).then(() => console.log("fulfilled"));`;
      assert.deepEqual(await printedByHub(source, engine), [
        "3 3 -1",
        "a at 5",
        "Array passed to Function.apply is too big! Maximum 256 arguments, got 257",
        "fulfilled",
      ]);
    });
  });

  it("adds nothing where the text of the program is proof enough", async () => {
    const { map } = await buildSource(`
      const legs = [1, 2], log: number[] = [], frame = new Uint8Array(4);
      setInterval(() => {
        legs.forEach((leg) => log.push(leg));
        log.map((n) => Math.abs(n)).forEach((n) => log.push(n));
        for (let i = 0; i < frame.length; i++) frame[i] = log.slice(i, log.length - 1).length;
        if (log === log.slice()) setTimeout(() => console.log(Object.values({ a: 1 })), 1);
      }, 10);`);
    assert.deepEqual(
      JSON.parse(map).sources.filter((path) => path.includes("runtime")),
      [],
    );
  });
});
