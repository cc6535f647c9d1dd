// Walks the package's types. A path such as `motion Motor #.runTarget (2)` leads from an export to a
// type: `.name` is a member, `#` an instance, `(n)` an argument, `()` a result and `[]` an item.
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "../../tools/compiler/typescript/api.cts";
import { hostFor } from "../support/type-checker.ts";

/** For each path, the members and the words that the type there offers. */
export type Names = Record<string, string>;

/** Only our own names count, and the declarations of other packages are slow to read. */
function withoutPackages(root: string, options: ts.CompilerOptions): ts.CompilerHost {
  const host = hostFor(options);
  const isInPackage = (path: string) => /node_modules/.test(relative(root, path));
  return { ...host, fileExists: (path) => !isInPackage(path) && host.fileExists(path) };
}

export class Surface {
  private readonly checker: ts.TypeChecker;
  private readonly libraries = new Map<string, ts.Symbol>();

  /** @param subpaths The only ones to read. Default: all. */
  constructor(root: string, subpaths?: string[]) {
    const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const files = Object.keys(exports)
      .filter((subpath) => exports[subpath]["robot-tools-source"])
      .filter((subpath) => subpaths?.includes(subpath.slice(2)) ?? true)
      .map((subpath) => [subpath.slice(2), join(root, exports[subpath]["robot-tools-source"])]);
    const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
    const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
    const program = ts.createProgram(
      files.map(([, file]) => file),
      { ...options, types: [] },
      withoutPackages(root, options),
    );
    this.checker = program.getTypeChecker();
    for (const [name, file] of files) {
      this.libraries.set(name, this.checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
    }
  }

  /** Every public name, each under the shortest path to it. */
  list(): Names {
    const names: Names = {};
    const seen = new Set<ts.Type>();
    const paths = [...this.libraries.keys()];
    for (const path of paths) {
      const isLibrary = this.libraries.has(path);
      const types = isLibrary ? [] : this.resolve(path);
      const fresh = types.filter((type) => !seen.has(type) && this.isOurs(type));
      for (const type of fresh) seen.add(type);
      const offered = this.namesAt(path);
      const isNews = isLibrary || fresh.length || types.some((type) => type.isStringLiteral());
      if (isNews && offered.length) names[path] = offered.join(" ");
      const steps = isLibrary ? offered : fresh.flatMap((type) => this.stepsFrom(type));
      const lists = types.some((type) => this.checker.isArrayType(type)) ? ["[]"] : [];
      if (path.split(" ").length > 7) continue;
      for (const step of new Set([...steps, ...lists])) paths.push(`${path} ${step}`);
    }
    return names;
  }

  /** The exports of a library, or the members and quoted words of the types at a path. */
  namesAt(path: string): string[] {
    const library = this.libraries.get(path);
    const names = library
      ? this.checker.getExportsOfModule(library).map(({ name }) => name)
      : this.resolve(path).flatMap((type) =>
          type.isStringLiteral()
            ? [`'${type.value.replaceAll(" ", "_")}'`]
            : this.membersOf(type).map(({ name }) => name),
        );
    return [...new Set(names)].sort();
  }

  /** The paths of the public functions and methods that return a promise, as `Class.method`. */
  promiseMakers(library: string): string[] {
    const returnsPromise = (path: string) =>
      this.resolve(path)
        .flatMap((type) => type.getCallSignatures())
        .some((signature) => signature.getReturnType().symbol?.name === "Promise");
    return this.namesAt(library).flatMap((name) => {
      const path = `${library} ${name}`;
      if (returnsPromise(path)) return [name];
      const methods = this.namesAt(`${path} #`).filter((each) =>
        returnsPromise(`${path} # .${each}`),
      );
      return methods.map((method) => `${name}.${method}`);
    });
  }

  private resolve(path: string): ts.Type[] {
    const [library, name, ...steps] = path.split(" ");
    const module = this.libraries.get(library);
    let symbol = module && this.checker.tryGetMemberInModuleExports(name, module);
    if (!symbol) return [];
    if (symbol.flags & ts.SymbolFlags.Alias) symbol = this.checker.getAliasedSymbol(symbol);
    const start =
      symbol.flags & ts.SymbolFlags.Value
        ? this.checker.getTypeOfSymbol(symbol)
        : this.checker.getDeclaredTypeOfSymbol(symbol);
    return steps.reduce(
      (types, step) => types.flatMap((type) => this.follow(type, step)).flatMap(this.alternatives),
      this.alternatives(start),
    );
  }

  private readonly alternatives = (type: ts.Type): ts.Type[] => {
    const bound = type.isTypeParameter() ? this.checker.getBaseConstraintOfType(type) : type;
    if (!bound) return [];
    return bound.isUnion() ? bound.types : [bound];
  };

  private follow(type: ts.Type, step: string): ts.Type[] {
    const { checker } = this;
    if (step === "#") return type.getConstructSignatures().map((each) => each.getReturnType());
    if (step === "[]") return [type.getNumberIndexType() ?? []].flat();
    if (step === "()") {
      const results = type.getCallSignatures().map((each) => each.getReturnType());
      return results.map((result) => checker.getAwaitedType(result) ?? result);
    }
    const symbols = step.startsWith(".")
      ? this.membersOf(type).filter(({ name }) => name === step.slice(1))
      : this.signaturesOf(type).flatMap((each) => each.parameters[parseInt(step.slice(1))] ?? []);
    return symbols.map((symbol) => checker.getTypeOfSymbol(symbol));
  }

  private stepsFrom(type: ts.Type): string[] {
    const counts = this.signaturesOf(type).map(({ parameters }) => parameters.length);
    return [
      ...this.membersOf(type).map(({ name }) => "." + name),
      ...Array.from({ length: Math.max(0, ...counts) }, (_, at) => `(${at})`),
      ...(type.getConstructSignatures().length ? ["#"] : []),
      ...(type.getCallSignatures().length ? ["()"] : []),
    ];
  }

  private signaturesOf(type: ts.Type): ts.Signature[] {
    const all = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    return all.filter(({ declaration }) => !declaration || isPublic(declaration));
  }

  private membersOf(type: ts.Type): ts.Symbol[] {
    if (!this.isOurs(type)) return [];
    return this.checker
      .getPropertiesOfType(type)
      .filter(({ declarations = [] }) =>
        declarations.some((each) => isOurs(each) && isPublic(each)),
      );
  }

  private isOurs(type: ts.Type): boolean {
    if (type.isIntersection()) return type.types.some((part) => this.isOurs(part));
    const declared = [type.aliasSymbol, type.symbol].flatMap((each) => each?.declarations ?? []);
    const isMapped = declared.some(ts.isMappedTypeNode);
    return !!(type.flags & ts.TypeFlags.Object) && (isMapped || declared.some(isOurs));
  }
}

const isOurs = (node: ts.Node) => !node.getSourceFile().isDeclarationFile;

function isPublic(node: ts.Declaration): boolean {
  const hidden = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;
  if (ts.getCombinedModifierFlags(node) & hidden) return false;
  const comments = ts.getLeadingCommentRanges(node.getSourceFile().text, node.pos) ?? [];
  const textOf = ({ pos, end }) => node.getSourceFile().text.slice(pos, end);
  return !comments.some((comment) => textOf(comment).includes("@internal"));
}

/** The flags of each command, and the choices of those that have some. */
export function commandsOf(program): Names {
  const wordsOf = ({ flags, argChoices = [] }) => {
    const names = flags.match(/--?[\w-]+/g);
    return [...names, ...argChoices.map((choice) => `${names.at(-1)}=${choice}`)];
  };
  return Object.fromEntries(
    [program, ...program.commands].map((command) => [
      command.name(),
      command.options.flatMap(wordsOf).join(" "),
    ]),
  );
}
