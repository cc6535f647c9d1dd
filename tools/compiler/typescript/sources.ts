// Parsing, cached for the life of the process: most of a build's files never change.
import ts from "./api.cts";

const MAX_FILES = 1000;

const parsed = new Map<string, ts.SourceFile>();

/** The syntax tree of the file at `path`: the same object for as long as its text is the same. */
export function parseSource(
  path: string,
  text: string,
  options: ts.CreateSourceFileOptions | ts.ScriptTarget,
): ts.SourceFile {
  const earlier = parsed.get(path);
  const file = earlier?.text === text ? earlier : ts.createSourceFile(path, text, options, true);
  parsed.delete(path);
  parsed.set(path, file);
  if (parsed.size > MAX_FILES) parsed.delete(parsed.keys().next().value!);
  return file;
}
