import ts from "./api.cts";
import type { FileContext, Rewriter } from "../file-context.ts";
import { EFFECT_PREFIX, LOAD, REQUIRE_PREFIX, RUNTIME_PREFIX } from "../markers.ts";
import { iteratorKey } from "./iteration.ts";

/** The parts of a `FileContext` that do not depend on an emit being under way. */
export type FileFacts = Omit<
  FileContext,
  "factory" | "importName" | "importEffect" | "importLoader" | "temporary"
>;

function isTypeOnly(node: ts.Node): boolean {
  if (ts.isExpressionWithTypeArguments(node)) return false;
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  const modifiers = ts.canHaveModifiers(node) ? ts.getModifiers(node) : undefined;
  return (
    (node.kind >= ts.SyntaxKind.FirstTypeNode && node.kind <= ts.SyntaxKind.LastTypeNode) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isTypeParameterDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    !!modifiers?.some((modifier) => modifier.kind === ts.SyntaxKind.DeclareKeyword)
  );
}

/** The files that the rewritten code of one file has to import. */
class RuntimeImports {
  private readonly lines = new Set<string>();
  private readonly required: string[] = [];

  name(module: string, name: string): string {
    const local = `_${module.replace(/\W/g, "_")}$${name}`;
    this.lines.add(`import { ${name} as ${local} } from "${RUNTIME_PREFIX}builtins/${module}";`);
    return local;
  }

  effect(module: string): void {
    this.lines.add(`import "${EFFECT_PREFIX}builtins/${module}";`);
  }

  loader(specifier: string): string {
    if (!this.required.includes(specifier)) this.required.push(specifier);
    const local = `_require$${this.required.indexOf(specifier)}`;
    this.lines.add(
      `import { ${LOAD} as ${local} } from ${JSON.stringify(REQUIRE_PREFIX + specifier)};`,
    );
    return local;
  }

  /** One line, or nothing. */
  toString(): string {
    return [...this.lines].join(" ");
  }
}

/** Runs rewriters, in order, over each node of a file while TypeScript emits it. */
export class FileTransformer {
  readonly imports = new RuntimeImports();

  constructor(
    private readonly facts: FileFacts,
    private readonly makers: ((context: FileContext) => Rewriter)[],
  ) {}

  readonly transform: ts.TransformerFactory<ts.SourceFile> = (transformation) => (file) => {
    const { factory } = transformation;
    const context: FileContext = {
      ...this.facts,
      factory,
      importName: (module, name) => factory.createIdentifier(this.imports.name(module, name)),
      importEffect: (module) => this.imports.effect(module),
      importLoader: (specifier) => factory.createIdentifier(this.imports.loader(specifier)),
      temporary: () => factory.createTempVariable(transformation.hoistVariableDeclaration),
    };
    const rewriters = this.makers.map((make) => make(context));

    const visit = (node: ts.Node): ts.Node => {
      if (isTypeOnly(node)) return node;
      const key = iteratorKey(node);
      if (key) return factory.createStringLiteral(key);
      let updated = ts.visitEachChild(node, visit, transformation);
      for (const rewrite of rewriters) updated = rewrite(node, updated);
      const isUnplaced = updated.pos < 0 && ts.getSourceMapRange(updated) === updated;
      return isUnplaced ? ts.setSourceMapRange(updated, node) : updated;
    };
    return visit(file) as ts.SourceFile;
  };
}
