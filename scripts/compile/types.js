// Declarations for editors, without the `@internal` members.
import { createRequire } from "node:module";
import { join } from "node:path";
import { dist, replaceAll, root } from "./files.js";

const ts = createRequire(import.meta.url)("typescript");

function fail(diagnostics) {
  throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

/** The declarations of the files that fit `isPublic`, and of all that they import. */
function declare(config, isPublic) {
  const settings = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
    join(root, config),
    { ...settings, stripInternal: true, rootDir: root, outDir: dist },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (problem) => fail([problem]) },
  );
  const roots = fileNames.filter((file) => file.endsWith(".d.ts") || isPublic.test(file));
  const texts = [];
  const { diagnostics } = ts
    .createProgram(roots, options)
    .emit(undefined, (path, text) => texts.push([join(path), text]));
  if (diagnostics.length) fail(diagnostics);
  return texts;
}

export function make() {
  const tools = declare("tsconfig.json", /\/tools\/(?:sim|compiler)\/index\.ts$/);
  const modules = declare("modules/tsconfig.json", /\/modules\/[^/]+\/index\.ts$/);
  replaceAll(/\.d\.c?ts$/, new Map([...tools, ...modules]));
}
