// Keeps each part of `dist` up to date with the sources. If they are, nothing is written.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { dist, filesIn, root, writeWhole } from "./files.js";

const FOLDERS = ["modules", "scripts/compile", "tools", "types"];
const SETTINGS = ["package.json", "tsconfig.json", "tsconfig.hub.json"];

function hashOf(files, describe) {
  const hash = createHash("sha1");
  for (const file of files) hash.update(`${file}\0`).update(describe(`${root}${file}`));
  return hash.digest("hex");
}

function dateAndSize(path) {
  const { ctimeMs, size } = statSync(path);
  return `${ctimeMs} ${size}`;
}

const stampOf = (part) => join(dist, `${part}.stamp`);

/** Whether `part` has ever been made. */
export const exists = (part) => existsSync(stampOf(part));

/** Makes those of `parts` that are out of date: "code", and then "types" or "library". */
export async function refresh(parts) {
  const files = [...SETTINGS, ...FOLDERS.flatMap(filesIn)];
  const stampIn = (part) => (exists(part) ? readFileSync(stampOf(part), "utf8").split(" ") : []);
  // Dates are quick to read. The content decides, as a copy of a checkout has new dates.
  const dates = hashOf(files, dateAndSize);
  if (parts.every((part) => stampIn(part)[0] === dates)) return;
  const content = hashOf(files, readFileSync);
  const outdated = parts.filter((part) => stampIn(part)[1] !== content);
  if (outdated.length) console.error("Compiling robot-tools...");
  try {
    for (const part of outdated) {
      await (await import(`./${part}.js`)).make();
      writeWhole(stampOf(part), `${dates} ${content}`);
    }
  } catch (error) {
    if (!["EACCES", "EPERM", "EROFS"].includes(error.code)) throw error;
    console.error(
      `${root} has changed, and cannot be written. Ask its owner to run "npm install" there.`,
    );
    if (!exists("code")) process.exit(1);
  }
}
