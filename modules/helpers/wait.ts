import { checkNumber } from "../support/checks.ts";
import { onCancel } from "./cancel.ts";

/** Resolves after `ms`, or at once when cancelled. `Infinity` waits until it is cancelled. */
export function wait(ms: number): Promise<void> {
  checkNumber("wait: the time", ms);
  let finish: () => void;
  const waited = new Promise<void>((resolve) => (finish = resolve));
  let timer =
    ms < Infinity &&
    setTimeout(() => {
      timer = 0;
      finish();
    }, ms);
  return onCancel(waited, () => {
    if (timer) clearTimeout(timer);
    timer = 0;
    finish();
  });
}
