// Random programs of several files, of the kinds of code that need a correction on Espruino. What
// makes a correction necessary lands in any file, and comes by a random route, so that a proof that
// looks at too little fails.
import { Random } from "../../../tools/sim/core/random.ts";
import { Expressions } from "./expressions.ts";

/** Each imports from those before it. */
const PARTS = ["first", "second", "third"];

class Doubts extends Expressions {
  private readonly parts = PARTS.map(() => ({ names: [] as string[], code: [] as string[] }));
  private reached = 0;

  /** Declares a constant in a file that can see all earlier ones, and gives its name. */
  private shared(value: string, type = ""): string {
    if (this.reached < PARTS.length - 1 && !this.below(4)) this.reached++;
    const name = this.fresh("n");
    this.parts[this.reached].names.push(name);
    this.parts[this.reached].code.push(`export const ${name}${type && ": " + type} = ${value};`);
    return name;
  }

  /** An expression for `value`, directly or by a way that hides it. */
  private routed(value: string, type: string): string {
    return this.oneOf(
      () => value,
      () => this.shared(value),
      () => this.shared(value, this.pick([type, "any"])),
      () => this.shared(`(): ${type} => (${value})`) + "()",
      () => `${this.shared(`{ held: ${value} }`, `Record<string, ${type}>`)}[${this.key("held")}]`,
      () => this.shared(`[${value}]`) + "[0]",
    );
  }

  private key(name: string): string {
    return this.oneOf(
      () => `"${name}"`,
      () => this.shared(`"${name}"`, this.pick(["string", "any"])),
    );
  }

  private timers(): string {
    const clear = this.oneOf(
      () => this.pick(["clearTimeout", "clearInterval"]),
      () => this.shared("(id: number) => clearTimeout(id)"),
    );
    const start = this.oneOf(
      () => "setTimeout",
      () => this.shared("(run: () => void, ms: number) => setTimeout(run, ms)"),
    );
    const ending = this.pick(["await pause(10);", `${clear}(stale);`]);
    return `const stale = ${start}(() => say("fired"), 5); ${ending}
      for (const ms of [5, 10, 15]) ${start}(() => say(ms), ms);
      ${clear}(stale); await pause(20);`;
  }

  private identity(): string {
    const [make, type] = this.oneOf<string[]>(
      () => [`new ${this.pick(["Uint8Array", "Float32Array"])}(2)`, "ArrayLike<number>"],
      () => ["new ArrayBuffer(2)", "ArrayBuffer"],
      () => ["new Date(5)", "Date"],
      () => [`new ${this.shared("class { valueOf() { return 1; } }")}()`, "object"],
    );
    const [a, b] = [0, 1].map(() => this.routed(this.shared(make), type));
    const use = this.pick([
      "a === b, a !== b, a === a",
      "a == b, b != b",
      "[a, b].indexOf(b), [a].includes(b), [a, b].lastIndexOf(a)",
      "new Set([a, b, a]).size, new Map([[a, 1]]).has(b)",
      "Object.is(a, b)",
    ]);
    return `const a = ${a}, b = ${b}; say(${use});`;
  }

  private deletion(): string {
    const table = this.shared("{ a: { b: { c: 1, d: 2 } } }", "Record<string, any>");
    const path = ["a", "b", "c"].map((name) =>
      this.oneOf(
        () => "." + name,
        () => `[${this.key(name)}]`,
      ),
    );
    return `delete ${this.routed(table, "Record<string, any>")}${path.join("")}; say(JSON.stringify(${table}));`;
  }

  private resizing(): string {
    const isLocal = !this.below(3);
    const list = isLocal ? "own" : this.shared("[1, 2, 3]");
    const change = this.pick([
      ".push(9)",
      ".shift()",
      ".splice(1, 1)",
      "[4] = 9",
      ".length = 1",
      ".unshift(0)",
    ]);
    const resize = (name: string) => `{ if (${name}.length < 5) ${name}${change}; }`;
    const step = this.oneOf(
      () => resize(list),
      () => `${this.shared(`(items: number[]) => ${resize("items")}`)}(${list});`,
      !isLocal && (() => this.shared(`() => ${resize(list)}`) + "();"),
      () => resize("all"),
    );
    const method = this.pick(["forEach", "some", "every", "map", "filter", "find", "findIndex"]);
    const callback = `(item${step.includes("all") ? ", _, all" : ""}) => { seen += item; ${step} return ${method === "every"}; }`;
    const receiver = isLocal ? list : this.routed(list, "number[]");
    return `const own = [1, 2, 3]; let seen = ""; ${receiver}.${method}(${callback}); say(seen, ${list}.length);`;
  }

  private getters(): string {
    const members =
      "get twice() { return this.n * 2; }, get run() { const { n } = this; return () => n; }";
    const object = this.routed(
      this.shared(`{ n: 3, ${members} }`),
      "{ twice: number; run: () => number }",
    );
    return `say(${this.oneOf(
      () => `Object.values(${object})[1]`,
      () => `Object.entries(${object})[1][1]`,
      () => `Object.assign({}, ${object}).twice`,
      () => `${object}.run()`,
      () => `${object}[${this.key("run")}]()`,
    )});`;
  }

  private infinity(): string {
    const far = this.routed(
      this.pick(["Infinity", "1 / 0", "Number.MAX_SAFE_INTEGER", "Math.min()", "2"]),
      "number",
    );
    const call = this.oneOf(
      () =>
        `[1, 2, 3].${this.pick(["slice(0, #)", "slice(#)", "splice(#)", "at(#)", "includes(1, #)"])}`,
      () =>
        `"abca".${this.pick(["slice(1, #)", "substring(1, #)", "substr(1, #)", "charAt(#)", 'indexOf("a", #)'])}`,
    );
    return `let at = 1; at ${this.pick(["=", "+="])} ${far}; say("" + ${call.replace("#", this.pick(["at", "at + 1", far]))});`;
  }

  private inherited(): string {
    const saved = this.routed(
      `{ ${this.pick(["on", "emit", "clone"])}: 1, speed: 2 }`,
      "Record<string, number>",
    );
    const known = this.routed("{ speed: 1 }", "Record<string, number>");
    const loop = this.pick(["key in saved", "key of Object.keys(saved)"]);
    return `const saved = ${saved}, known: ${this.pick(["any", "Record<string, number>"])} = ${known};
      for (const ${loop}) say(key in known, typeof known[key], known[key] ?? 0, saved[key]);`;
  }

  private missing(): string {
    const none = this.shared("[]", "number[]");
    const operand = (depth: number): string =>
      this.oneOf(
        () => this.routed(`${none}[0]`, "number"),
        () => this.pick(["gap", "gap", "2"]),
        depth > 0 &&
          (() =>
            `(${operand(depth - 1)} ${this.pick([..."+-*/%|&<", ">=", "<<"])} ${operand(depth - 1)})`),
      );
    const lap = this.routed('"7"', "any");
    return `let gap = ${none}[1], sum = gap, lap = ${lap}; sum ${this.pick(["+=", "-=", "|="])} ${operand(1)};
      say(${operand(0)} ${this.pick([..."+-*|<"])} ${operand(2)}, sum, ++lap);`;
  }

  /** The files by name, with the entry first. */
  files(seed: number): Record<string, string> {
    const kinds = [
      "timers",
      "identity",
      "deletion",
      "resizing",
      "getters",
      "infinity",
      "inherited",
      "missing",
    ] as const;
    // Few at a time, as what one case does anywhere switches corrections on for all.
    const chosen = [kinds[seed % kinds.length], this.pick([...kinds])];
    const cases = chosen.flatMap((kind) => [0, 1, 2].map(() => `{ ${this[kind]()} }`));
    const head = (count: number) =>
      "// @ts-nocheck\n" +
      PARTS.slice(0, count)
        .map((part, index) => `import { ${this.parts[index].names} } from "./${part}";\n`)
        .join("");
    return {
      "main.ts": `${head(PARTS.length)}
        const say = (...values: unknown[]) => console.log(values.map(String).join(" "));
        const pause = (ms: number) => new Promise((done) => setTimeout(done, ms));
        (async () => {\n${cases.join("\n")}\nsay("end"); })();`,
      ...Object.fromEntries(
        PARTS.map((part, index) => [part + ".ts", head(index) + this.parts[index].code.join("\n")]),
      ),
    };
  }
}

/** The files of a program whose last line of output is "end". */
export function generateFiles(seed: number): Record<string, string> {
  return new Doubts(new Random(seed)).files(seed);
}
