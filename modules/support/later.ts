// Espruino empties its queue of promise callbacks before it looks at a timer or an event. So a loop
// that awaits promises that are settled at once would stop everything else on the hub.

/** A promise that resolves with `value` once the timers and events have had their turn. */
export function resolveLater<Value>(value: Value): Promise<Value> {
  return new Promise((resolve) => setTimeout(resolve, 0, value));
}

/** A promise that rejects with `error` once the timers and events have had their turn. */
export function rejectLater(error: unknown): Promise<never> {
  return new Promise((_resolve, reject) => setTimeout(reject, 0, error));
}
