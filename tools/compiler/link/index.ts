// The passes that need the whole program.
import { parse, print, t, type Mapped } from "../babel.ts";
import { shieldSums } from "../finish/sums.ts";
import { FIRST, PRIVATE_SUFFIX } from "../markers.ts";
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
  /** Whether to run the optimiser. */
  optimise: boolean;
  /** The text of each of the user's modules, as it stands in the bundle. */
  userCode: string[];
}

/** Drops unused methods from a bundle, and shortens the names that only the library uses. */
export function linkBundle(
  code: string,
  uses: MemberUse[],
  isFirmwareName: (name: string) => boolean,
  settings: LinkSettings = { optimise: true, userCode: [] },
): Mapped {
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
  renameMembers(program, {
    isInternal: (name) => isInternal(name) && !NATIVE_MEMBERS.has(name) && !isFirmwareName(name),
    isExposed,
  });
  shieldSums(program);
  return print(file, { compact: settings.optimise });
}
