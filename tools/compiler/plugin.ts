import { posix, resolve } from "node:path";
import type { Plugin, SourceMapInput } from "rollup";
import { UserError } from "../support/user-error.ts";
import type { Target } from "./bundle.ts";
import { finishBundle } from "./finish/index.ts";
import { HubBuild } from "./hub-build.ts";
import type { Inputs } from "./inputs.ts";
import { EFFECT_PREFIX, OPAQUE, RUNTIME_PREFIX } from "./markers.ts";
import { kindOf, runtimeFolder, withSlashes } from "../support/paths.ts";
import { resolveImport } from "./typescript/resolve.ts";

/** Leaves every position as it is, so that the source map still holds. */
function withoutOpaque(code: string): string {
  return code.replaceAll(OPAQUE, " ".repeat(OPAQUE.length));
}

/** The rollup plugin for one hub's program. Each build reads the disk through `inputsOfBuild()`. */
export function hubPlugin({ board, optimise }: Target, inputsOfBuild: () => Inputs): Plugin {
  let build: HubBuild;
  return {
    name: "espruino",

    options: (options) => ({ ...options, preserveEntrySignatures: false, context: "undefined" }),

    outputOptions: (options) => ({ ...options, format: "es", freeze: false }),

    buildStart({ input }) {
      const entries = Object.values(input);
      if (entries.length !== 1) throw new UserError("Give one input: a hub runs one program.");
      build = new HubBuild(withSlashes(resolve(entries[0])), board, inputsOfBuild());
      for (const path of build.sources()) this.addWatchFile(path);
      for (const warning of build.check()) this.warn(warning);
    },

    resolveId(specifier, importer) {
      if (!importer) return withSlashes(resolve(specifier));
      const prefix = [RUNTIME_PREFIX, EFFECT_PREFIX].find((start) => specifier.startsWith(start));
      if (prefix) return posix.join(runtimeFolder, specifier.slice(prefix.length) + ".ts");
      const path = resolveImport(specifier, importer, "code", build.inputs)?.resolvedFileName;
      if (path) return path;
      throw new UserError(build.describeMissing(importer, specifier));
    },

    load(path) {
      const { code, mappings, names, warnings } = build.compile(path);
      const map = { version: 3, sources: [path], mappings, names };
      for (const warning of warnings) this.warn(warning);
      // A runtime file that patches a built-in is imported only where the patch is wanted.
      return { code, map, moduleSideEffects: kindOf(path) !== "library" };
    },

    renderChunk(code, { moduleIds, modules }) {
      const own = moduleIds.filter((path) => kindOf(path) === "user");
      const userCode = own.map((path) => withoutOpaque(modules[path].code ?? ""));
      const { code: finished, map } = finishBundle(
        build.link(withoutOpaque(code), moduleIds, { optimise, userCode }),
      );
      return { code: finished, map: map as SourceMapInput };
    },
  };
}
