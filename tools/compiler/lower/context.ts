import { t } from "../babel.ts";
import type { FileKind } from "../../support/paths.ts";
import { RUNTIME_PREFIX } from "../markers.ts";

/** The file of `runtime/` that each function for generated code is in. */
const HELPER_FILES = {
  defineRuntimeClass: "classes",
  extendRuntimeClass: "classes",
  writeSuper: "classes",
  hideField: "classes",
  constructed: "classes",
  constructError: "errors",
  readSuper: "classes",
  commonJs: "commonjs",
  construct: "construct",
  iterate: "iteration",
  closeIterator: "iteration",
  toArray: "iteration",
  iterateAsync: "async-generators",
  asyncGenerator: "async-generators",
  AwaitRequest: "async-generators",
  assignProperties: "objects",
  omitProperties: "objects",
  requireObject: "objects",
  defineAccessor: "objects",
  refuseAssignment: "errors",
  enumerate: "objects",
  templateStrings: "objects",
  delegateAsync: "async-generators",
  generator: "generators",
  startTask: "tasks",
} as const;

export type HelperName = keyof typeof HELPER_FILES;

/** Syntax that cannot be made to run on Espruino. */
export class Refusal extends Error {
  constructor(
    readonly node: t.Node,
    message: string,
  ) {
    super(message);
  }
}

/** What the passes over one file share. */
export class Lowering {
  private readonly helpers = new Set<HelperName>();
  private names = 0;

  constructor(readonly kind: FileKind) {}

  /** The expression that reads a runtime function. */
  helper(name: HelperName): t.Identifier {
    this.helpers.add(name);
    return t.identifier("_runtime$" + name);
  }

  call(name: HelperName, ...args: t.Expression[]): t.CallExpression {
    return t.callExpression(this.helper(name), args);
  }

  /** A name that nothing else in the file has. */
  fresh(hint: string): string {
    return `_${hint}$${++this.names}`;
  }

  /** The declarations that bring in the runtime functions used. */
  imports(): t.ImportDeclaration[] {
    return [...this.helpers].map((name) =>
      t.importDeclaration(
        [t.importSpecifier(this.helper(name), t.identifier(name))],
        t.stringLiteral(RUNTIME_PREFIX + HELPER_FILES[name]),
      ),
    );
  }
}
