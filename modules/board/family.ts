/** Whether the bundle is for an nRF52 board and not an ESP32. The build drops the other's code. */
export const IS_NRF52 = __BOARD__ === "JOLTJS" || __BOARD__ === "PUCKJS";

/** Whether this is the board that the bundle was built for. On another, its registers are elsewhere. */
export function isOwnBoard(): boolean {
  return process.env.BOARD === __BOARD__;
}
