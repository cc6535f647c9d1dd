// The package is in no registry, so a new robot depends on the copy that made it.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { withSlashes } from "../support/paths.ts";
import { packageName, packageRoot } from "../support/package-root.ts";

/** How a robot's package.json names this package, and any file that the robot needs for that. */
export interface Dependency {
  spec: string;
  files: Record<string, Uint8Array>;
}

/** Where npm got the copy at `root` from, if npm installed it. */
function originOf(root: string): string | undefined {
  const lockFile = join(dirname(root), ".package-lock.json");
  if (!existsSync(lockFile)) return undefined;
  const { packages } = JSON.parse(readFileSync(lockFile, "utf8"));
  return packages?.[`node_modules/${basename(root)}`]?.resolved;
}

/** The URL or the packed file that the copy at `root` came from, or else that folder itself. */
export function findDependency(root = packageRoot): Dependency {
  const origin = originOf(root);
  if (origin && !origin.startsWith("file:")) return { spec: origin, files: {} };
  const packed = origin && resolve(root, "../..", origin.slice("file:".length));
  if (!packed || !/\.(tgz|tar|gz)$/.test(packed) || !existsSync(packed)) {
    return { spec: "file:" + withSlashes(root), files: {} };
  }
  // With a copy of its own, the robot can be installed on another computer.
  const copy = `vendor/${packageName}.tgz`;
  return { spec: "file:" + copy, files: { [copy]: readFileSync(packed) } };
}
