// Syntax that needs types to be corrected, or that must be refused before TypeScript rewrites it.
import ts from "./api.cts";
import { receiverOf } from "../builtins/receivers.ts";
import { call, isAccess, isWritten, memberName } from "../builtins/syntax.ts";
import type { FileContext, Rewriter } from "../file-context.ts";

function isCommonJsExport(node: ts.Node): boolean {
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.EqualsToken) {
    return false;
  }
  const isGlobal = !/\b(?:let|const|var|function) (?:module|exports)\b/.test(
    node.getSourceFile().text,
  );
  return /^(?:module\.exports\b|exports\.)/.test(node.left.getText()) && isGlobal;
}

function refusal(node: ts.Node, mayExport: boolean): string | undefined {
  if (ts.isDecorator(node)) return "Decorators cannot run on a hub. Call the function yourself.";
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) {
    return "Espruino has no using declaration. Write try and finally.";
  }
  if (ts.isExportAssignment(node) && node.isExportEquals) return "Write export default.";
  if (ts.isExternalModuleReference(node)) return "Write an import declaration.";
  if (mayExport || !isCommonJsExport(node)) return undefined;
  return "Only a CommonJS file that another imports has module and exports. Write export.";
}

/** Refuses what cannot be bundled, and warns of what would be left out without a word. */
export function refusalsRewriter(context: FileContext, mayExport: boolean): Rewriter {
  return (node, updated) => {
    const message = context.kind === "user" && refusal(node, mayExport);
    if (message) context.error(node, message);
    if (
      ts.isFunctionDeclaration(node) &&
      node.name?.text === "onInit" &&
      ts.isSourceFile(node.parent)
    ) {
      context.warn(
        node,
        "Espruino will not find onInit in a bundle. Call it at the end of the program.",
      );
    }
    return updated;
  };
}

/** Espruino cannot assign an array's `length`, so every kind of assignment goes to a stand-in. */
export function arrayLengthRewriter(context: FileContext): Rewriter {
  const { checker, factory } = context;
  return (node, updated) => {
    if (!isAccess(node) || !isAccess(updated) || !isWritten(node)) return updated;
    if (memberName(node, checker) !== "length") return updated;
    if (!receiverOf(node.expression, checker).kinds.has("Array")) return updated;
    const resizable = context.importName("../arrays", "resizable");
    const standIn = factory.createCallExpression(resizable, undefined, [updated.expression]);
    return factory.createPropertyAccessExpression(standIn, "length");
  };
}

const effectfulGetters = new WeakMap<ts.SourceFile, string[]>();

function hasEffect(node: ts.Node): boolean {
  return ts.isCallExpression(node) || isWritten(node) || !!ts.forEachChild(node, hasEffect);
}

/** The names of the getters in `file` that do more than read. */
export function gettersWithEffects(file: ts.SourceFile): string[] {
  if (!effectfulGetters.has(file)) {
    const names: string[] = [];
    const collect = (node: ts.Node): void => {
      if (ts.isGetAccessor(node) && ts.isIdentifier(node.name) && hasEffect(node)) {
        names.push(node.name.text);
      }
      ts.forEachChild(node, collect);
    };
    if (/\bset\s/.test(file.text)) collect(file);
    effectfulGetters.set(file, names);
  }
  return effectfulGetters.get(file)!;
}

/** A template becomes a sum, which would ask an object for its `valueOf` and not its `toString`. */
export function templateRewriter(context: FileContext): Rewriter {
  const { checker, factory, facts, kind } = context;
  return (node, updated) => {
    if (kind !== "user" || !ts.isTemplateSpan(node) || !ts.isTemplateSpan(updated)) return updated;
    if (ts.isTaggedTemplateExpression(node.parent.parent)) return updated;
    const { kinds, isCertain } = receiverOf(node.expression, checker);
    if (isCertain ? !kinds.has("Date") : !facts.has("definesValueOf")) return updated;
    const text = call(context, "strings.toText", [updated.expression]);
    return factory.updateTemplateSpan(updated, text, updated.literal);
  };
}
