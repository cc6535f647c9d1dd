import { createHash } from "node:crypto";
import { posix } from "node:path";
import { packageName } from "../../support/package-root.ts";
import type { Inputs } from "../inputs.ts";
import { libraryFolder, rootFolder } from "../../support/paths.ts";

/** A hash of anything that JSON can hold. */
export function digest(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 40);
}

const IMPORT = /(?:\bfrom |\bimport[ (]|<reference path=)"([^"\n]+)"/g;
const TYPE_IMPORT = /^(?:im|ex)port type [^;]*;/gm;

/** The files of this package that `text` imports. Its formatting is known, so no parser is needed. */
function importsOf(path: string, text: string): string[] {
  return [...text.matchAll(IMPORT)].flatMap(([, specifier]) => {
    if (specifier.startsWith(".")) return posix.join(posix.dirname(path), specifier);
    if (!specifier.startsWith(packageName + "/")) return [];
    return posix.join(libraryFolder, specifier.slice(packageName.length), "index.ts");
  });
}

interface Scanned {
  text: string;
  hash: string;
  imports: { all: string[]; code: string[] };
}

const scanned = new Map<string, Scanned>();

function scan(path: string, inputs: Inputs): Scanned {
  const text = inputs.text(path) ?? "";
  const earlier = scanned.get(path);
  // A build asks again and again, and a string is equal to itself at once.
  if (earlier?.text === text) earlier.text = text;
  else {
    const imports = {
      all: importsOf(path, text),
      code: importsOf(path, text.replace(TYPE_IMPORT, "")),
    };
    scanned.set(path, { text, imports, hash: digest(posix.relative(rootFolder, path), text) });
  }
  return scanned.get(path)!;
}

/**
 * A hash of files of this package and of what they import at any depth, wherever the package lies.
 * With `"code"`, imports of types alone are left out.
 */
export function digestWithImports(
  paths: string[],
  inputs: Inputs,
  followed: "all" | "code",
): string {
  const reached = new Set(paths);
  const hashes: string[] = [];
  for (const path of reached) {
    const { hash, imports } = scan(path, inputs);
    hashes.push(hash);
    for (const imported of imports[followed]) reached.add(imported);
  }
  return digest(hashes);
}
