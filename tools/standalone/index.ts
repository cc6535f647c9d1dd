// The libraries as Espruino modules, for plain JavaScript in the Web IDE.
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { standAloneName } from "../compiler/imports/hub-modules.ts";
import type { BoardName } from "../support/boards.ts";
import { takeApart } from "./definitions.ts";
import { installerText } from "./installer.ts";
import { bundleLibraries } from "./libraries.ts";
import { CORE, coreText, libraryText } from "./module-text.ts";
import { groupIntoParts } from "./parts.ts";

/** The code of the core and of each of `libraries`, by the name that `require` takes. */
export async function buildModules(
  libraries: string[],
  board: BoardName,
): Promise<Record<string, string>> {
  const bundle = await bundleLibraries(libraries, board);
  const { definitions, exports } = takeApart(bundle);
  const parts = groupIntoParts(definitions, exports);
  const stamp = createHash("sha256")
    .update(JSON.stringify([board, parts]))
    .digest("hex")
    .slice(0, 8);
  const set = { board, stamp, parts, exports };
  return Object.fromEntries([
    [CORE, coreText(set)],
    ...libraries.map((library) => [standAloneName(library), libraryText(set, library)]),
  ]);
}

/** Writes `modules` and their installer into `folder`. Gives the size of each file in bytes. */
export function writeModules(
  modules: Record<string, string>,
  board: BoardName,
  folder: string,
): { file: string; bytes: number }[] {
  const files = [
    // The IDE runs its own minifier, which cannot read this code, on a module with any other ending.
    ...Object.entries(modules).map(([name, code]) => [name + ".min.js", code]),
    ["install-modules.js", installerText(modules, board)],
  ];
  mkdirSync(folder, { recursive: true });
  return files.map(([file, text]) => {
    writeFileSync(join(folder, file), text);
    return { file, bytes: text.length };
  });
}
