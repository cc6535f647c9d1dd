import { readFileSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { TraceMap, originalPositionFor } from "@jridgewell/trace-mapping";
import { kindOf, withSlashes } from "../../support/paths.ts";
import { packageName, packageRoot } from "../../support/package-root.ts";

const MAX_TEXT = 70;

/** A line of a program's source. */
export interface SourcePlace {
  /** `file:line`. */
  place: string;
  /** What the line says, cut short; empty if the file cannot be read. */
  text: string;
  /** Whether it is the user's, and not a library's. */
  isOwn: boolean;
}

/** Finds the line of the source that each character of a bundle comes from. */
export class SourcePlaces {
  private readonly map?: TraceMap;
  private readonly lineStarts = [0];
  private readonly files = new Map<string, string[]>();
  private readonly known = new Map<string, SourcePlace>();

  /** @param folder The user's files are named relative to this. */
  constructor(
    { code, map }: { code: string; map: string },
    private readonly folder: string,
  ) {
    if (map) this.map = new TraceMap(map);
    for (const { index } of code.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  at(offset: number): SourcePlace | undefined {
    const index = this.lineStarts.findLastIndex((start) => start <= offset);
    if (!this.map) return { place: `line ${index + 1}`, text: "", isOwn: true };
    const position = { line: index + 1, column: offset - this.lineStarts[index] };
    const { source, line } = originalPositionFor(this.map, position);
    if (!source || !isAbsolute(source)) return undefined;
    const key = `${source}:${line}`;
    if (!this.known.has(key)) this.known.set(key, this.describe(source, line));
    return this.known.get(key);
  }

  private describe(source: string, line: number): SourcePlace {
    const isOwn = kindOf(withSlashes(source)) === "user";
    const path = isOwn
      ? relative(this.folder, source)
      : join(packageName, relative(packageRoot, source));
    const text = (this.linesOf(source)[line - 1] ?? "").trim().slice(0, MAX_TEXT);
    return { place: `${withSlashes(path)}:${line}`, text, isOwn };
  }

  private linesOf(source: string): string[] {
    if (!this.files.has(source)) {
      try {
        this.files.set(source, readFileSync(source, "utf8").split("\n"));
      } catch {
        this.files.set(source, []);
      }
    }
    return this.files.get(source)!;
  }
}
