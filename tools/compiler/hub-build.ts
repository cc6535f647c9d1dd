import { existsSync } from "node:fs";
import type ts from "typescript";
import type { BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { compileFile, type CompiledFile } from "./compile-file.ts";
import { checkHardware, type HardwareProblem } from "./hardware/check.ts";
import type { Inputs } from "./inputs.ts";
import { LibraryCompiler } from "./library-compiler.ts";
import { linkBundle, type LinkSettings } from "./link/index.ts";
import { kindOf } from "../support/paths.ts";
import { shownPath } from "../support/shown-path.ts";
import { throwErrors } from "./problems.ts";
import { emitFile } from "./typescript/emit.ts";
import { isFirmwareName } from "./typescript/members.ts";
import { createProgram, describeAt, findErrors, ownFiles } from "./typescript/program.ts";

/** The state of one build of one hub's program. */
export class HubBuild {
  private readonly program: ts.Program;
  private readonly library: LibraryCompiler;
  /** The files that have been compiled, by path. */
  private readonly files = new Map<string, CompiledFile>();

  constructor(
    private readonly entry: string,
    private readonly board: BoardName,
    readonly inputs: Inputs,
  ) {
    if (!existsSync(entry)) throw new UserError(`There is no program at ${shownPath(entry)}.`);
    this.program = createProgram([entry], inputs);
    if (!this.program.getSourceFile(entry)) {
      throw new UserError(`${shownPath(entry)} is not a program. Give a .ts or .js file.`);
    }
    const paths = this.program.getSourceFiles().map((file) => file.fileName);
    this.library = new LibraryCompiler(
      paths.filter((path) => kindOf(path) === "library"),
      inputs,
    );
  }

  /** The user's files, including those that hold only types. */
  sources(): string[] {
    return ownFiles(this.program).map((file) => file.fileName);
  }

  /** Throws the user's type errors, and the constants that the board cannot take. Returns warnings. */
  check(): string[] {
    const files = ownFiles(this.program);
    const typeErrors = findErrors(this.program, files);
    if (typeErrors.length) throwErrors(this.withRemedies(typeErrors, files));
    const hardware = checkHardware(files, this.program.getTypeChecker(), this.board);
    const describe = ({ node, message }: HardwareProblem): string =>
      describeAt(node.getSourceFile(), node.getStart(), message);
    throwErrors(hardware.filter(({ isWarning }) => !isWarning).map(describe));
    return hardware.map(describe);
  }

  /** Where a pass refuses the line of a type error, its message wins: it says what to write. */
  private withRemedies(typeErrors: string[], files: ts.SourceFile[]): string[] {
    const parsed = files.filter((file) => !this.program.getSyntacticDiagnostics(file).length);
    const refusals = parsed.flatMap((file) => emitFile(this.program, file, this.board).errors);
    const lineOf = (problem: string): string => problem.replace(/(:\d+):\d+: [^]*/, "$1");
    const refused = new Set(refusals.map(lineOf));
    return [...refusals, ...typeErrors.filter((error) => !refused.has(lineOf(error)))];
  }

  /** Runs the whole-program passes on the bundled `code` of the files at `paths`. */
  link(code: string, paths: string[], settings: LinkSettings): ReturnType<typeof linkBundle> {
    const uses = paths.flatMap((path) => this.files.get(path)?.members ?? []);
    return linkBundle(code, uses, (name) => isFirmwareName(this.program, name), settings);
  }

  /** The message for an import by the file at `path` that leads to no code. */
  describeMissing(path: string, specifier: string): string {
    const file = this.programWith(path).getSourceFile(path)!;
    const position = Math.max(0, file.text.indexOf(specifier) - 1);
    const advice = specifier.startsWith(".")
      ? "Check the path."
      : "Install the package if it is one of ES modules. Espruino's own modules are loaded with require.";
    return describeAt(file, position, `Cannot find the code of "${specifier}". ${advice}`);
  }

  compile(path: string): CompiledFile {
    const isShared = kindOf(path) !== "user" && path !== this.entry;
    const compiled = isShared ? this.library.compile(path, this.board).file : this.compileOwn(path);
    this.files.set(path, compiled);
    return compiled;
  }

  private compileOwn(path: string): CompiledFile {
    const program = this.programWith(path);
    return compileFile(program, program.getSourceFile(path)!, this.board, path === this.entry);
  }

  private programWith(path: string): ts.Program {
    const file = this.program.getSourceFile(path);
    if (file && !this.program.isSourceFileFromExternalLibrary(file)) return this.program;
    // The code of a package, of which the checker has seen only the declarations.
    return createProgram([path], this.inputs);
  }
}
