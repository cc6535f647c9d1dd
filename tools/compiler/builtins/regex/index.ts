// A regular expression becomes a native one where Espruino's engine is right, else a list of steps.
import { RegExpParser, RegExpSyntaxError } from "@eslint-community/regexpp";
import ts from "../../typescript/api.cts";
import type { FileContext } from "../../file-context.ts";
import { isOnly } from "../receivers.ts";
import { call, constantText, globalName, isAccess, memberName, unwrap } from "../syntax.ts";
import { Unsupported } from "./bytes.ts";
import { writeNative } from "./native.ts";
import { writeSteps, type Code } from "./steps.ts";

const parser = new RegExpParser();

const UNCHECKED =
  "The compiler cannot check a pattern that is made at run time. Espruino silently fails to match " +
  "?, {n}, \\b, repeated groups and more. Use a regex literal, or includes and startsWith.";

function slotOf(slot: Code[number] | string, context: FileContext): ts.Expression {
  const { factory } = context;
  if (slot === false) return factory.createFalse();
  if (typeof slot === "string") return factory.createStringLiteral(slot);
  if (typeof slot === "number") {
    const size = factory.createNumericLiteral(Math.abs(slot));
    return slot < 0 ? factory.createPrefixMinus(size) : size;
  }
  if (slot.every((byte) => byte < 128))
    return factory.createStringLiteral(String.fromCharCode(...slot));
  // In a literal, these would be taken for characters and become UTF-8.
  const fromBytes = factory.createPropertyAccessExpression(
    factory.createIdentifier("String"),
    "fromCharCode",
  );
  return factory.createCallExpression(
    fromBytes,
    undefined,
    slot.map((byte) => slotOf(byte, context)),
  );
}

function compile(context: FileContext, source: string, flags: string): ts.Expression {
  const { factory } = context;
  parser.parseFlags(flags);
  const refused = /[duv]/.exec(flags);
  if (refused)
    throw new Unsupported(`A hub has no flag ${refused[0]}. Leave it out: patterns match bytes.`);
  const pattern = parser.parsePattern(source);
  const native = writeNative(pattern, flags);
  if (native) return factory.createRegularExpressionLiteral(native);
  const { code, names } = writeSteps(pattern, flags);
  const list = (slots: (Code[number] | string)[]): ts.Expression =>
    factory.createArrayLiteralExpression(slots.map((slot) => slotOf(slot, context)));
  return call(context, "matcher.matcher", [
    list(code),
    factory.createStringLiteral(flags),
    list(names),
  ]);
}

function splitLiteral({ text }: ts.RegularExpressionLiteral): [string, string] {
  const end = text.lastIndexOf("/");
  return [text.slice(1, end), text.slice(end + 1)];
}

/** Whether `node` is the text that `match` or `search` turns into a pattern. */
function isImplicitPattern(node: ts.Node, checker: ts.TypeChecker): node is ts.Expression {
  const { parent } = node;
  if (!ts.isCallExpression(parent) || parent.arguments[0] !== node) return false;
  const callee = unwrap(parent.expression);
  if (!isAccess(callee) || !/^(?:match|search)$/.test(memberName(callee, checker) ?? ""))
    return false;
  return (
    isOnly(callee.expression, checker, "String") && isOnly(parent.arguments[0], checker, "String")
  );
}

/** The source and flags of the pattern that `node` makes; each undefined if it is not constant. */
function patternOf(node: ts.Node, checker: ts.TypeChecker): (string | undefined)[] | undefined {
  if (ts.isRegularExpressionLiteral(node)) return splitLiteral(node);
  if (isImplicitPattern(node, checker)) return [constantText(node, checker), ""];
  if (!ts.isCallOrNewExpression(node)) return undefined;
  if (globalName(unwrap(node.expression), checker) !== "RegExp") return undefined;
  const [source, flags] = node.arguments ?? [];
  const given = !source
    ? ["", ""]
    : ts.isRegularExpressionLiteral(source)
      ? splitLiteral(source)
      : [constantText(source, checker), ""];
  return [given[0], flags ? constantText(flags, checker) : given[1]];
}

/** The replacement for `node`, if it makes a regular expression. Reports what a hub cannot run. */
export function rewriteRegex(context: FileContext, node: ts.Node): ts.Node | undefined {
  const pattern = patternOf(node, context.checker);
  if (!pattern) return undefined;
  const [source, flags] = pattern;
  if (source === undefined || flags === undefined) return void context.warn(node, UNCHECKED);
  try {
    return compile(context, source, flags);
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof RegExpSyntaxError)) throw error;
    return void context.error(node, error.message);
  }
}
