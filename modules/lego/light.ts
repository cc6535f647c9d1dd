import { outcomeOf, type Command, type LegoOutcome } from "./command.ts";
import { MODE_DATA, MODE_SETTING, output, subscription } from "./messages.ts";
import type { Port } from "./port.ts";

/** The light's modes: one of LEGO's numbered colours, or red, green and blue. */
export const NUMBERED_COLOR = 0;
export const RGB_COLOR = 1;

function lightCommand(port: Port, mode: number, color: number[]): Command {
  const unsent = [output(port.wireId, [MODE_DATA, mode].concat(color))];
  // The light shows only what is written to its present mode, and a new link starts in the first.
  const present = port.settings?.[MODE_SETTING] || subscription(port.wireId, NUMBERED_COLOR, 1);
  const wanted = subscription(port.wireId, mode, 1);
  if (wanted !== present) unsent.unshift(wanted);
  return { unsent, settle: () => {} };
}

/** Colours the light at `port`, and again whenever its device is back. */
export function setLight(port: Port, mode: number, color: number[]): Promise<LegoOutcome> {
  const command = lightCommand(port, mode, color);
  const outcome = outcomeOf(command);
  port.submit(command);
  if (port.command === command) {
    port.setUp = () => {
      if (!port.command) port.submit(lightCommand(port, mode, color));
    };
  }
  return outcome;
}
