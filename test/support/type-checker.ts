import ts from "../../tools/compiler/typescript/api.cts";

/** Reads files as `tsc` does. By default the doc comments are parsed too, which no check needs. */
export function hostFor(options: ts.CompilerOptions): ts.CompilerHost {
  const jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  return { ...ts.createCompilerHost(options), jsDocParsingMode };
}
