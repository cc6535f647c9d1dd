import type ts from "typescript";
import { kindOf } from "../support/paths.ts";
import { shownPath } from "../support/shown-path.ts";
import { UserError } from "../support/user-error.ts";
import { reviewFile, syntaxErrors } from "./advice/index.ts";
import { findFacts } from "./builtins/program-facts.ts";
import type { Target } from "./bundle.ts";
import { compileFile, type CompiledFile } from "./compile-file.ts";
import { checkHardware, type HardwareProblem } from "./hardware/check.ts";
import { ImportFinder } from "./imports/finder.ts";
import { requiredIn } from "./imports/hub-modules.ts";
import { Packages } from "./imports/packages.ts";
import { Preamble } from "./imports/preamble.ts";
import { isCommonJs, requestsOf } from "./imports/requests.ts";
import { trimmedPath, trimmedText, wholePath } from "./imports/trimmed-index.ts";
import type { Inputs } from "./inputs.ts";
import { LibraryCompiler } from "./library-compiler.ts";
import { linkBundle, type LinkSettings } from "./link/index.ts";
import { throwErrors } from "./problems.ts";
import { emitFile, type Setting } from "./typescript/emit.ts";
import { isFirmwareName } from "./typescript/members.ts";
import { createProgram, describeNode, ownFiles } from "./typescript/program.ts";
import { gettersWithEffects } from "./typescript/syntax.ts";

const CANNOT_RUN = "cannot run on a hub, so choose another package.";
const MAY_NOT_RUN = "may not run right on a hub, so try it in the simulator.";

/** The state of one build of one hub's program. */
export class HubBuild {
  readonly finder: ImportFinder;
  private readonly program: ts.Program;
  private readonly own: ts.SourceFile[];
  private readonly packages: Packages;
  private readonly library: LibraryCompiler;
  private readonly setting: Setting;
  /** The files that have been compiled, by path. */
  private readonly files = new Map<string, CompiledFile>();

  constructor(
    private readonly entry: string,
    { board, folder }: Target,
    inputs: Inputs,
  ) {
    if (!inputs.isFile(entry)) throw new UserError(`There is no program at ${shownPath(entry)}.`);
    if (!/\.[cm]?[jt]s$/i.test(entry)) {
      throw new UserError(`${shownPath(entry)} is not a program. Give a .ts or .js file.`);
    }
    const finder = (this.finder = new ImportFinder(folder, inputs));
    this.program = createProgram([entry], inputs, { skips: (name) => finder.isHubModule(name) });
    this.own = ownFiles(this.program);
    throwErrors(this.own.flatMap((file) => syntaxErrors(this.program, file)));
    this.packages = new Packages(this.own, finder);
    const code = [...this.own, ...this.packages.files()];
    this.setting = {
      board,
      finder,
      facts: findFacts(code),
      getters: code.flatMap(gettersWithEffects),
    };
    const paths = this.program.getSourceFiles().map((file) => file.fileName);
    this.library = new LibraryCompiler(
      paths.filter((path) => kindOf(path) === "library").map(wholePath),
      inputs,
    );
  }

  /** The user's files, including those that hold only types. */
  sources(): string[] {
    return this.own.map((file) => file.fileName);
  }

  /** Throws the user's type errors, and the constants that the board cannot take. Returns warnings. */
  check(): string[] {
    const verdicts = this.own.map((file) => reviewFile(this.program, file, this.finder));
    const errors = verdicts.flatMap((verdict) => verdict.errors);
    if (errors.length) throwErrors(this.withRefusals(errors));
    const hardware = checkHardware(this.own, this.program.getTypeChecker(), this.setting.board);
    const describe = ({ node, message }: HardwareProblem): string => describeNode(node, message);
    throwErrors(hardware.filter(({ isWarning }) => !isWarning).map(describe));
    return [...hardware.map(describe), ...verdicts.flatMap((verdict) => verdict.warnings)];
  }

  /** Where a pass refuses the line of a type error, its message wins: it says what to write. */
  private withRefusals(typeErrors: string[]): string[] {
    const refusals = this.own
      .flatMap((file) => emitFile(this.program, file, this.setting).problems)
      .flatMap(({ isFatal, message }) => (isFatal ? message : []));
    const lineOf = (problem: string): string => problem.replace(/(:\d+):\d+: [^]*/, "$1");
    const refused = new Set(refusals.map(lineOf));
    return [...refusals, ...typeErrors.filter((error) => !refused.has(lineOf(error)))];
  }

  /** Runs the whole-program passes on the bundled `code` of the files at `paths`. */
  link(code: string, paths: string[], settings: LinkSettings): ReturnType<typeof linkBundle> {
    const uses = paths.flatMap((path) => this.files.get(path)?.members ?? []);
    return linkBundle(code, uses, (name) => isFirmwareName(this.program, name), settings);
  }

  /** The error for a request by the file at `path` that leads to no code. */
  missingImport(path: string, specifier: string, problem: string): UserError {
    const file = this.sourceFile(path);
    const request = requestsOf(file).find(({ literal }) => literal.text === specifier);
    return this.failure(path, describeNode(request?.literal ?? file, problem));
  }

  /** The part of the file at `path` that the file at `importer` takes as `specifier`. */
  partOf(path: string, importer: string, specifier: string): string {
    if (kindOf(importer) !== "user") return path;
    return trimmedPath(path, this.sourceFile(importer), specifier, this.finder.inputs);
  }

  isCommonJs(path: string): boolean {
    return kindOf(path) === "user" && path !== this.entry && isCommonJs(this.sourceFile(path));
  }

  /** Compiles a file. The problems of a package wait for {@link checkPackages}. */
  compile(path: string): CompiledFile & { warnings: string[] } {
    const isShared = kindOf(path) !== "user" && path !== this.entry;
    const compiled = isShared ? this.compileShared(path) : this.compileOwn(path);
    this.files.set(path, compiled);
    const warnings = this.packages.has(path) ? [] : compiled.problems.map(({ message }) => message);
    return { ...compiled, warnings };
  }

  /** Refuses, or gives warnings of, what is wrong in the parts of packages that are in `bundled`. */
  checkPackages(bundled: Map<string, string>): string[] {
    return [...bundled].flatMap(([path, code]) => {
      if (!this.packages.has(path) || !code) return [];
      const left = this.files
        .get(path)!
        .problems.filter(({ subject }) => code.includes(subject ?? ""));
      const errors = left.filter(({ isFatal }) => isFatal).map(({ message }) => message);
      if (errors.length) throw new UserError(this.packages.describe(path, CANNOT_RUN, errors));
      const warnings = left.map(({ message }) => message);
      return warnings.length ? this.packages.describe(path, MAY_NOT_RUN, warnings) : [];
    });
  }

  /** Loads those of Espruino's modules that the user's files ask for, and the bundled `code` still does. */
  preambleOf(code: string): Preamble {
    const preamble = new Preamble(this.finder);
    const required = requiredIn(code);
    for (const { literal } of this.own.flatMap(requestsOf)) {
      if (required.includes(literal.text))
        preamble.add(literal.text, (message) => describeNode(literal, message));
    }
    return preamble;
  }

  private compileShared(path: string): CompiledFile {
    const { file } = this.library.compile(wholePath(path), this.setting.board);
    return { ...file, code: trimmedText(path, file.code) };
  }

  private compileOwn(path: string): CompiledFile {
    const isPackage = this.packages.has(path);
    const role = { isPackage, isEntry: path === this.entry, isCommonJs: this.isCommonJs(path) };
    try {
      return compileFile(this.programWith(path), this.sourceFile(path), {
        ...this.setting,
        ...role,
      });
    } catch (error) {
      throw isPackage && error instanceof UserError ? this.failure(path, error.message) : error;
    }
  }

  private failure(path: string, message: string): UserError {
    return new UserError(
      this.packages.has(path) ? this.packages.describe(path, CANNOT_RUN, [message]) : message,
    );
  }

  private programWith(path: string): ts.Program {
    return this.packages.has(path) ? this.packages.program! : this.program;
  }

  private sourceFile(path: string): ts.SourceFile {
    const file = this.programWith(path).getSourceFile(path);
    if (file) return file;
    throw new UserError(
      `${shownPath(path)} is not code that a hub can run. Import a .ts, .js or .json file.`,
    );
  }
}
