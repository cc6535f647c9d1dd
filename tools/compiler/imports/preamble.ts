// The lines in front of a bundle that load Espruino's own modules from the robot's folder.
import {
  decodedMappings,
  encodedMappings,
  presortedDecodedMap,
  TraceMap,
  type SourceMapSegment,
} from "@jridgewell/trace-mapping";
import { shownPath } from "../../support/shown-path.ts";
import { digest } from "../cache/digest.ts";
import { stages } from "../cache/stages.ts";
import { cached } from "../cache/store.ts";
import { checkSize } from "../limits.ts";
import type { ImportFinder } from "./finder.ts";
import { moduleLine, type ModuleLine } from "./hub-module-text.ts";
import { describeMissingModule, isOnHub, requiredIn } from "./hub-modules.ts";
import { UNREADABLE, unreadableError } from "../../support/read-text.ts";

/** A source map whose mappings are in their usual, encoded form. */
export interface EncodedMap {
  sources: string[];
  mappings: string;
}

/** The modules that one bundle requires, each after those that it requires itself. */
export class Preamble {
  readonly warnings: string[] = [];
  private readonly lines: (ModuleLine & { path: string })[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly finder: ImportFinder) {}

  /** Adds the module `name`. `describe` gives a message the place of the program's own request. */
  add(name: string, describe: (message: string) => string): void {
    if (this.seen.has(name) || isOnHub(name)) return;
    this.seen.add(name);
    const path = this.finder.hubModulePath(name);
    if (!path) {
      this.warnings.push(describe(describeMissingModule(name)));
      return;
    }
    const text = this.finder.inputs.text(path)!;
    checkSize(path, text);
    const line = cached(digest(stages.bundle, name, text), () => moduleLine(name, path, text));
    if (line.code.includes(JSON.stringify(UNREADABLE).slice(1, -1))) throw unreadableError(path);
    for (const required of requiredIn(line.code)) {
      this.add(required, (message) => describe(`${shownPath(path)} needs more: ${message}`));
    }
    this.lines.push({ ...line, path });
  }

  /** Whole lines, or nothing. */
  text(): string {
    return this.lines.map(({ code }) => code + "\n").join("");
  }

  /** `map` with these lines, for which it has been left empty, leading to their files. */
  mapped({ sources, mappings }: EncodedMap): EncodedMap {
    if (!this.lines.length) return { sources, mappings };
    const lines = [...decodedMappings(new TraceMap({ version: 3, names: [], sources, mappings }))];
    this.lines.forEach(({ segments }, index) => {
      lines[index] = segments.map(([column, , line, original]): SourceMapSegment => [
        column,
        sources.length + index,
        line!,
        original!,
      ]);
    });
    const all = [...sources, ...this.lines.map(({ path }) => path)];
    const whole = presortedDecodedMap({ version: 3, names: [], sources: all, mappings: lines });
    return { sources: all, mappings: encodedMappings(whole) };
  }

  /** `map`, moved down past these lines. */
  shifted<Map extends { mappings: string | unknown[] }>(map: Map): Map {
    const { mappings } = map;
    if (typeof mappings === "string")
      return { ...map, mappings: ";".repeat(this.lines.length) + mappings };
    return { ...map, mappings: [...this.lines.map(() => []), ...mappings] };
  }
}
