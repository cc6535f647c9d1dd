// Decides what the name in an `import` or a `require` stands for.
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { hubLibraries } from "../../support/manifest.ts";
import { packageName } from "../../support/package-root.ts";
import { nearNames } from "../../support/words.ts";
import type { Inputs } from "../inputs.ts";
import { parseManifest, resolveImport } from "../typescript/resolve.ts";
import { isModuleName, isOnHub, modulePaths } from "./hub-modules.ts";

/** A file to compile, a module for the hub's own `require` to give, or why there is neither. */
export type Found = { path: string } | { hubModule: string } | { problem: string };

const isInPackage = (path: string): boolean => path.includes("/node_modules/");

/** The package that `specifier` leads into, such as `gl-matrix` for `gl-matrix/vec3`. */
const packageOf = (specifier: string): string => /^(?:@[^/]*\/)?[^/]*/.exec(specifier)![0];

function describeUnknownLibrary(specifier: string): string {
  const typed = specifier.slice(packageOf(specifier).length + 1);
  const [near] = nearNames(typed, hubLibraries);
  const guess = near ? `Did you mean "${packageName}/${near}"?` : `Write "${packageName}/NAME".`;
  return `There is no library "${specifier}". ${guess} The libraries are ${hubLibraries.join(", ")}.`;
}

/** Whether `specifier` is meant as one of this package's libraries, however it is spelt. */
export function meansLibrary(specifier: string): boolean {
  return nearNames(packageOf(specifier), [packageName]).length > 0 && /^[^/]{15}/.test(specifier);
}

/** Finds modules for the programs of the robot in `folder`. */
export class ImportFinder {
  constructor(
    private readonly folder: string,
    readonly inputs: Inputs,
  ) {}

  /** The file of the Espruino module `name`, if the robot has one. */
  hubModulePath(name: string): string | undefined {
    return modulePaths(this.folder, name).find((path) => this.inputs.isFile(path));
  }

  /** Whether `specifier` is one of Espruino's modules, whatever packages are installed. */
  isHubModule(specifier: string): boolean {
    return isOnHub(specifier) || !!this.hubModulePath(specifier);
  }

  find(specifier: string, importer: string, isRequire: boolean): Found {
    const isPath = /^[./]/.test(specifier);
    const isOwn = !isInPackage(importer);
    if (isOwn && this.isHubModule(specifier)) return { hubModule: specifier };
    // Espruino's modules share names such as "ws" with packages that others have brought in.
    const isLeftToHub = isOwn && isRequire && !isPath && !meansLibrary(specifier);
    if (isLeftToHub && !specifier.includes("/") && !this.isDependency(specifier, importer)) {
      return { hubModule: specifier };
    }
    const found = resolveImport(specifier, importer, isRequire ? "required" : "code", this.inputs);
    if (found) return { path: found.resolvedFileName };

    const missing = `Cannot find the code of "${specifier}".`;
    if (isPath) return { problem: `${missing} Check the path.` };
    if (meansLibrary(specifier)) return { problem: describeUnknownLibrary(specifier) };
    if (isBuiltin(specifier))
      return { problem: `"${specifier}" is part of Node, which a hub lacks.` };
    const mayBeOnHub = isLeftToHub || (isOwn && isModuleName(specifier));
    if (mayBeOnHub && !this.isDependency(specifier, importer)) return { hubModule: specifier };
    return { problem: `${missing} Run "npm install ${packageOf(specifier)}".` };
  }

  /** Whether the nearest package.json above `importer` lists the package of `specifier`. */
  private isDependency(specifier: string, importer: string): boolean {
    this.inputs.dependsOnPlace = true;
    for (let folder = posix.dirname(importer); ; folder = posix.dirname(folder)) {
      const text = this.inputs.text(posix.join(folder, "package.json"));
      if (text !== undefined) {
        const { dependencies, devDependencies } = parseManifest(text);
        return Object.hasOwn({ ...dependencies, ...devDependencies }, packageOf(specifier));
      }
      if (folder === posix.dirname(folder)) return false;
    }
  }
}
