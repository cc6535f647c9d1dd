import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { HOOKS, instrument } from "../../../tools/sim/engines/instrument.ts";

const { statement } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("a", "o.b", "1", "2.5", '"s"', "i++", "mark()", "+a", "o[i++%2]"),
    fc.constantFrom(
      "o . m(1)",
      "(o)[0,`b`]",
      "new o.C().b",
      "new Array(2).length",
      "o?.b",
      "o.o.m(a)",
    ),
    fc.tuple(tie("expression"), tie("expression")).map(([a, b]) => `o[${a}?i:${b}]`),
    tie("expression").map((inner) => `(()=>${inner})()`),
    fc
      .tuple(
        tie("expression"),
        fc.constantFrom("+ ", " /* + */ + ", "+\n", "*", "||", "&&"),
        tie("expression"),
      )
      .map((parts) => parts.join(" ")),
    tie("expression").map((inner) => `(${inner})`),
    tie("expression").map((inner) => `(function(){return(${inner})+a})()`),
    fc
      .tuple(fc.constantFrom("a", "o.b", "o[i++%2]"), tie("expression"))
      .map(([to, value]) => `(${to}+=${value})`),
  ),
  statement: fc.oneof(
    { maxDepth: 3 },
    tie("expression").map((inner) => `a+=${inner};`),
    fc
      .tuple(fc.constantFrom("for(n=2;n-->0;)", "while(m-->0)", "for(k in[1])"), tie("statement"))
      .map((parts) => parts.join("")),
    fc
      .tuple(tie("expression"), tie("statement"), tie("statement"))
      .chain(([test, a, b]) =>
        fc.constantFrom(
          `if(${test})${a}else ${b}`,
          `switch(${test}){case 1:${a}break;case 2:default:${b}}`,
          `try{${a}throw(${test})}catch(e){${b}}finally{}`,
          `i++,${test},i++;`,
        ),
      ),
    tie("statement").map((inner) => `do ${inner}while(0);`),
    fc.array(tie("statement"), { maxLength: 2 }).map((all) => `{${all.join("")}}`),
  ),
}));

describe("instrument", () => {
  it("changes neither what a program computes nor where its parts are said to be", () => {
    const run = (code: string): string => {
      let turns = 0;
      const same = (value) => value;
      const hooks = {
        ...Object.fromEntries(HOOKS.map((name) => ["$" + name, same])),
        $add: (a, b) => a + b,
        $method: (object, name) => object[name].bind(object),
        mark: () => ++turns,
      };
      return runInNewContext(
        `var a=1,i=0,m=3,n,k,o={b:2,m(x){return this.b+x},C:function(){this.b=3}};o.o={b:4,m:o.m};${code};JSON.stringify([a,i,o])`,
        hooks,
      );
    };
    const columns = (code: string): [number, number][] =>
      code
        .split("\n")
        .flatMap((line, index) =>
          [...line.matchAll(/mark(?!")/g)].map((found) => [index + 1, found.index + 1]),
        );
    const property = fc.property(statement, (source) => {
      const { code, originalColumn } = instrument(source);
      assert.equal(run(code), run(source));
      assert.deepEqual(
        columns(code).map(([line, column]) => [line, originalColumn(line, column)]),
        columns(source),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
