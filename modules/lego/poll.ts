import { now } from "../board/time.ts";
import { onCancel } from "../helpers/cancel.ts";
import { robotError } from "../support/errors.ts";
import { stopTimer } from "../support/timers.ts";
import type { LegoDevice } from "./device.ts";

/** No LEGO device reports more often than this. */
export const POLL_MS = 20;
/** Readings that a timer asks for would otherwise pile up while the link is down. */
const MAX_WAITING = 8;

let waiting = 0;

function refusal(device: LegoDevice): Error {
  if (device.link.connected) {
    const problem = `${MAX_WAITING} readings are waiting already. Await each before the next.`;
    return robotError("overflow", `${device.part}: ${problem}`);
  }
  const advice = "Press its green button, and await connect().";
  return robotError("absent", `${device.part}: not connected. ${advice}`);
}

/**
 * Resolves with what `convert` makes of the first result of `read` that is defined, or with
 * undefined if it is cancelled. It never settles at once, so a loop that awaits readings lets new
 * ones arrive. Rejects after `timeoutMs`, with the error from `explain` if the link is up by then.
 * While too many wait, `read` gets one try.
 */
export function poll<Value, Result = Value>(
  device: LegoDevice,
  read: () => Value | undefined,
  timeoutMs: number,
  explain: () => Error,
  convert?: (value: Value) => Result,
): Promise<Result> {
  const mayWait = waiting < MAX_WAITING;
  const deadline = mayWait ? now() + timeoutMs : 0;
  let timer = 0;
  let finish: (result?: Result) => void;
  const end = (): void => {
    if (timer && mayWait) waiting--;
    timer = stopTimer(timer);
  };
  if (mayWait) waiting++;
  const result = new Promise<Result | undefined>((resolve, reject) => {
    finish = resolve;
    timer = setInterval(() => {
      try {
        const value = read();
        if (value !== undefined) resolve(convert ? convert(value) : (value as Result));
        else if (now() < deadline) return;
        else throw device.link.connected && mayWait ? explain() : refusal(device);
      } catch (error) {
        reject(error);
      }
      end();
    }, POLL_MS);
  });
  return onCancel(result as Promise<Result>, () => {
    end();
    finish();
  });
}
