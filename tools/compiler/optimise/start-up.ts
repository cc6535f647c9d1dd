// Deletes each function, method and variable that only start-up needs, straight after its last use.
// Their text stays in flash, but their blocks are free for the rest of the run.
import type { t } from "../babel.ts";
import { contains } from "../lower/build.ts";
import type { Analysis } from "./flow/analysis.ts";
import { factOf } from "./flow/facts.ts";
import { functionsCalledBy, lateFunctions } from "./lifetimes.ts";
import * as make from "./make.ts";
import { assignmentIn, bodyOf, isCall, isFunction, nameOf, walk, type Fn } from "./tree.ts";
import { classDefinedBy, Survey } from "./variables.ts";

/** The statement after which each variable, and with a leading dot each member, is not needed. */
type LastUses = Map<string, number>;

function noteUses(statements: t.Node[], index: number, lastUses: LastUses): void {
  const noteUse = (key: string): void => {
    lastUses.set(key, Math.max(index, lastUses.get(key) ?? 0));
  };
  for (const statement of statements) {
    walk(statement, (node) => {
      if (node.type === "Identifier") noteUse(node.name);
      if (node.type === "MemberExpression") {
        noteUse("." + nameOf(node));
        // The key may be computed.
        if (node.computed) for (const { name } of factOf(node)?.cells ?? []) noteUse("." + name);
      }
      return !isFunction(node);
    });
  }
}

function findLastUses(statements: t.Statement[], late: Set<Fn>): LastUses {
  const lastUses: LastUses = new Map();
  noteUses([...late].flatMap(bodyOf), Infinity, lastUses);
  const known = new Set(late);
  for (let index = statements.length - 1; index >= 0; index--) {
    const called = [...functionsCalledBy([statements[index]], known)];
    for (const fn of called) known.add(fn);
    noteUses([statements[index], ...called.flatMap(bodyOf)], index, lastUses);
  }
  return lastUses;
}

/** The methods in a class's table that only the program's own code can look up. */
function ownMethods(table: t.ObjectExpression): string[] {
  return table.properties.flatMap((part) => {
    if (part.type !== "ObjectMethod") return [];
    const cells = factOf(part)?.cells;
    return cells && ![...cells].some((cell) => cell.isOpen) ? nameOf(part)! : [];
  });
}

export function freeStartUpCode({ program, names }: Analysis): void {
  const { variables, owners } = new Survey(program);
  const late = lateFunctions(owners);
  if (!late.size) return;
  const statements = program.body;
  const lastUses = findLastUses(statements, late);
  const firstToRun = statements.findIndex((node) => contains(node, isCall));
  const deletions = statements.map((): t.Expression[] => []);
  const deleteAfter = (index: number, target: t.Expression): void =>
    void deletions[Math.max(index, firstToRun)]?.push(make.unary("delete", target));

  for (const [definedAt, statement] of statements.entries()) {
    const name = classDefinedBy(statement);
    const table = name && assignmentIn(statement)!.right;
    if (!table || table.type !== "ObjectExpression") continue;
    const deleteMember = (key: string, index: number): void => {
      if (index === Infinity) return;
      lastUses.set(name, Math.max(index, lastUses.get(name)!));
      deleteAfter(index, make.member(make.member(make.name(name), "prototype"), key));
    };
    const { definition, writes } = variables.get(name)!;
    if (writes || factOf(definition!)?.thing?.hasEscaped) continue;
    // Espruino's `new` makes the prototype refer to the constructor, which would keep that alive.
    const lastNew = lastUses.get(name)!;
    const isNamed = names.read.has("constructor");
    if (!isNamed && !late.has(definition!) && lastNew !== Infinity) {
      deleteMember("constructor", lastNew);
    }
    for (const key of ownMethods(table))
      deleteMember(key, Math.max(definedAt, lastUses.get("." + key) ?? 0));
  }
  for (const [name, { owner, kind }] of variables) {
    if (owner !== program || kind === "caught" || !lastUses.has(name)) continue;
    deleteAfter(lastUses.get(name)!, make.name(name));
  }
  program.body = statements.flatMap((statement, index) => [
    statement,
    ...deletions[index].map((deletion) => make.statement(make.at(statement, deletion))),
  ]);
}
