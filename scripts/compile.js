// Makes `dist`: the tools as JavaScript, and declarations without the `@internal` members.
// Types are not checked here. That is the job of `npm run typecheck`.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const outDir = join(root, "dist");

function fail(diagnostics) {
  rmSync(outDir, { recursive: true, force: true });
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exit(1);
}

function emit(folder, extraOptions) {
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
    join(root, folder, "tsconfig.json"),
    { noEmit: false, noCheck: true, declaration: true, stripInternal: true, rootDir: root, outDir },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (problem) => fail([problem]) },
  );
  const isWanted = (file) =>
    file.endsWith(".d.ts") || join(file).startsWith(join(root, folder, "/"));
  const program = ts.createProgram(fileNames.filter(isWanted), { ...options, ...extraOptions });
  const problems = [...program.getSyntacticDiagnostics(), ...program.emit().diagnostics];
  if (problems.length) fail(problems);
}

rmSync(outDir, { recursive: true, force: true });
emit("tools");
// The compiler builds hub code from its source, so only editors need this.
emit("modules", { emitDeclarationOnly: true });

const { STAGES_FILE, stagesOfSources } = await import("../dist/tools/compiler/cache/stages.js");
writeFileSync(join(outDir, STAGES_FILE), JSON.stringify(stagesOfSources()));
