// Random expressions, each of which gives a whole number.
import type { Random } from "../../../tools/sim/core/random.ts";

export type FunctionKind = "plain" | "async" | "generator" | "asyncGenerator";

/** What the code at some point of a program may use. */
export interface Scope {
  kind: FunctionKind;
  readable: string[];
  writable: string[];
  functions: { name: string; kind: FunctionKind }[];
  /** Instances of the generated classes. */
  instances: string[];
  /** The `break` and `continue` statements that are allowed. */
  jumps: string[];
  depth: number;
}

/** Every program starts with these. `t` shows the order of evaluation, and changes shared state. */
export const PRELUDE = `
let trace: (string | number)[] = [];
let shared = 1;
let text = "";
let list: number[] = [3, 1, 4];
let bytes = new Uint8Array(3);
let point = { x: 1, y: 2, get g() { return t(this.x); }, set g(v: number) { this.x = v % 50; } };
let later: (() => number)[] = [];
let maybe: { n?: number; f?(n: number): number; inner?: { n: number } } | undefined;
function t(n: number): number {
  if (trace.length < 150) trace.push(n);
  shared = (shared + 1) % 9;
  point.y = (point.y + 3) % 11;
  if (text.length < 40) text += "t";
  return n;
}
function risky(n: number): number { if (t(n) % 3 === 0) throw n; return n; }
function soon(n: number): Promise<number> {
  return new Promise((pass, fail) => (n % 5 === 4 ? fail(n) : pass(n)));
}
function reset(): void {
  trace = []; shared = 1; text = ""; list = [3, 1, 4]; later = []; maybe = undefined;
  bytes = new Uint8Array(3); point.x = 1; point.y = 2;
}
`;

export class Expressions {
  private names = 0;

  constructor(protected readonly random: Random) {}

  protected below(limit: number): number {
    return Math.floor(this.random.between(0, limit));
  }

  protected pick<Item>(items: Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Runs one of the `options` that are on offer. */
  protected oneOf<Result = string>(...options: (false | (() => Result))[]): Result {
    return this.pick(options.filter((option) => !!option))();
  }

  protected fresh(prefix: string): string {
    return prefix + this.names++;
  }

  /** The scope of a function's body within `outer`. */
  protected inFunction(outer: Scope, kind: FunctionKind, parameters: string[] = []): Scope {
    return {
      ...outer,
      kind,
      readable: [...outer.readable, ...parameters],
      writable: [...outer.writable, ...parameters],
      functions: [...outer.functions],
      instances: [...outer.instances],
      jumps: [],
      depth: outer.depth - 1,
    };
  }

  protected target(scope: Scope): string {
    return this.oneOf(
      () => this.pick([...scope.writable, "shared"]),
      () => this.pick([...scope.writable, "shared"]),
      () => this.pick(["point.x", "point.y", "point.g", "list[0]", "bytes[1]"]),
      () => `bytes[${this.number(scope, 1)} & 1]`,
      scope.instances.length > 0 && (() => this.pick(scope.instances) + this.pick([".a", ".p"])),
    );
  }

  protected args(scope: Scope, depth: number): string {
    const one = () =>
      this.oneOf(
        () => this.number(scope, depth),
        () => this.number(scope, depth),
        () => this.pick(["...list", "...bytes"]),
      );
    return Array.from({ length: this.below(3) }, one).join(", ");
  }

  protected call(scope: Scope, kind: FunctionKind, depth = 1): false | (() => string) {
    const known = scope.functions.filter((each) => each.kind === kind);
    return known.length > 0 && (() => `${this.pick(known).name}(${this.args(scope, depth)})`);
  }

  protected condition(scope: Scope, depth = 2): string {
    const n = () => this.number(scope, depth - 1);
    return this.oneOf(
      () => `${n()} ${this.pick(["<", ">", "<=", "===", "!=="])} ${n()}`,
      () => `${n()} % 2`,
      () => `!(${n()} & 2)`,
      () => `${this.pick(['"x"', '"z"'])} in point`,
    );
  }

  protected number(scope: Scope, depth = 2): string {
    if (depth <= 0) {
      return this.oneOf(
        () => String(this.below(10)),
        () => this.pick([...scope.readable, "shared"]),
        () => this.pick([...scope.readable, "point.y"]),
        () => `t(${this.below(20)})`,
      );
    }
    const n = () => this.number(scope, depth - 1 - this.below(2));
    const plain = () => this.number(this.inFunction(scope, "plain"), depth - 1);
    const awaits = scope.kind.startsWith("async");
    const asyncCall = awaits && this.call(scope, "async", depth - 1);
    const generatorCall = this.call(scope, "generator", depth - 1);
    const inner = this.oneOf(
      () => `${n()} ${this.pick(["+", "-", "&", "|", "^", "&&", "||", "??", ","])} ${n()}`,
      () => `${n()} ${this.pick(["+", "-", "+ +", "- -"])} ${n()}`,
      () => `${n()} * ${n()} % 97`,
      () => `${n()} / 10 === 0.${this.below(10)} ? 1 : 0`,
      () => `${this.condition(scope, depth)} ? ${n()} : ${n()}`,
      () =>
        `${this.target(scope)} ${this.pick(["=", "+=", "-=", "|=", "||=", "&&="])} ${n()} % 300`,
      () =>
        this.pick(["#++", "#--", "++#", "#++ / 1"]).replace("#", () =>
          this.pick([...scope.writable, "point.y"]),
        ),
      () => `t(${n()})`,
      () => this.target(scope),
      () => `list[${n()} & 3] ?? -1`,
      () => `[${n()}, ...list, ${n()}][${this.below(3)}]`,
      () =>
        `{ a: ${n()}, ...point, ["k" + ${this.below(2)}]: ${n()} }.${this.pick(["a", "g", "k0"])} ?? 7`.replace(
          /^\{.*\}/s,
          "($&)",
        ),
      () => `\`\${${n()}}}\${text}\${${n()}}\`.length`,
      () => `${this.pick(["maybe?.n", "maybe?.inner?.n", `maybe?.f?.(${n()})`])} ?? ${n()}`,
      () => `(() => ${plain()})()`,
      () => `Math.max(${n()}, ...list)`,
      () => `later.length ? later[${this.below(4)} % later.length]() : 0`,
      this.below(3) === 0 && (() => `risky(${n()})`),
      this.call(scope, "plain", depth - 1),
      generatorCall && (() => `[...${generatorCall()}].length`),
      scope.instances.length > 0 && (() => `${this.pick(scope.instances)}.m(${n()})`),
      awaits && (() => `await ${n()}`),
      awaits && (() => `await soon(${n()})`),
      asyncCall && (() => `await ${asyncCall()}`),
      /enerator/.test(scope.kind) && (() => `(yield ${n()}) ?? 0`),
      /enerator/.test(scope.kind) && generatorCall && (() => `(yield* ${generatorCall()}) ?? 0`),
    );
    return `(${inner})`;
  }
}
