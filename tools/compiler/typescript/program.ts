import ts from "./api.cts";
import { Inputs } from "../inputs.ts";
import { hubTypesFile, kindOf } from "../../support/paths.ts";
import { describeProblem } from "../problems.ts";
import { compilerOptions } from "./options.ts";
import { resolveImport } from "./resolve.ts";
import { parseSource } from "./sources.ts";

function hostOf(inputs: Inputs): ts.CompilerHost {
  return {
    ...ts.createCompilerHost(compilerOptions),
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    getSourceFile(path, options) {
      const text = inputs.text(path);
      return text === undefined ? undefined : parseSource(path, text, options);
    },
    resolveModuleNameLiterals: (literals, importer) =>
      literals.map(({ text }) => ({
        resolvedModule: resolveImport(text, importer, "types", inputs),
      })),
  };
}

/** Parses `roots` and all that they import. */
export function createProgram(roots: string[], inputs = new Inputs()): ts.Program {
  return ts.createProgram([hubTypesFile, ...roots], compilerOptions, hostOf(inputs));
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

function describeDiagnostic({ file, start, messageText }: ts.Diagnostic): string {
  const message = ts.flattenDiagnosticMessageText(messageText, "\n");
  return file ? describeAt(file, start ?? 0, message) : message;
}

/** The syntax errors of `files` or, if there are none, their type errors. */
export function findErrors(program: ts.Program, files: ts.SourceFile[]): string[] {
  const syntax = files.flatMap((file) => program.getSyntacticDiagnostics(file));
  if (syntax.length) return syntax.map(describeDiagnostic);
  return files.flatMap((file) => program.getSemanticDiagnostics(file)).map(describeDiagnostic);
}
