import { existsSync } from "node:fs";
import { join } from "node:path";
import { applyEdits, modify, parse, type ParseError } from "jsonc-parser";
import { z } from "zod";
import { shownPath } from "../support/shown-path.ts";
import { readText } from "../support/read-text.ts";
import { replaceFile } from "../support/replace-file.ts";
import { UserError } from "../support/user-error.ts";

const FILE = "robot.boards.json";
const VERSION = 1;

const entry = z.object({ hub: z.string(), serial: z.string(), usb: z.string().optional() });
const schema = z.object({ version: z.literal(VERSION), boards: z.array(entry) });

/** A board's serial number, the hub that it is, and the kind of USB port on which it was seen. */
export type KnownBoard = z.infer<typeof entry>;

const EMPTY = JSON.stringify({ version: VERSION, boards: [] }, null, 2) + "\n";
const formattingOptions = { insertSpaces: true, tabSize: 2 };

/** The file's text and its boards. People edit it, so it may have comments and trailing commas. */
function read(path: string): { text: string; boards: KnownBoard[] } {
  const text = existsSync(path) ? readText(path) : EMPTY;
  const errors: ParseError[] = [];
  const value = parse(text, errors, { allowTrailingComma: true }) as { version?: unknown } | null;
  const checked = schema.safeParse(value);
  if (checked.success && !errors.length) return { text, boards: checked.data.boards };
  const where = errors.length
    ? ` at line ${text.slice(0, errors[0].offset).split("\n").length}`
    : "";
  const problem =
    Number(value?.version) > VERSION
      ? "is from a newer robot-tools. Update, or"
      : `is damaged${where}. Mend it, or`;
  throw new UserError(
    `${shownPath(path)} ${problem} delete it and name each board again with --hub.`,
  );
}

/** Which board is which hub of one robot. */
export class KnownBoards {
  private readonly path: string;
  private boards: KnownBoard[];

  /** @param folder The robot's. */
  constructor(folder: string) {
    this.path = join(folder, FILE);
    this.boards = read(this.path).boards;
  }

  /** The hub that the board with this serial number is. */
  hubOf(serial: string): string | undefined {
    return this.boards.find((board) => board.serial === serial)?.hub;
  }

  /** The board that this hub is. */
  boardOf(hub: string): KnownBoard | undefined {
    return this.boards.find((board) => board.hub === hub);
  }

  /** Saves this pair in place of any other with its hub or its board. */
  remember(board: KnownBoard): void {
    // Another upload may have saved its own pair meanwhile.
    const saved = read(this.path);
    // The text is edited in place, which keeps its comments.
    let { text } = saved;
    const edit = (index: number, value?: KnownBoard): void => {
      const options = { formattingOptions, isArrayInsertion: !!value };
      text = applyEdits(text, modify(text, ["boards", index], value, options));
    };
    const clashes = ({ hub, serial }: KnownBoard): boolean =>
      hub === board.hub || serial === board.serial;
    for (const old of saved.boards.filter(clashes).reverse()) edit(saved.boards.indexOf(old));
    const others = saved.boards.filter((old) => !clashes(old));
    edit(others.filter(({ hub }) => hub.localeCompare(board.hub, "en") < 0).length, board);
    replaceFile(this.path, text);
    this.boards = [...others, board];
  }
}
