import { dirname, posix, resolve } from "node:path";
import type { Plugin, SourceMapInput } from "rollup";
import { kindOf, runtimeFolder, withSlashes } from "../support/paths.ts";
import { UserError } from "../support/user-error.ts";
import type { Target } from "./bundle.ts";
import { finishBundle } from "./finish/index.ts";
import { HubBuild } from "./hub-build.ts";
import { facadeId, isFacade, loadFacade } from "./imports/facades.ts";
import type { EncodedMap, Preamble } from "./imports/preamble.ts";
import type { Inputs } from "./inputs.ts";
import { EFFECT_PREFIX, OPAQUE, REQUIRE_PREFIX, RUNTIME_PREFIX } from "./markers.ts";

/** Leaves every position as it is, so that the source map still holds. */
function withoutOpaque(code: string): string {
  return code.replaceAll(OPAQUE, " ".repeat(OPAQUE.length));
}

/** The id of the module that the file at `importer` gets for `specifier`. */
function resolveRequest(build: HubBuild, specifier: string, importer: string): string {
  const isRequire = specifier.startsWith(REQUIRE_PREFIX);
  const name = isRequire ? specifier.slice(REQUIRE_PREFIX.length) : specifier;
  const found = build.finder.find(name, importer, isRequire);
  if ("problem" in found) throw build.missingImport(importer, name, found.problem);
  if ("hubModule" in found) return facadeId("importHubModule", name);
  const { path } = found;
  if (build.isCommonJs(path)) return isRequire ? path : facadeId("importCommonJs", path);
  if (!isRequire) return build.partOf(path, importer, name);
  return facadeId(path.endsWith(".json") ? "requireJson" : "requireModule", path);
}

/**
 * The rollup plugin for one hub's program. Each build reads the disk through `inputsOfBuild()`.
 * Its `api` adds to the bundle's map the lines that rollup knows nothing of.
 */
export function hubPlugin(
  target: Omit<Target, "folder"> & Partial<Target>,
  inputsOfBuild: () => Inputs,
): Plugin<{ completeMap(map: EncodedMap): EncodedMap }> {
  let build: HubBuild;
  let preamble: Preamble | undefined;
  return {
    name: "espruino",

    api: { completeMap: (map) => preamble?.mapped(map) ?? map },

    options: (options) => ({ ...options, preserveEntrySignatures: false, context: "undefined" }),

    outputOptions: (options) => ({ ...options, format: "es", freeze: false }),

    buildStart({ input }) {
      const entries = Object.values(input);
      if (entries.length !== 1) throw new UserError("Give one input: a hub runs one program.");
      const entry = resolve(entries[0]);
      const folder = withSlashes(resolve(target.folder ?? dirname(entry)));
      build = new HubBuild(withSlashes(entry), { ...target, folder }, inputsOfBuild());
      for (const path of build.sources()) this.addWatchFile(path);
      for (const warning of build.check()) this.warn(warning);
    },

    resolveId(specifier, importer) {
      if (!importer) return withSlashes(resolve(specifier));
      if (isFacade(importer)) return specifier;
      const prefix = [RUNTIME_PREFIX, EFFECT_PREFIX].find((start) => specifier.startsWith(start));
      if (prefix) return posix.join(runtimeFolder, specifier.slice(prefix.length) + ".ts");
      return resolveRequest(build, specifier, importer);
    },

    load(path) {
      if (isFacade(path)) return loadFacade(path);
      const { code, mappings, names, warnings } = build.compile(path);
      const map = { version: 3, sources: [path], mappings, names };
      for (const warning of warnings) this.warn(warning);
      // A runtime file that patches a built-in is imported only where the patch is wanted.
      return { code, map, moduleSideEffects: kindOf(path) !== "library" };
    },

    renderChunk(code, { moduleIds, modules }) {
      const own = moduleIds.filter((path) => kindOf(path) === "user");
      const bundled = new Map(own.map((path) => [path, withoutOpaque(modules[path].code ?? "")]));
      const userCode = [...bundled.values()];
      preamble = build.preambleOf(userCode.join("\n"));
      for (const warning of [...build.checkPackages(bundled), ...preamble.warnings])
        this.warn(warning);
      const finished = finishBundle(
        build.link(withoutOpaque(code), moduleIds, { optimise: target.optimise, userCode }),
      );
      const map = preamble.shifted(finished.map as { mappings: string });
      return { code: preamble.text() + finished.code, map: map as SourceMapInput };
    },
  };
}
