// Results on disk, each under the hash of all that went into it. Any number of programs may share
// the folder, and a folder that is missing, damaged or read-only costs only time.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder } from "../../support/cache-folder.ts";
import { digest } from "./digest.ts";

/** The most that the cache holds. The entries that were used longest ago go first. */
export const MAX_CACHE_BYTES = 256 * 1024 * 1024;
/** Each has its share of the limit, so that a write need not look at the whole cache. */
const SUBFOLDERS = 64;
const ENTRY_NAME = /^[0-9a-f]{40}\b/;

function pathOf(key: string): string {
  return join(cacheFolder(), "builds", String(parseInt(key.slice(0, 2), 16) % SUBFOLDERS), key);
}

/** An entry as it is stored: a checksum of its key and value, then the value. */
export function encodeEntry(key: string, value: unknown): string {
  const json = JSON.stringify(value, (_, part) =>
    part instanceof Set ? { $set: [...part] } : part,
  );
  return `${digest(key, json)}\n${json}`;
}

/** The value in the file at `path`, if that is a whole entry for `key`. */
export function readEntryFile<T>(path: string, key: string): T | undefined {
  try {
    const [checksum, json] = fs.readFileSync(path, "utf8").split("\n");
    if (checksum !== digest(key, json)) return undefined;
    if (!json.includes('{"$set":')) return JSON.parse(json);
    return JSON.parse(json, (_, part) => (part?.$set ? new Set(part.$set) : part));
  } catch {
    return undefined;
  }
}

function tryTo(change: () => void): void {
  try {
    change();
  } catch {
    // The cache is read-only or full, or another process got there first.
  }
}

/** The value that was stored under `key`, if it is still there and whole. */
export function readEntry<T>(key: string): T | undefined {
  const value = readEntryFile<T>(pathOf(key), key);
  if (value !== undefined) tryTo(() => fs.utimesSync(pathOf(key), new Date(), new Date()));
  return value;
}

function trim(folder: string): void {
  const entries = fs
    .readdirSync(folder)
    .filter((name) => ENTRY_NAME.test(name))
    .map((name) => ({ path: join(folder, name), stats: fs.statSync(join(folder, name)) }))
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let bytes = 0;
  for (const { path, stats } of entries) {
    bytes += stats.size;
    if (bytes > MAX_CACHE_BYTES / SUBFOLDERS) fs.rmSync(path, { force: true });
  }
}

/** Stores `value`, which may hold sets besides what JSON can, if the cache can be written. */
export function writeEntry(key: string, value: unknown): void {
  const path = pathOf(key);
  tryTo(() => {
    fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const draft = `${path}.${randomUUID()}`;
    fs.writeFileSync(draft, encodeEntry(key, value));
    fs.renameSync(draft, path);
  });
  tryTo(() => trim(dirname(path)));
}

/** The value under `key`, which `make` gives if it is not stored. */
export function cached<T>(key: string, make: () => T): T {
  const stored = readEntry<T>(key);
  if (stored !== undefined) return stored;
  const made = make();
  writeEntry(key, made);
  return made;
}
