// A promise can be cancelled if it has an `undo` function. The compiler's runtime gives one to the
// promise of every async function, and calls that of whatever a cancelled function is waiting for.
import { rejectLater, resolveLater } from "../support/later.ts";

/** Stops the work behind a promise. If that takes time, it returns a promise. */
type Undo = () => unknown;

/**
 * Has `stop` called if `promise` is cancelled, or a task that is waiting for it. That can happen
 * after the promise has settled, so `stop` must then do no harm. It should settle the promise.
 * @returns `promise`.
 */
export function onCancel<Value>(promise: Promise<Value>, stop: Undo): Promise<Value> {
  (promise as { undo?: Undo }).undo = stop;
  return promise;
}

/**
 * Stops a task: the promise of an async function, of `wait`, or of a motor's move. What the task
 * is waiting for is cancelled first; then its `finally` blocks run, and its `catch` blocks do not.
 * A cancelled async function resolves with undefined.
 * @returns Resolves when all of that is over. Rejects if the task has failed, or its clean-up does.
 */
export function cancel(task: Promise<unknown>): Promise<void> {
  const cancellable = task as { undo?: Undo };
  const undone = new Promise((resolve) => resolve(cancellable.undo && cancellable.undo()));
  return undone.then(() => resolveLater(undefined), rejectLater);
}
