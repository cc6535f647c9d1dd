// Turns the normal form back into JavaScript.
import type { t } from "../../babel.ts";
import { BUSY_RATE, walkWithRates, type Rates } from "../frequency.ts";
import { type Fn, type Program } from "../tree.ts";
import { Survey } from "../variables.ts";
import { formBranches } from "./branches.ts";
import { mendCompoundAssignments } from "./compound.ts";
import { declaration, declarator, planDeclarations } from "./declarations.ts";
import { mangle, type NameSupply } from "./mangle.ts";

/** A use takes up room, which counts as much as running this many times a second. */
const ROOM_RATE = 0.3;

/** How many times a second each name is looked up. */
function countLookUps(rates: Rates): Map<string, number> {
  const lookUps = new Map<string, number>();
  walkWithRates(rates, (node, rate) => {
    if (node.type === "Identifier") lookUps.set(node.name, (lookUps.get(node.name) ?? 0) + rate);
  });
  return lookUps;
}

export function toPlainProgram(program: Program, names: NameSupply, rates: Rates): t.Program {
  const { variables, owners } = new Survey(program);
  mendCompoundAssignments(program, variables);
  const lookUps = countLookUps(rates);
  const rateOf = (name: string): number => lookUps.get(name) ?? 0;
  const busyGlobals = [...variables]
    .filter(
      ([name, { owner, kind }]) =>
        owner === program && kind !== "caught" && rateOf(name) >= BUSY_RATE,
    )
    .map(([name]) => name)
    .sort((a, b) => rateOf(b) - rateOf(a));

  // Variables are told apart by their long names, so all is planned first.
  const declarations = owners.map(planDeclarations);
  const shortNames = mangle(owners, variables, names, (name) => {
    const { reads, writes } = variables.get(name)!;
    return rateOf(name) + (reads + writes) * ROOM_RATE;
  });
  for (const declare of declarations) declare(shortNames);
  for (const owner of owners.toReversed())
    formBranches(owner, (rates.get(owner as Fn) ?? 0) >= BUSY_RATE);
  // Espruino looks through the globals in the order in which they were made.
  const first = busyGlobals.map((name) => declarator(shortNames.get(name)!));
  if (first.length) program.body.unshift(declaration(first));
  return program;
}
