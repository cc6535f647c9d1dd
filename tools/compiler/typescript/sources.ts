// Parsing, cached for the life of the process: most of a build's files never change.
import ts from "./api.cts";
import { isShipped } from "../../support/paths.ts";
import { checkReadable } from "../../support/read-text.ts";
import { checkSize } from "../limits.ts";
import { parseWithinLimits } from "./nesting.ts";

const MAX_FILES = 1000;

const parsed = new Map<string, ts.SourceFile>();

type Options = ts.CreateSourceFileOptions | ts.ScriptTarget;

function parse(path: string, text: string, options: Options): ts.SourceFile {
  const create = (): ts.SourceFile => ts.createSourceFile(path, text, options, true);
  if (isShipped(path) || path.endsWith(".d.ts")) return create();
  checkSize(path, text);
  const file = parseWithinLimits(path, text, create);
  checkReadable(file);
  return file;
}

/** The syntax tree of the file at `path`: the same object for as long as its text is the same. */
export function parseSource(path: string, text: string, options: Options): ts.SourceFile {
  const earlier = parsed.get(path);
  const file = earlier?.text === text ? earlier : parse(path, text, options);
  parsed.delete(path);
  parsed.set(path, file);
  if (parsed.size > MAX_FILES) parsed.delete(parsed.keys().next().value!);
  return file;
}
