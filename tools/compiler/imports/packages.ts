// The code of a program's npm packages. The type checker of the program sees only their declarations.
import type ts from "typescript";
import { kindOf } from "../../support/paths.ts";
import { createProgram, describeNode, ownFiles } from "../typescript/program.ts";
import type { ImportFinder } from "./finder.ts";
import { requestsOf } from "./requests.ts";

/** The files that the user's own files bring in from packages. */
export class Packages {
  readonly program: ts.Program | undefined;
  /** For each file, the name in a file of the user's that led to it. */
  private readonly origins = new Map<string, ts.StringLiteralLike>();

  constructor(own: ts.SourceFile[], finder: ImportFinder) {
    const ownPaths = new Set(own.map((file) => file.fileName));
    const follow = (file: ts.SourceFile, origin?: ts.StringLiteralLike): void => {
      for (const { literal, isRequire } of requestsOf(file)) {
        const found = finder.find(literal.text, file.fileName, isRequire);
        if (!("path" in found) || ownPaths.has(found.path) || this.origins.has(found.path))
          continue;
        if (kindOf(found.path) === "user") this.origins.set(found.path, origin ?? literal);
      }
    };
    for (const file of own) follow(file);
    if (!this.origins.size) return;
    const create = (): ts.Program =>
      createProgram([...this.origins.keys()], finder.inputs, { code: true });
    this.program = create();
    for (const [path, origin] of this.origins) {
      // The checker does not follow every `require`.
      if (!this.program.getSourceFile(path)) this.program = create();
      follow(this.program.getSourceFile(path)!, origin);
    }
  }

  has(path: string): boolean {
    return this.origins.has(path);
  }

  files(): ts.SourceFile[] {
    return this.program ? ownFiles(this.program) : [];
  }

  /** A message at the user's own import, about `problems` in the package's file at `path`. */
  describe(path: string, verdict: string, problems: string[]): string {
    const origin = this.origins.get(path)!;
    const more = problems.length > 1 ? ` (and ${problems.length - 1} more)` : "";
    return describeNode(origin, `"${origin.text}" ${verdict} ${problems[0]}${more}`);
  }
}
