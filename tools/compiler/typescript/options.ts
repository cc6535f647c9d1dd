import { join } from "node:path";
import ts from "./api.cts";
import { packageRoot } from "../../support/package-root.ts";
import { withSlashes } from "../../support/paths.ts";

const configPath = withSlashes(join(packageRoot, "tsconfig.hub.json"));
const config = ts.parseJsonConfigFileContent(
  ts.readConfigFile(configPath, ts.sys.readFile).config,
  ts.sys,
  withSlashes(packageRoot),
);

/** The options that editors get from `tsconfig.hub.json`, changed to emit JavaScript. */
export const compilerOptions: ts.CompilerOptions = {
  ...config.options,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  allowJs: true,
  // For a name in capitals, such as ROBOT.TS.
  allowNonTsExtensions: true,
  maxNodeModuleJsDepth: 0,
  resolveJsonModule: true,
  noEmit: false,
  suppressOutputPathCheck: true,
  outDir: "/never-written",
  removeComments: false,
  sourceMap: true,
  newLine: ts.NewLineKind.LineFeed,
};
