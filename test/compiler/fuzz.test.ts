// A longer run: FUZZ_SEED=1000 FUZZ_CASES=2000 npx mocha test/compiler/fuzz.test.ts
import assert from "node:assert/strict";
import { buildFiles } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { generateFiles } from "./fuzz/doubts.ts";
import { generateProgram } from "./fuzz/programs.ts";
import { filesPrintedByNode, printedByHub, printedByNode } from "./reference.ts";

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const CASES = Number(process.env.FUZZ_CASES ?? 16);
const CASES_PER_PROGRAM = 4;

describe("random programs print what Node prints", () => {
  for (let done = 0; done < CASES; done += CASES_PER_PROGRAM) {
    const length = Math.min(CASES_PER_PROGRAM, CASES - done);
    const seeds = Array.from({ length }, (_, index) => FIRST_SEED + done + index);
    onEachEngine((engine) => {
      it(`seeds ${seeds.join(", ")}`, async () => {
        const source = generateProgram(seeds);
        const expected = await printedByNode(source);
        assert.equal(expected.length, seeds.length);
        assert.deepEqual(await printedByHub(source, engine), expected);
      });
    });
  }
});

describe("random programs of several files print what Node prints", () => {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + CASES / 2; seed++) {
    onEachEngine((engine) => {
      it(`seed ${seed}`, async () => {
        const files = generateFiles(seed);
        const expected = await filesPrintedByNode(files);
        assert.equal(expected.at(-1), "end");
        const { code } = await buildFiles(files);
        assert.deepEqual(await printedByHub({ code }, engine), expected);
      });
    });
  }
});
