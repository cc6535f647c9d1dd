// A large program's memory can be fullest during start-up. This defines each function and class
// just before the first statement that can lead to it, when earlier steps have freed their own.
import type { t } from "../babel.ts";
import { contains, isCall } from "../lower/build.ts";
import { sizeOf, walk, type Program } from "./tree.ts";
import { classDefinedBy } from "./variables.ts";

/**
 * A bundle of more nodes than this is too large for an upload to RAM. A smaller one keeps a line
 * for each definition, which such an upload needs.
 */
const LARGE = 7000;

function nameDefinedBy(statement: t.Statement): string | undefined {
  return statement.type === "FunctionDeclaration" ? statement.id!.name : classDefinedBy(statement);
}

export function deferDefinitions(program: Program): void {
  if (sizeOf(program) <= LARGE) return;
  const all = program.body;
  const waiting = new Map<string | undefined, t.Statement[]>();
  for (const statement of all) {
    const name = nameDefinedBy(statement);
    waiting.set(name, [...(waiting.get(name) ?? []), statement]);
  }

  /** The definitions that `statement` leads to by any chain of names, and that have not been made. */
  function takeNeeds(statement: t.Statement): t.Statement[] {
    const needed = new Set([statement]);
    for (const code of needed) {
      walk(code, (node) => {
        if (node.type !== "Identifier") return;
        for (const definition of waiting.get(node.name) ?? []) needed.add(definition);
        waiting.delete(node.name);
      });
    }
    return all.filter((one) => needed.has(one) && one !== statement);
  }

  let hasStarted = false;
  program.body = (waiting.get(undefined) ?? []).flatMap((statement) => {
    const definitions = takeNeeds(statement);
    for (const definition of definitions) {
      definition.extra = { ...definition.extra, isDeferred: hasStarted };
    }
    hasStarted ||= contains(statement, isCall);
    return [...definitions, statement];
  });
}
