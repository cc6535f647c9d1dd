// Habits from Python, in which the original libraries are used.
import { isNatural } from "../builtins/proofs.ts";
import { isOnly } from "../builtins/receivers.ts";
import { isWritten } from "../builtins/syntax.ts";
import ts from "../typescript/api.cts";
import type { Adviser } from "./slip.ts";

/** What to write for each of Python's names. */
export const PYTHON_NAMES = new Map(
  Object.entries({
    True: "true",
    False: "false",
    None: "undefined",
    self: "this",
    pass: "{}",
    len: "list.length",
    range: "for (let i = 0; i < count; i++)",
    enumerate: "list.entries()",
    str: "String(value)",
    int: "Math.trunc(value)",
    float: "Number(value)",
    abs: "Math.abs",
    min: "Math.min",
    max: "Math.max",
    round: "Math.round",
    math: "Math",
    random: "Math.random()",
    sleep: "await wait(ms)",
    sleep_ms: "await wait(ms)",
    time: "await wait(ms), or getTime() for the time in seconds",
    ticks_ms: "getTime() * 1000",
  }),
);

/** What to write for each method of Python's lists and strings. */
export const PYTHON_METHODS = new Map(
  Object.entries({
    append: "push(item)",
    extend: "push(...items)",
    insert: "splice(index, 0, item)",
    remove: "splice(list.indexOf(item), 1)",
    index: "indexOf(item)",
    upper: "toUpperCase()",
    lower: "toLowerCase()",
    strip: "trim()",
    startswith: "startsWith(text)",
    endswith: "endsWith(text)",
    format: "a template, such as `speed ${speed}`",
  }),
);

const SYNTAX: [RegExp, string][] = [
  [/^\s*(?:async )?def\s/, "function name(parameters) { ... }"],
  [
    /^\s*from\s+\S+\s+import\s|^\s*import\s+[\w.]+\s*$/,
    'import { name } from "espruino-robot-tools/motion"',
  ],
  [/^\s*\}?\s*elif\b/, "else if (condition) { ... }"],
  [/^\s*for\s+\w+\s+in\s+range\b/, "for (let i = 0; i < count; i++) { ... }"],
  [/^\s*for\s+\w+\s+in\s/, "for (const item of list) { ... }"],
  [
    /^\s*(?:if|while)\b.*:\s*$/,
    "the condition between ( and ), and the lines below it between { and }",
  ],
  [/^\s*(?:else|try|except\b.*|class\b.*):\s*$/, "the lines below it between { and }"],
  [/(?:^|\s)#(?:\s|$)/, "// before a comment"],
  [/\band\b/, '&& for "and"'],
  [/\bor\b/, '|| for "or"'],
  [/\bnot\b/, '! for "not"'],
  [/\blambda\b/, "(parameters) => value"],
  [/\bf["']/, "a template, such as `speed ${speed}`"],
];

/** The message for Python's `what`. */
export function inPython(what: string, instead: string): string {
  return `${what} is Python. In TypeScript, write ${instead}.`;
}

/** The message for a `line` that does not parse, if it looks like Python. */
export function pythonSyntax(line: string): string | undefined {
  const code = line.replace(/(["'`]).*?\1|\/\/.*/g, "$1$1");
  const instead = SYNTAX.find(([pattern]) => pattern.test(code))?.[1];
  return instead && inPython("This", instead);
}

/** Python that is also valid TypeScript, with another meaning. */
export const pythonHabit: Adviser = (node, checker) => {
  const isList = (value: ts.Expression): boolean =>
    isOnly(value, checker, "Array", "TypedArray", "String");
  if (ts.isElementAccessExpression(node) && /^-\d+$/.test(node.argumentExpression.getText())) {
    if (!isList(node.expression)) return undefined;
    const list = node.expression.getText();
    const index = node.argumentExpression.getText();
    const instead = isWritten(node)
      ? `${list}[${list}.length ${index.replace("-", "- ")}]`
      : `${list}.at(${index})`;
    return `A negative index finds nothing. To count from the end, write ${instead}.`;
  }
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword) {
    if (
      !isList(node.right) ||
      (!ts.isLiteralExpression(node.left) && isNatural(node.left, checker))
    )
      return undefined;
    return `"in" looks for an index. To look for an item, write ${node.right.getText()}.includes(${node.left.getText()}).`;
  }
  if (ts.isForInStatement(node) && isList(node.expression)) {
    return '"in" gives the indexes of a list, as text. For its items, write "of".';
  }
  if (!ts.isNumericLiteral(node) && !ts.isIdentifier(node) && !ts.isParenthesizedExpression(node))
    return undefined;
  const { text } = node.getSourceFile();
  const comment = /^ ?\/\/ ?(\d+)[ );]*$/.exec(text.slice(node.end, node.end + 20).split("\n")[0]);
  if (!comment || /^0[xb]/.test(node.getText())) return undefined;
  return `"//" starts a comment. To divide and round down, write Math.floor(${node.getText()} / ${comment[1]}).`;
};
