// Gives each variable the shortest name that hides no other which its function needs.
import type { t } from "../../babel.ts";
import { isVariable, walkOwn, type Owner } from "../tree.ts";
import type { Variables } from "../variables.ts";

/** Lists short names, from the shortest. */
export interface NameSupply {
  get(index: number): string;
}

/** The names that each function uses, itself or in the functions inside it. */
function namesUsedBy(owners: Owner[]): Map<t.Node, Set<string>> {
  const used = new Map<t.Node, Set<string>>();
  for (const owner of owners.toReversed()) {
    const names = new Set<string>();
    walkOwn(owner, (node) => {
      if (node.type === "Identifier") names.add(node.name);
      else for (const name of used.get(node) ?? []) names.add(name);
    });
    used.set(owner, names);
  }
  return used;
}

/** Those with the most `uses` go first. @returns The new name for each old one. */
export function mangle(
  owners: Owner[],
  variables: Variables,
  supply: NameSupply,
  uses: (name: string) => number,
): Map<string, string> {
  const used = namesUsedBy(owners);
  const own = new Map(owners.map((owner): [Owner, string[]] => [owner, []]));
  for (const [name, { owner }] of variables) own.get(owner)!.push(name);
  const short = new Map<string, string>();
  for (const owner of owners) {
    const taken = new Set([...used.get(owner)!].map((name) => short.get(name) ?? name));
    let index = 0;
    for (const name of own.get(owner)!.sort((a, b) => uses(b) - uses(a))) {
      while (taken.has(supply.get(index))) index++;
      short.set(name, supply.get(index++));
    }
  }

  const rename = (node: t.Node | null | undefined): void => {
    if (node?.type === "Identifier" && isVariable(node)) node.name = short.get(node.name)!;
  };
  for (const owner of owners) {
    walkOwn(owner, (node) => rename(node.type === "CatchClause" ? node.param : node));
    if (owner.type !== "Program") [Reflect.get(owner, "id"), ...owner.params].forEach(rename);
  }
  return short;
}
