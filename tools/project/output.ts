import { mkdirSync } from "node:fs";
import { join, relative } from "node:path";
import { shownPath } from "../support/shown-path.ts";
import { replaceFile } from "../support/replace-file.ts";
import { UserError } from "../support/user-error.ts";
import type { Bundle } from "../compiler/bundle.ts";
import { withSlashes } from "../support/paths.ts";

/** Where the bundle of the hub `name` goes in `folder`. */
export function bundlePath(folder: string, name: string): string {
  return join(folder, name + ".js");
}

/** Writes each bundle and its source map into `folder`, unless that would replace one of `sources`. */
export function writeBundles(bundles: Bundle[], folder: string, sources: string[]): void {
  for (const { name } of bundles) {
    const path = bundlePath(folder, name);
    if (sources.some((source) => relative(source, path) === "")) {
      throw new UserError(
        `The bundle would replace ${shownPath(path)}. Give another folder to --out.`,
      );
    }
  }
  mkdirSync(folder, { recursive: true });
  for (const { name, code, map } of bundles) {
    const parsed: { sources: string[] } = JSON.parse(map);
    parsed.sources = parsed.sources.map((source) => withSlashes(relative(folder, source)));
    replaceFile(bundlePath(folder, name) + ".map", JSON.stringify(parsed));
    replaceFile(bundlePath(folder, name), code);
  }
}
