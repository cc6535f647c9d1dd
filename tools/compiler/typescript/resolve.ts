import { posix } from "node:path";
import ts from "./api.cts";
import { packageName } from "../../support/package-root.ts";
import { Inputs } from "../inputs.ts";
import { isShipped, libraryFolder, withSlashes } from "../../support/paths.ts";
import { compilerOptions } from "./options.ts";

/** With this option, which is in every release but not in the typings, TypeScript skips `.d.ts`. */
const codeOptions = { ...compilerOptions, noDtsResolution: true };

function shippedFile(path: string, inputs: Inputs): ts.ResolvedModuleFull | undefined {
  if (inputs.text(path) === undefined) return undefined;
  return { resolvedFileName: path, extension: ts.Extension.Ts, isExternalLibraryImport: false };
}

/** Which file of a module is wanted: that with its types, its code for `import`, or for `require`. */
type Wanted = "types" | "code" | "required";

/** The fields of a package.json. One that is damaged has none. */
export function parseManifest(text: string): Record<string, object | undefined> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}

/** A package.json in which TypeScript, which knows nothing of `module`, finds code and only that. */
function manifestOfCode(text: string, wanted: Wanted): string {
  const { name, type, exports, imports, main, module } = parseManifest(text);
  const entry = wanted === "code" ? (module ?? main) : (main ?? module);
  return JSON.stringify({ name, type, exports, imports, main: entry });
}

/** Lets TypeScript look for files through `inputs`. */
export function resolutionHost(inputs: Inputs, wanted: Wanted): ts.ModuleResolutionHost {
  return {
    fileExists: (path) => inputs.isFile(path),
    directoryExists: (path) => inputs.ask("kind", path) === "folder",
    readFile(path) {
      const text = inputs.text(path);
      return text && wanted !== "types" ? manifestOfCode(text, wanted) : text;
    },
    realpath: (path) => withSlashes(inputs.ask("realPath", path)!),
  };
}

/** TypeScript does not know an ending in capitals. */
function fileInCapitals(path: string, inputs: Inputs): ts.ResolvedModuleFull | undefined {
  if (!/\.(?:TS|JS)$/.test(path) || !inputs.isFile(path)) return undefined;
  return {
    resolvedFileName: path,
    extension: path.slice(-3).toLowerCase(),
    isExternalLibraryImport: false,
  };
}

/**
 * Finds the file that an import names.
 * The library is always the compiler's own, so that a program needs nothing installed.
 */
export function resolveImport(
  specifier: string,
  importer: string,
  wanted: Wanted,
  inputs = new Inputs(),
): ts.ResolvedModuleFull | undefined {
  if (specifier.startsWith(packageName + "/")) {
    const folder = specifier.slice(packageName.length + 1);
    if (!/^[\w-]+$/.test(folder)) return undefined;
    return shippedFile(`${libraryFolder}/${folder}/index.ts`, inputs);
  }
  const isRelative = specifier.startsWith(".");
  if (isRelative && isShipped(importer)) {
    return shippedFile(posix.join(posix.dirname(importer), specifier), inputs);
  }
  const options = wanted === "types" ? compilerOptions : codeOptions;
  const host = resolutionHost(inputs, wanted);
  const { CommonJS, ESNext } = ts.ModuleKind;
  const attempt = (mode: ts.ResolutionMode): ts.ResolvedModuleFull | undefined => {
    const found = ts.resolveModuleName(
      specifier,
      importer,
      options,
      host,
      undefined,
      undefined,
      mode,
    ).resolvedModule;
    return wanted === "types" || !found?.extension.startsWith(".d.") ? found : undefined;
  };
  const found =
    attempt(wanted === "required" ? CommonJS : ESNext) ??
    (isRelative
      ? fileInCapitals(posix.join(posix.dirname(importer), specifier), inputs)
      : attempt(wanted === "required" ? ESNext : CommonJS));
  if (!isRelative || (found && isShipped(found.resolvedFileName))) inputs.dependsOnPlace = true;
  return found;
}
