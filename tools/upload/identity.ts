/** What a board says about itself. */
export interface Identity {
  /** Such as `2v29`. */
  firmware: string;
  board: string;
  serial: string;
}

/** Espruino's build for a computer, which stands in for any board. */
export const INTERPRETER = "LINUX";
