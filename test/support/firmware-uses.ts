// Finds the firmware's functions that hub code uses, by what the type checker resolves each name to.
import ts from "../../tools/compiler/typescript/api.cts";
import { createProgram } from "../../tools/compiler/typescript/program.ts";

const isFirmware = (node: ts.Node): boolean =>
  /\/types\/firmware[./]/.test(node.getSourceFile().fileName);

/** Such as `NRF.wake`: the name, after that of the interface, namespace or variable around it. */
function nameOf(symbol: ts.Symbol, declaration: ts.Node): string {
  const owner = ts.findAncestor(declaration.parent, (node) => "name" in node && !!node.name);
  const ownerName = (owner as ts.NamedDeclaration | undefined)?.name?.getText().replaceAll('"', "");
  return ownerName ? `${ownerName}.${symbol.name}` : symbol.name;
}

/** The type that a value is cast to, or passed or returned as. */
function targetType(checker: ts.TypeChecker, node: ts.Expression): ts.Type | undefined {
  let outer = node;
  while (ts.isAsExpression(outer.parent) || ts.isParenthesizedExpression(outer.parent))
    outer = outer.parent;
  return outer === node ? checker.getContextualType(node) : checker.getTypeAtLocation(outer);
}

/** Each firmware function that `files` call, alias or expose under another type, with one place. */
export function findFirmwareUses(files: string[]): Map<string, string> {
  const program = createProgram(files);
  const checker = program.getTypeChecker();
  const uses = new Map<string, string>();

  function note(symbol: ts.Symbol | undefined, node: ts.Node): void {
    const declaration = symbol?.declarations?.find(isFirmware);
    if (!symbol || !declaration) return;
    const type = checker.getTypeOfSymbol(symbol);
    if (!type.getCallSignatures().length && !type.getConstructSignatures().length) return;
    const file = node.getSourceFile();
    const { line } = file.getLineAndCharacterOfPosition(node.getStart());
    uses.set(nameOf(symbol, declaration), `${file.fileName}:${line + 1}`);
  }

  /** Behind an interface of ours, a firmware object's methods would otherwise go unseen. */
  function noteExposed(node: ts.Identifier): void {
    const type = checker.getTypeAtLocation(node).getNonNullableType();
    if (!type.getProperties().some((member) => member.declarations?.some(isFirmware))) return;
    for (const member of targetType(checker, node)?.getProperties() ?? []) {
      if (!member.declarations?.some(isFirmware)) note(type.getProperty(member.name), node);
    }
  }

  function visit(node: ts.Node): void {
    if (ts.isTypeNode(node) || ts.isImportDeclaration(node)) return;
    if (ts.isShorthandPropertyAssignment(node))
      note(checker.getShorthandAssignmentValueSymbol(node), node);
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      const name = (node.propertyName ?? node.name).getText();
      note(checker.getTypeAtLocation(node.parent).getProperty(name), node);
    } else if (
      ts.isElementAccessExpression(node) &&
      ts.isStringLiteralLike(node.argumentExpression)
    )
      note(checker.getSymbolAtLocation(node.argumentExpression), node);
    else if (ts.isIdentifier(node)) {
      note(checker.getSymbolAtLocation(node), node);
      if (!ts.isPropertyAccessExpression(node.parent)) noteExposed(node);
    }
    ts.forEachChild(node, visit);
  }

  for (const file of files) visit(program.getSourceFile(file.replaceAll("\\", "/"))!);
  return uses;
}
