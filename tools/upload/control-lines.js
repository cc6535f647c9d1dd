// DTR and RTS. RTS alone resets an ESP32: through the usual two transistors, or in the chip's own
// USB. DTR alone presses its boot button, which does nothing while it runs.
import { setTimeout as sleep } from "node:timers/promises";

const RESET_STEP_MS = 100;

/** A port without these lines, such as a pty, reports an error, which does not matter. */
const setLines = (port, dtr, rts) => new Promise((resolve) => port.set({ dtr, rts }, resolve));

/** Does what the board's reset button does. */
export async function pulseReset(port) {
  for (const [dtr, rts] of [
    [false, false],
    [false, true],
    [false, false],
    [true, true],
  ]) {
    await setLines(port, dtr, rts);
    await sleep(RESET_STEP_MS);
  }
}

/** Lowers both lines without a reset. Closing a port on Windows would lower DTR first. */
export async function lowerLines(port) {
  await setLines(port, true, false);
  await setLines(port, false, false);
}
