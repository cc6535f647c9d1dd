import type { BoardName } from "../support/boards.ts";

/** One hub's program, to be built. */
export interface HubProgram {
  name: string;
  /** Absolute path of the `.ts` or `.js` entry file. */
  program: string;
  board: BoardName;
  /** The robot's folder, which holds `modules`. Default: that of `program`. */
  folder?: string;
  /** Whether the whole-program passes run. Default true. */
  optimise?: boolean;
}

/** How a program is built. */
export interface Target extends Required<Pick<HubProgram, "board" | "folder">> {
  /** A list names the only passes that are to run, which shows what each gains. */
  optimise: boolean | readonly string[];
}

/** One hub's built program. */
export interface Bundle {
  name: string;
  board: BoardName;
  /** Minified ASCII JavaScript: the bytes that are uploaded. */
  code: string;
  /** The source map of `code` as JSON, with absolute paths in `sources`. */
  map: string;
  /** Each as `file:line:column: what is wrong and what to write instead`. */
  warnings: string[];
  /** The absolute paths of the user's files and packages that were read to make it. */
  files?: string[];
}
