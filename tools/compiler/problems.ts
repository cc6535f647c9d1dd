import { shownPath } from "../support/shown-path.ts";
import { UserError } from "../support/user-error.ts";

/** A place in a source file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** Something that a pass has found in a file. */
export interface Problem {
  /** With the file, line and column. */
  message: string;
  isFatal: boolean;
  /** The name that it is about, if there is one. */
  subject?: string;
}

const MAX_ERRORS_SHOWN = 20;

/** A message in the form that editors and terminals link to the source. */
export function describeProblem(place: Place, message: string): string {
  return `${shownPath(place.file)}:${place.line}:${place.column}: ${message}`;
}

/** Stops the build if there are any `errors`. */
export function throwErrors(errors: string[]): void {
  if (!errors.length) return;
  const lines = [...new Set(errors)];
  const hidden = lines.splice(MAX_ERRORS_SHOWN).length;
  if (hidden) lines.push(`And ${hidden} more.`);
  throw new UserError(lines.join("\n"));
}
