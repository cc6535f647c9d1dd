// The public entry point `espruino-robot-tools/rollup`.
import type { Plugin } from "rollup";
import { boardNames, defaultBoard, type BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { findBoard } from "../support/words.ts";
import { Inputs } from "./inputs.ts";
import { hubPlugin } from "./plugin.ts";

/** Settings of the {@link espruino} plugin. */
export interface EspruinoOptions {
  /** The board to build for. Default `"ESP32"`. */
  board?: BoardName;
  /** Whether the whole-program passes run. Default true. */
  optimise?: boolean;
}

/** The rollup plugin that turns one hub's program into one bundle. It needs no other plugin. */
export function espruino({ board = defaultBoard, optimise = true }: EspruinoOptions = {}): Plugin {
  const found = findBoard(String(board));
  if (!found) {
    throw new UserError(`There is no board "${board}". Choose from: ${boardNames.join(", ")}.`);
  }
  return hubPlugin({ board: found, optimise }, () => new Inputs());
}
