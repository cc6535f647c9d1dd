// The whole-program passes, in their order. docs/internals/optimiser.md explains each.
import { aliasBuiltIns } from "./aliases.ts";
import { liftClosures } from "./closures.ts";
import { deferDefinitions } from "./defer.ts";
import { cheapenFields, findHiddenNames } from "./fields.ts";
import type { Analysis, Surroundings } from "./flow/analysis.ts";
import { analyse } from "./flow/index.ts";
import { fold } from "./fold.ts";
import { nameForwardedArguments } from "./forwarding.ts";
import { guessRates, type Rates } from "./frequency.ts";
import { inline } from "./inline/index.ts";
import { writeOutIntrinsics } from "./intrinsics.ts";
import { respellOperators } from "./operators.ts";
import { outlineRareCode } from "./outline.ts";
import { trimAllParameters } from "./parameters.ts";
import { arrangeSlots } from "./slots.ts";
import { freeStartUpCode } from "./start-up.ts";
import { sweep } from "./sweep.ts";
import { foldTemporaries } from "./temporaries.ts";
import { cheapenTests } from "./tests.ts";
import type { Program } from "./tree.ts";

/** The passes that can be left out, to measure what each gains. */
export const PASSES = [
  "parameters",
  "temporaries",
  "inlining",
  "tests",
  "intrinsics",
  "slots",
  "fields",
  "closures",
  "outlining",
  "aliases",
  "start-up",
  "spelling",
] as const;

export type Pass = (typeof PASSES)[number];

/** Optimises `program` in place. @returns The rates that its output is to be tuned for. */
export function optimise(
  program: Program,
  surroundings: Surroundings,
  passes: readonly Pass[] = PASSES,
): Rates {
  function simplify(): Analysis {
    const analysis = analyse(program, surroundings);
    fold(analysis.owners);
    const reads = sweep(program);
    if (passes.includes("parameters")) trimAllParameters(program, reads);
    if (passes.includes("temporaries")) foldTemporaries(program);
    sweep(program);
    return analysis;
  }

  nameForwardedArguments(program, surroundings);
  let analysis = simplify();
  if (passes.includes("inlining")) {
    inline(program, surroundings);
    // Inlined code has its caller's constants.
    analysis = simplify();
  }
  if (passes.includes("tests")) cheapenTests(program);
  const rates = guessRates(program);
  if (passes.includes("intrinsics")) writeOutIntrinsics(analysis, rates);
  const hidden = findHiddenNames(analysis);
  if (passes.includes("slots")) arrangeSlots(analysis, hidden, rates);
  if (passes.includes("fields")) cheapenFields(analysis, hidden, rates);
  if (passes.includes("closures")) liftClosures(program);
  // Stand-alone modules are cut from the top level of a bundle whose classes are all on offer.
  const isWhole = !surroundings.isDynamic;
  if (passes.includes("outlining") && isWhole) outlineRareCode(program, rates);
  if (passes.includes("aliases")) aliasBuiltIns(analysis, rates);
  if (passes.includes("start-up") && isWhole) {
    deferDefinitions(program);
    freeStartUpCode(analysis);
  }
  if (!passes.includes("spelling")) return new Map();
  respellOperators(rates);
  return rates;
}
