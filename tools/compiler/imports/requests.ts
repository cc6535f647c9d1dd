// What a file asks for, by `import` or by `require`.
import { contains, isReference } from "../builtins/syntax.ts";
import ts from "../typescript/api.cts";

/** One place where a file names another module. */
export interface Request {
  literal: ts.StringLiteralLike;
  isRequire: boolean;
}

/** The name in `require("name")`, if `node` is such a call. */
export function requiredName(node: ts.Node): ts.StringLiteralLike | undefined {
  if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression)) return undefined;
  const [name] = node.arguments;
  return node.expression.text === "require" && name && ts.isStringLiteralLike(name)
    ? name
    : undefined;
}

/** The requests of `file`, but for those of types alone. */
export function requestsOf(file: ts.SourceFile): Request[] {
  const requests: Request[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
      const isTypeOnly = ts.isImportDeclaration(node)
        ? node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword
        : node.isTypeOnly;
      const literal = node.moduleSpecifier as ts.StringLiteral | undefined;
      if (literal?.text && !isTypeOnly) requests.push({ literal, isRequire: false });
      return;
    }
    const literal = requiredName(node);
    if (literal) requests.push({ literal, isRequire: true });
    if (file.text.includes("require", node.pos)) ts.forEachChild(node, visit);
  };
  file.statements.forEach(visit);
  return requests;
}

function isModuleSyntax(statement: ts.Statement): boolean {
  const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : undefined;
  return (
    ts.isImportDeclaration(statement) ||
    ts.isExportDeclaration(statement) ||
    ts.isExportAssignment(statement) ||
    !!modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)
  );
}

/** Whether `file` is JavaScript that Node would run when it is required, with `module` and `exports`. */
export function isCommonJs(file: ts.SourceFile): boolean {
  if (!/\.c?js$/i.test(file.fileName) || file.statements.some(isModuleSyntax)) return false;
  // Such a file may export through `this`, or add to what another exports.
  if (/\/node_modules\/|\.cjs$/i.test(file.fileName)) return true;
  return contains(
    file,
    (node) => ts.isIdentifier(node) && /^(?:module|exports)$/.test(node.text) && isReference(node),
  );
}
