// A longer run: FUZZ_SEED=1000 FUZZ_CASES=500 npx mocha test/compiler/optimise/fuzz.test.ts
import assert from "node:assert/strict";
import { onEachEngine } from "../../support/engines.ts";
import { generateProgram } from "./programs.ts";
import { printedByHub, printedByNode } from "./reference.ts";

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const CASES = Number(process.env.FUZZ_CASES ?? 6);

describe("optimised random programs print what Node prints", () => {
  onEachEngine((engine) => {
    for (let seed = FIRST_SEED; seed < FIRST_SEED + CASES; seed++) {
      it(`seed ${seed}`, async () => {
        const source = generateProgram(seed);
        const expected = printedByNode(source);
        assert.equal(expected.length, 4);
        assert.deepEqual(await printedByHub(source, engine), expected);
      });
    }
  });
});
