// What a whole program does anywhere, its packages included. What it never does needs no correction.
import ts from "../typescript/api.cts";
import { isWritten } from "./syntax.ts";

/** The methods that change an array's length. */
export const RESIZING = ["push", "pop", "shift", "unshift", "splice"];

/** Things that some file of a program does. */
export type Fact =
  | "clearsTimers"
  | "clearsWatches"
  | "definesGetters"
  | "definesProperties"
  | "definesSetters"
  | "definesToJson"
  | "definesValueOf"
  | "hasWideText"
  | "resizesArrays"
  | `definesGetter:${string}`;

const BY_WORD = new Map<string, Fact>([
  ["clearTimeout", "clearsTimers"],
  ["clearInterval", "clearsTimers"],
  ["changeInterval", "clearsTimers"],
  ["clearWatch", "clearsWatches"],
  ["toJSON", "definesToJson"],
  ...RESIZING.map((name): [string, Fact] => [name, "resizesArrays"]),
]);

function textOf(node: ts.Node | undefined): string | undefined {
  return node && (ts.isIdentifier(node) || ts.isStringLiteralLike(node)) ? node.text : undefined;
}

function factsOfDescriptor(call: ts.CallExpression): Fact[] {
  const name = ts.isPropertyAccessExpression(call.expression) ? call.expression.name.text : "";
  const hasDescriptor =
    name === "create" ? call.arguments.length > 1 : /^definePropert(?:y|ies)$/.test(name);
  if (!hasDescriptor) return [];
  return [
    "definesProperties",
    "definesGetters",
    "definesSetters",
    `definesGetter:${textOf(call.arguments[1])}`,
  ];
}

function factsOfNode(node: ts.Node): Fact[] {
  if (ts.isSetAccessor(node)) return ["definesSetters"];
  if (ts.isGetAccessor(node)) {
    // Espruino gives the right `this` to a getter that is inherited.
    const isStatic = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static;
    if (!isStatic && !ts.isObjectLiteralExpression(node.parent)) return [];
    return ["definesGetters", `definesGetter:${textOf(node.name)}`];
  }
  if (ts.isCallExpression(node)) return factsOfDescriptor(node);
  if (ts.isElementAccessExpression(node)) return isWritten(node) ? ["resizesArrays"] : [];
  const facts: Fact[] = [];
  const isText = ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
  if (isText && /[^\0-\x7f]/.test(node.text) && !ts.isImportDeclaration(node.parent)) {
    facts.push("hasWideText");
  }
  const word = textOf(node) ?? "";
  if (BY_WORD.has(word)) facts.push(BY_WORD.get(word)!);
  if (word === "length" && isWritten(node.parent)) facts.push("resizesArrays");
  if (
    word === "valueOf" &&
    (!ts.isPropertyAccessExpression(node.parent) || isWritten(node.parent))
  ) {
    facts.push("definesValueOf");
  }
  return facts;
}

const byFile = new WeakMap<ts.SourceFile, Set<Fact>>();

function factsOfFile(file: ts.SourceFile): Set<Fact> {
  if (!byFile.has(file)) {
    const facts = new Set<Fact>();
    const visit = (node: ts.Node): void => {
      for (const fact of factsOfNode(node)) facts.add(fact);
      ts.forEachChild(node, visit);
    };
    visit(file);
    byFile.set(file, facts);
  }
  return byFile.get(file)!;
}

/** What any of `files` does. */
export function findFacts(files: readonly ts.SourceFile[]): Set<Fact> {
  return new Set(files.flatMap((file) => [...factsOfFile(file)]));
}
