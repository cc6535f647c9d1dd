import { robotError } from "../support/errors.ts";
import { resolveLater } from "../support/later.ts";
import { cancel, onCancel } from "./cancel.ts";

/** The result of each of these promises. */
type Results<Tasks extends Promise<unknown>[]> = { [Index in keyof Tasks]: Awaited<Tasks[Index]> };

/** Waits until `needed` tasks have resolved or one has failed, and then cancels the others. */
function join(part: string, tasks: Promise<unknown>[], needed: number): Promise<unknown> {
  if (!tasks.every((task) => task instanceof Promise)) {
    throw robotError(
      "argument",
      part + ": give promises. Call each async function, as in drive(), not drive.",
    );
  }
  if (!tasks.length) return resolveLater([]);
  const results: unknown[] = tasks.map(() => undefined);
  const running: (Promise<unknown> | undefined)[] = tasks.slice();
  let resolve: (result: unknown) => void;
  let reject: (error: unknown) => void;
  const joined = new Promise((pass, fail) => {
    resolve = pass;
    reject = fail;
  });
  let isOver = false;

  function finish(settle: (outcome: unknown) => void, outcome?: unknown): Promise<unknown> {
    if (isOver) return joined;
    isOver = true;
    // Every clean-up is waited for, even if another fails.
    const keepError = (error: unknown): void => {
      if (settle !== reject) outcome = error;
      settle = reject;
    };
    const stops = running.filter((task) => task).map((task) => cancel(task!).catch(keepError));
    if (stops.length) Promise.all(stops).then(() => settle(outcome));
    else setTimeout(settle, 0, outcome);
    return joined;
  }

  tasks.forEach((task, index) =>
    task.then(
      (result) => {
        running[index] = undefined;
        results[index] = result;
        needed--;
        if (!needed) finish(resolve, part === "race" ? result : results);
      },
      (error) => {
        running[index] = undefined;
        finish(reject, error);
      },
    ),
  );
  return onCancel(joined, () => finish(resolve));
}

/**
 * Runs tasks side by side until the first ends, and cancels the others.
 * @returns Settles as the first did, once the others have cleaned up.
 */
export function race<Tasks extends [Promise<unknown>, ...Promise<unknown>[]] | Promise<unknown>[]>(
  ...tasks: Tasks
): Promise<Awaited<Tasks[number]>> {
  if (!tasks.length) throw robotError("argument", "race: give at least one task.");
  return join("race", tasks, 1) as Promise<Awaited<Tasks[number]>>;
}

/**
 * Runs tasks side by side until all have ended. If one fails, the others are cancelled.
 * @returns Their results in order, or the first failure.
 */
export function together<Tasks extends Promise<unknown>[]>(
  ...tasks: Tasks
): Promise<Results<Tasks>> {
  return join("together", tasks, tasks.length) as Promise<Results<Tasks>>;
}
