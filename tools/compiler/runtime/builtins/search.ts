// String methods that search for a text or a regular expression. They need only its `exec`,
// `flags` and `lastIndex`, so they work on a native one and on what matcher.ts makes.
import { values } from "./lists.ts";
import { indexOf } from "./strings.ts";

type Pattern = string | (RegExp & { flags?: string });
type Replacement = string | ((...args: unknown[]) => unknown);

function isGlobal(pattern: Pattern): boolean {
  return typeof pattern === "object" && (pattern.flags || "").includes("g");
}

/** The first match at or after `from`. */
function find(text: string, pattern: Pattern, from: number): RegExpExecArray | null {
  if (from > text.length) return null;
  if (typeof pattern !== "object") {
    const found = ["" + pattern] as RegExpExecArray;
    found.index = indexOf(text, found[0], from);
    return found.index < 0 ? null : found;
  }
  pattern.lastIndex = from;
  const found = pattern.exec(text);
  pattern.lastIndex = 0;
  return found;
}

/** Where the search goes on after `found`. */
function after(found: RegExpExecArray): number {
  return found.index + (found[0].length || 1);
}

function findAll(text: string, pattern: Pattern): RegExpExecArray[] {
  const all: RegExpExecArray[] = [];
  for (let found = find(text, pattern, 0); found; found = find(text, pattern, after(found))) {
    all.push(found);
  }
  return all;
}

export function match(text: string, pattern: Pattern): string[] | null {
  if (typeof pattern === "string") pattern = new RegExp(pattern);
  if (!isGlobal(pattern)) return find(text, pattern, 0);
  const all = findAll(text, pattern).map((found) => found[0]);
  return all.length ? all : null;
}

export function matchAll(text: string, pattern: Pattern): Iterator<RegExpExecArray> {
  if (!isGlobal(pattern)) throw new TypeError("matchAll needs a regular expression with flag g");
  return values(findAll(text, pattern));
}

export function search(text: string, pattern: Pattern): number {
  const found = find(text, typeof pattern === "string" ? new RegExp(pattern) : pattern, 0);
  return found ? found.index : -1;
}

export function split(text: string, separator?: Pattern, limit?: number): string[] {
  const parts: string[] = [];
  let start = 0;
  if (separator !== undefined) {
    if (typeof separator === "object") separator = searching(separator);
    for (let found = find(text, separator, 0); found; found = find(text, separator, after(found))) {
      const end = found.index + found[0].length;
      if (!text) return parts;
      if (end === start || found.index === text.length) continue;
      parts.push(text.slice(start, found.index));
      for (let group = 1; group < found.length; group++) parts.push(found[group]);
      start = end;
    }
  }
  parts.push(text.slice(start));
  return limit! >= 0 && limit! < parts.length ? parts.slice(0, limit) : parts;
}

/** A copy of `pattern` whose `exec` searches on from `lastIndex`. */
function searching(pattern: RegExp & { flags?: string; source?: string }): RegExp {
  const flags = (pattern.flags || "").replace("y", "").replace("g", "") + "g";
  if (!pattern.source) return Object.assign({}, pattern, { flags });
  return new RegExp(pattern.source, flags);
}

/** `template` with `$1`, `$<name>`, `$&` and their kin filled in. */
function expand(template: string, found: RegExpExecArray, text: string): string {
  let result = "";
  for (let at; (at = template.indexOf("$")) >= 0;) {
    const sign = template[at + 1];
    let end = at + 2;
    let group = parseInt(template.substr(at + 1, 2));
    let part: string | undefined;
    if (group < found.length && "0123456789".includes(template[end])) end++;
    else group = parseInt(sign);
    if (sign === "$") part = "$";
    else if (sign === "&") part = found[0];
    else if (sign === "`") part = text.slice(0, found.index);
    else if (sign === "'") part = text.slice(found.index + found[0].length);
    else if (group > 0 && group < found.length) part = found[group];
    else if (sign === "<" && found.groups && template.includes(">", at)) {
      end = template.indexOf(">", at) + 1;
      part = found.groups[template.slice(at + 2, end - 1)];
    } else {
      part = "$";
      end = at + 1;
    }
    result += template.slice(0, at) + (part || "");
    template = template.slice(end);
  }
  return result + template;
}

function substitute(text: string, pattern: Pattern, by: Replacement, all: boolean): string {
  let result = "";
  let start = 0;
  for (let found = find(text, pattern, 0); found;) {
    result += text.slice(start, found.index);
    if (typeof by === "function") {
      const args: unknown[] = [];
      for (let group = 0; group < found.length; group++) args.push(found[group]);
      args.push(found.index, text);
      if (found.groups) args.push(found.groups);
      // eslint-disable-next-line prefer-spread -- a spread would copy the list
      result += by.apply(undefined, args);
    } else result += expand("" + by, found, text);
    start = found.index + found[0].length;
    found = all ? find(text, pattern, after(found)) : null;
  }
  return result + text.slice(start);
}

export function replace(text: string, pattern: Pattern, by: Replacement): string {
  return substitute(text, pattern, by, isGlobal(pattern));
}

export function replaceAll(text: string, pattern: Pattern, by: Replacement): string {
  if (typeof pattern === "object" && !isGlobal(pattern)) {
    throw new TypeError("replaceAll needs a regular expression with flag g");
  }
  return substitute(text, pattern, by, true);
}
