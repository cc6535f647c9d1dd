import { join } from "node:path";
import type ts from "typescript";
import { packageRoot } from "./package-root.ts";

/** Whose code a file is: a user's, `modules/`, or the compiler's own `runtime/`. */
export type FileKind = "user" | "library" | "runtime";

/** `path` with forward slashes, the one form in which the compiler compares paths. */
export function withSlashes(path: string): string {
  return process.platform === "win32" ? path.replaceAll("\\", "/") : path;
}

export const rootFolder = withSlashes(packageRoot);
export const libraryFolder = withSlashes(join(packageRoot, "modules"));
export const runtimeFolder = withSlashes(join(packageRoot, "tools", "compiler", "runtime"));
const typesFolder = withSlashes(join(packageRoot, "types"));

/** Declares everything that a hub has without an import. */
export const hubTypesFile = typesFolder + "/hub.d.ts";

/** Whose code the file at `path` is. */
export function kindOf(path: string): FileKind {
  if (path.startsWith(libraryFolder + "/")) return "library";
  return path.startsWith(runtimeFolder + "/") ? "runtime" : "user";
}

/** Whether the file at `path` is hub code or declarations that come with this package. */
export function isShipped(path: string): boolean {
  return kindOf(path) !== "user" || path.startsWith(typesFolder + "/");
}

/** Whether a declaration is this package's, and not a user's. */
export function isInLibrary(declaration: ts.Node): boolean {
  return kindOf(declaration.getSourceFile().fileName) !== "user";
}
