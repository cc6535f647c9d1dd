// The command line as one CommonJS file, which Node loads several times faster than many modules,
// and whose compiled form it can keep. Its parts still start only when they are needed.
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { build, transform } from "esbuild";
import { dist, writeWhole } from "./files.js";

/** The file at `path` in `dist`, as the bundle needs it. */
async function adapt(path) {
  // Otherwise esbuild wraps each of the thousands of members of these in a getter, for each importer.
  if (path.endsWith("/api.cjs")) return 'export default require("typescript");';
  const text = readFileSync(join(dist, path), "utf8").replace(
    /^import \* as (\w+) from ("@[^"]+");/gm,
    "const $1 = { ...require($2) };",
  );
  if (!text.includes("import.meta")) return text;
  const { code } = await transform(text, { define: { "import.meta.url": "ownAddress" } });
  return `const ownAddress = require("node:url").pathToFileURL(__dirname + "/${path}").href;\n${code}`;
}

/** Outside its file namespace, esbuild gives the default export of a package of ES modules rightly. */
const fromDist = {
  name: "from-dist",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, importer }) =>
      path.startsWith(".")
        ? { path: posix.join(posix.dirname(importer), path), namespace: "dist" }
        : { path, external: true },
    );
    bundler.onLoad({ filter: /./, namespace: "dist" }, async ({ path }) => ({
      contents: await adapt(path),
    }));
  },
};

export async function bundleCommand() {
  const { outputFiles } = await build({
    entryPoints: ["./tools/cli/run.js"],
    format: "cjs",
    bundle: true,
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    plugins: [fromDist],
    write: false,
  });
  writeWhole(join(dist, "cli.cjs"), outputFiles[0].text);
}
