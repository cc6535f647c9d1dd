// The passes that need the whole program.
import { parse, t } from "../babel.ts";
import { FIRST, PRIVATE_SUFFIX } from "../markers.ts";
import type { Surroundings } from "../optimise/flow/analysis.ts";
import { PASSES, type Pass } from "../optimise/index.ts";
import { NATIVE_MEMBERS, type MemberUse } from "../typescript/members.ts";
import { flattenClasses, isPrunableMark } from "./classes.ts";
import { prune } from "./prune.ts";
import { renameMembers } from "./rename.ts";

/** Takes out the statements that must run before all others. */
function takeFirstStatements(program: t.Program): t.Statement[] {
  const first: t.Statement[] = [];
  const rest: t.Statement[] = [];
  for (const statement of program.body) {
    const call = t.isExpressionStatement(statement) && statement.expression;
    if (call && t.isCallExpression(call) && t.isIdentifier(call.callee, { name: FIRST })) {
      first.push(t.expressionStatement(call.arguments[0] as t.Expression));
    } else rest.push(statement);
  }
  program.body = rest;
  return first;
}

/** How a bundle is to be linked. */
export interface LinkSettings {
  /** Whether to run the optimiser, or which of its passes. */
  optimise: boolean | readonly string[];
  /** The text of each of the user's modules, as it stands in the bundle. */
  userCode: string[];
}

/** A linked bundle, for the last step. */
export interface Linked {
  file: t.File;
  /** The text that the positions in `file` refer to. */
  code: string;
  /** The optimiser's passes. It does not run without a list. */
  passes?: readonly Pass[];
  surroundings: Surroundings;
}

/** Gives a test for nodes that come from one of `modules`, which are pieces of `code`. */
function findModules(code: string, modules: string[]): (node: t.Node) => boolean {
  const ranges = modules.map((text) => {
    const start = code.indexOf(text.trim());
    // The user's code is treated the more carefully, so all counts as that if a piece is missing.
    return start < 0 ? [0, Infinity] : [start, start + text.trim().length];
  });
  return ({ start }) =>
    typeof start !== "number" || ranges.some(([from, to]) => start >= from && start < to);
}

/** Drops unused methods from a bundle, and shortens the names that only the library uses. */
export function linkBundle(
  code: string,
  uses: MemberUse[],
  isFirmwareName: (name: string) => boolean,
  settings: LinkSettings,
): Linked {
  const file = parse(code);
  const { program } = file;
  const isUsed = (as: "internal" | "plain" | "unknown" | "callable", name: string): boolean =>
    uses.some((use) => use[as].has(name));
  const isInternal = (name: string): boolean => isUsed("internal", name) && !isUsed("plain", name);
  const isExposed = (name: string): boolean => isUsed("unknown", name);
  const isDynamic = uses.some((use) => use.isDynamic);

  const first = takeFirstStatements(program);
  const readsConstructor = prune(
    program,
    (method) =>
      method.endsWith(PRIVATE_SUFFIX)
        ? isExposed(method.slice(0, -PRIVATE_SUFFIX.length))
        : isDynamic && !isInternal(method),
    (method) => method.endsWith(PRIVATE_SUFFIX) || isUsed("callable", method),
  );
  const definitions = flattenClasses(program, readsConstructor);
  program.body.unshift(...definitions, ...first);
  t.traverseFast(program, (node) => {
    if (!t.isObjectExpression(node)) return;
    node.properties = node.properties.filter((part) => !isPrunableMark(part));
  });
  const privateNames = renameMembers(program, {
    isInternal: (name) => isInternal(name) && !NATIVE_MEMBERS.has(name) && !isFirmwareName(name),
    isExposed,
  });
  const isUserCode = findModules(code, settings.userCode);
  const { optimise } = settings;
  const passes = optimise
    ? PASSES.filter((pass) => optimise === true || optimise.includes(pass))
    : undefined;
  return { file, code, passes, surroundings: { privateNames, isDynamic, isUserCode } };
}
