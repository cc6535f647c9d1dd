// Text that a program, a test or the console has the Node engine evaluate.
import { parse } from "@babel/parser";
import QuickLRU from "quick-lru";
import { instrument, type Instrumented } from "./instrument.ts";

const MAX_TEXTS = 2048;
/** The firmware shows this much of the code on each side of an error. */
const SHOWN_CHARACTERS = 30;

/** A text as the Node engine runs it. */
export interface Text extends Instrumented {
  source: string;
  /** What V8 calls it in a stack trace. */
  url: string;
}

const byUrl = new Map<string, Text>();
const bySource = new QuickLRU<string, Text>({
  maxSize: MAX_TEXTS,
  onEviction: (_, text) => byUrl.delete(text.url),
});
let count = 0;

/** Runs a parser. Its errors lose their trace, which is the computer's and not the hub's. */
function parsing<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof SyntaxError ? Object.assign(error, { stack: "" }) : error;
  }
}

/** A line as Espruino's REPL takes it: `let` can be repeated, and a declaration gives its value. */
export function asTyped(line: string): string {
  const { body } = parsing(() => parse(line)).program;
  for (const { start, ...statement } of body) {
    if (statement.type !== "VariableDeclaration" || statement.kind !== "let") continue;
    line = line.slice(0, start!) + "var" + line.slice(start! + "let".length);
  }
  const last = body.at(-1);
  const declared = last?.type === "VariableDeclaration" ? last.declarations.at(-1) : last;
  const name = declared && "id" in declared ? declared.id : undefined;
  return name?.type === "Identifier" ? `${line}\n;${name.name}` : line;
}

/** Throws if `source` does not parse. `isProfiled` is as for `instrument`. */
export function textOf(source: string, isProfiled: boolean): Text {
  const key = +isProfiled + source;
  let text = bySource.get(key);
  if (!text) {
    text = { ...parsing(() => instrument(source, isProfiled)), source, url: `text-${++count}` };
    bySource.set(key, text);
    byUrl.set(text.url, text);
  }
  return text;
}

/** The text that a frame lies in, if it was run under its `url`. */
export function textAt(frame: NodeJS.CallSite): Text | undefined {
  return byUrl.get(frame.getScriptNameOrSourceURL() ?? "");
}

/** A frame as the firmware prints it, with a piece of the code and a caret. */
export function describeFrame(frame: NodeJS.CallSite, text: Text, file = ""): string {
  const line = frame.getLineNumber()!;
  const column = text.originalColumn(line, frame.getColumnNumber()!);
  const code = text.source.split("\n")[line - 1];
  const [from, to] = [Math.max(0, column - SHOWN_CHARACTERS), column + SHOWN_CHARACTERS];
  const before = (from ? "..." : "") + code.slice(from, column - 1);
  const after = code.slice(column - 1, to) + (to < code.length ? "..." : "");
  return `    at ${file}:${line}:${column}\n${before}${after}\n${" ".repeat(before.length)}^\n`;
}
