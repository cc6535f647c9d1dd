import { onCancel } from "../helpers/cancel.ts";

/**
 * A wait for work that must run to its end, such as closing a link. Cancelling it ends only the
 * wait. It resolves from a timer, so it cannot starve the others even if the work is long over.
 */
export function waitForWork(work: Promise<void>): Promise<void> {
  let finish: () => void;
  const waited = new Promise<void>((resolve) => {
    finish = resolve;
  });
  work.then(() => setTimeout(finish, 0));
  return onCancel(waited, finish!);
}
