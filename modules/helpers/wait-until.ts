import { now } from "../board/time.ts";
import { checkNumber } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { stopTimer } from "../support/timers.ts";
import { onCancel } from "./cancel.ts";

/** Settings of {@link waitUntil}. */
export interface WaitUntilOptions<Value> {
  /** The result to wait for. Default: any that is truthy. */
  condition?: Value;
  /** How long to wait, in ms. Default 60000. `Infinity` waits for ever. */
  timeoutMs?: number;
}

const POLL_MS = 10;

/**
 * Calls `read` every 10 ms until it gives the condition, and resolves with that result. Rejects if
 * `read` throws or the time runs out. Resolves with undefined when cancelled.
 */
export function waitUntil<Value>(
  read: () => Value,
  options: WaitUntilOptions<Value> = {},
): Promise<Value> {
  const condition = options.condition;
  const timeoutMs = checkNumber("waitUntil: timeoutMs", options.timeoutMs ?? 60000);
  const deadline = now() + timeoutMs;
  let finish: (value: Value) => void;
  let timer = 0;
  let fail: (error: unknown) => void;
  const result = new Promise<Value>((resolve, reject) => {
    finish = resolve;
    fail = reject;
  });
  /** The first reading is taken at once, but a loop of such waits must not starve the timers. */
  const settleSoon = (settle: (outcome: never) => void, outcome: unknown): void => {
    timer = setTimeout(() => {
      timer = 0;
      settle(outcome as never);
    }, 0);
  };
  const poll = (): void => {
    timer = 0;
    try {
      const value = read();
      if (condition === undefined ? value : value === condition) settleSoon(finish, value);
      else if (now() < deadline) timer = setTimeout(poll, POLL_MS);
      else
        throw robotError(
          "timeout",
          `waitUntil: still ${value} after ${timeoutMs} ms. See timeoutMs.`,
        );
    } catch (error) {
      settleSoon(fail, error);
    }
  };
  poll();
  return onCancel(result, () => {
    timer = stopTimer(timer);
    finish(undefined as Value);
  });
}
