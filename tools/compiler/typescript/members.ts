// Finds out which property names are the library's own business, for the link step to shorten.
import ts from "./api.cts";
import type { FileContext, Rewriter } from "../file-context.ts";
import { PRIVATE_SUFFIX } from "../markers.ts";
import { isInLibrary } from "../../support/paths.ts";
import { alternatives } from "./types.ts";

/** How one file uses property names. */
export interface MemberUse {
  /** Names that stand for a protected or `@internal` member of the library. */
  internal: Set<string>;
  /** Names that stand for anything else. */
  plain: Set<string>;
  /** Names whose meaning the checker does not know: they could reach a private member. */
  unknown: Set<string>;
  /** Names that may stand for a method of `modules`, unlike an option, an event or a firmware call. */
  callable: Set<string>;
  /** Whether a user's code may call a library object's methods without naming them. */
  isDynamic: boolean;
}

/** What the language or the firmware calls or provides on any object. */
export const NATIVE_MEMBERS = new Set(
  ["constructor", "toString", "valueOf", "toJSON", "then", "next", "return", "throw", "length"]
    .concat(["on", "emit", "removeListener", "removeAllListeners", "prependListener"])
    .concat(["@@iterator", "@@asyncIterator"]),
);

function accessOf(declaration: ts.Declaration): "private" | "internal" | "plain" {
  if (!isInLibrary(declaration)) return "plain";
  const flags = ts.getCombinedModifierFlags(declaration);
  if (flags & ts.ModifierFlags.Private) return "private";
  if (flags & ts.ModifierFlags.Protected) return "internal";
  const comments = declaration.getSourceFile().text.slice(declaration.pos, declaration.getStart());
  return comments.includes("@internal") ? "internal" : "plain";
}

/** The declarations of the property that `name` stands for, if it stands where a property does. */
function declarationsOf(
  name: ts.Identifier,
  checker: ts.TypeChecker,
): ts.Declaration[] | undefined {
  const { parent } = name;
  const inType = (type: ts.Type | undefined): ts.Declaration[] =>
    (type ? alternatives(checker, type) : []).flatMap(
      (part) => part.getProperty(name.text)?.declarations ?? [],
    );
  if (ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent)) {
    if ((parent.propertyName ?? parent.name) !== name) return undefined;
    return inType(checker.getTypeAtLocation(parent.parent));
  }
  if ((parent as ts.NamedDeclaration).name !== name) return undefined;
  if (ts.isObjectLiteralExpression(parent.parent) && ts.isObjectLiteralElement(parent)) {
    const expected = inType(checker.getContextualType(parent.parent));
    return expected.length ? expected : [parent];
  }
  if (ts.isPropertyAccessExpression(parent))
    return checker.getSymbolAtLocation(name)?.declarations ?? [];
  const isMember =
    ts.isClassElement(parent) || ts.isParameterPropertyDeclaration(parent, parent.parent);
  return isMember ? [parent] : undefined;
}

function withoutCasts(node: ts.Expression): ts.Expression {
  const isCast = ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node);
  return isCast || ts.isNonNullExpression(node) ? withoutCasts(node.expression) : node;
}

function mayBeLibraryObject(checker: ts.TypeChecker, type: ts.Type): boolean {
  return alternatives(checker, type).some(
    (part) =>
      part.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter) ||
      part.flags & ts.TypeFlags.NonPrimitive ||
      // Whoever has a class can make its objects.
      (part.symbol?.flags & ts.SymbolFlags.Class &&
        part
          .getConstructSignatures()
          .some((made) => mayBeLibraryObject(checker, made.getReturnType()))) ||
      part.getProperties().some((property) => {
        const declaration = property.valueDeclaration;
        return declaration && ts.isFunctionLike(declaration) && isInLibrary(declaration);
      }),
  );
}

/** Whether `node` computes a member's name, or hands an object to the console or to `eval`. */
function hidesNames(node: ts.Node, checker: ts.TypeChecker): boolean {
  const typeOf = (value: ts.Expression): ts.Type => checker.getTypeAtLocation(withoutCasts(value));
  if (ts.isCallExpression(node)) return node.expression.getText() === "eval";
  if (ts.isElementAccessExpression(node)) {
    const key = node.argumentExpression;
    if (ts.isStringLiteralLike(key) || typeOf(key).flags & ts.TypeFlags.NumberLike) return false;
    return mayBeLibraryObject(checker, typeOf(node.expression));
  }
  if (!ts.isIdentifier(node) || (node.text !== "globalThis" && node.text !== "global"))
    return false;
  const statement = ts.findAncestor(node, ts.isStatement)!;
  const holdsObject = (part: ts.Node): boolean =>
    !ts.isFunctionLike(part) &&
    !ts.isTypeNode(part) &&
    ((part.pos > node.pos && ts.isExpression(part) && isLibraryValue(part)) ||
      !!ts.forEachChild(part, holdsObject));
  const isLibraryValue = (value: ts.Expression): boolean =>
    !(typeOf(value).flags & ts.TypeFlags.Any) && mayBeLibraryObject(checker, typeOf(value));
  return holdsObject(statement);
}

/** Whether a name that is read in the library can only be the firmware's, or hold plain data. */
function isNoMethod(
  name: ts.Identifier,
  declarations: ts.Declaration[],
  checker: ts.TypeChecker,
): boolean {
  if (!declarations.length) return false;
  if (declarations.every((declaration) => declaration.getSourceFile().isDeclarationFile))
    return true;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(name));
  const plainData = ts.TypeFlags.NumberLike | ts.TypeFlags.StringLike | ts.TypeFlags.BooleanLike;
  return alternatives(checker, type).every((part) => part.flags & plainData);
}

function isEventName(node: ts.Node): boolean {
  const call = node.parent;
  if (!ts.isCallExpression(call) || !ts.isPropertyAccessExpression(call.expression)) return false;
  return call.arguments[0] === node && NATIVE_MEMBERS.has(call.expression.name.text);
}

/** Marks the library's private members, and records in `use` how the file uses other names. */
export function membersRewriter({ checker, factory, kind }: FileContext, use: MemberUse): Rewriter {
  const marked = (name: ts.Identifier): ts.Identifier =>
    factory.createIdentifier(name.text + PRIVATE_SUFFIX);
  const isPrivate = (name: ts.Identifier, declarations?: ts.Declaration[]): boolean =>
    kind !== "user" &&
    !NATIVE_MEMBERS.has(name.text) &&
    !!declarations?.some((declaration) => accessOf(declaration) === "private");
  /** A parameter that declares a private member is renamed with it. */
  const isPrivateParameter = (name: ts.Identifier, symbol: ts.Symbol | undefined): boolean =>
    isPrivate(name, symbol?.declarations?.filter(ts.isParameter));

  function record(name: ts.Identifier, declarations: ts.Declaration[]): void {
    const accesses = declarations.map(accessOf);
    const isInternal = kind !== "user" && accesses.length && !accesses.includes("plain");
    use[isInternal ? "internal" : "plain"].add(name.text);
    if (!accesses.length || accesses.includes("private")) use.unknown.add(name.text);
    const isRead = ts.isPropertyAccessExpression(name.parent) || ts.isBindingElement(name.parent);
    if (!isRead || kind === "runtime") return;
    if (kind === "user" || !isNoMethod(name, declarations, checker)) use.callable.add(name.text);
  }

  return (node, updated) => {
    if (kind === "user") use.isDynamic ||= hidesNames(node, checker);
    if (ts.isStringLiteralLike(node)) {
      use.plain.add(node.text);
      const isKey = ts.isElementAccessExpression(node.parent);
      if (isKey) use.unknown.add(node.text);
      if (isKey || (kind === "user" && !isEventName(node))) use.callable.add(node.text);
    }
    if (ts.isShorthandPropertyAssignment(node)) {
      const value = checker.getShorthandAssignmentValueSymbol(node);
      if (!isPrivateParameter(node.name, value)) return updated;
      return factory.createPropertyAssignment(node.name.text, marked(node.name));
    }
    if (ts.isBindingElement(updated) && !updated.propertyName && ts.isIdentifier(updated.name)) {
      const { name } = node as ts.BindingElement & { name: ts.Identifier };
      if (!isPrivate(name, declarationsOf(name, checker))) return updated;
      return factory.createBindingElement(undefined, marked(name), name, updated.initializer);
    }
    if (!ts.isIdentifier(node) || updated !== node) return updated;
    const declarations = declarationsOf(node, checker);
    if (declarations && isPrivate(node, declarations)) {
      return ts.isBindingElement(node.parent) && node.parent.name === node ? node : marked(node);
    }
    if (declarations) record(node, declarations);
    else if (kind !== "user" && isPrivateParameter(node, checker.getSymbolAtLocation(node))) {
      return marked(node);
    }
    return updated;
  };
}

const declaredNames = new WeakMap<ts.SourceFile, Set<string>>();

/** Whether the firmware or the language has a member called `name`. */
export function isFirmwareName(program: ts.Program, name: string): boolean {
  return program.getSourceFiles().some((file) => {
    if (!file.isDeclarationFile) return false;
    if (!declaredNames.has(file)) {
      const names = new Set<string>();
      const collect = (node: ts.Node): void => {
        const isMember =
          ts.isTypeElement(node) || ts.isClassElement(node) || ts.isFunctionDeclaration(node);
        if (isMember && node.name && ts.isIdentifier(node.name)) names.add(node.name.text);
        ts.forEachChild(node, collect);
      };
      collect(file);
      declaredNames.set(file, names);
    }
    return declaredNames.get(file)!.has(name);
  });
}
