// A library's index.ts leads to all its files, and a program needs a few. So each importer gets an
// index without the exports that it does not name, which spares parsing half of the library.
import { libraryFolder } from "../../support/paths.ts";
import type { Inputs } from "../inputs.ts";
import ts from "../typescript/api.cts";

const RE_EXPORT = /^export (?:type )?\{([^}]*)\} from "[^"]*";/gm;
const TRIMMED = /(?<=\/index)\+([\w+]+)(?=\.ts$)/;

/** The names that `file` takes from `specifier`, if it lists them all. */
function namesTaken(file: ts.SourceFile, specifier: string): string[] | undefined {
  const lists = file.statements.flatMap((statement) => {
    if (!ts.isImportDeclaration(statement)) return [];
    const { importClause, moduleSpecifier } = statement;
    const list = importClause?.namedBindings;
    const isListed = !importClause?.name && list && ts.isNamedImports(list);
    return isListed && (moduleSpecifier as ts.StringLiteral).text === specifier ? [list] : [];
  });
  const isNamedElsewhere = file.text.split(specifier).length - 1 !== lists.length;
  if (isNamedElsewhere) return undefined;
  return lists.flatMap(({ elements }) =>
    elements.map((each) => (each.propertyName ?? each.name).text),
  );
}

/** The path that stands for the part of the file at `path` which `importer` takes as `specifier`. */
export function trimmedPath(
  path: string,
  importer: ts.SourceFile,
  specifier: string,
  inputs: Inputs,
): string {
  if (
    !path.startsWith(libraryFolder + "/") ||
    !path.endsWith("/index.ts") ||
    specifier.startsWith(".")
  )
    return path;
  const names = namesTaken(importer, specifier);
  const offered = new Set(inputs.text(path)!.match(/\w+/g));
  // The advice for a misspelt name needs the whole index.
  if (!names?.length || !names.every((name) => offered.has(name))) return path;
  return path.replace(/\.ts$/, `+${names.sort().join("+")}.ts`);
}

/** The file that `path` stands for. */
export function wholePath(path: string): string {
  return path.startsWith(libraryFolder + "/") ? path.replace(TRIMMED, "") : path;
}

/** The part that `path` stands for of the whole file's `text`, compiled or not. Lines keep their numbers. */
export function trimmedText(path: string, text: string): string {
  if (path === wholePath(path)) return text;
  const names = TRIMMED.exec(path)![1].split("+");
  return text.replace(RE_EXPORT, (statement, list: string) =>
    list.match(/\w+/g)?.some((name) => names.includes(name))
      ? statement
      : statement.replace(/[^\n]/g, ""),
  );
}
