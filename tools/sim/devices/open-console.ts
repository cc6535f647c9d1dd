import type { HubPort } from "../device.ts";
import { Radio } from "../radio/index.ts";

/** A program may move something before it has closed the console. */
const GRACE_MS = 500;

/**
 * Returns what a motor or servo calls when it is driven. The first call warns if strangers can
 * still reach the hub, which is how the firmware starts.
 */
export function onceWarnOfOpenConsole(hub: HubPort): () => void {
  let checked = false;
  const check = (): void => {
    const { accessPoint, consolePinned } = hub.shared(Radio).status(hub.name);
    if (accessPoint) {
      hub.warn(
        'The hub drives something with its Wi-Fi open to all. Call require("Wifi").stopAP().',
      );
    }
    if (!consolePinned) {
      hub.warn(
        "The hub drives something, and anyone in range can take its console and run code. " +
          'Call E.setConsole("Serial1", { force: true }), or "USB" on a Jolt.js.',
      );
    }
  };
  return () => {
    if (!checked) hub.clock.after(GRACE_MS, check);
    checked = true;
  };
}
