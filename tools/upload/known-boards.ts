import { existsSync } from "node:fs";
import { join } from "node:path";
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

function read(path: string): KnownBoard[] {
  if (!existsSync(path)) return [];
  let value: { version?: unknown } | undefined;
  try {
    value = JSON.parse(readText(path));
    return schema.parse(value).boards;
  } catch {
    const problem =
      Number(value?.version) > VERSION
        ? "is from a newer robot-tools. Update, or"
        : "is damaged. Mend it, or";
    throw new UserError(
      `${shownPath(path)} ${problem} delete it and name each board again with --hub.`,
    );
  }
}

/** Which board is which hub of one robot. */
export class KnownBoards {
  private readonly path: string;
  private boards: KnownBoard[];

  /** @param folder The robot's. */
  constructor(folder: string) {
    this.path = join(folder, FILE);
    this.boards = read(this.path);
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
    const others = read(this.path).filter(
      ({ hub, serial }) => hub !== board.hub && serial !== board.serial,
    );
    this.boards = [...others, board].sort((a, b) => a.hub.localeCompare(b.hub, "en"));
    replaceFile(
      this.path,
      JSON.stringify({ version: VERSION, boards: this.boards }, null, 2) + "\n",
    );
  }
}
