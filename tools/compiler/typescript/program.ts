import ts from "./api.cts";
import { trimmedPath, trimmedText, wholePath } from "../imports/trimmed-index.ts";
import { Inputs } from "../inputs.ts";
import { hubTypesFile, isShipped, kindOf } from "../../support/paths.ts";
import { describeProblem } from "../problems.ts";
import { checkTotalSize } from "../limits.ts";
import { compilerOptions } from "./options.ts";
import { resolutionHost, resolveImport } from "./resolve.ts";
import { parseSource } from "./sources.ts";

/** How a program finds its imports. */
export interface Resolution {
  /** Whether they lead to the code of packages, in place of their declarations. */
  code?: boolean;
  /** Says which names lead nowhere. */
  skips?(specifier: string): boolean;
}

function hostOf(roots: string[], inputs: Inputs, { code, skips }: Resolution): ts.CompilerHost {
  let length = 0;
  function resolve(
    literal: ts.StringLiteralLike,
    importer: string,
  ): ts.ResolvedModuleFull | undefined {
    if (skips?.(literal.text)) return undefined;
    const isRequire = ts.isCallExpression(literal.parent ?? literal);
    if (!code) {
      // What `require` gives for a bare name has no types, whatever is installed under that name.
      const isUntyped = isRequire && !literal.text.startsWith(".") && !literal.text.includes("/");
      return isUntyped ? undefined : resolveImport(literal.text, importer, "types", inputs);
    }
    const found = resolveImport(literal.text, importer, isRequire ? "required" : "code", inputs);
    return found && { ...found, isExternalLibraryImport: false, packageId: undefined };
  }
  return {
    ...ts.createCompilerHost(compilerOptions),
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    getSourceFile(path, options) {
      const text = inputs.text(wholePath(path));
      if (text === undefined) return undefined;
      const file = parseSource(path, trimmedText(path, text), options);
      if (!isShipped(path) && !file.isDeclarationFile)
        checkTotalSize(roots[0], (length += text.length));
      return file;
    },
    // A hub has only what `hubTypesFile` declares, which covers `/// <reference types="espruino" />`.
    resolveTypeReferenceDirectiveReferences: (references, importer) =>
      references.map((reference) => {
        const name = typeof reference === "string" ? reference : reference.fileName;
        if (name === "espruino")
          return {
            resolvedTypeReferenceDirective: { primary: true, resolvedFileName: hubTypesFile },
          };
        inputs.dependsOnPlace = true;
        return ts.resolveTypeReferenceDirective(
          name,
          importer,
          compilerOptions,
          resolutionHost(inputs, "types"),
        );
      }),
    resolveModuleNameLiterals: (literals, importer, _project, _options, file) =>
      literals.map((literal) => {
        const found = resolve(literal, importer);
        const path = found && trimmedPath(found.resolvedFileName, file, literal.text, inputs);
        return { resolvedModule: found && { ...found, resolvedFileName: path! } };
      }),
  };
}

/** Parses `roots` and all that they import. */
export function createProgram(
  roots: string[],
  inputs = new Inputs(),
  resolution: Resolution = {},
): ts.Program {
  return ts.createProgram(
    [hubTypesFile, ...roots],
    compilerOptions,
    hostOf(roots, inputs, resolution),
  );
}

/** The files of `program` that its author wrote. */
export function ownFiles(program: ts.Program): ts.SourceFile[] {
  return program.getSourceFiles().filter((file) => {
    if (kindOf(file.fileName) !== "user" || file.isDeclarationFile) return false;
    return !program.isSourceFileFromExternalLibrary(file);
  });
}

/** `message` with the file, line and column of the offset `position`. */
export function describeAt(file: ts.SourceFile, position: number, message: string): string {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return describeProblem({ file: file.fileName, line: line + 1, column: character + 1 }, message);
}

/** `message` with the file, line and column of `node`. */
export function describeNode(node: ts.Node, message: string): string {
  return describeAt(node.getSourceFile(), node.getStart(), message);
}
