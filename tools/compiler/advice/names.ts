// Names that do not exist: of a library, an export, a variable, a method, an option or an event.
import { packageName } from "../../support/package-root.ts";
import { isShipped } from "../../support/paths.ts";
import { didYouMean, findName } from "../../support/words.ts";
import { isOnly } from "../builtins/receivers.ts";
import { callOf, isReference, isWritten } from "../builtins/syntax.ts";
import { meansLibrary, type ImportFinder } from "../imports/finder.ts";
import ts from "../typescript/api.cts";
import { alternatives } from "../typescript/types.ts";
import { libraryExports } from "./library-exports.ts";
import { inPython, PYTHON_METHODS, PYTHON_NAMES } from "./python.ts";
import type { Adviser } from "./slip.ts";

const sentences = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(" ");

const isOurs = (symbol: ts.Symbol | undefined): boolean =>
  !!symbol?.declarations?.some((declaration) => isShipped(declaration.getSourceFile().fileName));

/** The names of `members` that a program should use. */
function offered(members: ts.Symbol[]): string[] {
  const isHidden = (declaration: ts.Declaration): boolean =>
    !!(
      ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
    ) ||
    /@internal|@deprecated/.test(
      declaration.getSourceFile().text.slice(declaration.pos, declaration.getStart()),
    );
  return [
    ...new Set(
      members.filter((member) => !member.declarations?.some(isHidden)).map(({ name }) => name),
    ),
  ];
}

const unknownOption: Adviser = (node, checker) => {
  if (!ts.isObjectLiteralElement(node) || !ts.isObjectLiteralExpression(node.parent))
    return undefined;
  if (!node.name || !ts.isIdentifier(node.name)) return undefined;
  const expected = checker.getContextualType(node.parent);
  const shapes = expected
    ? alternatives(checker, expected).filter(
        ({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
      )
    : [];
  const options = shapes
    .filter((shape) => !checker.isArrayLikeType(shape))
    .flatMap((shape) => shape.getProperties());
  const { text } = node.name;
  if (!options.length || !options.every(isOurs) || options.some(({ name }) => name === text))
    return undefined;
  if (shapes.some((shape) => shape.getStringIndexType())) return undefined;
  const names = offered(options);
  return sentences(
    `There is no option "${text}".`,
    didYouMean(text, names),
    `The options are ${names.join(", ")}.`,
  );
};

/** The values that the signatures of `call` name for the first argument, and whether others fit. */
function namedValues(
  call: ts.CallExpression,
  checker: ts.TypeChecker,
): { names: string[]; isOpen: boolean } {
  const callee = checker.getNonNullableType(checker.getTypeAtLocation(call.expression));
  const types = callee
    .getCallSignatures()
    .filter(({ declaration }) => declaration && isShipped(declaration.getSourceFile().fileName))
    .flatMap(({ parameters: [first] }) =>
      first ? alternatives(checker, checker.getTypeOfSymbol(first)) : [],
    );
  const names = types.flatMap((type) => (type.isStringLiteral() ? type.value : []));
  return { names: [...new Set(names)], isOpen: types.some((type) => !type.isStringLiteral()) };
}

export const unknownEvent: Adviser = (node, checker) => {
  const call = node.parent;
  if (!ts.isStringLiteralLike(node) || !ts.isCallExpression(call) || call.arguments[0] !== node)
    return undefined;
  if (!/\.(?:on|once|(?:add|prepend|remove)Listener)$/.test(call.expression.getText()))
    return undefined;
  const { names, isOpen } = namedValues(call, checker);
  const guess = didYouMean(node.text, names);
  if (!names.length || names.includes(node.text) || (isOpen && !guess)) return undefined;
  return sentences(
    `There is no event "${node.text}".`,
    guess,
    `The events are ${names.join(", ")}.`,
  );
};

const unknownMethod: Adviser = (node, checker) => {
  if (!ts.isPropertyAccessExpression(node) || !callOf(node)) return undefined;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(node.expression));
  const { text } = node.name;
  if (checker.getSymbolAtLocation(node)) return undefined;
  if (PYTHON_METHODS.has(text) && isOnly(node.expression, checker, "Array", "String")) {
    return inPython(`"${text}"`, PYTHON_METHODS.get(text)!);
  }
  const guess =
    type.isClassOrInterface() &&
    isOurs(type.symbol) &&
    didYouMean(text, offered(type.getProperties()));
  return guess ? `${type.symbol.name} has no method "${text}". ${guess}` : undefined;
};

const quotedPin: Adviser = (node, checker) => {
  const pin = ts.isStringLiteralLike(node) && /^(?:D|GPIO|IO)(\d\d?)$/i.exec(node.text);
  const expected = pin && checker.getContextualType(node);
  if (
    !expected ||
    alternatives(checker, expected).some(
      ({ flags }) => flags & (ts.TypeFlags.StringLike | ts.TypeFlags.Any | ts.TypeFlags.Unknown),
    )
  )
    return undefined;
  return `Write a pin without quotes: ${pin[1]}, or D${pin[1]}.`;
};

/** The advisers for names that the type checker also misses, in TypeScript but not in JavaScript. */
export function nameAdvisers(finder: ImportFinder): Adviser[] {
  let exports: Map<string, string> | undefined;
  const allExports = (): Map<string, string> => (exports ??= libraryExports(finder.inputs));
  const whereIs = (typed: string): string | undefined => {
    const name = findName(typed, [...allExports().keys()]);
    return name && `Write import { ${name} } from "${packageName}/${allExports().get(name)}".`;
  };

  const unknownLibrary: Adviser = (node) => {
    if (
      !ts.isStringLiteral(node) ||
      !ts.isImportDeclaration(node.parent) ||
      !meansLibrary(node.text)
    )
      return undefined;
    const found = finder.find(node.text, node.getSourceFile().fileName, false);
    if (!("problem" in found)) return undefined;
    const bindings = node.parent.importClause?.namedBindings;
    const first = bindings && ts.isNamedImports(bindings) ? bindings.elements[0] : undefined;
    return sentences(found.problem, first && whereIs((first.propertyName ?? first.name).text));
  };

  const unknownExport: Adviser = (node, checker) => {
    if (!ts.isImportSpecifier(node)) return undefined;
    const { moduleSpecifier } = node.parent.parent.parent;
    const module = checker.getSymbolAtLocation(moduleSpecifier);
    const { text } = node.propertyName ?? node.name;
    const names = isOurs(module)
      ? checker.getExportsOfModule(module!).map(({ name }) => name)
      : [text];
    if (names.includes(text)) return undefined;
    const remedy =
      whereIs(text) || didYouMean(text, names) || didYouMean(text, [...allExports().keys()]);
    return `${moduleSpecifier.getText()} has no export "${text}". ${remedy || `It has ${names.join(", ")}.`}`;
  };

  const unknownVariable: Adviser = (node, checker) => {
    if (
      !ts.isIdentifier(node) ||
      !isReference(node) ||
      isWritten(node) ||
      ts.isTypeOfExpression(node.parent)
    )
      return undefined;
    if (
      ts.isQualifiedName(node.parent) ||
      checker.resolveName(node.text, node, ts.SymbolFlags.All, false)
    )
      return undefined;
    // Sloppy JavaScript makes a variable by assigning to it.
    if (
      new RegExp(`(?<![.\\w])${node.text.replaceAll("$", "\\$")}\\s*=[^=]`).test(
        node.getSourceFile().text,
      )
    )
      return undefined;
    if (PYTHON_NAMES.has(node.text))
      return inPython(`"${node.text}"`, PYTHON_NAMES.get(node.text)!);
    return allExports().has(node.text)
      ? `"${node.text}" is not imported. ${whereIs(node.text)}`
      : undefined;
  };

  return [
    unknownLibrary,
    unknownExport,
    unknownVariable,
    unknownMethod,
    unknownOption,
    unknownEvent,
    quotedPin,
  ];
}
