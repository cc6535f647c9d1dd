import type { BoardName } from "../../modules/board/names.ts";

export type { BoardName };

/** What the build needs to know about a board. */
export interface BoardLimits {
  /** Memory that a program can count on, in 14-byte blocks. */
  blocks: number;
  /** The interpreter's stack, in bytes. */
  stackBytes: number;
}

/** The boards that programs can be built for. */
export const boards: Record<BoardName, BoardLimits> = {
  ESP32: { blocks: 2500, stackBytes: 25000 },
  ESP32C3_IDF4: { blocks: 2500, stackBytes: 25000 },
  ESP32S3_IDF4: { blocks: 2500, stackBytes: 25000 },
  // The stack of an nRF52 is the RAM that is left over, so these two are cautious guesses.
  JOLTJS: { blocks: 12000, stackBytes: 15000 },
  PUCKJS: { blocks: 2630, stackBytes: 8000 },
};

/** The names of `boards`. */
export const boardNames = Object.keys(boards) as BoardName[];

/** The board of a hub that names none. */
export const defaultBoard: BoardName = "ESP32";
