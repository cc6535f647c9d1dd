// The tools as JavaScript. Types are not checked here. That is the job of `npm run typecheck`.
import { join } from "node:path";
import { build } from "esbuild";
import { bundleCommand } from "./command.js";
import { dist, filesIn, replaceAll, root, writeWhole } from "./files.js";

/** The simulator reads these as text. */
const SHIMS = "tools/sim/shim/";

/** Leaves each import an import, of the file as it is called in `dist`. */
const keepImports = {
  name: "keep-imports",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path }) =>
      kind === "entry-point"
        ? undefined
        : { path: path.replace(/^(\..*\.c?)ts$/, "$1js"), external: true },
    );
  },
};

async function translate(entryPoints, format, ending) {
  const { outputFiles } = await build({
    entryPoints,
    format,
    outExtension: { ".js": ending },
    absWorkingDir: root,
    outbase: root,
    outdir: dist,
    bundle: true,
    platform: "node",
    target: "node20",
    plugins: [keepImports],
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
    write: false,
  });
  return outputFiles.map(({ path, text }) => [path, text]);
}

export async function make() {
  // The tools import a few of the library's tables.
  const sources = [...filesIn("tools"), ...filesIn("modules")].filter(
    (file) => !file.startsWith(SHIMS),
  );
  const ending = (pattern) => sources.filter((file) => pattern.test(file));
  const texts = [
    ...(await translate(ending(/(?<!\.d)\.ts$|\.js$/), "esm", ".js")),
    ...(await translate(ending(/\.cts$/), "cjs", ".cjs")),
  ];
  replaceAll(/^dist\/\w+\/.*\.c?js$/, new Map(texts));
  await bundleCommand();
  const { STAGES_FILE, stages, stagesOfSources } =
    await import("../../dist/tools/compiler/cache/stages.js");
  Object.assign(stages, stagesOfSources());
  writeWhole(join(dist, STAGES_FILE), JSON.stringify(stages));
}
