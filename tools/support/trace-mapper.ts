// Turns the stack traces that Espruino prints into lines of the user's source.
import { isAbsolute, join, relative } from "node:path";
import { TraceMap, originalPositionFor } from "@jridgewell/trace-mapping";
import { kindOf, withSlashes } from "./paths.ts";
import { packageName, packageRoot } from "./package-root.ts";

/** `at name (file:line:column)`, then perhaps a piece of the code and a caret under it. */
const FRAME = /^ {4}at (?:.* \()?([^\s():]*):(\d+):(\d+)\)?(?:\n(?! {4}at )(.*)\n( *)\^)?$/gm;
const TRACE = new RegExp(`(?:${FRAME.source}\\n?)+`, "gm");
const CUT = "...";
/** Espruino keeps a function's body without its braces and without a leading `return`. */
const BODY_START = /(\{\s*(return)?|=>)\s*$/;
const BLOCK_END = /^;?\s*(\}|$)|^\n/;
const ARROW_END = /^\s*([,;:)\]}]|$)|^\n/;
const CONTEXT = 200;

/** Maps the traces of one bundle. */
export class TraceMapper {
  private parsed?: TraceMap;

  /** @param folder Files are named relative to this. */
  constructor(
    private readonly bundle: { code: string; map: string },
    private readonly folder: string,
  ) {}

  /** `text` with each trace in it rewritten as lines of `    at file.ts:line`. */
  rewrite(text: string): string {
    if (!text.includes("    at ")) return text;
    return text.replace(TRACE, (trace) =>
      this.places(trace)
        .map((place) => `    at ${place}\n`)
        .join(""),
    );
  }

  /** The user's `file:line` of each frame, innermost first; without any, the library's first. */
  places(trace: string): string[] {
    const frames = [...trace.matchAll(FRAME)].map(([, file, line, column, piece, indent]) => {
      const offsets = file
        ? [this.offsetOf(+line, +column)]
        : this.search(+line, +column, piece, indent);
      return offsets.map((offset) => this.sourceOf(offset)).filter((place) => place !== undefined);
    });
    const describe = (own: boolean): string[] =>
      frames
        .map((places) =>
          [...new Set(places.filter((place) => place.own === own).map(({ text }) => text))].join(
            " or ",
          ),
        )
        .filter((text, index, all) => text && text !== all[index - 1]);
    const own = describe(true);
    return own.length ? own : describe(false).slice(0, 1);
  }

  private offsetOf(line: number, column: number): number {
    return this.bundle.code
      .split("\n", line - 1)
      .reduce((sum, { length }) => sum + length + 1, column - 1);
  }

  /** Code in RAM counts from the start of each function, so the printed piece must be looked for. */
  private search(line: number, column: number, piece = "", indent = ""): number[] {
    const { code } = this.bundle;
    const skipped = piece.startsWith(CUT) ? CUT.length : 0;
    const wanted = piece.slice(skipped, piece.endsWith(CUT) ? -CUT.length : undefined);
    const offsets: number[] = [];
    for (let at = wanted ? code.indexOf(wanted) : -1; at >= 0; at = code.indexOf(wanted, at + 1)) {
      const offset = at + indent.length - skipped;
      const start = offset - column + 1;
      const before = code.slice(Math.max(0, start - CONTEXT), Math.max(0, start));
      const after = code.slice(at + wanted.length, at + wanted.length + CONTEXT);
      const begins = line > 1 ? before.endsWith("\n") : start === 0 || BODY_START.test(before);
      const bodyEnd = /=>\s*$/.test(before) ? ARROW_END : BLOCK_END;
      // A piece that fills its line may have been cut, with or without dots.
      const ends = piece.endsWith(CUT) || wanted.length > 50 || bodyEnd.test(after);
      if (begins && ends) offsets.push(offset);
    }
    return offsets;
  }

  private sourceOf(offset: number): { text: string; own: boolean } | undefined {
    const lines = this.bundle.code.slice(0, offset).split("\n");
    if (!this.bundle.map) return { text: `line ${lines.length}`, own: true };
    this.parsed ??= new TraceMap(this.bundle.map);
    const { source, line } = originalPositionFor(this.parsed, {
      line: lines.length,
      column: lines.at(-1)!.length,
    });
    if (!source || !isAbsolute(source)) return undefined;
    const own = kindOf(withSlashes(source)) === "user";
    const path = own
      ? relative(this.folder, source)
      : join(packageName, relative(packageRoot, source));
    return { text: `${withSlashes(path)}:${line}`, own };
  }
}
