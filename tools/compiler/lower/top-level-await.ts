// A module that awaits at its top level, or imports one that does, runs as an async function. It
// exports that function's promise, and its importers await it before their own code.
import { t, traverse } from "../babel.ts";
import type { Waiting } from "../typescript/waiting.ts";
import { at, block, contains, declare, id, initialisers } from "./build.ts";
import { Refusal } from "./context.ts";

const FINISHED = "__finished__";
const DEFAULT = "__default__";

const isAwait = (node: t.Node): boolean =>
  t.isAwaitExpression(node) || t.isForOfStatement(node, { await: true });

/** The file that `statement` imports or exports from. */
function sourceOf(statement: t.Statement): string | undefined {
  return (statement as t.ImportDeclaration).source?.value;
}

function exported(local: string, name: string): t.Statement {
  return t.exportNamedDeclaration(null, [t.exportSpecifier(id(local), id(name))]);
}

/** `statement`, with what it exports in statements of their own. */
function splitExport(statement: t.Statement): t.Statement[] {
  if (t.isExportNamedDeclaration(statement) && statement.declaration) {
    const names = Object.keys(t.getOuterBindingIdentifiers(statement.declaration));
    return [statement.declaration, ...names.map((name) => exported(name, name))];
  }
  if (!t.isExportDefaultDeclaration(statement)) return [statement];
  const value = statement.declaration as t.Expression | t.FunctionDeclaration | t.ClassDeclaration;
  if (t.isExpression(value)) return [declare(id(DEFAULT), value), exported(DEFAULT, "default")];
  value.id ??= id(DEFAULT);
  return [value, exported(value.id.name, "default")];
}

/** Turns the module's declarations, but for functions, into assignments. Gives their names. */
function takeVariables(file: t.File): string[] {
  const names = new Set<string>();
  file.program.body = file.program.body.map((statement) =>
    t.isClassDeclaration(statement)
      ? at(statement, declare(id(statement.id!.name), t.toExpression(statement)))
      : statement,
  );
  traverse(file, {
    noScope: true,
    "Function|StaticBlock": (path) => path.skip(),
    VariableDeclaration({ node, parent, container, key }) {
      if (node.kind !== "var" && !t.isProgram(parent)) return;
      for (const name of Object.keys(t.getBindingIdentifiers(node))) names.add(name);
      const values = initialisers(node);
      const statement = values ? at(node, t.expressionStatement(values)) : t.emptyStatement();
      const plain = key === "left" ? node.declarations[0].id : key === "init" ? values : statement;
      Object.assign(container!, { [key!]: plain ?? null });
    },
  });
  return [...names];
}

/** Puts the code of a module that has to wait into an async function. */
export function lowerTopLevelAwait(file: t.File, waiting: Waiting, isEntry: boolean): void {
  const { program } = file;
  // An import of types alone has gone by now.
  const sources = program.body.map(sourceOf);
  const awaited = waiting.imports.filter((source) => sources.includes(source));
  const first = program.body.find((statement) => contains(statement, isAwait));
  if (!first && !awaited.length && !waiting.isAwaited) return;
  if (!isEntry && !waiting.isAwaited) {
    throw new Refusal(
      first ?? program,
      "A package cannot await at its top level. Copy the file into your robot's folder.",
    );
  }
  program.body = program.body.flatMap(splitExport);
  // What comes before the first wait stays outside, as a task's text is scanned at every resume.
  const firstWait = program.body.findIndex((statement) => contains(statement, isAwait));
  const opening = program.body.splice(0, awaited.length ? 0 : Math.max(firstWait, 0));
  // Exports and functions stay outside, as a file in a cycle may use them at any time.
  const variables = takeVariables(file).map((name) => declare(id(name)));
  const staysOutside = (statement: t.Statement): boolean =>
    t.isImportOrExportDeclaration(statement) || t.isFunctionDeclaration(statement);
  const imports = awaited.map((source, index) =>
    t.importDeclaration(
      [t.importSpecifier(id(FINISHED + index), id(FINISHED))],
      t.stringLiteral(source),
    ),
  );
  const waits = awaited.map((_, index) =>
    t.expressionStatement(t.awaitExpression(id(FINISHED + index))),
  );
  const code = program.body.filter((statement) => !staysOutside(statement));
  const body = block(...waits, ...code);
  const run = t.callExpression(t.arrowFunctionExpression([], body, true), []);
  program.body = [
    ...variables,
    ...opening,
    ...program.body.filter(staysOutside),
    ...imports,
    ...(isEntry
      ? [t.expressionStatement(run)]
      : [declare(id(FINISHED), run), exported(FINISHED, FINISHED)]),
  ];
}
