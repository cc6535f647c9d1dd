import { UserError } from "../../support/user-error.ts";
import { isStackOverflow, MAX_NESTING } from "../limits.ts";
import { describeProblem } from "../problems.ts";
import ts from "./api.cts";

function nestingError(path: string, text: string, position: number): UserError {
  const lines = text.slice(0, position).split("\n");
  const place = { file: path, line: lines.length, column: lines.at(-1)!.length + 1 };
  const message = `This is nested more than ${MAX_NESTING} levels deep, which is the limit. Split it up.`;
  return new UserError(describeProblem(place, message));
}

/** Where the brackets of a `text` that is too deep for the parser pass the limit. */
function deepBracket(text: string): number {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[([{}\])]/g)) {
    depth += "([{".includes(bracket) ? 1 : -1;
    if (depth > MAX_NESTING) return index;
  }
  return 0;
}

/** What `parse` makes of `text`, unless that is nested too deeply. */
export function parseWithinLimits(
  path: string,
  text: string,
  parse: () => ts.SourceFile,
): ts.SourceFile {
  const check = (node: ts.Node, depth: number): void => {
    if (depth > MAX_NESTING) throw nestingError(path, text, node.end - 1);
    ts.forEachChild(node, (child) => check(child, depth + 1));
  };
  try {
    const file = parse();
    check(file, 0);
    return file;
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    // The parser keeps the state of a parse that was cut short, until it has finished another.
    ts.createSourceFile("empty.ts", "", ts.ScriptTarget.Latest);
    throw nestingError(path, text, deepBracket(text));
  }
}
