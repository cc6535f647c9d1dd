import { posix } from "node:path";
import ts from "./api.cts";
import { packageName } from "../../support/package-root.ts";
import { Inputs } from "../inputs.ts";
import { isShipped, libraryFolder } from "../../support/paths.ts";
import { compilerOptions } from "./options.ts";

/** With this option, which is in every release but not in the typings, TypeScript skips `.d.ts`. */
const codeOptions = { ...compilerOptions, noDtsResolution: true };

function shippedFile(path: string, inputs: Inputs): ts.ResolvedModuleFull | undefined {
  if (inputs.text(path) === undefined) return undefined;
  return { resolvedFileName: path, extension: ts.Extension.Ts, isExternalLibraryImport: false };
}

function resolutionHost(inputs: Inputs): ts.ModuleResolutionHost {
  return {
    fileExists: (path) => inputs.isFile(path),
    directoryExists: (path) => inputs.ask("kind", path) === "folder",
    readFile: (path) => inputs.text(path),
    realpath: (path) => inputs.ask("realPath", path)!,
  };
}

/**
 * Finds the file that an import names: the one with its `types`, or the one with its `code`.
 * The library is always the compiler's own, so that a program needs nothing installed.
 */
export function resolveImport(
  specifier: string,
  importer: string,
  wanted: "types" | "code",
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
  const host = resolutionHost(inputs);
  const found = ts.resolveModuleName(specifier, importer, options, host).resolvedModule;
  if (!isRelative || (found && isShipped(found.resolvedFileName))) inputs.dependsOnPlace = true;
  return found;
}
