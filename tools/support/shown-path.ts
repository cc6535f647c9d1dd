import { relative } from "node:path";

/** A path as a message shows it: from the working folder, if it lies within that. */
export function shownPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short && !short.startsWith("..") ? short : path;
}
