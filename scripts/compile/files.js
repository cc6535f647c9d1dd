import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const dist = join(root, "dist");

/** The files in `folder` at any depth, by their paths from the root, with forward slashes. */
export function filesIn(folder) {
  return fs
    .readdirSync(root + folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith("."))
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      return entry.isDirectory() ? filesIn(path) : path;
    })
    .sort();
}

/** Writes a file whole, so that a program that is running from `dist` never misses it. */
export function writeWhole(path, text) {
  if (fs.existsSync(path) && fs.readFileSync(path, "utf8") === text) return;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(`${path}.${process.pid}`, text);
  fs.renameSync(`${path}.${process.pid}`, path);
}

/** Makes `texts`, which are by absolute path, the only files in `dist` whose names fit `pattern`. */
export function replaceAll(pattern, texts) {
  for (const [path, text] of texts) writeWhole(path, text);
  for (const file of filesIn("dist")) {
    if (pattern.test(file) && !texts.has(join(root, file)))
      fs.rmSync(join(root, file), { force: true });
  }
}
