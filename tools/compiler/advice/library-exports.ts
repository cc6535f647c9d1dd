import { posix } from "node:path";
import { hubLibraries } from "../../support/manifest.ts";
import { libraryFolder } from "../../support/paths.ts";
import type { Inputs } from "../inputs.ts";
import ts from "../typescript/api.cts";

function exportedBy(path: string, inputs: Inputs): string[] {
  const file = ts.createSourceFile(path, inputs.text(path) ?? "", ts.ScriptTarget.Latest);
  return file.statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) {
      const { exportClause: names, moduleSpecifier: from } = statement;
      if (!names)
        return exportedBy(posix.join(posix.dirname(path), (from as ts.StringLiteral).text), inputs);
      return (ts.isNamedExports(names) ? names.elements : [names]).map(({ name }) => name.text);
    }
    return /^export (?:\w+ )+?(\w+)\s*[^\w\s]/.exec(statement.getText(file))?.[1] ?? [];
  });
}

/** The library that exports each name. */
export function libraryExports(inputs: Inputs): Map<string, string> {
  return new Map(
    hubLibraries.flatMap((library) =>
      exportedBy(`${libraryFolder}/${library}/index.ts`, inputs).map((name): [string, string] => [
        name,
        library,
      ]),
    ),
  );
}
