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
  // The RAM that is left over, less a share for interrupts. See docs/internals/chip-model.md.
  JOLTJS: { blocks: 12000, stackBytes: 50000 },
  PUCKJS: { blocks: 2630, stackBytes: 10000 },
};

/** The names of `boards`. */
export const boardNames = Object.keys(boards) as BoardName[];

/** The board of a hub that names none. */
export const defaultBoard: BoardName = "ESP32";
