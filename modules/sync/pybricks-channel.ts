import { sharedHandler, type BLEHandler } from "../ble/handler.ts";
import { checkWhole } from "../support/checks.ts";

/** Settings of a `PybricksBroadcaster` or `PybricksObserver`. */
export interface PybricksOptions {
  /** 0 to 255. */
  channel: number;
  /** Default: the first handler made, or a new one. */
  bleHandler?: BLEHandler;
}

/** Checks the options, readies the radio, and returns the channel. */
export function openChannel(part: string, options: PybricksOptions): number {
  const channel = checkWhole(part + ": the channel", options?.channel, 0, 255);
  if (!options.bleHandler) sharedHandler();
  return channel;
}
