// Limits far above what a hub can hold, past which the compiler would take minutes or overflow.
import { shownPath } from "../support/shown-path.ts";
import { UserError } from "../support/user-error.ts";

/** The most characters in one file. */
export const MAX_FILE_LENGTH = 500_000;
/** The most characters in all the files of one program, its packages included. */
export const MAX_PROGRAM_LENGTH = 1_500_000;
/** The most levels of syntax inside one another. Each bracket, block and operator is a level. */
export const MAX_NESTING = 400;

const SMALLER = "A hub holds far less. Keep large data in Storage.";

const kilobytes = (length: number): string => `${Math.ceil(length / 1000)} kB`;

export function checkSize(path: string, text: string): void {
  if (text.length <= MAX_FILE_LENGTH) return;
  throw new UserError(
    `${shownPath(path)} has ${kilobytes(text.length)}, and the limit for one file is ${kilobytes(MAX_FILE_LENGTH)}. ${SMALLER}`,
  );
}

export function checkTotalSize(entry: string, length: number): void {
  if (length <= MAX_PROGRAM_LENGTH) return;
  throw new UserError(
    `${shownPath(entry)} and what it imports have over ${kilobytes(MAX_PROGRAM_LENGTH)}, which is the limit. ${SMALLER}`,
  );
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}
